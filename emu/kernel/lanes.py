"""Views of a `lane_record`: all eight lanes at once, or one of them, both with plain attribute access.

voices = all_lanes(group); voices.level *= 0.5     # vectors
voice = one_lane(group, 3); voice.level *= 0.5     # scalars
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from emu.kernel.records import LANES
from emu.kernel.simd import VECTOR_OF


class _ViewType(types.Type):
    def __init__(self, group: Any, single: bool) -> None:
        self.group, self.single = group, single
        super().__init__(f"{'Lane' if single else 'Lanes'}({group._code})")

    def field_type(self, name: str) -> Any:
        element = self.group.typeof(name).dtype
        return element if self.single else VECTOR_OF[element]


@register_model(_ViewType)
class _ViewModel(models.StructModel):
    def __init__(self, manager: Any, view: _ViewType) -> None:
        super().__init__(manager, view, [("group", types.voidptr), ("lane", types.intp)])


@infer_getattr
class _ViewAttributes(AttributeTemplate):
    key = _ViewType

    def generic_resolve(self, view: _ViewType, name: str) -> Any:
        return view.field_type(name) if name in view.group.fields else None


def _address(context: Any, builder: Any, view: _ViewType, value: Any, name: str) -> Any:
    field = builder.gep(builder.extract_value(value, 0), [cgutils.intp_t(view.group.offset(name))], inbounds=True)
    field = builder.bitcast(field, context.get_value_type(view.field_type(name)).as_pointer())
    return builder.gep(field, [builder.extract_value(value, 1)], inbounds=True) if view.single else field


@lower_getattr_generic(_ViewType)
def _get(context: Any, builder: Any, view: _ViewType, value: Any, name: str) -> Any:
    return builder.load(_address(context, builder, view, value, name), align=1)


@lower_setattr_generic(_ViewType)
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    view, kind = signature.args
    value = context.cast(builder, values[1], kind, view.field_type(name))
    builder.store(value, _address(context, builder, view, values[0], name), align=1)


def _view(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    view = cgutils.create_struct_proxy(signature.return_type)(context, builder)
    view.group = builder.bitcast(values[0], cgutils.voidptr_t)
    if signature.return_type.single:
        view.lane = builder.and_(values[1], cgutils.intp_t(LANES - 1))
    return view._getvalue()


@intrinsic
def all_lanes(_: Any, group: Any) -> Any:
    return _ViewType(group, single=False)(group), _view


@intrinsic
def one_lane(_: Any, group: Any, lane: Any) -> Any:
    """Lane `lane % 8` of a group."""
    return _ViewType(group, single=True)(group, types.intp), _view


@intrinsic
def copy_lane(_: Any, target: Any, source: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, x: Any) -> None:
        for name in target.group.fields:
            builder.store(_get(context, builder, source, x[1], name), _address(context, builder, target, x[0], name), 1)

    return types.none(target, source), emit


@intrinsic
def clear_lane(_: Any, target: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, x: Any) -> None:
        for name in target.group.fields:
            address = _address(context, builder, target, x[0], name)
            builder.store(ir.Constant(context.get_value_type(target.field_type(name)), None), address, 1)

    return types.none(target), emit
