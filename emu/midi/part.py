"""What the firmware remembers about a part besides its pages of the RAM."""

import attrs

from emu.memory import work_area, xg_map
from emu.memory.address_map import Page
from emu.memory.catalogues.kits import DrumKey, Kit
from emu.memory.catalogues.voices import Voice
from emu.memory.models import LARGEST
from emu.memory.work_area import NO_SOURCE

PART = xg_map.part(LARGEST).offsets()
LIVE = work_area.CONTROLLERS.offsets()
NULL_NUMBER = 0x7F


@attrs.define(eq=False)
class Part:
    index: int  # in the work area
    page: Page
    base: int  # of its page
    live: int  # the base of its controllers in the work area

    voice: Voice | None = None  # what it plays as a normal part; None is silence
    kit: Kit | None = None  # and as a drum part
    sound: int = 0  # of `voice`
    keys: dict[int, DrumKey] = attrs.Factory(dict)  # of `kit`

    latched_msb: int = -1  # Bank Select waiting for a Program Change
    latched_lsb: int = -1
    bank_is_new: bool = False  # only a newly chosen bank changes the Part Mode
    playable_lsb: int = 0
    registered: bool = True  # whether Data Entry goes to the RPN or the NRPN
    rpn_msb: int = NULL_NUMBER
    rpn_lsb: int = NULL_NUMBER
    nrpn_msb: int = NULL_NUMBER
    nrpn_lsb: int = NULL_NUMBER
    last_key: int = 60  # where portamento starts
    source_key: int = NO_SOURCE  # from Portamento Control


LATCHES = [field.name for field in attrs.fields(Part)[8:]]
"""The plain numbers that a saved state keeps."""
