"""How hot loops are compiled. Kernels release the GIL, so that `analysis.core.threads` can spread them.

Numba notices changes only in a kernel's own file, so a kernel calls no kernel of another file.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


class _StoredMachineCode(FunctionCache):  # type: ignore[misc]
    """Numba's cache on disk, read without first loading the whole compiler.

    Numba's own way imports all that it could compile, SciPy's linear algebra included, which is a third of
    a short command's time. Stored code needs only the memory manager.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # These names are numba's own, and a later version may change them.
            return super().load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the machine code on disk where a folder is writable."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):
        compiled._cache = _StoredMachineCode(function)
    return cast(Function, compiled)
