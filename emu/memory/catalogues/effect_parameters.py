"""The manual's Effect Parameter List: what each of the 16 parameters means in each kind of effect.

The list itself is `data/effect_parameters.tsv`. A parameter's `setting` is the name under which the DSP finds its
value, already in real units.
"""

import functools

import attrs

from emu.memory import units, value_tables
from emu.memory.datafiles import read_rows


@attrs.frozen
class EffectParameter:
    """Its value is `table[data]` if it has a table, and else `(data - centre) * step`."""

    label: str
    setting: str
    low: int
    high: int
    unit: str
    table: tuple[float, ...]
    centre: int
    step: float
    show: units.Show | None

    def value(self, data: int) -> float:
        data = min(max(data, self.low), self.high)
        return self.table[data] if self.table else (data - self.centre) * self.step

    def text(self, data: int) -> str:
        if self.show:
            return self.show(min(max(data, self.low), self.high))
        return f"{round(self.value(data), 2):{'+' if self.centre else ''}g} {self.unit}".strip()


def _balance(left: str, right: str) -> units.Show:
    def show(data: int) -> str:
        if data == 64:
            return f"{left}={right}"
        return f"{left}{64 - data}>{right}" if data < 64 else f"{left}<{right}{data - 64}"

    return show


_SHOWS: dict[str, units.Show] = {
    "data": str,
    "signed": units.signed(),
    "percent": lambda data: f"{data} %",
    "signed percent": units.signed("%", centre=100),
    "pan": units.pan,
    "frequency": lambda data: "Thru" if data in (0, 60) else units.frequency(data),
    "note value": units.choice(*value_tables.NOTE_NAMES),
    "sampling rate": lambda data: f"{44100 / (data + 1):.0f} Hz",
    "halvings": lambda data: f"1/{2**data}",
    "sixteenths": lambda data: f"{data}/16",
    **{f"{left}={right}": _balance(left, right) for left, right in ("DW", "ER", "LH")},
}


@functools.cache
def _parameter(*fields: str) -> EffectParameter:
    label, setting, low, high, unit, table, centre, step, shown = fields
    values = value_tables.TABLES.get(table) or value_tables.numbers(table)
    show = units.choice(*shown.split("|")) if "|" in shown else _SHOWS[shown] if shown else None
    return EffectParameter(label, setting, int(low), int(high), unit, values, int(centre or 0), float(step or 1), show)


@functools.cache
def parameter_lists() -> dict[str, dict[int, EffectParameter]]:
    """Each list by its name, and in it each parameter by its number."""
    lists: dict[str, dict[int, EffectParameter]] = {}
    for name, number, *fields in read_rows(__file__, "effect_parameters.tsv"):
        lists.setdefault(name, {})[int(number)] = _parameter(*fields)
    return lists
