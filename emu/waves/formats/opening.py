"""Opens a font of any kind, which is told from its contents and not its name."""

import os
import zlib

from emu.errors import SoundFontError
from emu.waves.formats.dls import Dls
from emu.waves.formats.font import Font
from emu.waves.formats.sample_bank import FontFile
from emu.waves.formats.soundfont import SoundFont

_PACKED = {b"PK\3\4": "a zip", b"Rar!": "a RAR", b"7z\xbc\xaf": "a 7z", b"sfArk": "an sfArk", b"SFPK": "an SFPack"}
_PACKED_SIGN_WITHIN = 32


def open_font(path: str) -> Font:
    """Only its tables are read now."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            raise SoundFontError(f"{path}: not a SoundFont, but a folder or device")
        data = FontFile(path)
    except (OSError, ValueError) as error:
        raise SoundFontError(f"{path}: cannot read the SoundFont: {getattr(error, 'strerror', error)}") from None
    if not data:
        raise SoundFontError(f"{path}: not a SoundFont, but an empty file")
    return _read(path, data, data.stamp)


def font_in(name: str, data: bytes) -> Font:
    return _read(name, data, zlib.crc32(data))


def _read(path: str, data: bytes | FontFile, stamp: object) -> Font:
    form = data[:4] + data[8:12]
    if form == b"RIFFsfbk":
        return SoundFont(path, data, stamp)
    if form == b"RIFFDLS ":
        return Dls(path, data, stamp)
    for sign, archive in _PACKED.items():
        if sign in data[:_PACKED_SIGN_WITHIN]:
            raise SoundFontError(f"{path}: not a SoundFont, but {archive} archive; unpack it first")
    raise SoundFontError(f"{path}: not a SoundFont or a DLS bank")
