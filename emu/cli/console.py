"""Messages and progress, on standard error."""

import logging
import os
import sys
import time
import unicodedata
from collections.abc import Mapping, Sequence

from emu.song.text import printable

PANEL_COLUMNS, PANEL_ROWS = 80, 24

_bar_width = 0
"""The cells that the progress line covers, if it shows. Spaces erase it, as not every console knows escape codes."""


def say(message: str) -> None:
    clear_progress()
    print(f"mu50: {printable(message)}", file=sys.stderr, flush=True)


def clear_progress() -> None:
    global _bar_width
    if _bar_width:
        print(f"\r{' ' * _bar_width}\r", end="", file=sys.stderr, flush=True)
    _bar_width = 0


def _cells(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in ("W", "F")) for character in text)


def print_table(rows: Sequence[Mapping[str, object]]) -> None:
    """On standard output, under the rows' keys."""
    if rows:
        table = [[name.upper() for name in rows[0]], *([printable(str(cell)) for cell in row.values()] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        print("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in table), flush=True)


def minutes(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"


class ProgressBar:
    """One line, drawn only on a terminal."""

    def __init__(self) -> None:
        self._started = self._drawn = time.monotonic()

    def show(self, fraction: float, label: str) -> None:
        global _bar_width
        now = time.monotonic()
        if not sys.stderr.isatty() or (_bar_width and now - self._drawn < 0.05):
            return
        filled, left = round(24 * fraction), (now - self._started) * (1 - fraction) / max(fraction, 1e-3)
        bar = (
            "━" * filled + "─" * (24 - filled)
            if "utf" in sys.stderr.encoding.lower()
            else "#" * filled + "." * (24 - filled)
        )
        line, room = f"{bar} {fraction:4.0%} {minutes(left):>5} left  {printable(label)}", _columns() - 1
        while _cells(line) > room:  # a line that wrapped could not be drawn over
            line = line[:-1]
        width = min(max(_cells(line), _bar_width), room)
        print(f"\r{line}{' ' * (width - _cells(line))}", end="", file=sys.stderr, flush=True)
        self._drawn, _bar_width = now, width


def _columns() -> int:
    """Of standard error's terminal, since standard output may be a pipe."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80


class SlowWork:
    """Work that is seldom needed. Once it starts it is announced, and has a bar until it is done."""

    def __init__(self, announcement: str, label: str) -> None:
        self._announcement, self._label = announcement, label
        self._bar: ProgressBar | None = None

    def show(self, fraction: float) -> None:
        if not self._bar:
            say(self._announcement)
            self._bar = ProgressBar()
        self._bar.show(fraction, self._label)
        if fraction >= 1:
            clear_progress()


class LogHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
