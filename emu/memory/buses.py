"""The audio buses from the tone generator to the effect DSP: one row of samples for each, block by block."""

import numpy as np

from emu.kernel.records import Record
from emu.memory.models import BLOCK_FRAMES, LARGEST
from emu.memory.units import OFF
from emu.memory.work_area import CHANNELS, FIRST_AD_INDEX
from emu.memory.xg_map import SYSTEM

MAX_BLOCKS = 128
"""Blocks in one call of a kernel: few enough that the buses stay in the processor's cache."""
RING_BLOCKS = 4 * MAX_BLOCKS
"""The furthest that the tone generator runs ahead of the effects, where they have a thread each."""

INSERTS = LARGEST.insertions + 1
"""The blocks that can be inserted in a part, in the order that it passes through them. Variation is the last."""

# The first row of each bus. All are stereo pairs but the reverb's.
DRY = 0
REVERB = 2
CHORUS = 3
VARIATION = 5
INSERT = 7  # a pair for each of INSERTS; a part feeds the first that names it
SHARED_ROWS = INSERT + 2 * INSERTS
STEM = SHARED_ROWS  # a pair for each of the model's parts and then each A/D input, in place of DRY
ROWS = STEM + 2 * CHANNELS

BUSES = np.dtype(
    [
        ("rows", np.float32, (RING_BLOCKS, ROWS, BLOCK_FRAMES)),
        ("ring", np.int64),  # the blocks in use, a power of two; block n is at n modulo this
        ("stems", np.int64),  # the model's number of parts while stems are wanted, and else 0
        # Of a block that has news in the journal:
        ("struck", np.int64, RING_BLOCKS),  # a bit for each part in which a key was struck before it
    ]
)


def dry_row(channel: int, stems: int) -> int:
    """Where the dry sound of a channel of the work area goes. Both kernels compile this."""
    if not stems:
        return DRY
    return STEM + 2 * (channel if channel < FIRST_AD_INDEX else stems + channel - FIRST_AD_INDEX)


def inserted_in(ram: Record, insert: int) -> int:
    """The channel of the work area that one of `INSERTS` is in, or -1."""
    if insert < INSERTS - 1:
        part = ram.insertion[insert].part
    else:
        part = OFF if ram.variation.connection == SYSTEM else ram.variation.part
    return -1 if part == OFF else part


def channel_gain(ram: Record, volume: int, channel: int) -> float:
    """Of Volume and Expression. The effects apply it to a part that has an insertion, and the mixer to any other."""
    expression = ram.controllers[channel].expression
    if volume == 0 or expression == 0 or ram.panel.muted[channel]:
        return 0.0
    return ((volume + 1) * (expression + 1) / 16384) ** 2
