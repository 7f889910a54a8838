"""The effect catalogue as constant arrays, by a type's index in `all_effect_types()`, for the kernel to decode with."""

from collections.abc import Callable

import numpy as np

from emu.effects.state import NEUTRAL
from emu.kernel.jit import kernel
from emu.kernel.pointers import floats_of
from emu.kernel.records import Record
from emu.memory.catalogues.effect_parameters import EffectParameter
from emu.memory.catalogues.effect_types import all_effect_types

_KINDS = [each.kind for each in all_effect_types()]
_PARAMETERS = [[kind.parameters.get(number) for number in range(1, 17)] for kind in _KINDS]
_TABLES = list(dict.fromkeys(each.table for row in _PARAMETERS for each in row if each))


def _column(value_of: Callable[[EffectParameter], float], dtype: type) -> np.ndarray:
    return np.array([[value_of(each) if each else -1 for each in row] for row in _PARAMETERS], dtype)


ALGORITHM = np.array([kind.algorithm for kind in _KINDS], np.int64)
CONTROLLED = np.array([kind.controlled - 1 for kind in _KINDS], np.int64)
CONTROL_RANGE = np.array(
    [kind.parameters[kind.controlled].high / 127 if kind.controlled in kind.parameters else 1.0 for kind in _KINDS]
)
"""Of the controlled parameter, against a controller's."""
_FIXED = np.array([list((NEUTRAL | kind.fixed).values()) for kind in _KINDS], np.float32)
_SETTING = _column(lambda each: list(NEUTRAL).index(each.setting), np.int16)
_LOW, _HIGH = _column(lambda each: each.low, np.int16), _column(lambda each: each.high, np.int16)
_CENTRE, _STEP = _column(lambda each: each.centre, np.int16), _column(lambda each: each.step, np.float64)
_TABLE = _column(lambda each: _TABLES.index(each.table) if each.table else -1, np.int8)
_VALUES = np.array([table + (0,) * (max(map(len, _TABLES)) - len(table)) for table in _TABLES], np.float32)


@kernel
def decode(settings: Record, effect: int, data: np.ndarray) -> None:
    """The 16 parameters, each held to its range, as settings in real units."""
    values = floats_of(settings)
    for index in range(len(values)):
        values[index] = _FIXED[effect, index]
    for index in range(16):
        if _SETTING[effect, index] >= 0:
            value, table = min(max(data[index], _LOW[effect, index]), _HIGH[effect, index]), _TABLE[effect, index]
            linear = (value - _CENTRE[effect, index]) * _STEP[effect, index]
            values[_SETTING[effect, index]] = _VALUES[table, value] if table >= 0 else linear
