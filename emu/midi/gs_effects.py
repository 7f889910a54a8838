"""Roland's reverb and chorus parameters as settings of the nearest XG effect.

The levels and the chorus's Feedback, Delay, Rate and Depth go as on an MU2000. The rest is the project's own.
"""

from emu.memory.address_map import Page
from emu.memory.catalogues.effect_types import effect_code
from emu.memory.datafiles import read_rows
from emu.memory.value_tables import REVERB_TIME_S, nearest
from emu.midi.diagnostics import Ignored
from emu.midi.translation import Row, translate, twins, write_named
from emu.midi.unit import Unit

_REVERBS, _CHORUSES = read_rows(__file__, "gs_reverbs.tsv"), read_rows(__file__, "gs_choruses.tsv")
_FIRST_DELAY = 6
_ECHO_BALANCE = 8


def _macro(macros: list[list[str]], number: int) -> list[str]:
    if number >= len(macros):
        raise Ignored(f"a GS effect macro is 0-{len(macros) - 1}, not {number}")
    return macros[number]


def _reverb_macro(unit: Unit, page: Page, number: int) -> None:
    _, *values = _macro(_REVERBS, number)
    translate(unit, page, ROWS, 0x31, bytes([number, *map(int, values)]), "GS reverb")


def _reverb_character(unit: Unit, _: Page, number: int) -> None:
    write_named(unit, "reverb.type", effect_code(_macro(_REVERBS, number)[0]) or 0)
    if number >= _FIRST_DELAY:
        write_named(unit, "reverb.parameter13", _ECHO_BALANCE)


def _is_echo(unit: Unit) -> bool:
    return unit.ram.get(unit.ram.map.page("reverb"), "parameter13") == _ECHO_BALANCE


def _reverb_time(unit: Unit, _: Page, value: int) -> None:
    """Apply Reverb Time. The macro's own Time gives the XG type's default, and 28 steps more double it."""
    if _is_echo(unit):
        write_named(unit, "reverb.parameter3", min(value, 63))
        return
    playing = unit.ram.effect_type(unit.ram.map.page("reverb"))
    usual = next((int(time) for name, _, _, time, _ in _REVERBS if name == playing.name), 64)
    seconds = REVERB_TIME_S[playing.defaults[0]] * 2 ** ((value - usual) / 28)
    write_named(unit, "reverb.parameter1", nearest(REVERB_TIME_S, seconds))


def _reverb_feedback(unit: Unit, _: Page, value: int) -> None:
    if _is_echo(unit):
        write_named(unit, "reverb.parameter15", 64 + value // 2)


def _chorus_macro(unit: Unit, page: Page, number: int) -> None:
    name, *values = _macro(_CHORUSES, number)
    write_named(unit, "chorus.type", effect_code(name) or 0)
    translate(unit, page, ROWS, 0x3A, bytes(map(int, values)), "GS chorus")


ROWS: dict[int, Row] = twins("gs_effects") | {
    0x30: _reverb_macro,
    0x31: _reverb_character,
    0x32: lambda unit, _, pre_lpf: write_named(unit, "reverb.parameter5", 54 - 2 * min(pre_lpf, 7)),
    0x34: _reverb_time,
    0x35: _reverb_feedback,
    0x38: _chorus_macro,
    0x39: lambda unit, _, pre_lpf: write_named(unit, "chorus.parameter9", 64 - 12 * min(pre_lpf, 7) // 7),
    0x3B: lambda unit, _, feedback: write_named(unit, "chorus.parameter3", 64 + feedback // 2),
    0x3D: lambda unit, _, rate: write_named(unit, "chorus.parameter1", min(8 * rate // 3, 127)),
    0x3E: lambda unit, _, depth: write_named(unit, "chorus.parameter2", min(4 * depth // 3, 127)),
}
"""By low address, under 40 01."""
