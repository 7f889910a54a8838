"""Output that appears whole or not at all: it is written beside its place, and then renamed into it."""

import contextlib
import itertools
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import BinaryIO, Self

from emu.errors import OutputError

STDOUT = "-"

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

    def _name_draft(self) -> str:
        name = os.path.join(os.path.dirname(self._target), f".mu50-{os.urandom(6).hex()}.part")
        _unfinished.add(name)
        return name

    def _open_draft(self) -> None:
        exists = os.path.exists(self._target)
        if exists and not os.access(self._target, os.W_OK):
            raise OutputError(f"{self.path}: cannot write it: it is read-only")
        with contextlib.suppress(FileExistsError):  # a file is in the way, which opening puts more clearly
            os.makedirs(os.path.dirname(self._target), exist_ok=True)
        self._draft = self._name_draft()
        self.file = open(self._draft, "x+b")  # noqa: SIM115
        if exists:
            with contextlib.suppress(OSError):  # not every file system keeps modes
                os.chmod(self._draft, stat.S_IMODE(os.stat(self._target).st_mode))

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
                os.replace(self._draft, self._target)
            _unfinished.discard(self._draft)

    def discard(self) -> None:
        """Does nothing once committed."""
        with contextlib.suppress(OSError):
            self.file.close()
        if self._draft in _unfinished:
            with contextlib.suppress(OSError):
                os.unlink(self._draft)
            _unfinished.discard(self._draft)


class Take(Draft):
    """A draft of what cannot be made again. It grows as `NAME.unfinished.EXT`, which stays if the process is killed."""

    _playable_bytes = 0

    def _name_draft(self) -> str:
        stem, extension = os.path.splitext(self._target)
        counts = itertools.chain([""], (f"-{count}" for count in itertools.count(2)))
        names = (f"{stem}.unfinished{count}{extension}" for count in counts)
        return next(name for name in names if not os.path.lexists(name))

    def checkpoint(self) -> None:
        """The file plays as it stands."""
        self.file.flush()
        if self.can_rewind:
            self._playable_bytes = os.fstat(self.file.fileno()).st_size

    def salvage(self) -> str | None:
        """After a failed write, go back to the last checkpoint. Returns where that is kept: never over another file."""
        with contextlib.suppress(OSError):
            self.file.close()
        if not self._playable_bytes:
            self.discard()
            return None
        with contextlib.suppress(OSError):
            os.truncate(self._draft, self._playable_bytes)
            if not os.path.exists(self._target):
                os.replace(self._draft, self._target)
                return self.path
        return self._draft if os.path.exists(self._draft) else None

    def discard(self) -> None:
        super().discard()
        if self._draft:
            with contextlib.suppress(OSError):
                os.unlink(self._draft)


def write_whole(path: str, data: bytes) -> None:
    with Draft(path) as draft, writing(path):
        draft.file.write(data)
        draft.close(durable=True)
        draft.commit()
