"""Turns whatever a caller has for a song into the bytes of its file, within the size limit."""

import copy
import functools
import io
import os
import sys
from typing import Any, BinaryIO, Protocol, runtime_checkable

from emu.device.arguments import FilePath
from emu.errors import SongError
from emu.song.limits import check_size
from emu.song.zips import Zip, split_at_zip

STANDARD_INPUT = "-"
_UNNAMED = "song"
_PIECE = 1 << 18
_MELODIC_CHANNELS = 15


@runtime_checkable
class MidiFile(Protocol):
    """What is used of a `mido.MidiFile`."""

    tracks: list[object]

    def save(self, *, file: BinaryIO) -> None: ...


@runtime_checkable
class PrettyMIDI(Protocol):
    """What is used of a `pretty_midi.PrettyMIDI`."""

    instruments: list[Any]

    def write(self, filename: BinaryIO) -> None: ...


SongSource = FilePath | bytes | bytearray | memoryview | BinaryIO | MidiFile | PrettyMIDI


def read_source(source: SongSource) -> tuple[bytes, str]:
    """Return the bytes of a song's file, and a name for errors to call it."""
    if isinstance(source, str | os.PathLike):
        return read_input(source), os.fsdecode(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return read_source(io.BytesIO(bytes(source)))
    if isinstance(source, MidiFile | PrettyMIDI):
        return read_source(_written(source))
    if isinstance(source, io.TextIOBase):
        raise TypeError("a song's file must be opened in binary mode ('rb')")
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        name = name if isinstance(name, str) and name else _UNNAMED
        return _read_stream(source, name), name
    kinds = "a path, bytes, a binary file, a mido.MidiFile or a pretty_midi.PrettyMIDI"
    raise TypeError(f"a song must be {kinds}, not {type(source).__name__}")


def read_input(path: FilePath) -> bytes:
    """Return the bytes of a file, of a file in a zip (`songs.zip/a.mid`), or for "-" of standard input."""
    if path == STANDARD_INPUT:
        return _standard_input()
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, name)
            return _read_stream(file, name)
    except OSError as error:
        if (inside := split_at_zip(name)) and inside[1]:
            return open_zip(inside[0]).read(inside[1])
        raise SongError(f"{name}: cannot read it: {error.strerror}") from None


def _read_stream(file: BinaryIO, name: str) -> bytes:
    """Read a binary file from where it stands to its end."""
    data = bytearray()
    try:
        while piece := file.read(_PIECE):  # a pipe has no size, and may give less than is asked for
            data += piece
            check_size(len(data), name)
        if not data and hasattr(file, "seekable") and file.seekable() and file.tell():
            raise SongError(f"{name}: the file is already at its end; call seek(0) on it first")
    except (OSError, ValueError, EOFError) as error:
        raise SongError(f"{name}: cannot read it: {getattr(error, 'strerror', None) or error}") from None
    if not data:
        raise SongError(f"{name}: the file is empty")
    return bytes(data)


def open_zip(path: str) -> Zip:
    """Open the zip at `path`. The last one is kept until it changes, since a batch comes back to it for each song."""
    status = os.stat(path)
    return _opened(path, (status.st_ino, status.st_size, status.st_mtime_ns))


@functools.lru_cache(maxsize=1)
def _opened(path: str, _version: tuple[int, ...]) -> Zip:
    return Zip(read_input(path), path)


@functools.cache
def _standard_input() -> bytes:
    """Read standard input and keep it, since a player comes back to a song."""
    if not sys.stdin or sys.stdin.isatty():
        raise SongError(f"{STANDARD_INPUT} is standard input, but nothing is piped to it")
    return _read_stream(sys.stdin.buffer, "standard input")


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
