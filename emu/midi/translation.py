"""What the GS, TG300 and GM2 front ends share: another maker's parameters, given as writes to the XG memory."""

from collections.abc import Callable

from emu.memory.address_map import Page
from emu.memory.datafiles import read_rows
from emu.memory.work_area import LIVE
from emu.midi import writer
from emu.midi.diagnostics import Ignored
from emu.midi.unit import Unit

Row = str | Callable[[Unit, Page, int], None]
"""The name of a parameter's twin in the XG memory, or else a function that translates its one byte."""

_TWINS = read_rows(__file__, "twins.tsv")


def twins(block: str) -> dict[int, Row]:
    """Return the rows that twins.tsv has for a block, by low address."""
    return {int(address, 16): name for each, address, name in _TWINS if each == block}


def write_named(unit: Unit, name: str, value: int) -> None:
    """Write a parameter by its full name, such as "reverb.return"."""
    page, _, parameter = name.partition(".")
    writer.write_value(unit, unit.ram.map.page(page), parameter, value)


def _master_pan(unit: Unit, _: Page, value: int) -> None:
    unit.data[LIVE.pan] = max(value, 1)
    unit.say(f"Master Pan {value - 64:+}")


SYSTEM = twins("system") | {0x06: _master_pan}


def size_of(page: Page, row: Row | None) -> int:
    """Return how many bytes of data a row takes."""
    return page.rows.named[row].size if isinstance(row, str) and "." not in row else 1


def translate(unit: Unit, page: Page, rows: dict[int, Row], low: int, data: bytes, what: str) -> None:
    """Apply the parameters that the data covers, from a low address on."""
    while data:
        row = rows.get(low)
        size = size_of(page, row)
        try:
            if row is None:
                raise Ignored(f"{what} {low:02X} has no counterpart")
            if len(data) < size:
                raise Ignored(f"{what} {low:02X} takes {size} bytes, not {len(data)}")
            if callable(row):
                row(unit, page, data[0])
            elif "." in row:
                write_named(unit, row, data[0])
            else:
                writer.write(unit, page, page.rows.named[row], data[:size])
        except Ignored as problem:
            unit.report(problem.reason)
        low, data = low + size, data[size:]


def show(unit: Unit, table: str, start: int, data: bytes) -> None:
    """Write the display's letters or its bitmap."""
    page = unit.ram.map.pages[table][0]
    if start not in page.rows.covering or not data:
        raise Ignored("no display data at that address")
    writer.write_run(unit, page, page.rows.covering[start], start, data)
