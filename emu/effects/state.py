"""The effect DSP's state. Each field that a saved state keeps is declared here, with its bounds."""

import functools

import numpy as np

from emu.kernel.records import bounded, floats, ints, record
from emu.memory.buses import INSERTS
from emu.memory.catalogues.effect_types import BLOCKS, Kind, all_effect_types
from emu.memory.models import BLOCK_FRAMES, LARGEST, Model

F, N = np.float32, np.int32

RUNAWAY = 1e6
"""No effect that is working gives this much: 120 dB over full scale."""
CEILING = 16.0
"""What a delay line holds is clipped here, far above any music, so that no loop can run away."""
RETURNS = ("reverb", "chorus", "variation")


def stem_count(model: Model) -> int:
    """Its parts, the A/D inputs whether it has them or not, and the returns."""
    return model.parts + LARGEST.ad_parts + len(RETURNS)


STEMS = stem_count(LARGEST)


def _zeros(*names: str) -> dict[str, float]:
    return dict.fromkeys(" ".join(names).split(), 0)


# The value of each setting where a type has no parameter for it. The names are those in effect_parameters.tsv.
# A new one must be neutral at 0, which is how it reads from an older saved state.
GLIDING = _zeros(
    "lfo_hz depth am_depth pan_depth rear_depth squareness phase_offset analog_feel",  # modulation
    "feedback feedback2 diffusion density liveness second_level delay_mix",  # reverbs and delays
    "drive mix_level low_db mid_db high_db body_db threshold_db low_adjust high_adjust",  # drives and tone
    "semitones cents1 cents2 level1 level2 carrier_hz carrier_fine",  # pitch
    "horn_depth horn_hz fast_hz fast_horn_hz",  # rotaries
    "sensitivity cutoff_offset level_offset dyna_threshold release_curve downward",  # wahs and followers
    "bands_on low_level mid_level high_level low_mute mid_mute high_mute",  # bands
    "speed input_level gate aeg_min_level divide_min_level word_length bit_assign output_db delay_offset",
    "click_level noise_level noise_tone dry_to_noise dry_level dry_lpf_hz",  # turntable
) | {
    "dry_wet": 127,
    "balance": 64,
    "pan1": 64,
    "pan2": 64,
    "output_level": 50,
    "edge": 120,
    "resonance": 1,
    "hpf_hz": 20,
    "lpf_hz": 20000,
    "speaker_hz": 20000,
    "low_hz": 200,
    "mid_hz": 1800,
    "mid_q": 1,
    "high_hz": 4000,
    "corner_hz": 800,
    "time_s": 1,
    "high_damp": 1,
    "phase_degrees": 180,
    "stereo_input": 1,
    "ratio": 1,
}
"""These move smoothly to a new value."""
STEPPING = _zeros(
    "delay1_ms delay2_ms delay3_ms delay4_ms room_size width_m height_m depth_m wall_vary",
    "beats1 beats2 lag_ms spread_ms phase_reset aeg_type hold_frames rotor_time horn_time fast vowel",
) | {"attack_ms": 2, "release_ms": 170}
"""These jump, and the algorithm hides it."""
SWITCHING = _zeros(
    "shape driven wah by_touch stereo_drive long_lines",  # fixed by the type
    "reflection_type input_select inverse pan_direction stages amp_type device",
    "lfo_wave filter_type compressor_type pan_type",
)
"""These change while the effect is faded out for a moment."""
NEUTRAL = GLIDING | STEPPING | SWITCHING


@functools.cache
def setting_ranges(kind: Kind) -> dict[str, tuple[float, float]]:
    """The least and the most of each setting that a kind of effect gives a value to."""
    ranges = {name: (value, value) for name, value in kind.fixed.items()}
    for each in kind.parameters.values():
        ends = each.value(each.low), each.value(each.high)
        ranges[each.setting] = min(ends), max(ends)
    return ranges


