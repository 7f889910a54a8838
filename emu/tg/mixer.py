"""The level, pan and send laws, and the mixing of a voice or an A/D input into the buses."""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, Record
from emu.kernel.simd import absolute, lane_bits, lane_numbers, load, splat, store, to_floats, where
from emu.memory import buses
from emu.memory.models import BLOCK_FRAMES
from emu.memory.units import FIRST_AD_PART
from emu.memory.work_area import FIRST_AD_INDEX
from emu.memory.xg_map import SYSTEM
from emu.tg import laws

SMOOTHING = 0.3
"""How much of the way to its target a setting moves in one block: a time constant of 4 ms."""

_ROUTES = buses.VARIATION + 2


@inline
def channel_gain(ram: Record, volume: int, channel: int) -> float:
    expression = ram.controllers[channel].expression
    if volume == 0 or expression == 0 or ram.panel.muted[channel]:
        return 0.0
    return ((volume + 1) * (expression + 1) / 16384) ** 2


@inline
def _insert_of(ram: Record, channel: int) -> int:
    """The first block inserted in this part, or -1."""
    number = channel if channel < FIRST_AD_INDEX else channel - FIRST_AD_INDEX + FIRST_AD_PART
    for index in range(buses.INSERTS - 1):
        if ram.insertion[index].part == number:
            return index
    return buses.INSERTS - 1 if ram.variation.connection != SYSTEM and ram.variation.part == number else -1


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
    insert = _insert_of(ram, channel)
    if insert < 0:  # otherwise the part's pan and sends follow the effect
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
    routes.dry_row = buses.INSERT + 2 * insert if insert >= 0 else buses.STEM + 2 * channel if stems else buses.DRY


@inline
def mix(routes: Record, level: float, source: np.ndarray, first: int, rows: np.ndarray) -> None:
    """Add a block of `source` to each bus that it is sent to, with every gain ramped across the block."""
    target, gain, last = load(routes.target, 0), load(routes.gain, 0), load(routes.last, 0)
    gain = where(absolute(target - gain) < 1e-10, target, gain + SMOOTHING * (target - gain))
    store(routes.gain, 0, gain)
    now = gain * level
    sent = lane_bits((now + last) > 0.0)
    store(routes.ramp, 0, (now - last) * (1 / BLOCK_FRAMES))
    for route in range(_ROUTES):
        if sent >> route & 1:
            bus = (routes.dry_row + route if route < 2 else route) * BLOCK_FRAMES
            start, ramp = splat(routes.last[route]), splat(routes.ramp[route])
            for frame in range(0, BLOCK_FRAMES, LANES):
                gains = start + ramp * (to_floats(lane_numbers()) + (frame + 1))
                store(rows, bus + frame, load(rows, bus + frame) + gains * load(source, first + frame))
    store(routes.last, 0, now)


@kernel
def aim_inputs(generator: Record, ram: Record, stems: int) -> None:
    """In the MU90's stereo mode, A/D part 1 controls both inputs, as a left and a right."""
    stereo = ram.ad_system.mono_stereo
    for index in range(generator.ad_parts):
        number = 0 if stereo else index
        part, channel = ram.ad_part[number], FIRST_AD_INDEX + number
        gain = (
            0.0 if part.mute else channel_gain(ram, part.volume, channel) * (1.0 if part.input_gain else laws.MIC_GAIN)
        )
        spread = 2.0 * index - 1 if stereo else 0.0
        aim_routes(generator.state.ad_routes[index], ram, part, channel, gain, 0, spread, (1.0, 1.0, 1.0), stems)
