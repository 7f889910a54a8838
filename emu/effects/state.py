"""The effect DSP's state."""

import numpy as np

from emu.kernel.records import record
from emu.memory.buses import INSERTS
from emu.memory.catalogues.effect_types import BLOCKS
from emu.memory.models import BLOCK_FRAMES, LARGEST, Model

F, N = np.float32, np.int32

RUNAWAY = 1e6
"""No effect that is working gives this much: 120 dB over full scale."""
RETURNS = ("reverb", "chorus", "variation")


def stem_count(model: Model) -> int:
    """Its parts, the A/D inputs whether it has them or not, and the returns."""
    return model.parts + LARGEST.ad_parts + len(RETURNS)


STEMS = stem_count(LARGEST)

# The value of each setting where a type has no parameter for it. The names are those in `effect_parameters`.
# A new one must be neutral at 0, which is how it reads from an older saved state.
GLIDING = {
    **dict.fromkeys(("depth", "depth2", "feedback", "feedback2", "offset", "diffusion", "density", "drive"), 0),
    **dict.fromkeys(("low_db", "mid_db", "high_db", "body_db", "level1", "level2", "lfo_hz", "liveness"), 0),
    **dict.fromkeys(("semitones", "cents1", "cents2", "threshold_db"), 0),
    **dict.fromkeys(("level3", "mute1", "mute2", "mute3", "curve", "downward", "gate", "rate"), 0),
    **dict.fromkeys(("horn_hz", "fast_hz", "fast_horn_hz", "carrier_hz", "dry_lpf_hz"), 0),
    "dry_wet": 127,
    "balance": 64,
    "pan1": 64,
    "pan2": 64,
    "output_level": 50,
    "edge": 120,
    "resonance": 1,
    "hpf_hz": 20,
    "lpf_hz": 20000,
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
STEPPING = {
    **dict.fromkeys(("delay1_ms", "delay2_ms", "delay3_ms", "delay4_ms", "room_size", "wall_vary"), 0),
    **dict.fromkeys(("beats1", "beats2", "lag_ms", "spread_ms", "phase_reset", "pattern", "hold_frames"), 0),
    **dict.fromkeys(("rotor_time", "horn_time", "fast", "vowel"), 0),
    "width_m": 0,
    "height_m": 0,
    "depth_m": 0,
    "attack_ms": 2,
    "release_ms": 170,
}
"""These jump, and the algorithm hides it."""
SWITCHING = dict.fromkeys(("shape", "choice", "stages", "device", "driven", "wah", "stereo_drive", "long_lines"), 0)
"""These change while the effect is faded out for a moment."""
NEUTRAL = GLIDING | STEPPING | SWITCHING

SETTINGS = np.dtype([(name, F) for name in NEUTRAL])

STEREO = (F, (2, BLOCK_FRAMES))

BIQUAD = record(
    wanted=(np.float64, 5),  # b0, b1, b2, a1 and a2
    now=(np.float64, 5),
    past=(np.float64, (2, 4)),  # for each side, the last two inputs and the last two outputs
    on=N,
    designed=N,
    moving=N,  # `now` is not yet `wanted`
)
TAP = record(delay=N, old_delay=N, fading=F, gain=F, damping=F, reach=N, wanted_delay=N, wanted_gain=F, low=F, follow=F)
SWEEP = record(delay=F, gain=F)
SHIFTER = record(delay=np.float64, old_delay=np.float64, fading=F)

MEMORY_FRAMES = 132096
TANK_LINES = 16
HISTORY = 16
CLIPPER_ROWS = 9

_WORK = record(
    tank=(F, (TANK_LINES, BLOCK_FRAMES)),
    oversampling=(F, (2 * CLIPPER_ROWS, HISTORY + BLOCK_FRAMES)),
    taps=(TAP, 40),
    sweeps=(SWEEP, 8),
    shifters=(SHIFTER, 2),
    tone=(BIQUAD, 4),
    filters=(BIQUAD, 8),
    stages=(F, (12, 2)),
    blends=(F, (8, 2)),  # each all-pass's gain and amount, as the last block left them
    gains=(F, 8),  # each ramped gain, as the last block left it
    phases=(np.float64, 2),
    envelope=F,
    reduction_db=F,
    followed=F,  # how far the input's level has swept a Dynamic type
    held_frames=N,  # until Lo-Fi takes its next sample
    random=N,
    position=N,  # where the delay lines are written
)

UNIT = record(
    memory=(F, MEMORY_FRAMES),  # the delay lines, laid out by the algorithm
    dry=STEREO,
    wet=STEREO,
    spare=STEREO,
    work=_WORK,  # zeroed with the memory
    settings=SETTINGS,
    targets=SETTINGS,
    data=(N, 16),  # the parameters that `targets` came from
    type=N,  # the index in `all_effect_types()` of what runs
    wanted_type=N,
    must_clear=N,
    awake=N,
    quiet_blocks=N,
    moving=N,  # the settings are not at their targets
    fresh=N,  # nothing has run since it was cleared, so nothing need be ramped
    fade=F,
    dry_gain=F,
    wet_gain=F,
    beat_ms=F,
    beats=np.float64,  # the song's position at this block
    struck=N,  # whether a key that feeds it was struck just before this block
)

GAIN = record(now=F, target=F)

STATE = record(
    reverb=UNIT,
    chorus=UNIT,
    inserts=(UNIT, INSERTS),  # the last is the variation block, in either connection
    sends=(GAIN, (INSERTS + len(RETURNS), 8)),
    master=GAIN,
    multi_eq=(BIQUAD, (STEMS + 1, 5)),  # the row after the model's stems is the mix's
    eq_settings=(F, (5, 4)),
    resets=N,
    started=N,
    beats=np.float64,
    marks=N,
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
    chorus_width=F,
    has_attenuator=N,  # on a model without, its byte is spare and may hold anything
)