def _settings() -> np.dtype:
    """Each may be what any type can give, or 0 in a unit that has never run."""
    values = {name: [0, value] for name, value in NEUTRAL.items()}
    for effect in all_effect_types():
        for name, ends in setting_ranges(effect.kind).items():
            values[name] += ends
    for name in ("lfo_hz", "delay1_ms", "delay2_ms", "delay3_ms", "delay4_ms"):  # the tempo types work these out
        values[name] += (-1e4, 1e4)
    return np.dtype([(name, floats(min(each), max(each))) for name, each in values.items()])


SETTINGS = _settings()

_LOUDEST, _LONGEST = 1000 * RUNAWAY, 1 << 20  # a line is indexed modulo its length, so any delay is safe
SIGNAL, _GAIN, _FRACTION = floats(-_LOUDEST, _LOUDEST), floats(-100, 100), floats(0, 1)
_FLAG, _FRAMES, _DECIBELS = ints(0, 1), ints(-_LONGEST, _LONGEST), floats(-400, 400)
_COEFFICIENTS, _CYCLES = (bounded(np.float64, -1000, 1000), 5), bounded(np.float64, 0, 1e12)
_DELAY, _TYPE = bounded(np.float64, 0, _LONGEST), ints(0, len(all_effect_types()) - 1)
STEREO, _SIDES = (SIGNAL, (2, BLOCK_FRAMES)), (SIGNAL, 2)

BIQUAD = record(
    wanted=_COEFFICIENTS,  # b0, b1, b2, a1 and a2
    now=_COEFFICIENTS,
    past=(bounded(np.float64, -_LOUDEST, _LOUDEST), (2, 4)),  # for each side, the last two inputs and two outputs
    on=_FLAG,
    designed=_FLAG,
    moving=_FLAG,  # `now` is not yet `wanted`
)
TAP = record(
    delay=_FRAMES,
    old_delay=_FRAMES,
    fading=_FRACTION,
    gain=_GAIN,
    damping=_FRACTION,  # the share of the frame before
    wanted_delay=_FRAMES,
    wanted_gain=_GAIN,
    wanted_damping=_FRACTION,
    moving=_FLAG,  # it may not be where it is wanted
)
SWEEP = record(delay=floats(-_LONGEST, _LONGEST), gain=_GAIN)
RAMP = record(last=floats(-1e7, 1e7))
"""A value that runs in a straight line through each block, as the last block left it."""
_ALL_PASS = record(gain=_FRACTION, amount=_FRACTION)

MEMORY_FRAMES = 132096
COMBS = 6
EARLY_TAPS = 7
HISTORY = 16
CLIPPER_ROWS = 9

_WORK = record(
    # For any algorithm
    position=ints(0, 0xFFFFFF),  # where the delay lines are written
    random=ints(0, 2**31 - 1),
    lfo=record(phase=_CYCLES),
    level=RAMP,
    direct_level=RAMP,
    side_gains=(RAMP, 2),
    feedback=(RAMP, 2),
    sweeps=(SWEEP, (2, 2)),  # on each side
    loops=(TAP, 2),  # that feed back on each side
    resonant=BIQUAD,
    low_pass=BIQUAD,
    high_pass=BIQUAD,
    peak=BIQUAD,
    tone=record(band=BIQUAD, low=BIQUAD, mid=BIQUAD, high=BIQUAD),
    # For one family
    reverb=record(
        combs=(record(loop=TAP, input=RAMP, wanted_input=_FRACTION, taps=(TAP, 2)), COMBS),
        early=(TAP, (2, EARLY_TAPS)),
        tail=TAP,
        all_passes=(_ALL_PASS, 6),
        all_pass_gains=(_FRACTION, 4),
    ),
    delay=record(first=(TAP, 2), second=(TAP, 2)),
    chorus=record(loops=(SWEEP, 2)),
    rotary=record(rotors=(record(phase=_CYCLES), 2), hertz=(RAMP, 2)),
    phaser=record(stages=(SIGNAL, (12, 2)), coefficients=(RAMP, 2), output=_SIDES, apart=RAMP),
    clipper=record(
        oversampling=(floats(-1e6 * _LOUDEST, 1e6 * _LOUDEST), (2 * CLIPPER_ROWS, HISTORY + BLOCK_FRAMES)),
        dry_taps=(TAP, 2),
        drive=RAMP,
        gate=RAMP,
        openness=floats(0, 2),
        band=BIQUAD,
        clean=RAMP,
        clipped=RAMP,
        output=RAMP,
        speaker=record(high_pass=BIQUAD, peak=BIQUAD, low_pass=BIQUAD, body=BIQUAD),
    ),
    wah=record(band=_SIDES, low=_SIDES, tangent=RAMP),
    pitch=record(shifters=(record(delay=_DELAY, old_delay=_DELAY, fading=_FRACTION), 2), gains=(RAMP, (2, 2))),
    dynamics=record(envelope=floats(0, _LOUDEST), reduction_db=_DECIBELS, gain=RAMP, followed=_FRACTION),
    carrier=record(phase=_CYCLES, hertz=RAMP),
    swept=record(
        low=_SIDES,
        wanders=(record(phase=_FRACTION, start=_FRACTION, end=_FRACTION), 2),  # the Random wave, on each side
        swing=record(phase=_CYCLES),
        depth=RAMP,
        delay=RAMP,
    ),
    bands=record(
        low_passes=(BIQUAD, (2, 2)),  # two in a row at each crossover
        high_passes=(BIQUAD, (2, 2)),
        compressors=(record(envelope=floats(0, _LOUDEST), reduction_db=_DECIBELS), 3),
        gains=(RAMP, 3),
        formants=(BIQUAD, 3),
        formants_hz=(floats(0, 20000), 3),
    ),
    lo_fi=record(held=_SIDES, frames_left=_FRAMES, delays=_SIDES, noise=_SIDES),
)

