"""The tone generator's state. Times are in blocks, pitches and cutoffs in cents, and falls in octaves (6.02 dB)."""

import numpy as np

from emu.kernel.records import LANES, bounded, floats, ints, lane_record, record
from emu.memory.buses import MAX_BLOCKS, ROWS
from emu.memory.catalogues.sounds import MAX_SOUNDS
from emu.memory.layout import PAGES
from emu.memory.models import BLOCK_FRAMES, LARGEST, MAX_POLYPHONY
from emu.memory.xg_map import DRUM_NOTES
from emu.waves.zones import MAX_STEP, ZONE_SETTINGS

MAX_NOTES = 2 * MAX_POLYPHONY  # a note that is cut frees its elements at once, but takes a moment to fade
MAX_VOICES = 4 * MAX_POLYPHONY

PHASE_BITS = 15
"""The chip's, between two frames of a wave."""
STEP_UNIT = LANES << PHASE_BITS
"""One frame, in a voice's `step` and `fraction`. Eight steps are a whole number of units of phase, and a block of the
longest steps must fit in 31 bits."""

FREE, DOWN, HELD, RELEASED, CUT = range(5)
"""A note's state. HELD is by a pedal."""

F, N = np.float32, np.int32

_FULL_SCALE = 2.0**30  # of a voice's signal
_FLAG, _DATA, _INDEX, _SERIAL = ints(0, 1), ints(0, 127), ints(0, 2**31 - 1), bounded(np.int64, 0, 2**62)
_FRACTION, _LEVEL, _DAMPING, _SHELF_GAIN = floats(0, 1), floats(0, 32), floats(0.01, 2), floats(-1, 4)
_BLOCKS, _RATE, _CENTS, _DEPTH = floats(0, 1e7), floats(0, 1e6), floats(-1e6, 1e6), floats(-1e5, 1e5)
_SIGNAL = floats(-1024 * _FULL_SCALE, 1024 * _FULL_SCALE)

NOTE = record(
    setup=PAGES["drum"],  # a drum's copy of its page of the Drum Setup
    serial=_SERIAL,  # its place in the order of striking
    state=ints(FREE, CUT),
    part=ints(0, LARGEST.parts - 1),
    key=_DATA,
    velocity=_DATA,
    sound=ints(0, MAX_SOUNDS - 1),
    elements=ints(1, MAX_POLYPHONY),
    voices=ints(1, MAX_VOICES),
    is_drum=_FLAG,
    setup_page=ints(-1, len(DRUM_NOTES) * LARGEST.drum_setups - 1),  # which page `setup` follows, or -1
    default_level=floats(32, 127),
    damper=_DATA,  # the pedals that hold it
    sostenuto=_DATA,
    soft=_FLAG,
    first_shift=ints(-128, 128),  # the semitones of transposition when it was struck
    shift=ints(-128, 128),  # and now
    random_pan=_DATA,
    level=floats(0, 2),  # of its loudest voice's envelope, as last measured for stealing
)

