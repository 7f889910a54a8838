"""Messages and progress, on standard error."""

import logging
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emu.song.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

PANEL_COLUMNS, PANEL_ROWS = 80, 24

_bar: "Progress | None" = None
"""The progress bar, while it shows. rich takes a while to load, so only a terminal gets one."""


def say(message: str) -> None:
    clear_progress()
    print(f"mu50: {printable(message)}", file=sys.stderr, flush=True)


def show_progress(fraction: float, label: str) -> None:
    global _bar
    if not sys.stderr.isatty():
        return
    if not _bar:
        from rich import progress
        from rich.console import Console
        from rich.table import Column

        columns = progress.BarColumn(24), progress.TaskProgressColumn(), progress.TimeRemainingColumn(compact=True)
        room = Column(no_wrap=True, max_width=40)
        name = progress.TextColumn("{task.description}", markup=False, table_column=room)
        _bar = progress.Progress(
            *columns, name, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
        )
        _bar.add_task("", total=1)
        _bar.start()
    _bar.update(_bar.task_ids[0], completed=fraction, description=printable(label), refresh=True)


def clear_progress() -> None:
    global _bar
    if _bar:
        _bar.stop()
    _bar = None


def print_table(rows: Sequence[Mapping[str, object]]) -> None:
    """Print rows on standard output, under their keys. Each stays on one line, for a program to read."""
    from rich.cells import cell_len, set_cell_size

    if rows:
        table = [[name.upper() for name in rows[0]], *([printable(str(cell)) for cell in row.values()] for row in rows)]
        widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
        print("\n".join("  ".join(map(set_cell_size, line, widths)).rstrip() for line in table), flush=True)


class LogHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
