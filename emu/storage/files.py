"""Output that appears whole or not at all: it is written beside its place, and then renamed into it."""

import contextlib
import itertools
import os
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from typing import BinaryIO, Self

from emu.errors import OutputError

STDOUT = "-"

_RENAME_WAITS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)

_unfinished: set[str] = set()


@contextlib.contextmanager
def writing(path: str) -> Iterator[None]:
    """Reports a failure to write as one line."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{path}: cannot write it: {error.strerror or error}") from None


def refuse_inputs(path: str, inputs: Iterable[str]) -> None:
    for source in inputs:
        with contextlib.suppress(OSError):
            if path != STDOUT and os.path.samefile(path, source):
                raise OutputError(f"{path}: that is an input, and will not be overwritten")


def discard_unfinished() -> None:
    for path in list(_unfinished):
        with contextlib.suppress(OSError):
            os.unlink(path)


def _rename(source: str, target: str) -> None:
    """Windows refuses while a virus scanner or an indexer has either file open, which is never for long."""
    for seconds in _RENAME_WAITS:
        with contextlib.suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(seconds)
    return os.replace(source, target)


class Draft:
    """Standard output, devices and pipes are written directly. A folder that is not there is made."""

    def __init__(self, path: str) -> None:
        self.path, self._target, self._draft = path, os.path.realpath(path), ""
        self.file: BinaryIO
        with writing(path):
            if path == STDOUT:
                self.file = open(sys.stdout.fileno(), "wb", closefd=False)  # noqa: SIM115
            elif os.path.exists(path) and not os.path.isfile(path):
                self.file = open(path, "wb")  # noqa: SIM115
            else:
                self._open_draft()
        self.can_rewind = bool(self._draft)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def _open_draft(self) -> None:
        exists = os.path.exists(self._target)
        if exists and not os.access(self._target, os.W_OK):
            raise OutputError(f"{self.path}: cannot write it: it is read-only")
        self._draft = os.path.join(os.path.dirname(self._target), f".mu50-{os.urandom(6).hex()}.part")
        _unfinished.add(self._draft)
        self._create()
        if exists:
            with contextlib.suppress(OSError):  # not every file system keeps modes
                os.chmod(self._draft, stat.S_IMODE(os.stat(self._target).st_mode))

    def _create(self) -> None:
        with contextlib.suppress(FileExistsError):  # a file is in the way, which opening puts more clearly
            os.makedirs(os.path.dirname(os.path.abspath(self._draft)), exist_ok=True)
        self.file = open(self._draft, "x+b")  # noqa: SIM115

    def close(self, durable: bool = False) -> None:
        with writing(self.path):
            if durable and self._draft and not self.file.closed:
                self.file.flush()
                os.fsync(self.file.fileno())
            self.file.close()

    def commit(self) -> None:
        self.close()
        if self._draft:
            with writing(self.path):
                _rename(self._draft, self._target)
            _unfinished.discard(self._draft)
            self._draft = ""

    def discard(self) -> None:
        """Does nothing once committed."""
        with contextlib.suppress(OSError):
            self.file.close()
        if self._draft:
            with contextlib.suppress(OSError):
                os.unlink(self._draft)
            _unfinished.discard(self._draft)


class Take(Draft):
    """A draft of what cannot be made again. It grows as `NAME.unfinished.EXT`, which stays if the process is killed.

    It replaces no file: where `NAME` is taken, it becomes `NAME-2`, and so on.
    """

    _playable_bytes = 0

    def _names(self) -> Iterator[tuple[str, str]]:
        """Those that it may have, finished and unfinished."""
        stem, extension = os.path.splitext(self._wanted)
        for number in itertools.chain([""], (f"-{count}" for count in itertools.count(2))):
            yield f"{stem}{number}{extension}", f"{stem}{number}.unfinished{extension}"

    def _open_draft(self) -> None:
        self._wanted = self.path
        self.path, self._draft = next(names for names in self._names() if not any(map(os.path.lexists, names)))
        self._create()

    def checkpoint(self) -> None:
        """The file plays as it stands."""
        self.file.flush()
        if self.can_rewind:
            self._playable_bytes = os.fstat(self.file.fileno()).st_size

    def commit(self) -> None:
        """An empty file claims the name first, since another program may have taken it meanwhile."""
        self.close()
        for name in itertools.chain([self.path], (name for name, _ in self._names())) if self._draft else ():
            with writing(name), contextlib.suppress(FileExistsError):
                open(name, "xb").close()
                _rename(self._draft, name)
                self.path, self._draft = name, ""
                return

    def salvage(self) -> str | None:
        """After a failed write, go back to the last checkpoint. Returns where that is kept."""
        with contextlib.suppress(OSError):
            self.file.close()
        if not self._playable_bytes:
            self.discard()
            return None
        with contextlib.suppress(OSError, OutputError):
            os.truncate(self._draft, self._playable_bytes)
            self.commit()
            return self.path
        return self._draft if os.path.exists(self._draft) else None


def write_whole(path: str, data: bytes) -> None:
    with Draft(path) as draft, writing(path):
        draft.file.write(data)
        draft.close(durable=True)
        draft.commit()
