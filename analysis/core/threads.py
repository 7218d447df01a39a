"""Work spread over the cores, on plain threads.

It pays where the work releases the GIL, as kernels and large NumPy operations do. Numba's own
`parallel=True` is not used, because a process that forks after it has run dies.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Return `work` of each item, in order."""
    with ThreadPoolExecutor(CORES) as pool:
        return list(pool.map(work, items))
