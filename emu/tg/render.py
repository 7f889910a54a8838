"""The tone generator's kernel: it follows the RAM, plays the key events, and fills the buses."""

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.lanes import all_lanes
from emu.kernel.pointers import span
from emu.kernel.records import LANES, Record
from emu.kernel.simd import lane_bits
from emu.memory import buses
from emu.memory.journal import JOURNAL, replay
from emu.memory.layout import RAM
from emu.memory.models import BLOCK_FRAMES, MAX_POLYPHONY
from emu.memory.work_area import KeyEvent
from emu.tg.equaliser import equalise
from emu.tg.filters import enlist, low_pass
from emu.tg.keyboard import drop_unheard, play_event
from emu.tg.mixer import aim_inputs, clear_buses, is_silent, mix, mix_voices
from emu.tg.modulation import modulate
from emu.tg.oscillator import advance, fetch_wave, oscillate
from emu.tg.state import GENERATOR
from emu.tg.voices import remove_voice, voice_at
from emu.tg.watcher import follow_ram

RECORDS = (GENERATOR, RAM, JOURNAL, buses.BUSES)

_LAST_STRIKING_KIND = int(KeyEvent.LEGATO)
_replay = inline(replay)


def main(generator: Record, ram: Record, journal: Record, out: Record, first: int, blocks: int) -> int:
    """Blocks of the journal. Returns -1, or else, having done nothing, the number of a sound to be loaded first."""
    for index in range(journal.first_event[first], journal.first_event[first + blocks]):
        event = journal.events[index]
        if event.kind <= _LAST_STRIKING_KIND and not generator.sounds[event.sound].loaded:
            return event.sound
    for block in range(first, first + blocks):
        place = block & out.ring - 1
        if _replay(journal, ram, block):
            _take_news(generator, ram, journal, out, block, place)
        _render_block(generator, ram, out.rows[place], out.stems, block - first)
    return -1


@kernel
def _take_news(generator: Record, ram: Record, journal: Record, out: Record, block: int, place: int) -> None:
    state, out.struck[place] = generator.state, 0
    follow_ram(generator, ram, out.stems)
    for index in range(journal.first_event[block], journal.first_event[block + 1]):
        if state.note_limit > MAX_POLYPHONY:
            drop_unheard(state)
        event = journal.events[index]
        play_event(generator, ram, event, out.stems)
        if event.kind <= _LAST_STRIKING_KIND:
            out.struck[place] |= 1 << event.part
    aim_inputs(generator, ram, out.stems)


@kernel
def _render_block(generator: Record, ram: Record, bus_rows: np.ndarray, stems: int, block: int) -> None:
    """The signal path, each stage for all of the voices. `block` is that of the A/D input."""
    state, rows = generator.state, generator.rows
    count, filtered = state.voice_count, 0
    groups = state.groups[: (count + LANES - 1) // LANES]
    for index in range(len(groups)):
        modulate(groups[index])
    for index in range(count):
        voice = voice_at(state, index)
        fetch_wave(voice_at(state, min(index + 2, count - 1)))
        if is_silent(state.routes[index]) and not voice.eq_on:
            voice.band = voice.low = 0
        else:
            oscillate(voice, rows[index], generator.cubic)
            filtered = enlist(generator, filtered, voice, index)
    low_pass(generator, filtered)
    ending = 0
    for index in range(len(groups)):
        voices = all_lanes(groups[index])
        advance(voices)
        ending |= lane_bits(voices.ending > 0.0)
        if lane_bits(voices.eq_on != 0):
            equalise(groups[index], rows[LANES * index :])
    clear_buses(ram, bus_rows, stems)
    mix_voices(generator, bus_rows)
    for index in range(generator.ad_parts):
        mix(state.ad_routes[index], 1.0, span(generator.input[index], block * BLOCK_FRAMES, BLOCK_FRAMES), bus_rows)
    for index in range(count - 1 if ending else -1, -1, -1):
        if voice_at(state, index).ending:
            remove_voice(state, index)
