"""What the wave ROM hands the tone generator: a sound is an array of zones, each of which points at a wave.

A wave is int16 frames with `LEAD` frames before the first and `PADDING` after the last (or after the loop's end,
where they continue the loop). The oscillator can therefore read a whole block without checking for the end.
"""

import attrs
import numpy as np

from emu.kernel.records import record

MAX_STEP = 32
"""The most frames of a wave that one output frame may advance."""
LEAD = 1
PADDING = 64 * MAX_STEP + 32
MAX_MODULATORS = 16

SETTINGS = (
    "start",  # frames to skip
    "tune",  # cents at the root key, with the ratio of the wave's rate to the output's folded in
    "scale_tuning",  # cents per key
    "attenuation",  # centibels, as heard; negative is louder
    "pan",  # -500 (left) to 500
    "cutoff",  # absolute cents; 13500 is open
    "resonance",  # centibels
    *("mod_lfo_delay", "mod_lfo_frequency", "mod_lfo_to_pitch", "mod_lfo_to_cutoff", "mod_lfo_to_volume"),
    *("vib_lfo_delay", "vib_lfo_frequency", "vib_lfo_to_pitch"),
    *("mod_env_delay", "mod_env_attack", "mod_env_hold", "mod_env_decay", "mod_env_sustain", "mod_env_release"),
    *("key_to_mod_env_hold", "key_to_mod_env_decay", "mod_env_to_pitch", "mod_env_to_cutoff"),
    *("vol_env_delay", "vol_env_attack", "vol_env_hold", "vol_env_decay", "vol_env_sustain", "vol_env_release"),
    *("key_to_vol_env_hold", "key_to_vol_env_decay"),
)
"""What a modulator can move. Those without a comment are the SoundFont generators of that name, in their units. The
tone generator clamps each to its legal range after the modulators have acted."""

ZONE_SETTINGS = np.dtype([(name, np.float32) for name in SETTINGS])

MODULATOR = record(
    amount=np.float32,  # in the unit of the target
    source=np.int32,  # SoundFont source operators whose controller is none, velocity or key
    amount_source=np.int32,
    target=np.int8,  # an index into SETTINGS
    absolute=np.int8,  # the absolute-value transform
)

WAVE = record(
    address=np.int64,  # of the int16 array, lead included; 0 for no wave
    low_address=np.int64,  # of a like array with the low bytes (0-255) of 24-bit frames, or 0
    end=np.int32,  # frames, without lead and padding; a looped wave ends where its loop does
    loop_length=np.int32,  # 0 for no loop
)

ZONE = record(
    settings=ZONE_SETTINGS,
    wave=WAVE,
    release_wave=WAVE,  # the same frames unlooped, where the loop lasts only while the key is down
    modulators=(MODULATOR, MAX_MODULATORS),
    modulator_count=np.int8,
    key_low=np.int8,
    key_high=np.int8,
    velocity_low=np.int8,
    velocity_high=np.int8,
    root_key=np.int8,
    fixed_key=np.int8,  # the key that pitch and key scaling see in place of the one played, or -1
    fixed_velocity=np.int8,  # likewise
    velocity_depth=np.float32,  # scales the XG velocity law, in dB: 1 unless the font overrides its default modulator
)


@attrs.frozen(eq=False)
class Sound:
    """One voice or one drum key, ready to play."""

    zones: np.ndarray  # of ZONE
    waves: tuple[object, ...]  # keeps alive what the zones point at
