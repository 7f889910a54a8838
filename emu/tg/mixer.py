"""The level, pan and send laws, and the mixing of a voice or an A/D input into the buses."""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.kernel.rows import add, clear, load_row, ramp
from emu.kernel.simd import Vector, absolute, lane_bits, load, maximum, store, where
from emu.memory import buses
from emu.memory.models import BLOCK_FRAMES
from emu.memory.work_area import CHANNELS, FIRST_AD_INDEX
from emu.memory.xg_map import SYSTEM
from emu.tg import laws
from emu.tg.oscillator import FULL_SCALE
from emu.tg.voices import voice_at

SMOOTHING = 0.3
"""How much of the way to its target a setting moves in one block: a time constant of 4 ms."""

_ROUTES = buses.VARIATION + 2
_LEAST_GAIN = 1e-6 / FULL_SCALE
dry_row, _channel_gain, _inserted_in = inline(buses.dry_row), inline(buses.channel_gain), inline(buses.inserted_in)


@inline
def insert_of(ram: Record, channel: int) -> int:
    """The first block inserted in this part, or -1."""
    for insert in range(buses.INSERTS):
        if _inserted_in(ram, insert) == channel:
            return insert
    return -1


@inline
def aim_routes(
    routes: Record,
    ram: Record,
    part: Record,
    channel: int,
    gain: float,
    pan: int,
    spread: float,
    sends: tuple[float, float, float],
    stems: int,
) -> None:
    """`pan` is added to the part's. `spread`, from -1 to 1, moves a zone through the room that is left to one side."""
    insert = insert_of(ram, channel)
    if insert < 0:  # otherwise the part's volume, pan and sends follow the effect
        gain *= _channel_gain(ram, part.volume, channel)
        pan += (part.pan - 64 if part.pan else 0) + ram.master.pan - 64
    position = min(max(pan / 63, -1.0), 1.0)
    angle = (1 + position + spread * (1 - abs(position))) * (math.pi / 4)
    left, right = gain * math.sin(math.pi / 2 - angle), gain * math.sin(angle)

    dry, reverb, chorus, variation = 1.0, 0.0, 0.0, 0.0
    if insert < 0:
        reverb, chorus = sends[0] * part.reverb_send / 127, sends[1] * part.chorus_send / 127
        if ram.variation.connection == SYSTEM:
            dry, variation = part.dry_level / 127, sends[2] * part.variation_send / 127
    target = routes.target
    target[buses.DRY], target[buses.DRY + 1], target[buses.REVERB] = left * dry, right * dry, gain * reverb
    target[buses.CHORUS], target[buses.CHORUS + 1] = left * chorus, right * chorus
    target[buses.VARIATION], target[buses.VARIATION + 1] = left * variation, right * variation
    routes.dry_row = buses.INSERT + 2 * insert if insert >= 0 else dry_row(channel, stems)


@inline
def is_silent(routes: Record) -> bool:
    return lane_bits(load(routes.target, 0) + load(routes.gain, 0) > 0.0) == 0


@inline
def _is_settled(routes: Record) -> bool:
    """Whether its gains are steady and go to the shared buses, as most voices' do."""
    return routes.dry_row == buses.DRY and lane_bits(load(routes.gain, 0) != load(routes.target, 0)) == 0


@kernel
def mix_voices(generator: Record, rows: np.ndarray) -> None:
    """The settled voices go first, in a loop with no call in it, so that the busiest three buses stay in registers."""
    state, sources, others = generator.state, generator.rows, 0
    left = right = reverb = ramp(0.0, 0.0)
    for index in range(state.voice_count):
        routes = state.routes[index]
        if not _is_settled(routes):
            others += 1
            continue
        gains, level = routes.gain, voice_at(state, index).level
        sent = lane_bits(load(gains, 0) > 0.0)
        if sent:
            x = load_row(sources, index * BLOCK_FRAMES) * ramp(routes.level, level)
            left, right = left + gains[buses.DRY] * x, right + gains[buses.DRY + 1] * x
            reverb = reverb + gains[buses.REVERB] * x
            for bus in range(buses.CHORUS, _ROUTES, 2):
                if sent >> bus & 3:
                    _add_to_bus(rows, bus, gains[bus] * x)
                    _add_to_bus(rows, bus + 1, gains[bus + 1] * x)
        routes.level = level
    _add_to_bus(rows, buses.DRY, left)
    _add_to_bus(rows, buses.DRY + 1, right)
    _add_to_bus(rows, buses.REVERB, reverb)
    for index in range(state.voice_count if others else 0):
        if not _is_settled(state.routes[index]):
            mix(state.routes[index], voice_at(state, index).level, sources[index], rows)


@inline
def _add_to_bus(rows: np.ndarray, bus: int, x: Vector) -> None:
    store(rows, bus * BLOCK_FRAMES, load_row(rows, bus * BLOCK_FRAMES) + x)


@kernel
def mix(routes: Record, level: float, source: np.ndarray, rows: np.ndarray) -> None:
    """Add a block of `source` to each bus that it is sent to, with its level and gains ramped across the block."""
    target, start = load(routes.target, 0), load(routes.gain, 0)
    arrived = absolute(target - start) < maximum(1e-4 * target, _LEAST_GAIN)
    store(routes.start, 0, start)
    store(routes.gain, 0, where(arrived, target, start + SMOOTHING * (target - start)))
    for route in range(_ROUTES):
        bus = rows[routes.dry_row + route if route < 2 else route]
        add(bus, source, routes.start[route] * routes.level, routes.gain[route] * level)
    routes.level = level


@inline
def clear_buses(ram: Record, rows: np.ndarray, stems: int) -> None:
    """Only those in use."""
    for row in range(dry_row(CHANNELS, stems) if stems else buses.SHARED_ROWS):
        if not buses.INSERT <= row < buses.STEM or _inserted_in(ram, (row - buses.INSERT) // 2) >= 0:
            clear(rows[row])


@kernel
def aim_inputs(generator: Record, ram: Record, stems: int) -> None:
    """In the MU90's stereo mode, A/D part 1 controls both inputs, as a left and a right."""
    stereo = ram.ad_system.mono_stereo
    for index in range(generator.ad_parts):
        number = 0 if stereo else index
        part, channel = ram.ad_part[number], FIRST_AD_INDEX + number
        gain = 1.0 if part.input_gain else laws.MIC_GAIN
        gain = 0.0 if part.mute and generator.has_ad_mute else gain
        spread = 2.0 * index - 1 if stereo else 0.0
        aim_routes(generator.state.ad_routes[index], ram, part, channel, gain, 0, spread, (1.0, 1.0, 1.0), stems)
