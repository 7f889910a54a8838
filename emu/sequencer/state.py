"""What the sequencer's kernel is told. None of it outlasts a stretch but `seen`, so no saved state holds it."""

import numpy as np

from emu.kernel.records import record
from emu.memory import work_area
from emu.memory.journal import JOURNAL
from emu.memory.layout import RAM
from emu.memory.models import LARGEST
from emu.midi.diagnostics import MAX_DIAGNOSTICS

MAX_MESSAGES = 32768

N = np.int32

_HEARD = work_area.REGIONS[work_area.HEARD_TABLES[0]].start
FIRMWARE_RAM = np.dtype({"data": (np.dtype(("i1", _HEARD + RAM.itemsize)), 0), "words": (RAM["words"], _HEARD)})  # type: ignore[call-overload]
"""The RAM's bytes from its start, and the words of the part that the journal follows."""
PACKED_JOURNAL = np.dtype([(name, np.int64, JOURNAL[name].shape) for name in JOURNAL.names or ()])
"""The journal with each key event as one number."""

SEQUENCER = record(
    seen=(np.int64, RAM["words"].shape),  # the RAM as the journal has left it
    # The messages that are due in the stretch
    frames=(np.int64, MAX_MESSAGES),
    ports=(N, MAX_MESSAGES),
    sizes=(N, MAX_MESSAGES),
    heads=(np.uint8, (MAX_MESSAGES, 4)),  # the first bytes of each
    count=N,
    next=N,
    origin=np.int64,  # the frame of block 0
    # What the firmware is told afterwards
    running_statuses=(N, LARGEST.ports),  # or 0 where the kernel has played nothing
    refusals=(N, (MAX_DIAGNOSTICS, 4)),  # a ring of the latest: the block, the message, the part and the reason
    refusal_count=np.int64,
    # What never changes
    controllers=(np.int64, 3 * 128),
    parts=N,
    part_base=N,
    ad_parts=N,
    ad_base=N,
)
