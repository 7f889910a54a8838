"""Turns the bytes of songs, playlists and file names into text, and makes text and times fit to print."""

import codecs
import itertools
import re
import unicodedata

_EAST_ASIAN = ("cp932", "gb18030", "cp950", "cp949")
IN_SONGS = (
    *("utf-8", "utf-8-sig", *_EAST_ASIAN, "euc_jis_2004", "koi8-r", "cp874"),
    *(f"cp{page}" for page in range(1250, 1258)),
)
"""DOS's Cyrillic is not among them, since a lone © would be taken for one of its letters."""
IN_TEXT_FILES = (*IN_SONGS, "cp866", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
IN_ZIP_NAMES = ("utf-8", *_EAST_ASIAN, "cp850", "cp866")  # DOS's code pages, which Windows kept for zips
_NOT_ASCII = re.compile(rb"(?m)^.*[\x80-\xff].*")
_ENOUGH_LINES = 1000
_AS_WINDOWS_EXTENDS = {
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
    "iso8859-1": "cp1252",
}


def encoding_named(name: str) -> str:
    """Return the codec that a user means by `name`. Raise ValueError if a song's text cannot be in it."""
    if not isinstance(name, str):
        raise TypeError(f"encoding must be a name such as 'shift-jis', not {type(name).__name__}")
    try:
        keeps_ascii = b"Aa\n\xff".decode(name, "replace").startswith("Aa\n")
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding {name!r}; try one such as shift-jis, cp1251, gbk or latin-1") from None
    if not keeps_ascii:
        raise ValueError(f"a song's text cannot be in the encoding {name!r}, which does not keep ASCII as it is")
    codec = codecs.lookup(name).name
    return _AS_WINDOWS_EXTENDS.get(codec, codec)


def detect_encoding(data: bytes, candidates: tuple[str, ...]) -> str:
    """Return the likeliest of the `candidates` for `data`.

    Lines of ASCII tell nothing, so the detector is not shown them. If there are no others, it is not even loaded.
    """
    lines = (line[0] for line in _NOT_ASCII.finditer(data))
    sample = data if 0 in data else b"\n".join(itertools.islice(lines, _ENOUGH_LINES))  # UTF-16 has no such lines
    if not sample:
        return "utf-8"
    from emu.storage.cache import entry_name, remembered

    name = entry_name("encoding", sample, candidates, sources=("song/text.py",))
    return remembered(name, lambda: _detected(sample, candidates).encode()).decode()


def _detected(sample: bytes, candidates: tuple[str, ...]) -> str:
    import chardet  # with its models, it takes a quarter as long as rendering a song

    return chardet.detect(sample, include_encodings=candidates, compat_names=False)["encoding"] or "utf-8"


def as_text(data: bytes, encoding: str | None = None) -> str:
    """Decode a whole text file, in the encoding that is given or else detected."""
    data = data.removesuffix(b"\x1a")  # DOS's end of file
    return data.decode(encoding or detect_encoding(data, IN_TEXT_FILES), "replace")


def printable(text: str) -> str:
    """Return `text` as one line, with nothing that a terminal would obey."""
    return "".join(
        " " if letter.isspace() else "\ufffd" if unicodedata.category(letter) in ("Cc", "Cf", "Cs") else letter
        for letter in text
    )


def clock_time(seconds: float) -> str:
    """Write a length of time in whole seconds, as 1:05 or 6:00:01."""
    hours, minutes, seconds = int(seconds) // 3600, int(seconds) // 60 % 60, int(seconds) % 60
    return f"{hours:,}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
