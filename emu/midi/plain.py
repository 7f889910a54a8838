"""The channel messages that only move bytes of the RAM: notes, pressure, bend, the hold pedal and most controllers.

The firmware calls these functions, and the sequencer's kernel compiles the same ones, so they use nothing but ints and
the RAM's bytes. `base` is where a part's page starts, and `part` is its index in the work area.

Each returns 0, a packed key event (see `work_area.KEY_EVENT`), or else a negative reason for ignoring the message:
one of those below, or minus the low address of the Rcv switch that is off.
"""

from emu.memory import xg_map
from emu.memory.models import LARGEST
from emu.memory.parameters import PAGE_BYTES
from emu.memory.work_area import LIVE, MOST_ON_A_KEY, NO_KIT, NO_SOURCE, KeyEvent

PART = xg_map.part(LARGEST).offsets()

NOTE_OFF, NOTE_ON, KEY_PRESSURE, CONTROL_CHANGE, PROGRAM_CHANGE, CHANNEL_PRESSURE, PITCH_BEND = range(8, 15)
"""The high nibble of the status byte."""
NO_DRUM, NO_VOICE, NO_FUNCTION, NO_PRESSURE, FOR_FIRMWARE = range(-205, -200)
LOWEST_PRESSURE_KEY, HIGHEST_PRESSURE_KEY = 36, 97
FIRST_MODE_MESSAGE = 120

UNUSED, STORES, MOVES, PANS, HOLDS, IN_FIRMWARE = range(6)
"""What a controller does. A table of them has three numbers for each: this, its Rcv switch or 0, and its offset."""

_STRIKE, _LEGATO, _RELEASE, _ALL_NOTES_OFF, _HOLD, _SOSTENUTO, _ALL_SOUND_OFF = map(int, KeyEvent)
_SINGLE = 0


def receive(data: bytearray, table: list[int], base: int, part: int, kind: int, first: int, second: int) -> int:
    """Act on any channel message but Program Change."""
    live = PAGE_BYTES * part
    if kind == NOTE_ON and second:
        return note_on(data, base, part, first, second)
    if kind <= NOTE_ON:  # whatever Rcv Note Message says, so that switching that off leaves no note hanging
        return key_event(data, _RELEASE, part, first, data[live + LIVE.hold])
    if kind == CONTROL_CHANGE:
        return control_change(data, table, base, part, first, second)
    if kind == PITCH_BEND:
        if not data[base + PART.rcv_pitch_bend]:
            return -PART.rcv_pitch_bend
        data[live + LIVE.bend], data[live + LIVE.bend + 1] = second, first
    elif kind == CHANNEL_PRESSURE:
        if not data[base + PART.rcv_channel_after_touch]:
            return -PART.rcv_channel_after_touch
        data[live + LIVE.channel_pressure] = first
    elif not data[base + PART.rcv_poly_after_touch]:
        return -PART.rcv_poly_after_touch
    elif not LOWEST_PRESSURE_KEY <= first <= HIGHEST_PRESSURE_KEY:
        return NO_PRESSURE
    else:
        data[live + LIVE.keys + first] = second
    return 0


def note_on(data: bytearray, base: int, part: int, key: int, velocity: int) -> int:
    live = PAGE_BYTES * part
    if not data[base + PART.rcv_note_message]:
        return -PART.rcv_note_message
    is_legato, data[live + LIVE.has_source] = data[live + LIVE.has_source], 0  # for the next note alone
    low, high = data[base + PART.note_limit_low], data[base + PART.note_limit_high]
    soft, hard = data[base + PART.velocity_limit_low], data[base + PART.velocity_limit_high]
    if (key - low) & 127 > (high - low) & 127 or (velocity - soft) & 127 > (hard - soft) & 127:
        return 0  # counted round from the low limit, so that crossed limits leave out what lies between them
    kind, source, pedal = _STRIKE, NO_SOURCE, 0
    if data[base + PART.part_mode]:
        if data[live + LIVE.kit] == NO_KIT or not data[live + LIVE.kit_keys + key]:
            return NO_DRUM
        sound = data[live + LIVE.kit] << 7 | key
    else:
        sound = data[live + LIVE.voice] << 7 | data[live + LIVE.voice + 1]
        if not sound:
            return NO_VOICE
        if is_legato:
            kind, source = _LEGATO, data[live + LIVE.source_key]
            key_event(data, _RELEASE, part, source, 0)
        elif data[base + PART.portamento_switch]:
            source = data[live + LIVE.last_key]
        if not data[base + PART.mono_poly_mode]:
            key_event(data, _ALL_SOUND_OFF, part, 0, 0)
        data[live + LIVE.last_key], pedal = key, data[live + LIVE.soft_pedal]
    others = 0 if data[base + PART.key_on_assign] == _SINGLE else data[live + LIVE.down + key]
    data[live + LIVE.down + key], data[live + LIVE.sounding + key] = min(others + 1, MOST_ON_A_KEY), velocity
    return kind | part << 8 | key << 16 | velocity << 24 | (source & 255) << 32 | pedal << 40 | sound << 48


def key_event(data: bytearray, kind: int, part: int, key: int, value: int) -> int:
    """Make any key event but a strike, and keep the work area's tables of keys in step with it."""
    live = PAGE_BYTES * part
    is_held = data[live + LIVE.hold] != 0 and kind != _ALL_SOUND_OFF
    for place in range(live + key, live + (key + 1 if kind == _RELEASE else PAGE_BYTES)):
        if not data[place + LIVE.sounding]:
            continue
        if kind == _RELEASE:
            data[place + LIVE.down] = max(data[place + LIVE.down] - 1, 0)
        elif kind == _SOSTENUTO:
            data[place + LIVE.caught] = value != 0 and data[place + LIVE.down] != 0
        elif kind != _HOLD:
            data[place + LIVE.down] = 0
        if kind == _ALL_SOUND_OFF:
            data[place + LIVE.caught] = 0
        if not (is_held or data[place + LIVE.down] or data[place + LIVE.caught]):
            data[place + LIVE.sounding] = 0
    return kind | part << 8 | key << 16 | value << 24


def control_change(data: bytearray, table: list[int], base: int, part: int, number: int, value: int) -> int:
    live = PAGE_BYTES * part
    if number < FIRST_MODE_MESSAGE and not data[base + PART.rcv_control_change]:
        return -PART.rcv_control_change
    is_ac1, is_ac2 = (
        number == data[base + PART.ac1_controller_number],
        number == data[base + PART.ac2_controller_number],
    )
    if is_ac1:
        data[live + LIVE.ac1] = value
    if is_ac2:
        data[live + LIVE.ac2] = value
    action, switch, offset = table[3 * number], table[3 * number + 1], table[3 * number + 2]
    if switch and not data[base + switch]:
        return -switch
    if action == STORES:
        data[base + offset] = value
    elif action == MOVES:
        data[live + offset] = value
    elif action == PANS:
        data[base + offset] = max(value, 1)  # only SysEx selects Random
    elif action == HOLDS and data[live + LIVE.hold] != value >> 6:
        data[live + LIVE.hold] = value >> 6
        return key_event(data, _HOLD, part, 0, value >> 6)
    elif action == IN_FIRMWARE:
        return FOR_FIRMWARE
    elif action == UNUSED and not (is_ac1 or is_ac2):
        return NO_FUNCTION
    return 0
