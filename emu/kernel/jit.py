"""The decorators that mark a function as kernel code, and the types with which the modules here extend numba.

Kernel code allocates nothing and raises nothing, so its machine code runs without numba loaded (see `cache`).
"""

import inspect
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import lower_cast, overload, register_jitable

Context: TypeAlias = BaseContext
Builder: TypeAlias = ir.IRBuilder
Kind: TypeAlias = types.Type
Value: TypeAlias = ir.Value
Values: TypeAlias = Sequence[Value]
Definition: TypeAlias = tuple[Signature, Callable[[Context, Builder, Signature, Values], Value | None]] | None
"""What an intrinsic makes of its arguments' types: a signature and what emits its instructions, or None to refuse."""
Function = TypeVar("Function", bound=Callable[..., object])

OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "nsz", "arcp"},
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}

if numba.version_info.short < (0, 63):  # 0.62 lacks this, and is the last release for Intel Macs
    overload(math.exp2, jit_options=OPTIONS)(lambda x: lambda x: np.exp2(x))


@lower_cast(types.NestedArray, types.Array)
def _field_as_array(context: Context, builder: Builder, field: Kind, array: Kind, value: Value) -> Value:
    return value


def kernel(function: Function) -> Function:
    """Compile a function for other kernel code to call."""
    return _compiled_once(function)


def inline(function: Function) -> Function:
    """The same for a small function in a hot loop, which is always inlined."""
    return _compiled_once(function, forceinline=True)


def share(*functions: Callable[..., object]) -> None:
    """Let kernel code call these plain functions, which Python calls too."""
    for function in functions:
        register_jitable(**OPTIONS)(function)


def view(function: Function) -> Function:
    """The same for a function that returns part of an array, which numba allows only by pasting its body in."""
    return numba.njit(inline="always", **OPTIONS)(function)


def _compiled_once(function: Function, **options: bool) -> Function:
    """numba would compile it again for each constant, scalar type and array shape passed. The annotations win."""
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    declared = [_SCALARS.get(each.annotation) for each in inspect.signature(function).parameters.values()]
    resolve = dispatcher.get_call_template

    def widened(given: Kind, scalar: Kind | None) -> Kind:
        if isinstance(given, types.Array) and given.mutable:
            return types.Array(given.dtype, given.ndim, given.layout)
        return scalar or types.unliteral(given)

    dispatcher.get_call_template = lambda args, keywords: resolve(tuple(map(widened, args, declared)), keywords)
    return dispatcher