VOICE = lane_record(
    # Oscillator
    position=_INDEX,  # in whole frames of the wave
    fraction=ints(0, STEP_UNIT - 1),
    address=np.int64,  # these two have no bounds, since no saved state keeps them
    low_address=np.int64,
    end=_INDEX,
    loop_length=_INDEX,
    step=ints(0, MAX_STEP * STEP_UNIT),
    note=ints(0, MAX_NOTES - 1),
    zone=_INDEX,
    on_release_wave=_FLAG,
    # What the zone asks for
    own_pitch=floats(-1e9, 1e9),
    scale_tuning=floats(-1e9, 1e9),
    own_gain=floats(0, 128 / _FULL_SCALE),
    own_pan=floats(-1, 1),
    own_cutoff=_CENTS,
    own_damping=_DAMPING,
    own_attack=floats(0.1, 1e7),
    own_hold=_BLOCKS,
    own_decay=_RATE,
    own_sustain=_LEVEL,
    own_release=_RATE,
    own_mod_attack=_BLOCKS,
    own_mod_hold=_BLOCKS,
    own_mod_decay=_RATE,
    own_mod_release=_RATE,
    own_vibrato=_DEPTH,
    own_vibrato_rate=_FRACTION,
    own_vibrato_delay=_BLOCKS,
    # Amplitude EG: level = rise * 2 ** -fall
    age=_BLOCKS,
    delay=_BLOCKS,
    rise=_FRACTION,
    rise_rate=_RATE,
    peak_age=_BLOCKS,  # blocks since the attack ended
    hold=_BLOCKS,
    fall=_LEVEL,
    decay1_rate=_RATE,
    decay2_rate=_RATE,
    sustain=_LEVEL,
    early_sustain_rate=_RATE,  # during the first decay
    sustain_rate=_RATE,
    release_rate=_RATE,  # 0 while the key is down
    silence=_FRACTION,  # the envelope level at which it ends
    envelope=floats(0, 2),
    level=_LEVEL,  # with the tremolo; 0 in its last block
    ending=_FRACTION,  # whether this is its last block
    # The zone's modulation envelope: rise - fall, both from 0 to 1
    mod_delay=_BLOCKS,
    mod_rise=_FRACTION,
    mod_rise_rate=_RATE,
    mod_decay_age=_BLOCKS,
    mod_fall=_FRACTION,
    mod_fall_rate=_RATE,
    mod_sustain=_FRACTION,
    mod_env_to_pitch=_DEPTH,
    mod_env_to_cutoff=_DEPTH,
    # The zone's modulation LFO
    mod_lfo_phase=floats(-1e5, 1e5),
    mod_lfo_rate=_FRACTION,
    mod_lfo_delay=_BLOCKS,
    mod_lfo_to_pitch=_DEPTH,
    mod_lfo_to_cutoff=_DEPTH,
    mod_lfo_to_volume=floats(-4, 4),
    # The LFO that XG controls
    lfo_phase=floats(-1e5, 1e5),
    lfo_rate=_FRACTION,
    vibrato_delay=_BLOCKS,
    vibrato=_DEPTH,
    pmod=floats(0, 1e4),
    fmod=floats(0, 1e4),
    amod=_LEVEL,
    # Pitch
    tuning=_CENTS,
    tuning_target=_CENTS,
    glide=floats(-1e9, 1e9),
    glide_rate=_RATE,
    pitch_eg=_CENTS,
    pitch_eg_target=_CENTS,
    pitch_eg_rate=_RATE,
    # Filter
    cutoff=_CENTS,
    cutoff_target=_CENTS,
    damping=_DAMPING,
    damping_target=_DAMPING,
    cutoff_limit=_CENTS,  # that no sweep passes
    swept_cutoff=_CENTS,  # with the envelope and the LFOs
    band=_SIGNAL,
    low=_SIGNAL,
    # The MU90's EQ and high-pass filter
    eq_on=_FLAG,
    bass_gain=_SHELF_GAIN,
    bass_gain_target=_SHELF_GAIN,
    bass_k=_FRACTION,
    bass=_SIGNAL,
    treble_gain=_SHELF_GAIN,
    treble_gain_target=_SHELF_GAIN,
    treble_k=_FRACTION,
    treble=_SIGNAL,
    hpf_k=_FRACTION,
    hpf1=_SIGNAL,
    hpf2=_SIGNAL,
)


def _routes(most: float) -> np.dtype:
    gains = floats(-most, most), LANES  # one lane for each of the buses up to VARIATION's right
    return record(
        target=gains,
        gain=gains,
        start=gains,  # the gain before this block's step
        level=_LEVEL,  # at the end of the last block
        dry_row=ints(0, ROWS - 2),  # where lanes 0 and 1 really go
    )


# The filters that have work in this block, packed together.
FILTERS = lane_record(voice=N, cutoff=F, damping=F, k=F, keep=F, band=F, low=F)

# The controller matrix, summed.
MATRIX = record(pitch=F, filter=F, amplitude=F, pmod=F, fmod=F, amod=F)

STATE = record(
    groups=(VOICE, MAX_VOICES // LANES),
    routes=(_routes(4096 / _FULL_SCALE), MAX_VOICES),
    ad_routes=(_routes(8), LARGEST.ad_parts),
    notes=(NOTE, MAX_NOTES),
    voice_count=ints(0, MAX_VOICES),
    note_limit=ints(0, MAX_NOTES),  # every note from here on is free
    elements=ints(0, MAX_POLYPHONY),
    serial=_SERIAL,
    random=ints(0, 255),
)
"""What a saved state keeps."""

SOUND = record(defaults=PAGES["drum"], zones=np.int64, zone_count=N, elements=N, is_drum=N, kit=(N, 2), loaded=N)
"""`kit` is a drum's bank MSB and program."""

_SEEN = record(
    part=PAGES["part"], extension=PAGES["part_extension"], controllers=PAGES["controllers"], keys=PAGES["key_pressure"]
)

GENERATOR = record(
    rows=(F, (MAX_VOICES + 1, BLOCK_FRAMES)),  # each voice's audio, and a row for the filter's spare lanes
    filters=(FILTERS, MAX_VOICES // LANES),
    input=(F, (LARGEST.ad_parts, MAX_BLOCKS * BLOCK_FRAMES)),
    state=STATE,
    sounds=(SOUND, MAX_SOUNDS),
    seen=(_SEEN, LARGEST.parts),  # the pages as last read, to tell when the voices' settings are stale
    seen_shared=(np.int64, (5, 16)),
    seen_inserted=(N, LARGEST.insertions),  # the part that each insertion block is in
    matrices=(MATRIX, LARGEST.parts + 1),  # the last is for a key with pressure on it
    usage=(N, LARGEST.parts),
    reserves=(N, LARGEST.parts),
    zone=ZONE_SETTINGS,  # of the zone being started, for its modulators to move
    polyphony=N,
    stolen=np.int64,  # notes that lost their elements before they had died away, or got none
    resonance_scale=F,
    parts=N,
    ad_parts=N,
    has_ad_mute=N,  # on a model without, its byte is spare and may hold anything
    cubic=N,
)
