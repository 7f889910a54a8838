"""Messages in words, as the manual names them."""

from emu.memory import units
from emu.memory.datafiles import read_rows
from emu.midi.part import Part
from emu.midi.unit import Unit

CONTROLLER_NAMES = {int(number): name for number, name in read_rows(__file__, "controllers.tsv")}
SYSTEM_MESSAGE_NAMES = {0xF1: "Time Code", 0xF2: "Song Position", 0xFA: "Start", 0xFB: "Continue", 0xFC: "Stop"}


def explained(unit: Unit, port: int, message: bytes, trace: list[str], reasons: list[str]) -> tuple[list[str], ...]:
    """Return what a message has just done, in words, and why any of it was ignored."""
    if message[0] >= 0xF0:
        name = SYSTEM_MESSAGE_NAMES.get(message[0])
        return [name] if name else exclusive_texts(trace), reasons
    channel = 16 * port + (message[0] & 15)
    if not (unit.receivers[channel] or unit.ad_receivers(channel)):
        reasons = [*reasons, "no part receives this channel"]
    return [channel_message_text(unit, port, message)], reasons


def channel_message_text(unit: Unit, port: int, message: bytes) -> str:
    """Put a channel message in words, once the unit has acted on it, so that a Program Change can name its voice."""
    channel = 16 * port + (message[0] & 15)
    return f"{units.channel(channel)} {_meaning(unit, unit.receivers[channel], message)}"


def _meaning(unit: Unit, parts: list[Part], message: bytes) -> str:
    kind, first, last = message[0] >> 4, message[1], message[-1]
    if kind == 0x8 or (kind == 0x9 and not last):
        return f"Note Off {units.key(first)}"
    if kind == 0x9:
        return f"Note On {units.key(first)}, velocity {last}"
    if kind == 0xA:
        return f"Poly After Touch {units.key(first)}, {last}"
    if kind == 0xB:
        name = f"{CONTROLLER_NAMES[first]} (CC{first})" if first in CONTROLLER_NAMES else f"CC{first}"
        return f"{name} = {last}"
    if kind == 0xC:
        voices = ", ".join(dict.fromkeys(part.voice_name for part in parts))
        return f"Program Change {first + 1}" + (f": {voices}" if voices else "")
    if kind == 0xD:
        return f"Channel After Touch {first}"
    return f"Pitch Bend {(last << 7 | first) - 0x2000:+}"


def exclusive_texts(trace: list[str]) -> list[str]:
    """Return a unit's trace of one SysEx message as lines. A dialect's name is joined to the first of its results."""
    if trace[:1] in (["GS"], ["TG300"]):
        return [f"{trace[0]}: {trace[1]}", *trace[2:]] if trace[1:] else []
    return trace
