"""Writes timed messages as a Standard MIDI File, and spaces a set-up so that a real unit keeps up with it."""

import io
from collections.abc import Iterable, Iterator

import mido

from emu.play.cable import BYTE_SECONDS
from emu.play.routing import reset_mode

EXTENSIONS = (".mid", ".midi")
DIVISION, TICKS_PER_SECOND = 960, 1920
_RESET_SECONDS = 0.1
"""Twice what the manual gives a reset."""
_PACKET_BYTES, _PACKET_SECONDS = 512, 0.12
"""The manual asks for this rest between so many bytes of bulk data."""

Timed = tuple[float, int, bytes]
"""Seconds, a port from 0, and one whole message. FF, a type, a length and data are a meta event."""


def paced(messages: Iterable[bytes], port: int = 0) -> Iterator[Timed]:
    """Time messages from 0, each after the cable has carried the one before, with the rests that a unit needs."""
    seconds, packet = 0.0, 0
    for message in messages:
        if packet + len(message) > _PACKET_BYTES:
            seconds, packet = seconds + _PACKET_SECONDS, 0
        yield seconds, port, message
        seconds += len(message) * BYTE_SECONDS + _RESET_SECONDS * bool(reset_mode(message))
        packet += len(message)


def midi_file(events: Iterable[Timed], seconds: float = 0.0) -> bytes:
    """Return a file at 120 bpm that lasts at least `seconds`: of format 0 for port 0 alone, or with a track a port."""
    events = sorted(events, key=lambda event: event[0])
    ports = sorted({0, *(port for _, port, _ in events)})
    file = mido.MidiFile(type=int(len(ports) > 1), ticks_per_beat=DIVISION)
    for port in ports:
        track, now = file.add_track(), 0
        track.extend([mido.MetaMessage("midi_port", port=port)] if len(ports) > 1 else [])
        for time, data in ((time, data) for time, its_port, data in events if its_port == port):
            is_meta, tick = data[0] == 0xFF and len(data) > 2, round(time * TICKS_PER_SECOND)
            if is_meta or data[0] <= 0xF0:  # a file has no place for the other system messages
                body = data[2:].lstrip(bytes(range(128, 256)))[1:]  # after the length
                track.append(mido.UnknownMetaMessage(data[1], body) if is_meta else mido.Message.from_bytes(data))
                track[-1].time, now = tick - now, tick
        track.append(mido.MetaMessage("end_of_track", time=max(round(seconds * TICKS_PER_SECOND) - now, 0)))
    file.save(file=(buffer := io.BytesIO()))
    return buffer.getvalue()
