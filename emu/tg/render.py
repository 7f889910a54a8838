"""The tone generator's kernel: it follows the RAM, plays the waiting key events, and fills the buses."""

from emu.kernel.jit import kernel
from emu.kernel.lanes import all_lanes, one_lane
from emu.kernel.records import LANES, Record
from emu.kernel.simd import lane_bits, splat, store
from emu.memory import buses
from emu.memory.layout import RAM
from emu.memory.models import BLOCK_FRAMES, MAX_POLYPHONY
from emu.memory.work_area import KeyEvent
from emu.tg.filters import equalise, low_pass
from emu.tg.keyboard import drop_unheard, play_event
from emu.tg.mixer import aim_inputs, mix
from emu.tg.modulation import modulate
from emu.tg.oscillator import oscillate
from emu.tg.state import GENERATOR
from emu.tg.voices import remove_voice, voice_at
from emu.tg.watcher import follow_ram

RECORDS = (GENERATOR, RAM, buses.BUSES)

_LAST_STRIKING_KIND = int(KeyEvent.LEGATO)


def main(generator: Record, ram: Record, out: Record, events: int, blocks: int) -> int:
    """Returns -1, or else, having done nothing, the number of a sound that must be loaded first."""
    for index in range(events):
        event = generator.events[index]
        if event.kind <= _LAST_STRIKING_KIND and not generator.sounds[event.sound].loaded:
            return event.sound
    state = generator.state
    follow_ram(generator, ram, out.stems)
    for index in range(events):
        if state.note_limit > MAX_POLYPHONY:
            drop_unheard(state)
        play_event(generator, ram, generator.events[index], out.stems)
    aim_inputs(generator, ram, out.stems)
    for block in range(blocks):
        _render_block(generator, out, block)
    return -1


@kernel
def _render_block(generator: Record, out: Record, block: int) -> None:
    state, rows, bus_rows = generator.state, generator.rows, out.rows[block]
    for index in range(0, (buses.ROWS if out.stems else buses.SHARED_ROWS) * BLOCK_FRAMES, LANES):
        store(bus_rows, index, splat(0))
    ending = 0
    for first in range(0, state.voice_count, LANES):
        group, count = state.groups[first // LANES], min(state.voice_count - first, LANES)
        modulate(group)
        for lane in range(count):
            oscillate(one_lane(group, lane), rows[lane], generator.cubic)
        for index in range(count * BLOCK_FRAMES, LANES * BLOCK_FRAMES, LANES):
            store(rows, index, splat(0))
        low_pass(group, rows)
        if lane_bits(all_lanes(group).eq_on != 0):
            equalise(group, rows)
        for lane in range(count):
            mix(state.routes[first + lane], one_lane(group, lane).level, rows, lane * BLOCK_FRAMES, bus_rows)
        ending |= lane_bits(all_lanes(group).ending > 0.0)
    if ending:
        for index in range(state.voice_count - 1, -1, -1):
            if voice_at(state, index).ending:
                remove_voice(state, index)
    for index in range(generator.ad_parts):
        mix(state.ad_routes[index], 1.0, generator.input[index], block * BLOCK_FRAMES, bus_rows)
