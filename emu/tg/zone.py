"""Starts a voice on a zone: runs the zone's modulators, and converts its SoundFont units."""

import math

from emu.kernel.jit import inline, kernel
from emu.kernel.pointers import floats_of
from emu.kernel.records import Record
from emu.tg import laws
from emu.tg.oscillator import FULL_SCALE
from emu.tg.voices import play_wave
from emu.waves.zones import SETTINGS

_CUTOFF, _MOD_ENV_TO_CUTOFF = SETTINGS.index("cutoff"), SETTINGS.index("mod_env_to_cutoff")
_LEAST_DAMPING = 0.04
"""With this much, no motion of the cutoff can feed the filter faster than it loses energy."""


@inline
def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@kernel
def _blocks(timecents: float) -> float:
    return math.exp2(_within(timecents, -12000.0, 8000.0) / 1200) / laws.BLOCK_SECONDS


@kernel
def _cycles_per_block(cents: float) -> float:
    return 8.176 * math.exp2(_within(cents, -16000.0, 4500.0) / 1200) * laws.BLOCK_SECONDS


@kernel
def _source(operator: int, key: int, velocity: int) -> float:
    """A modulator source's value (SoundFont 2.04, section 8.2)."""
    controller, falling, bipolar, curve = operator & 0x7F, operator & 0x100, operator & 0x200, operator >> 10
    if controller == 0:
        return 1.0
    x = (velocity if controller == 2 else key) / 127
    x = 1 - x if falling else x
    if curve == 3:  # switch
        return 1.0 if x >= 0.5 else -1.0 if bipolar else 0.0
    x = 2 * x - 1 if bipolar else x
    size = abs(x)
    if curve == 1:  # concave
        size = min(-math.log10(max(1 - size, 1e-9)) * 40 / 96, 1.0)
    elif curve == 2:  # convex
        size = max(1 + math.log10(max(size, 1e-9)) * 40 / 96, 0.0)
    return math.copysign(size, x)


@kernel
def start_voice(generator: Record, voice: Record, zone: Record, note: Record, key: int, velocity: int) -> None:
    key = zone.fixed_key if zone.fixed_key >= 0 else key
    velocity = zone.fixed_velocity if zone.fixed_velocity >= 0 else velocity
    generator.zone = zone.settings
    for index in range(zone.modulator_count):
        modulator = zone.modulators[index]
        softened = note.soft and (modulator.target == _CUTOFF or modulator.target == _MOD_ENV_TO_CUTOFF)
        seen = max(velocity - 32, 1) if softened else velocity
        amount = modulator.amount * _source(modulator.source, key, seen) * _source(modulator.amount_source, key, seen)
        floats_of(generator.zone)[modulator.target] += abs(amount) if modulator.absolute else amount
    settings = generator.zone

    play_wave(voice, zone.wave)
    voice.position = int(_within(settings.start, 0.0, zone.wave.end - 1.0))
    voice.scale_tuning = settings.scale_tuning
    voice.own_pitch = settings.tune + (key - zone.root_key) * settings.scale_tuning
    voice.own_pan = _within(settings.pan / 500, -1.0, 1.0)

    # The format takes half of the resonance off the level. An open filter cannot ring, so only that is heard of it.
    resonance = _within(settings.resonance, 0.0, 960.0)
    voice.own_cutoff = _within(settings.cutoff, 1500.0, 13500.0)
    voice.own_damping = max(laws.FLAT_DAMPING * math.exp2(-resonance / 60.206), _LEAST_DAMPING)
    octaves = (laws.DRUM_VELOCITY_OCTAVES if note.is_drum else laws.VELOCITY_OCTAVES)[velocity] * zone.velocity_depth
    gain = math.exp2(-max(octaves + (settings.attenuation + resonance / 2) / 60.206, -5.0))
    voice.own_gain = gain * laws.OUTPUT_LEVEL / FULL_SCALE
    voice.silence = _within(2.0**-10 / gain, 2.0**-10, 2.0**-8)  # -60 dB, or for a soft note the chip's -48

    _start_envelopes(voice, settings, 60 - key)
    _start_lfos(voice, settings)


@kernel
def _start_envelopes(voice: Record, settings: Record, keys_below_c: int) -> None:
    voice.delay = math.floor(_blocks(settings.vol_env_delay))
    voice.own_attack = _blocks(settings.vol_env_attack)
    voice.own_hold = _blocks(settings.vol_env_hold + keys_below_c * settings.key_to_vol_env_hold)
    voice.own_decay = laws.FULL_FALL / _blocks(settings.vol_env_decay + keys_below_c * settings.key_to_vol_env_decay)
    voice.own_sustain = _within(settings.vol_env_sustain, 0.0, 1440.0) / 60.206
    voice.own_release = laws.FULL_FALL / _blocks(settings.vol_env_release)

    attack = _blocks(settings.mod_env_attack)
    hold = _blocks(settings.mod_env_hold + keys_below_c * settings.key_to_mod_env_hold)
    voice.mod_delay = math.floor(_blocks(settings.mod_env_delay))
    voice.own_mod_attack, voice.own_mod_hold, voice.mod_rise_rate = attack, hold, 1 / attack
    voice.mod_decay_age = voice.mod_delay + attack + hold
    voice.own_mod_decay = 1 / _blocks(settings.mod_env_decay + keys_below_c * settings.key_to_mod_env_decay)
    voice.mod_sustain = _within(settings.mod_env_sustain / 1000, 0.0, 1.0)
    voice.own_mod_release = 1 / _blocks(settings.mod_env_release)
    voice.mod_env_to_pitch = _within(settings.mod_env_to_pitch, -12000.0, 12000.0)
    voice.mod_env_to_cutoff = _within(settings.mod_env_to_cutoff, -12000.0, 12000.0)


@kernel
def _start_lfos(voice: Record, settings: Record) -> None:
    """XG's vibrato settings act on whichever LFO gives the zone its vibrato, or else on a neutral one."""
    voice.mod_lfo_rate = _cycles_per_block(settings.mod_lfo_frequency)
    voice.mod_lfo_delay = _blocks(settings.mod_lfo_delay)
    voice.mod_lfo_to_cutoff = _within(settings.mod_lfo_to_cutoff, -12000.0, 12000.0)
    voice.mod_lfo_to_volume = _within(settings.mod_lfo_to_volume, -240.0, 240.0) / 60.206
    mod_lfo_to_pitch = _within(settings.mod_lfo_to_pitch, -12000.0, 12000.0)
    if settings.vib_lfo_to_pitch != 0:
        voice.own_vibrato = _within(settings.vib_lfo_to_pitch, -12000.0, 12000.0)
        voice.own_vibrato_rate = _cycles_per_block(settings.vib_lfo_frequency)
        voice.own_vibrato_delay = _blocks(settings.vib_lfo_delay)
        voice.mod_lfo_to_pitch = mod_lfo_to_pitch
    elif mod_lfo_to_pitch != 0:
        voice.own_vibrato = mod_lfo_to_pitch
        voice.own_vibrato_rate, voice.own_vibrato_delay = voice.mod_lfo_rate, voice.mod_lfo_delay
    else:
        voice.own_vibrato_rate = laws.NEUTRAL_LFO_RATE
