"""How hot loops are compiled. Kernels release the GIL, so that `analysis.core.threads` can spread them.

Numba notices changes only in a kernel's own file, so a kernel uses no kernel or constant of another file.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the machine code on disk where a folder is writable."""
    options = {"nogil": True, "error_model": "numpy"}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))
    with suppress(ImportError, AttributeError):
        _load_without_the_compiler(compiled)
    return cast(Function, compiled)


def _load_without_the_compiler(compiled: Any) -> None:
    """Numba imports all that it could compile before it reads its cache: a third of a short command's time.

    Stored code needs only the memory manager. The names used here are numba's private ones. Where a version
    has changed them, its own way is taken.
    """
    from numba.core.runtime import rtsys

    quick, usual = compiled._cache._load_overload, compiled._cache.load_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return quick(signature, context)
        except Exception:
            return usual(signature, context)

    compiled._cache.load_overload = load
