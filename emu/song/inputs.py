"""Reads an input file whole, within the size limit."""

import functools
import os
import sys
from typing import BinaryIO

from emu.device.arguments import FilePath
from emu.errors import SongError
from emu.song.limits import check_size
from emu.song.zips import Zip, split_at_zip

STANDARD_INPUT = "-"
_PIECE = 1 << 18


def read_input(path: FilePath) -> bytes:
    """Return the bytes of a file, of a file in a zip (`songs.zip/a.mid`), or for "-" of standard input."""
    if path == STANDARD_INPUT:
        return _standard_input()
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, name)
            return read_stream(file, name)
    except OSError as error:
        if (inside := split_at_zip(name)) and inside[1]:
            return open_zip(inside[0]).read(inside[1])
        raise SongError(f"{name}: cannot read it: {error.strerror}") from None


def read_stream(file: BinaryIO, name: str) -> bytes:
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
    return read_stream(sys.stdin.buffer, "standard input")
