"""Reads a .syx file: binary, or hex text as people type and save it."""

import logging
import re

import numpy as np

from emu.errors import SongError
from emu.midi.old_performances import model_of_old_dump, upgrade_dumps
from emu.midi.stream import StreamParser
from emu.song.inputs import SongSource, read_source
from emu.song.limits import Budget
from emu.song.smf import is_smf, other_format
from emu.song.song import Song, parse_song
from emu.song.text import as_text, printable

_CONTROL_BYTES = re.compile("[\0-\x08\x0e-\x19]")
"""No typed text has these."""
_COMMENT = re.compile(r"(#|//|;(?![\s,]*(0x|\$)?[0-9a-f]{2}h?([\s,;]|$))).*", re.IGNORECASE)
_SEPARATORS = re.compile(r"[\s,;:\"'()\[\]{}\x1a\ufeff\u200b-]+|(?=\\x)")
_BYTES = re.compile(r"(?:0x|\\x|\$|&h)?(?:0(?=[0-9a-f]{2}h))?((?:[0-9a-f]{2})+|[0-9a-f])h?", re.IGNORECASE)


def load_song_or_syx(source: SongSource, encoding: str | None = None) -> Song:
    """Read a song, or a .syx file as a song of no length."""
    data, name = read_source(source)
    return parse_song(data, name, encoding) if is_smf(data) and data[0] != 0xF0 else _parse_syx(data, name)


def load_syx(source: SongSource) -> tuple[list[bytes], list[str]]:
    """Read a set-up from a .syx file or a song. Return its messages but for any notes, and what was repaired."""
    song = load_song_or_syx(source)
    return [message for message in song.messages if message >= b"\xa0"], song.repairs


def read_setup(source: SongSource | None) -> tuple[bytes, ...]:
    """Read the messages of a set-up, if there is one. What was wrong with it is logged."""
    messages, problems = ([], []) if source is None else load_syx(source)
    for problem in problems:
        logging.getLogger("emu").warning("%s: %s", source if isinstance(source, str) else "the set-up", problem)
    return tuple(messages)


def typed_messages(text: str) -> tuple[list[bytes], list[str]]:
    """Read any MIDI in hex, as in a .syx file. Return its whole messages, and what was wrong with the rest."""
    return _split(_from_hex(text, "What was typed"))


def _parse_syx(data: bytes, name: str) -> Song:
    if instead := other_format(data, name):
        raise SongError(f"{name}: {instead}")
    text = None if data[0] == 0xF0 or (0x80 <= data[0] < 0xE0 and b"\xf0" in data) else as_text(data)
    if text and _CONTROL_BYTES.search(text, 0, 256):
        raise SongError(f"{name}: neither a MIDI file nor SysEx")
    budget = Budget(name)
    budget.spend("bytes of SysEx and text", len(data))
    stream = data if text is None else _from_hex(text, name)
    if b"\xf0" not in stream:
        raise SongError(f"{name}: neither a MIDI file nor SysEx: it has no F0")
    messages, problems = _split(stream)
    budget.spend("SysEx messages and meta events", len(messages))
    if model := model_of_old_dump(stream):
        messages = upgrade_dumps(model, messages)
        problems.append("its performances were in the layout of release 0.1.0, and are converted")
    return Song(name, np.zeros(len(messages)), np.zeros(len(messages), np.int16), messages, 0.0, problems)


def _split(stream: bytes) -> tuple[list[bytes], list[str]]:
    messages: list[bytes] = []
    problems: set[str] = set()
    parser = StreamParser(messages.append, lambda reason, _: problems.add(reason))
    parser.feed(stream)
    if parser.partial:
        problems.add("the last message is cut short")
    return [message for message in messages if message[0] < 0xF8], sorted(problems)


def _from_hex(text: str, name: str) -> bytes:
    stream = bytearray()
    for number, line in enumerate(text.splitlines(), 1):
        for word in filter(None, _SEPARATORS.split(_COMMENT.sub("", line))):
            if not (match := _BYTES.fullmatch(word)):
                problem = f"line {number}: '{printable(word[:20])}' is not a hex byte"
                problem = problem if stream else f"neither a MIDI file nor SysEx ({problem})"
                raise SongError(f"{name}: {problem}")
            stream += bytes.fromhex(match[1].zfill(2))
    return bytes(stream)
