"""Reads a zip as a folder. Nothing is unpacked to disk, and a path such as `songs.zip/disc 1/a.mid` names a file."""

import io
import os
import re
import zipfile
import zlib
from collections import Counter

from emu.errors import SongError
from emu.song.limits import check_size
from emu.song.text import IN_ZIP_NAMES, detect_encoding, printable

MAX_FILES = 50_000
MAX_UNPACKED_BYTES = 1 << 30
_MAX_NAME_LETTERS = 4_000_000
_ENCRYPTED, _UTF_8 = 0x01, 0x800  # flags
_ZIP_IN_PATH = re.compile(r"\.zip(?=[/\\]|$)", re.IGNORECASE)
NOT_FOR_WINDOWS = re.compile(r'[<>:"|?*]|^(?=(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$))', re.IGNORECASE)


class Zip:
    """The files in the bytes of a zip. Their `names` are relative paths that are safe to write under any folder."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        if data.count(b"PK\x01\x02") > MAX_FILES:  # each entry of its directory starts so
            raise SongError(f"{name}: more than the limit of {MAX_FILES:,} files; unpack it first")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise SongError(f"{name}: not a zip, or a damaged one") from None
        if sum(each.file_size for each in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise SongError(f"{name}: it unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GB")
        if sum(map(len, self._zip.namelist())) > _MAX_NAME_LETTERS:
            raise SongError(f"{name}: more than the limit of {_MAX_NAME_LETTERS:,} letters in its files' names")
        files = _by_safe_name(self._zip.infolist())
        self.names = list(files)
        self._files = {name.casefold(): file for name, file in files.items()}

    def read(self, name: str) -> bytes:
        """Unpack the file that has one of the `names`, in any case."""
        path, file = f"{self.name}/{name}", self._files.get(name.casefold())
        if not file:
            raise SongError(f"{path}: the zip has no such file")
        if file.flag_bits & _ENCRYPTED:
            raise SongError(f"{path}: it needs a password; unpack it first")
        if file.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # zipfile bounds no other's output
            raise SongError(f"{path}: it is packed by a method other than Deflate; unpack it first")
        if not file.file_size:
            raise SongError(f"{path}: the file is empty")
        check_size(file.file_size, path)
        try:
            with self._zip.open(file) as stream:
                return stream.read(file.file_size)  # with no size, it would first unpack all that there is
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError):
            raise SongError(f"{path}: the zip is damaged") from None


def is_zip_name(name: str) -> bool:
    return name.lower().endswith(".zip")


def split_at_zip(path: str) -> tuple[str, str] | None:
    """Split a path into that of a zip and the name within it, which is "" for the zip itself. Others give None."""
    for found in _ZIP_IN_PATH.finditer(path):
        if os.path.isfile(path[: found.end()]):
            return path[: found.end()], path[found.end() :].replace("\\", "/").strip("/")
    return None


def _by_safe_name(files: list[zipfile.ZipInfo]) -> dict[str, zipfile.ZipInfo]:
    """Decode the files' names, and take out what could leave a folder. Names that are then alike get numbers."""
    undeclared = {file: file.orig_filename.encode("cp437") for file in files if not file.flag_bits & _UTF_8}
    encoding = detect_encoding(b"\n".join(undeclared.values()), IN_ZIP_NAMES)
    named: dict[str, zipfile.ZipInfo] = {}
    uses: Counter[str] = Counter()
    for file in files:
        written = undeclared[file].decode(encoding, "replace") if file in undeclared else file.orig_filename
        if written.endswith(("/", "\\")):
            continue
        parts = (NOT_FOR_WINDOWS.sub("_", part.rstrip(". ")) for part in re.split(r"[/\\]", printable(written)))
        unique = name = "/".join(filter(None, parts)) or "_"
        while uses[unique.casefold()]:
            uses[name.casefold()] += 1
            unique = f"-{uses[name.casefold()]}".join(os.path.splitext(name))
        uses[unique.casefold()] = 1
        named[unique] = file
    return named
