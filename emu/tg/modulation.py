"""One block's step of the envelopes, LFOs and glides of eight voices, ending in their pitch, cutoff and level."""

from emu.kernel.jit import inline, kernel
from emu.kernel.lanes import all_lanes
from emu.kernel.records import Record
from emu.kernel.simd import Vector, absolute, clamp, exp2, floor, log2, maximum, minimum, to_ints, where
from emu.tg import laws
from emu.tg.mixer import SMOOTHING
from emu.tg.state import STEP_UNIT
from emu.waves.zones import MAX_STEP

_CONVEX = 40 / 96 * 0.30103
"""The SoundFont convex curve is 1 + this * log2(x)."""
_OLDEST = 2.0**23


@inline
def _triangle(phase: Vector) -> Vector:
    """From 0 at phase 0, rising, between -1 and 1."""
    return 1.0 - 4.0 * absolute(phase - 0.25 - floor(phase + 0.25))


@inline
def _towards(value: Vector, target: Vector, rate: Vector) -> Vector:
    return clamp(target, value - rate, value + rate)


@inline
def _smoothed(value: Vector, target: Vector) -> Vector:
    return where(absolute(target - value) < 1e-4, target, value + SMOOTHING * (target - value))


@inline
def _amplitude_eg(voices: Record) -> Vector:
    """A rise that is linear in amplitude, a hold, and falls that are linear in dB."""
    down = voices.release_rate == 0.0
    voices.rise = minimum(voices.rise + where(down & (voices.age > voices.delay), voices.rise_rate, 0.0), 1.0)
    voices.peak_age = minimum(voices.peak_age + where(voices.rise >= 1.0, 1.0, 0.0), _OLDEST)
    fall, decay_age = voices.fall, voices.peak_age - voices.hold
    first = (fall < laws.DECAY1_OCTAVES) & (decay_age < laws.DECAY1_BLOCKS)
    decayed = minimum(fall + where(first, voices.decay1_rate, voices.decay2_rate), voices.sustain)
    sustained = fall + where(first, voices.early_sustain_rate, voices.sustain_rate)
    held = where(decay_age > 1.0, where(fall < voices.sustain, decayed, sustained), fall)
    voices.fall = minimum(where(down, held, fall + voices.release_rate), 30.0)
    voices.envelope = voices.rise * exp2(0.0 - voices.fall)
    ended = (voices.envelope < voices.silence) & ((voices.release_rate > 0.0) | (voices.fall > 0.0))
    return where(ended, 0.0, voices.envelope)


@inline
def _modulation_envelope(voices: Record) -> Vector:
    voices.mod_rise = minimum(voices.mod_rise + where(voices.age > voices.mod_delay, voices.mod_rise_rate, 0.0), 1.0)
    falling = where(voices.age > voices.mod_decay_age, voices.mod_fall_rate, 0.0)
    voices.mod_fall = minimum(voices.mod_fall + falling, voices.mod_sustain)
    return maximum(1.0 + _CONVEX * log2(voices.mod_rise) - voices.mod_fall, 0.0)


@kernel
def modulate(group: Record) -> None:
    voices = all_lanes(group)
    voices.age = minimum(voices.age + 1.0, _OLDEST)
    level = _amplitude_eg(voices)
    envelope = _modulation_envelope(voices)

    phase = voices.mod_lfo_phase + voices.mod_lfo_rate
    voices.mod_lfo_phase = phase - floor(phase)
    mod_lfo = where(voices.age > voices.mod_lfo_delay, _triangle(phase), 0.0)
    phase = voices.lfo_phase + voices.lfo_rate
    voices.lfo_phase = phase - floor(phase)
    lfo = _triangle(phase)
    dip = 0.5 - 0.5 * lfo  # the LFO only ever lowers the cutoff and the level
    vibrato = where(voices.age > voices.vibrato_delay, voices.vibrato, 0.0)
    vibrato = where(absolute(vibrato) > voices.pmod, vibrato, voices.pmod)  # the deeper wins

    voices.tuning = _smoothed(voices.tuning, voices.tuning_target)
    voices.glide = _towards(voices.glide, 0.0, voices.glide_rate)
    voices.pitch_eg = _towards(voices.pitch_eg, voices.pitch_eg_target, voices.pitch_eg_rate)
    cents = voices.own_pitch + voices.tuning + voices.glide + voices.pitch_eg
    cents += lfo * vibrato + mod_lfo * voices.mod_lfo_to_pitch + envelope * voices.mod_env_to_pitch
    step = minimum(exp2(clamp(cents * (1 / 1200), -14.0, 6.0)), MAX_STEP)
    voices.step = to_ints(where(voices.age > voices.delay, step * STEP_UNIT + 0.5, 0.0))

    voices.cutoff = _towards(voices.cutoff, _smoothed(voices.cutoff, voices.cutoff_target), laws.CUTOFF_SLEW)
    voices.damping = _towards(voices.damping, voices.damping_target, laws.DAMPING_SLEW)
    moved = envelope * voices.mod_env_to_cutoff + mod_lfo * voices.mod_lfo_to_cutoff - dip * voices.fmod
    voices.swept_cutoff = minimum(voices.cutoff + moved, maximum(voices.cutoff_limit, voices.cutoff))

    voices.level = level * exp2(mod_lfo * voices.mod_lfo_to_volume - dip * voices.amod)
    voices.ending = where(level < voices.envelope, 1.0, where((level == 0.0) & (voices.release_rate > 0.0), 1.0, 0.0))
