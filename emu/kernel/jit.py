"""The decorators that mark a function as kernel code.

Kernel code allocates nothing and raises nothing, so its machine code runs without numba loaded (see `cache`).
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "nsz", "arcp", "reassoc"},
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile a function for other kernel code to call."""
    return numba.njit(**OPTIONS)(function)


def inline(function: Function) -> Function:
    """The same for a small function in a hot loop, which is always inlined."""
    return numba.njit(forceinline=True, **OPTIONS)(function)
