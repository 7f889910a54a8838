"""Reads a saved state's JSON into typed records. A state may come from anyone, so each value is held to its bounds.

The bounds are those with which a field is declared (see `emu.memory.bounds`), or those of a row of the RAM.
"""

import functools
import re
import reprlib
import types
import typing
from typing import Annotated, Any

import attrs

from emu.errors import StateError
from emu.memory.address_map import Rows
from emu.memory.parameters import Parameter

_HEX = r"(?:[0-9a-fA-F]{2})*+"
_WANTED = {int: "a whole number", bool: "true or false", str: "text", list: "a list", dict: "an object"}


class Damaged(StateError):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"the saved state is damaged: {name or 'it'} {problem}")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return StateError, self.args


def ascii_repr(value: object) -> str:
    return reprlib.repr(value).encode("ascii", "backslashreplace").decode()


def require(holds: object, name: str, wanted: str, value: object) -> None:
    if not holds:
        raise Damaged(name, f"must be {wanted}, not {ascii_repr(value)}")


@functools.cache
def _fields(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind, include_extras=True)


def as_json(value: object) -> object:
    """Give `json.dumps` the values that `read` takes and it does not know."""
    return value.hex() if isinstance(value, bytes | bytearray) else attrs.asdict(value, recurse=False)  # type: ignore[arg-type]


def read(kind: Any, name: str, value: Any) -> Any:
    """Make a value of JSON into one of this type, or raise `Damaged` with the name of what is wrong."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType):
        return None if value is None else read(arguments[0], name, value)
    if origin is Annotated:
        result = read(arguments[0], name, value)
        _check_bounds(arguments[1], name, value)
        return result
    if kind in (bytes, bytearray):
        require(type(value) is str and re.fullmatch(_HEX, value), name, "bytes in hexadecimal", value)
        return kind.fromhex(value)
    if attrs.has(kind):
        return _read_record(kind, name, read(dict, name, value))
    if origin is tuple or hasattr(kind, "_fields"):
        columns = arguments or _fields(kind).values()
        require(type(value) is list and len(value) == len(columns), name, f"a list of {len(columns)} items", value)
        row = [read(column, f"{name}[{index}]", value[index]) for index, column in enumerate(columns)]
        return tuple(row) if origin else kind(*row)
    require(type(value) is (origin or kind), name, _WANTED[origin or kind], value)
    if origin is list:
        return [read(arguments[0], f"{name}[{index}]", each) for index, each in enumerate(value)]
    if origin is dict:
        keys = [read(arguments[0], f"a key of {name}", key) for key in value]
        return {key: read(arguments[1], f"{name}[{key!r}]", value[key]) for key in keys}
    return value


def _check_bounds(bounds: str | range | tuple[object, ...], name: str, value: Any) -> None:
    if isinstance(bounds, str):
        require(re.fullmatch(bounds, value), name, "well formed", value)
    elif isinstance(bounds, range):
        require(value in bounds, name, f"a whole number from {bounds[0]} to {bounds[-1]}", value)
    else:
        require(value in bounds, name, f"one of {ascii_repr(bounds)}", value)


def _read_record(kind: type, name: str, value: dict[str, object]) -> object:
    fields = _fields(kind)
    if odd := sorted(fields.keys() ^ value.keys()):
        raise Damaged(name, f"{'lacks the' if odd[0] in fields else 'has an unknown'} field {ascii_repr(odd[0])}")
    return kind(**{key: read(each, f"{name}.{key}".lstrip("."), value[key]) for key, each in fields.items()})


def check_page(name: str, rows: Rows, data: bytes) -> None:
    """The kernels read every row of a table, whether this model has it or not. So only a spare byte may be anything."""
    if not data.isascii():
        raise Damaged(name, "must hold bytes of 0-127")
    for row in () if rows.table.is_performance else rows.declared.values():
        if rows.covering.get(row.low_address, row) is row:
            check_row(name, row, data[row.low_address : row.low_address + row.size])


def check_row(name: str, row: Parameter, data: bytes) -> None:
    if not row.accepts(data) or not (row.is_array or data.isascii()):
        raise Damaged(name, f"has {data[:8].hex(' ').upper()} for {row.label}, which takes {row.range_text}")
