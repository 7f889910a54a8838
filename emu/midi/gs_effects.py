"""Roland's reverb and chorus parameters as settings of the nearest XG effect.

The levels and the chorus's Feedback, Delay, Rate and Depth go as on an MU2000. The rest is the project's own.
"""

from collections.abc import Sequence

from emu.memory.address_map import Page
from emu.memory.catalogues.effect_types import effect_code
from emu.memory.value_tables import REVERB_TIME_S, nearest
from emu.midi.diagnostics import Ignored
from emu.midi.translation import Row, Special
from emu.midi.unit import Unit
from emu.midi.writer import write_value

# The XG type, and the macro's Pre-LPF, Time and Delay Feedback. The reverb block has no delay, so for the last two a
# room plays little but its first reflections, with feedback around the initial delay.
_REVERBS = (
    *(("Room 1", 3, 80, 0), ("Room 2", 4, 56, 0), ("Room 3", 0, 64, 0), ("Hall 1", 4, 72, 0), ("Hall 2", 0, 64, 0)),
    *(("Plate", 0, 88, 0), ("Room 1", 0, 32, 40), ("Room 1", 0, 64, 32)),
)
_FIRST_DELAY = 6
_ECHO_BALANCE = 8

# The XG type, and the macro's Feedback, Delay, Rate and Depth.
_CHORUSES = (
    *(("Chorus 1", 0, 112, 3, 5), ("Chorus 2", 5, 80, 9, 19), ("Chorus 3", 8, 80, 3, 19), ("Chorus 4", 16, 64, 9, 16)),
    *(("Chorus 1", 64, 127, 2, 24), ("Flanger 1", 112, 127, 1, 5), ("Chorus 1", 0, 127, 0, 127)),
    ("Chorus 1", 80, 127, 0, 127),
)


def _set(unit: Unit, name: str, value: int) -> None:
    page, _, parameter = name.partition(".")
    write_value(unit, unit.ram.map.page(page), parameter, value)


def _macro(macros: Sequence[tuple], number: int) -> tuple:
    if number >= len(macros):
        raise Ignored(f"a GS effect macro is 0-{len(macros) - 1}, not {number}")
    return macros[number]


def _reverb_macro(unit: Unit, page: Page, number: int) -> None:
    _, pre_lpf, time, feedback = _macro(_REVERBS, number)
    _reverb_character(unit, page, number)
    _reverb_pre_lpf(unit, page, pre_lpf)
    _set(unit, "reverb.return", 64)
    _reverb_time(unit, page, time)
    _reverb_feedback(unit, page, feedback)


def _reverb_character(unit: Unit, _: Page, number: int) -> None:
    _set(unit, "reverb.type", effect_code(_macro(_REVERBS, number)[0]) or 0)
    if number >= _FIRST_DELAY:
        _set(unit, "reverb.parameter13", _ECHO_BALANCE)


def _is_echo(unit: Unit) -> bool:
    return unit.ram.get(unit.ram.map.page("reverb"), "parameter13") == _ECHO_BALANCE


def _reverb_pre_lpf(unit: Unit, _: Page, value: int) -> None:
    _set(unit, "reverb.parameter5", 54 - 2 * min(value, 7))


def _reverb_time(unit: Unit, _: Page, value: int) -> None:
    """The macro's own Time gives the XG type's default, and 28 steps more double it."""
    if _is_echo(unit):
        _set(unit, "reverb.parameter3", min(value, 63))
        return
    playing = unit.ram.effect_type(unit.ram.map.page("reverb"))
    usual = next((time for name, _, time, _ in _REVERBS if name == playing.name), 64)
    seconds = REVERB_TIME_S[playing.defaults[0]] * 2 ** ((value - usual) / 28)
    _set(unit, "reverb.parameter1", nearest(REVERB_TIME_S, seconds))


def _reverb_feedback(unit: Unit, _: Page, value: int) -> None:
    if _is_echo(unit):
        _set(unit, "reverb.parameter15", 64 + value // 2)


def _chorus_macro(unit: Unit, page: Page, number: int) -> None:
    name, *values = _macro(_CHORUSES, number)
    _set(unit, "chorus.type", effect_code(name) or 0)
    _set(unit, "chorus.return", 64)
    _set(unit, "chorus.send_to_reverb", 0)
    for setter, value in zip(_CHORUS_SETTERS, values, strict=True):
        setter.apply(unit, page, value)


def _chorus_pre_lpf(unit: Unit, _: Page, value: int) -> None:
    _set(unit, "chorus.parameter9", 64 - 12 * min(value, 7) // 7)


def _copies(name: str) -> Special:
    return Special(lambda unit, _, value: _set(unit, name, value))


_CHORUS_SETTERS = (
    Special(lambda unit, _, feedback: _set(unit, "chorus.parameter3", 64 + feedback // 2)),
    _copies("chorus.parameter4"),
    Special(lambda unit, _, rate: _set(unit, "chorus.parameter1", min(8 * rate // 3, 127))),
    Special(lambda unit, _, depth: _set(unit, "chorus.parameter2", min(4 * depth // 3, 127))),
)

ROWS: dict[int, Row] = {
    0x30: Special(_reverb_macro),
    0x31: Special(_reverb_character),
    0x32: Special(_reverb_pre_lpf),
    0x33: _copies("reverb.return"),
    0x34: Special(_reverb_time),
    0x35: Special(_reverb_feedback),
    0x38: Special(_chorus_macro),
    0x39: Special(_chorus_pre_lpf),
    0x3A: _copies("chorus.return"),
    **dict(enumerate(_CHORUS_SETTERS, 0x3B)),
    0x3F: _copies("chorus.send_to_reverb"),
}
"""By low address, under 40 01."""
