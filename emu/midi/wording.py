"""Messages in words, as the manual names them."""

from emu.memory import units
from emu.midi.part import Part
from emu.midi.unit import Unit

CONTROLLER_NAMES = {
    0: "Bank Select MSB",
    1: "Modulation",
    5: "Portamento Time",
    6: "Data Entry MSB",
    7: "Volume",
    10: "Pan",
    11: "Expression",
    32: "Bank Select LSB",
    38: "Data Entry LSB",
    64: "Hold 1",
    65: "Portamento",
    66: "Sostenuto",
    67: "Soft Pedal",
    71: "Harmonic Content",
    72: "Release Time",
    73: "Attack Time",
    74: "Brightness",
    84: "Portamento Control",
    91: "Reverb Send",
    93: "Chorus Send",
    94: "Variation Send",
    96: "Data Increment",
    97: "Data Decrement",
    98: "NRPN LSB",
    99: "NRPN MSB",
    100: "RPN LSB",
    101: "RPN MSB",
    120: "All Sound Off",
    121: "Reset All Controllers",
    123: "All Notes Off",
    124: "Omni Off",
    125: "Omni On",
    126: "Mono",
    127: "Poly",
}
NOBODY_LISTENS = "no part receives this channel"
SYSTEM_MESSAGE_NAMES = {0xF1: "Time Code", 0xF2: "Song Position", 0xFA: "Start", 0xFB: "Continue", 0xFC: "Stop"}


def explained(unit: Unit, port: int, message: bytes, trace: list[str], reasons: list[str]) -> tuple[list[str], ...]:
    """What a message has just done, in words, and why any of it was ignored."""
    if message[0] >= 0xF0:
        name = SYSTEM_MESSAGE_NAMES.get(message[0])
        return [name] if name else exclusive_texts(trace), reasons
    channel = 16 * port + (message[0] & 15)
    is_heard = unit.receivers[channel] or unit.ad_receivers(channel)
    return [channel_message_text(unit, port, message)], reasons if is_heard else [*reasons, NOBODY_LISTENS]


def channel_message_text(unit: Unit, port: int, message: bytes) -> str:
    """Once the unit has acted on it, so that a Program Change can name its voice."""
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
    """A unit's trace of one message. That of a translation starts with the dialect's name, and its results follow."""
    if trace[:1] in (["GS"], ["TG300"]):
        return [f"{trace[0]}: {trace[1]}", *trace[2:]] if trace[1:] else []
    return trace
