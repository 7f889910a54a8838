"""All that decides what is played and has no address, and the key events that wait for the next block.

The work area starts the RAM, and is the same on every model.
"""

import itertools
import struct
from enum import IntEnum

from emu.memory.models import LARGEST, MODES
from emu.memory.parameters import PAGE_BYTES, Coding, Place, Table, constants
from emu.memory.parameters import Parameter as P

FIRST_AD_INDEX = LARGEST.parts
"""The A/D parts follow the others in `CONTROLLERS`, so a channel has the number by which an effect names its part."""
CHANNELS = FIRST_AD_INDEX + LARGEST.ad_parts


def _table(name: str, count: int, rows: list[P]) -> Table:
    return Table(name, 0, [Place(f"{name}{n + 1}", "", 0, n) for n in range(count)], {}, rows)


CONTROLLERS = _table(
    "controllers",
    CHANNELS,
    [
        P(0, "Bend", 0, 0x3FFF, 0x2000, size=2),
        P(2, "Modulation"),
        P(3, "Expression", default=127),
        P(4, "Channel Pressure"),
        P(5, "Hold", 0, 1),
        P(6, "Sostenuto", 0, 1),
        P(7, "Soft Pedal", 0, 1),
        P(8, "AC1"),  # Reset All Controllers restores the rows above this one
        P(9, "AC2"),
        P(10, "Fine Tuning", 0, 0x3FFF, 0x2000, size=2),
        P(12, "Coarse Tuning", 0x28, 0x58, 64),
        P(13, "GM2 Depths", 0, 1),  # whether the LFO's depths follow GM2's scales, and not XG's
    ],
)
KEY_PRESSURE = _table("key_pressure", LARGEST.parts, [P(0, "Keys", size=128, coding=Coding.BYTES)])
MASTER = _table(
    "master",
    1,
    [
        P(0, "Pan", 1, 127, 64),  # only TG300B and Performance mode can move it
        P(1, "Resets", 0, 255, size=2, coding=Coding.BYTES),  # counts them, so that the effects drop their tails
        P(3, "Shifts Drums", 0, 1, 1),  # in TG300B mode a part's Note Shift leaves its drums alone
    ],
)
PANEL = _table("panel", 1, [P(0, "Muted", 0, 1, size=CHANNELS, coding=Coding.BYTES)])
SETUP_KIT = _table("setup_kit", LARGEST.drum_setups, [P(0, "Known", 0, 1), P(1, "MSB"), P(2, "Program")])
"""The kit whose defaults each drum setup was loaded with. Only that kit plays through it, or any if it is not known."""
CLOCKS_PER_BEAT = 24
CLOCK = _table(
    "clock",
    1,
    [
        P(0, "Beat", 60_000, 6_000_000, 500_000, size=4),  # in microseconds: from 1,000 to 10 beats a minute
        P(4, "Position", 0, 128**3 - 1, size=3),  # in MIDI clocks, when last marked
        P(7, "Marks"),  # counts them, so that the effect DSP knows to take the position
    ],
)
HEARD_TABLES = (CONTROLLERS, KEY_PRESSURE, MASTER, PANEL, SETUP_KIT, CLOCK)
"""Those that the tone generator and the effects read. The rest are the firmware's own."""

GM2_PMOD_CENTS, GM2_FMOD_CENTS = 600 / 127, 2400 / 127
NULL_NUMBER = 0x7F
LATCHES = _table(
    "latches",
    CHANNELS,
    [
        P(0, "Has MSB", 0, 1),  # Bank Select waits here for a Program Change
        P(1, "Latched MSB"),
        P(2, "Has LSB", 0, 1),
        P(3, "Latched LSB"),
        P(4, "Bank Is New", 0, 1),  # only a newly chosen bank changes the Part Mode
        P(5, "Playable LSB"),  # the last bank that held any voice
        P(6, "Registered", 0, 1, 1),  # whether Data Entry goes to the RPN or the NRPN
        P(7, "RPN MSB", default=NULL_NUMBER),
        P(8, "RPN LSB", default=NULL_NUMBER),
        P(9, "NRPN MSB", default=NULL_NUMBER),
        P(10, "NRPN LSB", default=NULL_NUMBER),
        P(11, "Last Key", default=60),  # where portamento starts
        P(12, "Has Source", 0, 1),  # from Portamento Control
        P(13, "Source Key"),
    ],
)


def _by_key(label: str, high: int) -> Table:
    row = P(0, label, 0, high, size=128, coding=Coding.BYTES)
    return _table(row.name, LARGEST.parts, [row])


MOST_ON_A_KEY = 127
KEY_TABLES = (
    _by_key("Down", MOST_ON_A_KEY),  # how many notes wait for their Note Off
    _by_key("Caught", 1),  # by the sostenuto pedal
    _by_key("Sounding", 127),  # the latest velocity, for as long as the key or a pedal holds it
)
NO_KIT = 127
SOUND_TABLES = (
    _table("sounds", CHANNELS, [P(0, "Voice", 0, 0x3FFF, size=2), P(2, "Kit", default=NO_KIT)]),  # voice 0 is silence
    _by_key("Kit Keys", 1),
)
"""What each part plays, by the numbers of `catalogues.sounds`. Those change with releases, so states keep slots."""
PART_TABLES = (LATCHES, *KEY_TABLES, *SOUND_TABLES)
_SELECTED_PORTS = P(2, "Selected Ports", 0, 16, size=LARGEST.ports, coding=Coding.BYTES)
"""For each MIDI IN, the port that `F5` has selected, from 1, or else 0."""
UNIT = _table("unit", 1, [P(0, "Mode", 0, len(MODES) - 1), P(1, "Performance Slot"), _SELECTED_PORTS])

TABLES = (UNIT, *PART_TABLES, *HEARD_TABLES)
_STARTS = list(itertools.accumulate((PAGE_BYTES * len(table.places) for table in TABLES), initial=0))
REGIONS = {table: slice(*ends) for table, ends in zip(TABLES, itertools.pairwise(_STARTS), strict=True)}
LIVE = constants({row.name: REGIONS[table].start + row.low_address for table in TABLES for row in table.parameters})
"""Where each row is in the RAM, for its table's first page."""


class KeyEvent(IntEnum):
    NOTE_ON = 0  # value: velocity; source: the key to glide from, or NO_SOURCE
    LEGATO = 1  # the same, but a note that is down on `source` moves instead
    NOTE_OFF = 2  # value: whether the hold pedal is down
    ALL_NOTES_OFF = 3  # likewise
    HOLD = 4  # value: down or up
    SOSTENUTO = 5  # likewise
    ALL_SOUND_OFF = 6


NO_SOURCE = -1
KEY_EVENT_FIELDS = {"kind": "b", "part": "b", "key": "b", "value": "b", "source": "b", "soft": "b", "sound": "h"}
KEY_EVENT = struct.Struct("<" + "".join(KEY_EVENT_FIELDS.values()))
"""`sound` is a number from `emu.memory.catalogues.sounds`."""
