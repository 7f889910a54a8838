"""Text from songs: naming its encoding, and making it safe to print."""

import codecs
import unicodedata

from emu.song.detection import WESTERN, plain_encoding_of

_BYTE_ORDER_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_AS_WINDOWS_EXTENDS = {
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
    "iso8859-1": "cp1252",
}


def encoding_named(name: str) -> str:
    """The name of a codec for a song's text, as a user may spell it."""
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


def as_text(data: bytes) -> str:
    """A whole text file, however an editor has saved it."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    return data.decode(plain_encoding_of(data) or WESTERN, "replace")


def printable(text: str) -> str:
    """One line, with nothing that a terminal would obey."""
    return "".join(
        " " if letter.isspace() else "\ufffd" if unicodedata.category(letter) in ("Cc", "Cf", "Cs") else letter
        for letter in text
    )
