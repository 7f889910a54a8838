"""The effect DSP as Python sees it: its state and its kernel."""

import functools

import numpy as np

from emu.effects.state import DSP, stem_count
from emu.kernel.cache import bind
from emu.kernel.records import allocate
from emu.memory.address_map import address_map
from emu.memory.catalogues.effect_types import BLOCKS, all_effect_types, effect_types_of, resolve_effect
from emu.memory.layout import RAM
from emu.memory.models import BLOCK_FRAMES, Model

KERNEL = "emu.effects.render"


class EffectDsp:
    def __init__(self, model: Model, journal: np.ndarray, buses: np.ndarray) -> None:
        self.record, self.ram = allocate(DSP), allocate(RAM)
        self.state = self.record["state"]
        self._stems = stem_count(model)
        self.record["types"] = _type_indices(model)
        self.record["stems"], self.record["insertions"] = self._stems, model.insertions
        self.record["has_attenuator"] = address_map(model).named("system.master_attenuator") is not None
        self.render = bind(KERNEL, self.record, self.ram, journal, buses)
        """Takes the first block of the journal to play, and how many."""

    def aim(self, out: np.ndarray, blocks: int) -> None:
        """Blocks will go straight into `out`, (rows, frames, 2), which the caller must keep until they have."""
        is_plain = out.dtype == np.float32 and out.flags.writeable and out[0].flags.c_contiguous
        if not is_plain or out.shape[1] < blocks * BLOCK_FRAMES or len(out) not in (1, 1 + self._stems):
            raise ValueError("the effects cannot write to this array")
        self.record["output"], self.record["row_bytes"] = out.ctypes.data, out.strides[0] if len(out) > 1 else 0


@functools.cache
def _type_indices(model: Model) -> np.ndarray:
    """For each block and type code, what plays."""
    index = {effect: number for number, effect in enumerate(all_effect_types())}
    table = np.zeros((len(BLOCKS), 128, 128), np.int8)
    for row, block in zip(table, BLOCKS, strict=True):
        row[:] = [[index[resolve_effect(model, block, msb << 7)]] for msb in range(128)]
        for code, effect in effect_types_of(model, block).items():
            row[divmod(code, 128)] = index[effect]
    return table.reshape(len(BLOCKS), -1)
