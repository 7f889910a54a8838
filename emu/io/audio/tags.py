"""What an audio file says about itself, and that we wrote it.

libsndfile writes the tags of FLAC and Ogg, and reads those of all four formats.
"""

import os
import re
import struct
from typing import NamedTuple

from emu.storage.sound_files import open_sound_file
from emu.version import __version__

_RENDERED = re.compile(r"mu50 \d")
_LONGEST = 250
"""In characters. libsndfile reads no WAV tag of 2,048 bytes."""
_RIFF_NAMES = {"title": b"INAM", "copyright": b"ICOP", "album": b"IPRD", "software": b"ISFT"}
_ID3_NAMES = {"title": b"TIT2", "copyright": b"TCOP", "album": b"TALB", "software": b"TSSE"}
_UTF_16 = b"\x01"


class Tags(NamedTuple):
    title: str = ""
    copyright: str = ""
    album: str = ""
    software: str = f"mu50 {__version__}"

    def texts(self) -> dict[str, str]:
        """The tags that are set, each as one line that any format can hold."""
        lines = (" ".join(text.replace("\0", " ").split())[:_LONGEST] for text in self)
        return {
            name: line.encode(errors="replace").decode() for name, line in zip(self._fields, lines, strict=True) if line
        }

    def riff_list(self) -> bytes:
        """A WAV file's INFO list, in UTF-8."""
        body = b"INFO"
        for name, text in self.texts().items():
            data = text.encode() + b"\0"
            body += struct.pack("<4sI", _RIFF_NAMES[name], len(data)) + data + bytes(len(data) % 2)
        return struct.pack("<4sI", b"LIST", len(body)) + body

    def id3(self) -> bytes:
        """An MP3 file's ID3v2.3 tag, which is the version that every player reads."""
        body = b""
        for name, text in self.texts().items():
            data = _UTF_16 + text.encode("utf-16")
            body += struct.pack(">4sIH", _ID3_NAMES[name], len(data), 0) + data
        return b"ID3\x03\x00\x00" + bytes(len(body) >> shift & 0x7F for shift in (21, 14, 7, 0)) + body


NO_TAGS = Tags()
TAKE_TAGS = Tags(software="mu50 serve")


def is_ours(path: str) -> bool:
    """Whether a file's tags say that we rendered it, so that it can be made again. A take cannot."""
    if not os.path.isfile(path):
        return False
    try:
        with open_sound_file(path) as file:
            return bool(_RENDERED.match(file.software))
    except (RuntimeError, TypeError):
        return False
