"""Reads an input file whole, within the size limit."""

import functools
import os
import sys
from typing import BinaryIO

from emu.device.arguments import FilePath
from emu.errors import SongError

MAX_BYTES = 64 << 20
MAX_HOURS = 6
STANDARD_INPUT = "-"
_PIECE = 1 << 18


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise SongError(f"{name}: larger than the limit of {MAX_BYTES >> 20} MB")


def read_input(path: FilePath) -> bytes:
    if path == STANDARD_INPUT:
        return _standard_input()
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, name)
            return read_stream(file, name)
    except OSError as error:
        raise SongError(f"{name}: cannot read it: {error.strerror}") from None


def read_stream(file: BinaryIO, name: str) -> bytes:
    """From where it stands to its end."""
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


@functools.cache
def _standard_input() -> bytes:
    """It can be read only once, and a player comes back to a song."""
    if not sys.stdin or sys.stdin.isatty():
        raise SongError(f"{STANDARD_INPUT} is standard input, but nothing is piped to it")
    return read_stream(sys.stdin.buffer, "standard input")
