"""Turns whatever a caller has for a song into the bytes of a file."""

import copy
import io
import os
from typing import BinaryIO, Protocol, runtime_checkable

from emu.device.arguments import FilePath
from emu.errors import SongError
from emu.song.inputs import read_input, read_stream
from emu.song.limits import check_size

UNNAMED = "song"
_MELODIC_CHANNELS = 15


@runtime_checkable
class MidiFile(Protocol):
    """What is used of a `mido.MidiFile`."""

    tracks: list[object]

    def save(self, *, file: BinaryIO) -> None: ...


class Instrument(Protocol):
    name: str
    is_drum: bool


@runtime_checkable
class PrettyMIDI(Protocol):
    """What is used of a `pretty_midi.PrettyMIDI`."""

    instruments: list[Instrument]

    def write(self, filename: BinaryIO) -> None: ...


SongSource = FilePath | bytes | bytearray | memoryview | BinaryIO | MidiFile | PrettyMIDI


def read_source(source: SongSource) -> tuple[bytes, str]:
    """Return the bytes of a song's file, and a name for errors to call it."""
    if isinstance(source, str | os.PathLike):
        return read_input(source), os.fsdecode(source)
    if isinstance(source, bytes | bytearray | memoryview):
        check_size(len(source), UNNAMED)
        return bytes(source), UNNAMED
    if isinstance(source, MidiFile | PrettyMIDI):
        return read_source(_written(source))
    if isinstance(source, io.TextIOBase):
        raise TypeError("a song's file must be opened in binary mode ('rb')")
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        name = name if isinstance(name, str) and name else UNNAMED
        return read_stream(source, name), name
    kinds = "a path, bytes, a binary file, a mido.MidiFile or a pretty_midi.PrettyMIDI"
    raise TypeError(f"a song must be {kinds}, not {type(source).__name__}")


def _written(song: MidiFile | PrettyMIDI) -> bytes:
    file = io.BytesIO()
    try:
        if isinstance(song, MidiFile):
            song.save(file=file)
        else:
            _write_pretty_midi(song, file)
    except (ValueError, TypeError) as error:
        raise SongError(f"this {type(song).__name__} cannot be written as a MIDI file: {error}") from None
    return file.getvalue()


def _write_pretty_midi(song: PrettyMIDI, file: BinaryIO) -> None:
    """Write a PrettyMIDI, which deals its instruments round the melodic channels, with a port for each round."""
    nameless = copy.copy(song)
    nameless.instruments = [copy.copy(instrument) for instrument in song.instruments]
    for instrument in nameless.instruments:
        instrument.name = ""  # it can write only Latin-1
    written = io.BytesIO()
    nameless.write(written)
    written.seek(0)
    ports = [0 if each.is_drum else number // _MELODIC_CHANNELS for number, each in enumerate(song.instruments)]
    for port in (0, 0, *ports):  # after the header and the track of tempos
        name, body = written.read(4), written.read(int.from_bytes(written.read(4)))
        body = bytes([0, 0xFF, 0x21, 1, port]) + body if port else body
        file.write(name + len(body).to_bytes(4) + body)
