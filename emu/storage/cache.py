"""Keeps what is slow to work out, such as kernels, built waves and measurements of a font, for later runs.

    name = entry_name("loudness", font.fingerprint, program)
    data = remembered(name, measure)

An entry's name is a hash of its inputs and of the sources that make it, so none goes stale. It holds its data and then
a CRC, so a damaged one reads as absent. It is written whole and never changed, so processes need no lock. Past
`LIMIT_BYTES`, the entries that were used longest ago go. No failure is an error: the work is done again.
"""

import contextlib
import functools
import hashlib
import os
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import platformdirs

from emu.errors import OutputError
from emu.storage.files import Draft

LIMIT_BYTES = 2 << 30
SOUND_SOURCES = ("memory", "waves")
"""What decides how a sound is built."""

_PACKAGE = Path(__file__).parent.parent
_ENTRY_NAME = re.compile(r".+-[0-9a-f]{32}|\.mu50-\w+\.part")
"""An entry, or the draft of a writer that was killed. Nothing else in the folder is ever removed."""
_CRC_BYTES = 4
_TRIMS_PER_LIMIT = 32
"""Listing the folder takes longer than writing an entry, so it is done only this often while the limit is written."""

_untrimmed: dict[Path, int] = {}


def folders() -> Iterator[Path]:
    """Where things may be kept, best first."""
    yield Path(os.environ.get("MU50_CACHE_DIR") or platformdirs.user_cache_dir("mu50", appauthor=False))
    if hasattr(os, "getuid"):
        import tempfile

        # Others can write to the temporary folder, and what we read from ours is run.
        with contextlib.suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"mu50-{os.getuid()}")
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield folder


@functools.cache
def _source_hash(source: str) -> bytes:
    top = os.path.join(_PACKAGE, source)
    paths = sorted(os.path.join(folder, name) for folder, _, names in os.walk(top) for name in names) or [top]
    return hashlib.sha256(
        b"".join(Path(path).read_bytes() for path in paths if path.endswith((".py", ".tsv")))
    ).digest()


def entry_name(kind: str, *inputs: object, sources: tuple[str, ...] = SOUND_SOURCES) -> str:
    """Name an entry by all that it depends on.

    `inputs` are bytes, or values whose `repr` is the same in every run. `sources` are folders and files of the package.
    """
    digest = hashlib.sha256(b"".join([np.__version__.encode(), *map(_source_hash, sources)]))
    for each in inputs:
        data = each if isinstance(each, bytes) else ascii(each).encode()
        digest.update(len(data).to_bytes(8) + data)
    return f"{kind}-{digest.hexdigest()[:32]}"


def remembered(name: str, work: Callable[[], bytes]) -> bytes:
    data = read(name)
    if data is None:
        data = work()
        write(name, [data])
    return data


def read(name: str) -> bytes | None:
    for path in _paths(name):
        with contextlib.suppress(OSError), open(path, "rb") as file:
            data = file.read(max(os.fstat(file.fileno()).st_size - _CRC_BYTES, 0))
            if zlib.crc32(data, zlib.crc32(name.encode())).to_bytes(_CRC_BYTES) == file.read():
                with contextlib.suppress(OSError):
                    os.utime(path)
                return data
    return None


def write(name: str, pieces: list[bytes | memoryview]) -> bool:
    """Returns whether it was kept. One of over half the limit is not: it would push out all that it is used with."""
    size = sum(memoryview(piece).nbytes for piece in pieces)
    if size > LIMIT_BYTES // 2:
        return False
    for path in _paths(name):
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            if os.access(path.parent, os.W_OK):
                _make_room(path.parent, size)
                return _write_entry(path, pieces)  # a full disk is no reason to fill the temporary folder too
    return False


def _paths(name: str) -> Iterator[Path]:
    return (folder / name for folder in folders())


def _write_entry(path: Path, pieces: list[bytes | memoryview]) -> bool:
    crc = functools.reduce(lambda crc, piece: zlib.crc32(piece, crc), pieces, zlib.crc32(path.name.encode()))
    with contextlib.suppress(OSError, OutputError), Draft(str(path)) as draft:
        draft.file.writelines([*pieces, crc.to_bytes(_CRC_BYTES)])
        draft.commit()
        return True
    return False


def _make_room(folder: Path, size: int) -> None:
    slack = LIMIT_BYTES // _TRIMS_PER_LIMIT
    _untrimmed[folder] = _untrimmed.get(folder, slack) + size
    if _untrimmed[folder] < slack:
        return
    _untrimmed[folder] = 0
    entries = []
    for entry in os.scandir(folder):
        if _ENTRY_NAME.fullmatch(entry.name):
            with contextlib.suppress(OSError):  # another process may have taken it
                entries.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
    room = LIMIT_BYTES - slack - size
    for _, entry_size, path in sorted(entries, reverse=True):
        room -= entry_size
        if room < 0:
            with contextlib.suppress(OSError):  # Windows keeps one that is being read
                os.unlink(path)
