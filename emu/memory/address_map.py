"""One model's tables laid out in RAM, with look-up by address and by name."""

import functools
from collections.abc import Iterator

import attrs

from emu.memory import native_map, work_area, xg_map
from emu.memory.models import LARGEST, XG, Model
from emu.memory.parameters import PAGE_BYTES, Parameter, Table, unused


class Rows:
    """A table as one model has it: the rows of its generation, with the gaps in its blocks filled."""

    def __init__(self, table: Table, generation: int) -> None:
        self.table = table
        self.declared = {row.name: row for row in table.parameters}
        rows = [row for row in table.parameters if row.since <= generation]
        self.covering = {row.low_address + i: row for row in rows if row.bit is None for i in range(row.size)}
        self.blocks = {
            start: size
            for start, size in table.blocks.items()
            if not self.covering.keys().isdisjoint(range(start, start + size))
        }
        for start, size in self.blocks.items():
            self.covering |= {low: unused(low) for low in range(start, start + size) if low not in self.covering}
        self.named = {row.name: row for _, row in sorted(self.covering.items())}
        self.fields = {  # what `Emulator.memory` lists: the values, and not what they are packed into
            field.name: field
            for row in self.named.values()
            for field in [f for f in rows if f.bit is not None and self.covering[f.low_address] is row] or [row]
            if row.stored and not row.is_unused
        }
        image = bytearray(PAGE_BYTES)
        for row in (*(row for row in table.parameters if row.bit is None), *self.named.values()):
            image[row.low_address : row.low_address + row.size] = row.default_bytes
        self.defaults = bytes(image)


@attrs.define(eq=False)
class Page:
    """One copy of a table: 128 bytes from `base`, indexed by the low address byte."""

    name: str
    title: str
    high: int
    mid: int
    index: int  # among the table's pages
    base: int
    rows: Rows


@functools.cache
def audio_tables() -> tuple[Table, ...]:
    """What the kernels see. Every model's RAM has these in the same place, at the largest model's sizes."""
    return (*work_area.HEARD_TABLES, *(table(LARGEST) for table in xg_map.AUDIO_TABLES))


@functools.cache
def _xg_tables(model: Model) -> list[Table]:
    return [declare(model) for declare in xg_map.AUDIO_TABLES + xg_map.OTHER_TABLES]


_native_tables = functools.cache(native_map.tables)
_rows = functools.cache(Rows)


class AddressMap:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.size = 0
        self.bases: dict[str, int] = {}
        self.pages: dict[str, list[Page]] = {}  # by table, in the order of a dump
        self.rows: dict[str, Rows] = {}
        self._at: dict[tuple[int, int, int], list[Page]] = {}
        self._named: dict[str, list[Page]] = {}
        for table in dict.fromkeys((*work_area.TABLES, *audio_tables())):
            self._reserve(table)
        for table in work_area.TABLES:
            self.rows[table.name] = Rows(table, model.generation)
        for table in (*_xg_tables(model), *_native_tables(model)):
            self._add(table)

    def _reserve(self, table: Table) -> None:
        self.bases[table.name] = self.size
        self.size += PAGE_BYTES * len(table.places)

    def _add(self, table: Table) -> None:
        if table.name not in self.bases:
            self._reserve(table)
        rows = self.rows[table.name] = _rows(table, self.model.generation)
        pages = self.pages[table.name] = []
        for index, place in enumerate(table.places):
            base = self.bases[table.name] + PAGE_BYTES * index
            pages.append(Page(place.name, place.title, place.high, place.mid, index, base, rows))
            self._at.setdefault((table.model_id, place.high, place.mid), []).append(pages[-1])
            self._named.setdefault(place.name, []).append(pages[-1])

    def all_pages(self) -> Iterator[Page]:
        for pages in self.pages.values():
            yield from pages

    def page(self, name: str) -> Page:
        return self._named[name][0]

    def has_page(self, name: str) -> bool:
        return name in self._named

    def at(self, model_id: int, high: int, mid: int, low: int) -> tuple[Page, Parameter] | None:
        """The parameter that covers an address."""
        for page in self._at.get((model_id, high, mid), ()):
            if parameter := page.rows.covering.get(low):
                return page, parameter
        return None

    def named(self, name: str) -> tuple[Page, Parameter] | None:
        page_name, _, parameter_name = name.lower().rpartition(".")
        for page in self._named.get(page_name, ()):
            if parameter := page.rows.fields.get(parameter_name) or page.rows.named.get(parameter_name):
                return page, parameter
        return None


address_map = functools.cache(AddressMap)


@functools.cache
def fields_by_name(model: Model) -> dict[str, tuple[Page, Parameter]]:
    """All that `Emulator.memory` lists, in the order of a dump."""
    pages = address_map(model).all_pages()
    return {f"{page.name}.{name}": (page, row) for page in pages for name, row in page.rows.fields.items()}


@functools.lru_cache(4096)
def declared_at(model: Model, model_id: int, high: int, mid: int, low: int) -> tuple[Page, Parameter] | None:
    """`address_map(model).at`, without the time that a whole map takes to build. The page is in no RAM."""
    for table in _xg_tables(model) if model_id == XG else _native_tables(model):
        for index, place in enumerate(table.places if table.model_id == model_id else ()):
            if place.high == high and place.mid == mid and low in (rows := _rows(table, model.generation)).covering:
                return Page(place.name, place.title, high, mid, index, 0, rows), rows.covering[low]
    return None
