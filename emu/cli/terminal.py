"""Shows a live session until it ends, and sees that no way of ending it cuts short the saving of its work."""

import contextlib
import errno
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator

from emu.cli import console
from emu.cli.console import PANEL_COLUMNS, PANEL_ROWS
from emu.io.live.message_log import MessageLog
from emu.io.live.session import Session, drained

_ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
_PATIENCE_SECONDS = 10
_POLL_SECONDS = 0.05


def run_in_terminal(session: Session, start: Callable[[], None], plain: bool, log: MessageLog | None = None) -> None:
    """Start the session, close it in any case, and raise what has ended it, if that was not the user."""
    with contextlib.ExitStack() as signals:
        try:
            show = _show_lines
            if not (plain or log) and _has_room_for_panel():
                from emu.cli.panel_app import show_panel as show  # before there is sound for the import to hold up
            start()
            signals.enter_context(_deferred_signals(session))
            if log:
                session.spawn(lambda: _print_log(session, log))
            show(session)
        finally:
            try:
                session.close()
            finally:
                _tell(session)
    session.raise_error()


@contextlib.contextmanager
def _deferred_signals(session: Session) -> Iterator[None]:
    """Let a signal only ask the session to end, since a closing terminal sends several. A much later one insists."""
    first: float | None = None

    def handle(*_: object) -> None:
        nonlocal first
        first = first or time.monotonic()
        session.is_interrupted = True
        if time.monotonic() - first > _PATIENCE_SECONDS:
            raise KeyboardInterrupt

    heeded = [number for number in _ENDING_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    earlier = {number: signal.signal(number, handle) for number in heeded}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _has_room_for_panel() -> bool:
    if not sys.stdout.isatty() or not sys.stdin.isatty():
        return False
    columns, rows = shutil.get_terminal_size()
    if columns < PANEL_COLUMNS or rows < PANEL_ROWS:
        console.say(f"the panel needs {PANEL_COLUMNS} by {PANEL_ROWS}, not {columns} by {rows}; Ctrl-C quits")
        return False
    return True


def _show_lines(session: Session) -> None:
    while not session.is_over:
        _tell(session)
        time.sleep(_POLL_SECONDS)


def _tell(session: Session) -> None:
    try:
        for notice in drained(session.notices):
            console.say(notice)
    except OSError:  # the terminal or the pipe has gone, which is no reason to lose a take
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def _print_log(session: Session, log: MessageLog) -> None:
    """Print the log until the session ends. It uses no buffer, whose lock it would hold while a reader stalls."""
    is_last = False
    while not is_last:
        is_last = session.stopping.wait(_POLL_SECONDS)
        text = "".join(line + os.linesep for line in log.take_lines()).encode(sys.stdout.encoding, "replace")
        while text:
            try:
                text = text[os.write(sys.stdout.fileno(), text) :]
            except OSError as error:
                if error.errno != errno.EIO:
                    raise
                return  # the terminal has gone
