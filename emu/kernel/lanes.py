"""Views of a `lane_record`: all eight lanes at once, or one of them, both with plain attribute access.

voices = all_lanes(group); voices.level *= 0.5     # vectors
voice = one_lane(group, 3); voice.level *= 0.5     # scalars
"""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from emu.kernel.jit import Builder, Context, Definition, Kind, Value, Values
from emu.kernel.records import LANES
from emu.kernel.simd import VECTOR_OF


class _ViewType(types.Type):
    def __init__(self, group: types.Record, single: bool) -> None:
        self.group, self.single = group, single
        super().__init__(f"{'Lane' if single else 'Lanes'}({group._code})")

    def field_type(self, name: str) -> Kind:
        element = self.group.typeof(name).dtype
        return element if self.single else VECTOR_OF[element]


@register_model(_ViewType)
class _ViewModel(models.StructModel):
    def __init__(self, manager: DataModelManager, view: _ViewType) -> None:
        super().__init__(manager, view, [("group", types.voidptr), ("lane", types.intp)])


@infer_getattr
class _ViewAttributes(AttributeTemplate):
    key = _ViewType

    def generic_resolve(self, view: _ViewType, name: str) -> Kind | None:
        return view.field_type(name) if name in view.group.fields else None


def _address(context: Context, builder: Builder, view: _ViewType, value: Value, name: str) -> Value:
    field = builder.gep(builder.extract_value(value, 0), [cgutils.intp_t(view.group.offset(name))], inbounds=True)
    field = builder.bitcast(field, context.get_value_type(view.field_type(name)).as_pointer())
    return builder.gep(field, [builder.extract_value(value, 1)], inbounds=True) if view.single else field


@lower_getattr_generic(_ViewType)
def _get(context: Context, builder: Builder, view: _ViewType, value: Value, name: str) -> Value:
    return builder.load(_address(context, builder, view, value, name), align=1)


@lower_setattr_generic(_ViewType)
def _set(context: Context, builder: Builder, signature: Signature, values: Values, name: str) -> None:
    view, kind = signature.args
    value = context.cast(builder, values[1], kind, view.field_type(name))
    builder.store(value, _address(context, builder, view, values[0], name), align=1)


def _view(context: Context, builder: Builder, signature: Signature, values: Values) -> Value:
    view = cgutils.create_struct_proxy(signature.return_type)(context, builder)
    view.group = builder.bitcast(values[0], cgutils.voidptr_t)
    if signature.return_type.single:
        view.lane = builder.and_(values[1], cgutils.intp_t(LANES - 1))
    return view._getvalue()


@intrinsic
def all_lanes(_: object, group: Kind) -> Definition:
    return _ViewType(group, single=False)(group), _view


@intrinsic
def one_lane(_: object, group: Kind, lane: Kind) -> Definition:
    """Lane `lane % 8` of a group."""
    return _ViewType(group, single=True)(group, types.intp), _view


@intrinsic
def copy_lane(_: object, target: Kind, source: Kind) -> Definition:
    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> None:
        for name in target.group.fields:
            builder.store(_get(context, builder, source, x[1], name), _address(context, builder, target, x[0], name), 1)

    return types.none(target, source), emit


@intrinsic
def clear_lane(_: object, target: Kind) -> Definition:
    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> None:
        for name in target.group.fields:
            address = _address(context, builder, target, x[0], name)
            builder.store(ir.Constant(context.get_value_type(target.field_type(name)), None), address, 1)

    return types.none(target), emit