UNIT = record(
    memory=(floats(-CEILING, CEILING), MEMORY_FRAMES),  # the delay lines, laid out by the algorithm
    dry=STEREO,
    wet=STEREO,
    spare=STEREO,
    band=STEREO,
    tapped=(SIGNAL, BLOCK_FRAMES),
    work=_WORK,  # zeroed with the memory
    settings=SETTINGS,
    targets=SETTINGS,
    data=(ints(-(1 << 20), 1 << 20), 16),  # the parameters that `targets` came from
    type=_TYPE,  # the index in `all_effect_types()` of what runs
    wanted_type=_TYPE,
    inserted=_FLAG,  # in a part, and not a System effect
    must_clear=_FLAG,
    awake=_FLAG,
    quiet_blocks=ints(0, 1 << 20),
    moving=_FLAG,  # the settings are not at their targets
    fresh=_FLAG,  # nothing has run since it was cleared, so nothing need be ramped
    fade=_FRACTION,
    dry_gain=_FRACTION,
    wet_gain=_FRACTION,
    beat_ms=floats(0, 1e4),
    beats=_CYCLES,  # the song's position at this block
    struck=_FLAG,  # whether a key that feeds it was struck just before this block
)

GAIN = record(now=floats(-4, 4), target=floats(-4, 4))
_EQ_BAND = record(gain_db=floats(-12, 12), hertz=floats(0, 20000), q=floats(0, 12), peaking=_FRACTION)

STATE = record(
    reverb=UNIT,
    chorus=UNIT,
    inserts=(UNIT, INSERTS),  # the last is the variation block, in either connection
    sends=(GAIN, (INSERTS + len(RETURNS), 8)),
    master=GAIN,
    multi_eq=(BIQUAD, (STEMS + 1, 5)),  # the row after the model's stems is the mix's
    eq_bands=(_EQ_BAND, 5),
    resets=ints(0, 1 << 16),
    started=_FLAG,
    beats=_CYCLES,
    marks=ints(0, 127),
)
"""What a saved state keeps."""

DSP = record(
    output=np.int64,  # the address of the mix's first frame. Each stem follows it, a row further on.
    row_bytes=np.int64,
    returns=(F, (len(RETURNS), 2, BLOCK_FRAMES)),
    reverb_input=STEREO,
    state=STATE,
    types=(np.int8, (len(BLOCKS), 128 * 128)),  # this model's index for each block and type code
    data=(N, 16),
    stems=N,
    insertions=N,
    eq_moving=N,  # the Multi EQ may not be at its settings
    has_attenuator=N,  # on a model without, its byte is spare and may hold anything
)
