"""What an RMID file holds besides its song: a title, the names of its encodings, and perhaps a font of its own."""

import re
from typing import TYPE_CHECKING

import attrs
import numpy as np

from emu.errors import SoundFontError
from emu.song import codes as code
from emu.song.text import encoding_named

if TYPE_CHECKING:
    from emu.waves.song_font import SongFont

# They are searched for, since the lengths of the chunks before them are often wrong.
_FONT = re.compile(rb"RIFF(....)(?:sfbk|DLS )", re.DOTALL)
_INFO = re.compile(rb"LIST(....)INFO", re.DOTALL)
_MAX_FIELDS = 256
_BANK_MSB = 0


@attrs.frozen
class Rmid:
    """The parts of an RMID file. A plain MIDI file is one with nothing but a `song`."""

    song: bytes  # the file without its font
    font: bytes = b""
    info: dict[bytes, bytes] = attrs.Factory(dict)

    def text(self, field: bytes) -> bytes:
        """Return an INFO field, such as INAM for the title. It is empty if the file lacks it."""
        return self.info.get(field, b"").partition(b"\0")[0].strip()

    def encoding(self, field: bytes) -> str | None:
        """Return the encoding that a field names: IENC for the INFO fields, or MENC for the song's text."""
        try:
            return encoding_named(self.text(field).decode("ascii")) if field in self.info else None
        except ValueError:
            return None

    def open_font(self, name: str, ports: np.ndarray, codes: np.ndarray, repairs: set[str]) -> "SongFont | None":
        """Open the song's own font. If it is damaged, add that to `repairs`: the song still plays on other fonts."""
        if not self.font:
            return None
        from emu.waves.song_font import SongFont

        field = self.info.get(b"DBNK", b"")
        offset = field[0] if len(field) == 2 and field[0] <= 127 and not field[1] else None
        if field and offset is None:
            repairs.add("its own font has a bank offset outside 0 to 127, so some voices may be wrong")
        try:
            return SongFont(name, self.font, offset, _selected(ports, codes))
        except SoundFontError as error:
            repairs.add(f"its own font is left out: {str(error).removeprefix(f'{name}: ')}")
            return None


def read_rmid(data: bytes) -> Rmid:
    if data[:4] + data[8:12] != b"RIFFRMID":
        return Rmid(data)
    found = _FONT.search(data, 12)
    if not found:
        return Rmid(data, b"", _fields(data))
    before, font = data[: found.start()], data[found.start() :]  # the font's reader finds its end for itself
    after = font[8 + int.from_bytes(found[1], "little") :]
    is_in_order = b"MThd" in before and not _INFO.match(after.lstrip(b"\0"))
    rest = before if is_in_order else before + after
    return Rmid(rest, font, _fields(rest))


def _fields(data: bytes) -> dict[bytes, bytes]:
    fields: dict[bytes, bytes] = {}
    if info := _INFO.search(data, 12):
        position, end = info.end(), min(info.start() + 8 + int.from_bytes(info[1], "little"), len(data))
        for _ in range(_MAX_FIELDS):
            if position + 8 > end:
                break
            start, size = position + 8, int.from_bytes(data[position + 4 : position + 8], "little")
            fields.setdefault(data[position : position + 4], data[start : min(start + size, end)])
            position = start + size + (size % 2 and not data[start + size : start + size + 1].isupper())
    return fields


def _selected(ports: np.ndarray, codes: np.ndarray) -> set[tuple[int, int]]:
    """Return each bank MSB and program that a song chooses, or the first of all if it chooses none."""
    index = np.flatnonzero((code.kinds(codes) == code.PROGRAM) | code.controllers(codes, _BANK_MSB))
    columns = ports[index], *(field(codes[index]) for field in (code.channels, code.kinds, code.numbers, code.values))
    banks: dict[tuple[int, int], int] = {}
    selected = set()
    for port, channel, kind, number, value in zip(*(column.tolist() for column in columns), strict=True):
        if kind == code.PROGRAM:
            selected.add((banks.get((port, channel), 0), number))
        else:
            banks[port, channel] = value
    return selected or {(0, 0)}
