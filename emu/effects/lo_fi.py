"""Lo-Fi, Low Resolution and Digital Turntable: sound made worse on purpose."""

import math

import numpy as np

from emu.effects import filters
from emu.effects.distortion import NOMINAL
from emu.effects.lines import index_of, long_line, write_frame
from emu.effects.signals import advance_lfo, amplify, eased, peak, ramp_to, random, swell
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import add
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

# By Filter Type: the low corner, a peak's frequency and dB, and the high corner.
_VOICINGS = np.array(
    [
        (10, 1000, 0, 21000),  # thru
        (30, 90, 9, 9000),  # power bass
        (250, 1500, 4, 4500),  # radio
        (450, 1800, 6, 3000),  # telephone
        (40, 1000, 0, 8000),  # clean
        (20, 200, 3, 1200),  # low
    ]
)
_WET, _WET_AND_DRY = 1, 2
"""Phase Inverse R."""
_CLICKS_PER_SECOND = 4
"""For each step of Click Density."""


@kernel
def _hold(unit: Record, pair: np.ndarray, step: float) -> None:
    """Takes one frame in every `hold_frames`, to the nearest multiple of `step`."""
    work = unit.work.lo_fi
    for frame in range(BLOCK_FRAMES):
        work.frames_left -= 1
        if work.frames_left <= 0:
            work.frames_left = unit.settings.hold_frames
            for side in range(2):
                work.held[side] = step * math.floor(pair[side, frame] / step + 0.5)
        pair[0, frame], pair[1, frame] = work.held[0], work.held[1]


@kernel
def lo_fi(unit: Record) -> None:
    """Word Length makes the steps coarser, and Bit Assign makes them grow with the level."""
    s, row = unit.settings, _VOICINGS[int(unit.settings.filter_type)]
    _hold(
        unit, unit.wet, math.exp2(10 * s.word_length / 127 - 15) * (1 + s.bit_assign * peak(unit.wet) / (2 * NOMINAL))
    )
    filters.apply(unit.work.resonant, filters.LOW_PASS, s.corner_hz, filters.BUTTERWORTH * s.resonance, 0.0, unit.wet)
    filters.apply(unit.work.high_pass, filters.HIGH_PASS, row[0], filters.BUTTERWORTH, 0.0, unit.wet)
    filters.apply(unit.work.peak, filters.PEAK, row[1], 0.8, row[2], unit.wet)
    filters.apply(unit.work.low_pass, filters.LOW_PASS, row[3], filters.BUTTERWORTH, 0.0, unit.wet)
    amplify(unit, unit.work.level, 10 ** (s.output_db / 20))


@kernel
def low_resolution(unit: Record) -> None:
    """The sound, held at a lower rate, moves the tap that reads it, and so blurs itself."""
    s, held, mix = unit.settings, unit.spare, unit.settings.balance / 127
    feedback = ramp_to(unit, unit.work.feedback[0], s.feedback)
    offset, depth = eased(unit, unit.work.swept.delay, s.delay_offset), eased(unit, unit.work.swept.depth, s.depth)
    for side in range(2):
        line, row, delay = long_line(unit, side), unit.wet[side], float(unit.work.lo_fi.delays[side])
        index = index_of(unit, line, 0)
        for frame in range(BLOCK_FRAMES):
            push = row[frame] / (abs(row[frame]) + 2 * NOMINAL)
            delay += 0.1 * (2 * offset + depth * (1 + push) - delay)
            older = index_of(unit, line, int(delay) + 2 - frame)
            held[side, frame] = line[older + 1] + (delay - int(delay)) * (line[older] - line[older + 1])
            fed = (feedback + (s.feedback - feedback) * frame / BLOCK_FRAMES) * held[side, frame]
            write_frame(line, index + frame, row[frame] + fed)
        unit.work.lo_fi.delays[side] = delay
    _hold(unit, held, 1e-7)
    level = mix * math.sqrt(1 - s.feedback**2)
    start = ramp_to(unit, unit.work.level, level)
    amplify(unit, unit.work.direct_level, 1 - mix)
    if s.inverse == _WET_AND_DRY:
        add(unit.wet[1], unit.wet[1], -2.0, -2.0)
    for side in range(2):
        sign = -1.0 if side and s.inverse >= _WET else 1.0
        add(unit.wet[side], held[side], sign * start, sign * level)


@kernel
def turntable(unit: Record) -> None:
    """Surface noise and clicks, which go on with no input, under the dulled sound."""
    s, surface, low = unit.settings, unit.spare, unit.work.lo_fi.noise
    hiss = NOMINAL * s.noise_level / 127 * (1 - s.depth / 127 * swell(advance_lfo(unit.work.lfo, s.lfo_hz)))
    follow, chance = math.exp2(s.noise_tone - 6), s.density * _CLICKS_PER_SECOND / SAMPLE_RATE
    for frame in range(BLOCK_FRAMES):
        click = 2 * s.click_level / 127 * random(unit) if random(unit) > 1 - 2 * chance else 0.0
        for side in range(2):
            low[side] += follow * (random(unit) - low[side])
            surface[side, frame] = hiss * low[side] / math.sqrt(follow) + click
            surface[side, frame] += s.dry_to_noise / 127 * s.noise_level / 127 * unit.wet[side, frame]
    filters.apply(unit.work.resonant, filters.LOW_PASS, s.corner_hz, s.resonance, 0.0, surface)
    filters.apply(unit.work.low_pass, filters.LOW_PASS, s.dry_lpf_hz, filters.BUTTERWORTH, 0.0, unit.wet)
    amplify(unit, unit.work.level, s.dry_level / 127)
    for side in range(2):
        add(unit.wet[side], surface[side], 1.0, 1.0)
