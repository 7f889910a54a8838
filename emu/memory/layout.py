"""The kernels' view of the RAM, as numpy records made from the declarations: `ram.part[3].volume`.

The bytes are signed, which MIDI's seven bits allow, because numba's arithmetic on unsigned ones wraps around.
"""

import keyword

import numpy as np

from emu.kernel.records import bounded
from emu.memory.address_map import audio_tables
from emu.memory.parameters import PAGE_BYTES, Parameter, Table
from emu.memory.work_area import KEY_EVENT_FIELDS


def _controls(*sources: str) -> dict[str, tuple[str, np.dtype]]:
    control = np.dtype([(name, "i1") for name in ("pitch", "filter", "amplitude", "pmod", "fmod", "amod")])
    return {source: (f"{source}_pitch_control", control) for source in sources}


def _bytes(*shape: int) -> np.dtype:
    return np.dtype(("i1", shape))


_OPTIONS = {"options": ("parameter11", _bytes(6))}
_DEPTHS = {"control_depths": ("mw_control_depth", _bytes(5))}
_BAND = np.dtype([(name, "i1") for name in ("gain", "frequency", "q", "shape_switch")])

# Runs of rows that a kernel loops over or passes on whole: the name, the first row, and the type of the run.
_RUNS = {
    "reverb": {"parameters": ("parameter1", _bytes(10, 1)), **_OPTIONS},
    "chorus": {"parameters": ("parameter1", _bytes(10, 1)), **_OPTIONS},
    "variation": {"parameters": ("parameter1", _bytes(10, 2)), **_OPTIONS, **_DEPTHS},
    "insertion": {"parameters": ("wide_parameter1", _bytes(10, 2)), **_OPTIONS, **_DEPTHS},
    "multi_eq": {"bands": ("gain1", np.dtype((_BAND, (5,))))},
    "part": {"scale_tuning": ("scale_tuning_c", _bytes(12)), **_controls("mw", "bend", "cat", "pat", "ac1", "ac2")},
}


def _field(row: Parameter) -> np.dtype:
    return _bytes(row.size) if row.size > 1 else bounded(np.int8, row.low, max((row.high, *row.also)))


def _page(table: Table) -> np.dtype:
    offsets = vars(table.offsets())
    fields = {row.name + "_" * keyword.iskeyword(row.name): (_field(row), row.low_address) for row in table.parameters}
    fields |= {name: (kind, offsets[first]) for name, (first, kind) in _RUNS.get(table.name, {}).items()}
    fields["words"] = (np.dtype(("i8", (PAGE_BYTES // 8,))), 0)  # the whole page, to notice a change in it
    return np.dtype(fields)  # type: ignore[call-overload]


PAGES = {table.name: _page(table) for table in audio_tables()}
_TABLES = np.dtype(
    [(table.name, PAGES[table.name], (len(table.places),) * (len(table.places) > 1)) for table in audio_tables()]
)
_WHOLE = {"words": (np.dtype(("i8", (_TABLES.itemsize // 8,))), 0)}
RAM = np.dtype(dict(_TABLES.fields or {}) | _WHOLE)  # type: ignore[call-overload]
KEY_EVENT = np.dtype(list(KEY_EVENT_FIELDS.items()))
