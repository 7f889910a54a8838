"""Parameters as programs know them: by names such as "part1.volume", with values such as 90 or "Hall 2"."""

import operator
from collections.abc import Iterable
from typing import NamedTuple, SupportsIndex

from emu.memory.address_map import Page, address_map, fields_by_name
from emu.memory.catalogues.effect_types import BLOCKS, effect_code, effect_types_of
from emu.memory.models import MODELS, XG, find_model
from emu.memory.parameters import Coding, Parameter
from emu.memory.performances import factory_ram

Value = int | str | bytes
Setting = SupportsIndex | str | Iterable[int]
"""A value, an effect type's name, or the bytes as they are sent."""


class ParameterRecord(NamedTuple):
    name: str
    model_id: int
    address: tuple[int, int, int]
    size: int
    low: int
    high: int
    default: Value
    writable: bool


def parameter_records(model: str = "mu50") -> list[ParameterRecord]:
    """Every parameter that `Emulator(model).memory` holds, in the order of a dump. Each record has:

    name: the key in `Emulator.memory`, which the builders in `emu.sysex` take too.
    model_id, address: 0x4C for XG, or 0x49 or 0x59 for the native blocks; and (high, mid, low).
    size: how many data bytes a parameter change holds.
    low, high: the least and the greatest value, or byte of a text or bitmap. Rcv Channel and an effect's Part also
        take 127 for Off, and an effect's Part takes 64 and 65 for the A/D parts of a model that has them.
    default: the value at power-on, as `Emulator.memory` reads it.
    writable: False for what can only be requested, and for a field that shares a parameter with others, which no
        parameter change sets alone.

    >>> import emu
    >>> volume = next(each for each in emu.address_map("mu50") if each.name == "part2.volume")
    >>> volume.address, volume.low, volume.high, volume.default
    ((8, 1, 11), 0, 127, 100)
    """
    ram = factory_ram(find_model(model))
    return [
        ParameterRecord(
            name=name,
            model_id=page.rows.table.model_id,
            address=(page.high, page.mid, parameter.low_address),
            size=parameter.size,
            low=parameter.low,
            high=parameter.high,
            default=value_of(parameter, ram.read(page, parameter)),
            writable=parameter.writable and parameter.bit is None,
        )
        for name, (page, parameter) in fields_by_name(ram.model).items()
    ]


class EffectParameterRecord(NamedTuple):
    number: int
    label: str
    low: int
    high: int
    default: int


def effect_parameters(block: str, type: str | int, model: str = "mu50") -> list[EffectParameterRecord]:
    """The parameters that an effect type has, with the range and default of each as data.

    `block` is "reverb", "chorus", "variation" or "insertion". `type` is a name, or a code as in `Emulator.memory`.
    The RAM stores any value, but one outside this range plays as the nearest inside it, with a diagnostic.

    >>> emu.effect_parameters("reverb", "Hall 1")[0]
    EffectParameterRecord(number=1, label='Reverb Time', low=0, high=69, default=18)
    """
    if (kind := block.lower().rstrip("1234")) not in BLOCKS:
        raise ValueError(f"unknown effect block {block!r}; choose from {', '.join(BLOCKS)}")
    types = effect_types_of(find_model(model), kind) if address_map(find_model(model)).pages[kind] else {}
    if not (effect := types.get(effect_code(type) if isinstance(type, str) else type)):  # type: ignore[arg-type]
        raise ValueError(f"the {model.upper()} has no {kind} type {type!r}; see `mu50 list effects`")
    rows = sorted(effect.kind.parameters.items())
    return [EffectParameterRecord(n, row.label, row.low, row.high, effect.defaults[n - 1]) for n, row in rows]


def find_in_any_model(name: str, model_id: int) -> tuple[Page, Parameter]:
    """The parameter with the widest range that any model gives it. XG as the model ID stands for the name's own."""
    found = [each for model in MODELS if (each := address_map(model).named(name))]
    if not found:
        raise ValueError(f"no model has a parameter {name!r}; {_hint(name)}")
    wanted = found[0][0].rows.table.model_id if model_id == XG else model_id
    found = [(page, parameter) for page, parameter in found if page.rows.table.model_id == wanted]
    if not found:
        raise ValueError(f"{name} is not a parameter of model ID {model_id:02X}h")
    page, parameter = found[-1]
    if parameter.bit is not None:
        whole = page.rows.covering[parameter.low_address].name
        raise ValueError(f"{name} has no message of its own: it is packed into {page.name}.{whole}")
    return page, parameter


def _hint(name: str) -> str:
    import difflib

    page_name, _, row_name = name.rpartition(".")
    pages = [address_map(model).page(page_name) for model in MODELS if address_map(model).has_page(page_name)]
    close = difflib.get_close_matches(row_name, pages[-1].rows.named, 1) if pages else []
    return f"did you mean '{page_name}.{close[0]}'?" if close else "see emu.address_map()"


def value_of(parameter: Parameter, data: bytes) -> Value:
    if parameter.coding is Coding.TEXT:
        return data.decode("ascii")
    return data if parameter.is_array else parameter.decode(data)


def data_of(name: str, parameter: Parameter, setting: Setting) -> bytes:
    """The bytes that set a parameter. ValueError says what it takes."""
    if parameter.action == "effect_type" and isinstance(setting, str):
        if (code := effect_code(setting)) is None:
            raise ValueError(f"unknown effect type {setting!r}; see `mu50 list effects`")
        return parameter.encode(code)
    if parameter.is_array:
        data = setting.encode() if isinstance(setting, str) else bytes(iter(setting))  # type: ignore[arg-type]
        if len(data) > parameter.size:
            raise ValueError(f"{name} holds {parameter.size} bytes, not {len(data)}")
        data += parameter.default_bytes[len(data) :]
    elif isinstance(setting, tuple | list | bytes | bytearray):
        if len(setting) != parameter.size or not all(0 <= byte <= 127 for byte in setting):
            raise ValueError(f"{name} takes {parameter.size} bytes of 0-127, not {setting!r}")
        data = bytes(setting)
    elif isinstance(setting, SupportsIndex):
        if not parameter.allows(operator.index(setting)):
            raise ValueError(f"{name} takes {parameter.range_text}, not {setting}")
        data = parameter.encode(operator.index(setting))
    else:
        raise TypeError(f"{name} takes an int, not {type(setting).__name__}")
    if not parameter.accepts(data):
        raise ValueError(f"{name} takes {parameter.range_text}, not {setting!r}")
    return data
