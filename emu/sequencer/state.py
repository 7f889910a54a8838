"""What the sequencer's kernel is told. None of it outlasts a stretch but `seen`, so no saved state holds it."""

import numpy as np

from emu.kernel.records import record
from emu.memory.catalogues.sounds import MAX_SOUNDS
from emu.memory.layout import RAM
from emu.memory.models import LARGEST

MAX_MESSAGES = 32768
NONE = -1
PAN, HOLD = 10, 64
"""The plain controllers that do more than store their value."""

N = np.int32

CONTROLLER = record(switch=N, stored_at=N, moved_at=N)
"""The offsets of its Rcv switch and of its byte in the part's page, or else in the work area's; or NONE."""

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
    # What the firmware knows of each part. NONE leaves its notes to the firmware.
    voice_sounds=(N, LARGEST.parts),
    kit_sounds=(N, LARGEST.parts),  # of key 0
    last_keys=(N, LARGEST.parts),
    running_statuses=(N, LARGEST.ports),  # or 0 where the kernel has played nothing
    # And what never changes
    drums=(np.int8, MAX_SOUNDS),  # whether a kit has this key
    controllers=(CONTROLLER, 128),
    part_bases=(N, LARGEST.parts),
    live_bases=(N, LARGEST.parts),
    parts=N,
    ad_parts=N,
)
