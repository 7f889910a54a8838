"""The Effect Parameter List of the types that the MU2000 adds, in the terms of `effect_parameters`."""

from attrs import evolve

from emu.memory import units
from emu.memory import value_tables as tables
from emu.memory.catalogues import effect_parameters as base
from emu.memory.catalogues.effect_parameters import (
    DRIVE,
    DRIVE_LPF,
    DRY_WET,
    FEEDBACK,
    HIGH_DAMP,
    HPF,
    INPUT_MODE,
    LFO,
    LFO_DEPTH,
    LPF,
    OUTPUT_LEVEL,
    SHELVES,
    choice,
    delay,
    frequency,
    gain,
    numbered,
)
from emu.memory.catalogues.effect_parameters import EffectParameter as E
from emu.memory.models import MU2000

Parameters = dict[int, E]

_LONGEST = 10 * MU2000.longest_delay_ms
_END = {10: DRY_WET} | numbered(13, *SHELVES)


def _percent(label: str, setting: str, step: float = 0.01) -> E:
    return E(label, setting, 0, 100, step=step, show=lambda data: f"{data} %")


def _milliseconds(label: str, setting: str) -> E:
    return E(label, setting, 1, unit="ms", centre=64)


def _note_value(label: str, setting: str = "beats1", low: int = 0, high: int = 19) -> E:
    return E(label, setting, low, high, table=tables.NOTE_BEATS, show=units.choice(*tables.NOTE_NAMES))


def _switch(label: str, setting: str) -> E:
    return choice(label, setting, "Off", "On")


def lengthened(parameters: Parameters) -> Parameters:
    """The MU2000's delay lines are twice as long."""
    longer = {7150: _LONGEST, 3550: _LONGEST // 2}
    return {number: evolve(row, high=longer.get(row.high, row.high)) for number, row in parameters.items()}


TEMPO_DELAY = _END | numbered(1, _note_value("Delay Time"), FEEDBACK, HIGH_DAMP)
TEMPO_DELAY |= numbered(4, _milliseconds("L/R Diffusion", "spread_ms"), _milliseconds("Lag", "lag_ms"))
TEMPO_CROSS = _END | numbered(1, _note_value("L->R Delay"), _note_value("R->L Delay", "beats2"), FEEDBACK)
TEMPO_CROSS |= numbered(4, base.CROSS_DELAY[4], HIGH_DAMP, TEMPO_DELAY[5])

GM_FLANGER = base.FLANGER | {4: base.DELAY_OFFSET}
_TEMPO_LFO = {
    1: _note_value("LFO Period", low=5, high=21),
    5: choice("LFO Phase Reset", "phase_reset", "Off", "Key On", "Start"),
}
TEMPO_FLANGER = GM_FLANGER | _TEMPO_LFO
TEMPO_PHASER = {number: row for number, row in base.STEREO_PHASER.items() if number != 12} | _TEMPO_LFO
TEMPO_PHASER |= {11: E("Stage", "stages", 4, 12)}
V_FLANGER = base.FLANGER | numbered(
    3,
    choice("LFO Wave", "lfo_wave", "Triangle", "Sine", "Random"),
    E("Delay Offset", "delay1_ms", 0, 139, "ms", tables.FLANGER_DELAY_MS),
    E("Feedback Level", "feedback", 0, 200, centre=100, step=0.0099, show=units.signed("%", centre=100)),
)
V_FLANGER |= numbered(
    14,
    E("Modulation Phase", "phase_degrees", 0, 16, "deg", centre=8, step=22.5),
    *(HIGH_DAMP, E("Analog Feel", "analog_feel", 0, 10)),
)
AUTO_PAN = base.AUTO_PAN | {5: E("LFO Wave", "squareness", 0, 28), 15: INPUT_MODE}

AMP_SIMULATOR = {number: row for number, row in base.AMP_SIMULATOR.items() if number != 11}
AMP_SIMULATOR |= {2: choice("Amp Type", "amp_type", "Off", "Stack", "Combo", "Tube", "Crunch", "Hi Gain", "British")}
V_DISTORTION = {10: DRY_WET} | numbered(
    1,
    _percent("Overdrive", "drive", 1.27),
    evolve(choice("Device", "device", "Transistor", "Vintage Tube", "Dist 1", "Dist 2", "Fuzz"), centre=-1),
    evolve(
        choice("Speaker", "amp_type", "Flat", "Stack", "Combo", "Twin", "Radio", "Megaphone"), table=(0, 1, 2, 7, 8, 9)
    ),
    E("Presence", "high_db", 0, 20, centre=6, step=0.75, show=str),
    _percent("Output Level", "output_level", 1.27),
)

_DELAY_MIX = E("Delay Mix", "delay_mix")
_LOOP = (delay("Feedback Delay", "delay4_ms", _LONGEST), FEEDBACK)
_SIDES = (delay("Lch Delay", "delay1_ms", _LONGEST), delay("Rch Delay", "delay2_ms", _LONGEST))
_DRIVEN = (
    DRIVE,
    OUTPUT_LEVEL,
    gain("Distortion EQ Low Gain", "body_db"),
    gain("Distortion EQ Mid Gain", "mid_db"),
)
V_DISTORTION_DELAY = V_DISTORTION | numbered(6, *_SIDES, *_LOOP) | {11: _DELAY_MIX}
DISTORTION_DELAY = numbered(1, *_SIDES, *_LOOP, _DELAY_MIX, *_DRIVEN, DRY_WET)
_ONE_DELAY = numbered(1, delay("Delay Time", "delay1_ms", _LONGEST), FEEDBACK, _DELAY_MIX, *_DRIVEN) | {10: DRY_WET}
COMP_DISTORTION_DELAY = _ONE_DELAY | numbered(11, base.ATTACK, base.RELEASE, base.THRESHOLD, base.RATIO)
WAH_DISTORTION_DELAY = _ONE_DELAY | numbered(
    11, base.TOUCH_WAH[1], base.WAH_CUTOFF, base.RESONANCE, base.TOUCH_WAH_DISTORTION[16]
)

_BEFORE_ROTARY = numbered(14, DRIVE, DRIVE_LPF, OUTPUT_LEVEL)
DISTORTION_ROTARY = numbered(1, LFO, LFO_DEPTH) | numbered(6, *SHELVES, DRY_WET) | _BEFORE_ROTARY
AMP_ROTARY = DISTORTION_ROTARY | {3: base.AMP_SIMULATOR[2]}
DISTORTION_TWO_WAY = base.TWO_WAY_ROTARY | _BEFORE_ROTARY
AMP_TWO_WAY = DISTORTION_TWO_WAY | {13: base.AMP_SIMULATOR[2]}
DUAL_ROTOR = numbered(
    1,
    evolve(LFO, label="Rotor Speed Slow", high=63),
    evolve(LFO, label="Horn Speed Slow", setting="horn_hz", high=63),
    evolve(LFO, label="Rotor Speed Fast", setting="fast_hz", low=64),
    evolve(LFO, label="Horn Speed Fast", setting="fast_horn_hz", low=64),
    *(E("Rotor Slow-Fast Time", "rotor_time"), E("Horn Slow-Fast Time", "horn_time")),
    *(base.TWO_WAY_ROTARY[number] for number in (2, 3, 4)),
) | numbered(11, *SHELVES, base.TWO_WAY_ROTARY[12], choice("Speed Control", "fast", "Slow", "Fast"))

_SENSITIVITY, _LEVEL_OFFSET = base.TOUCH_WAH[1], E("Dyna Level Offset", "level_offset")
_FOLLOWER = (
    E("Attack Time", "attack_ms", unit="ms", table=tables.DYNA_ATTACK_MS),
    E("Release Time", "release_ms", unit="ms", table=tables.DYNA_RELEASE_MS),
    E("Release Curve", "release_curve"),
    choice("Direction", "downward", "Up", "Down"),
    E("Dyna Threshold Level", "dyna_threshold"),
)
DYNAMIC_FILTER = _END | numbered(
    1,
    choice("Filter Type", "filter_type", "LPF 12 dB", "LPF 18 dB", "LPF 24 dB", "HPF", "BPF", "BEF"),
    *(_SENSITIVITY, _LEVEL_OFFSET, E("Resonance", "resonance", centre=16), *_FOLLOWER),
)
DYNAMIC_FLANGER = _END | numbered(
    1,
    _SENSITIVITY,
    E("Delay Time Offset", "delay1_ms", unit="ms", table=tables.FLANGER_DELAY_MS),
    *(FEEDBACK, *_FOLLOWER, _LEVEL_OFFSET),
)
DYNAMIC_PHASER = (
    _END | numbered(1, _SENSITIVITY, _LEVEL_OFFSET, FEEDBACK, *_FOLLOWER) | {11: E("Stage", "stages", 4, 6)}
)
DYNAMIC_RING_MODULATOR = _END | numbered(1, _SENSITIVITY, HPF, LPF, *_FOLLOWER, _LEVEL_OFFSET)
RING_MODULATOR = _END | numbered(
    1,
    E("Carrier Frequency Coarse", "carrier_hz", unit="Hz", table=tables.CARRIER_HZ),
    E("Carrier Frequency Fine", "carrier_fine"),
    *(choice("LFO Wave", "lfo_wave", "Triangle", "Sine"), LFO_DEPTH, LFO, HPF, LPF),
)

_BANDS = ("Low", "Mid", "High")
MULTIBAND_COMPRESSOR = numbered(
    1,
    choice(
        *("Type", "compressor_type", "Normal", "Low", "Mid", "High", "Low/High", "Low/Mid", "Mid/High"),
        *("Full Bit", "Wild", "Attacky", "Low End", "Hard", "Basic"),
    ),
    E("Threshold Offset", "threshold_db", 32, 96, centre=64, step=0.5, show=units.signed()),
    *(E(f"{band} Gain Offset", f"{band.lower()}_level", 1, show=units.signed()) for band in _BANDS),
)
ISOLATOR = numbered(
    1,
    _switch("On/Off Switch", "bands_on"),
    *(E(f"{band} Level", f"{band.lower()}_level") for band in _BANDS),
    *(_switch(f"{band} Mute", f"{band.lower()}_mute") for band in _BANDS),
)
TALKING_MODULATOR = numbered(
    1, choice("Vowel", "vowel", *"aiueo"), E("Move Speed", "speed", 1, 62), DRIVE, OUTPUT_LEVEL
)
SLICE = _END | numbered(
    1,
    _note_value("Divide Type", low=5, high=11),
    _percent("Gate Time", "gate"),
    choice("Pan AEG Type", "aeg_type", *"ABCDE"),
    E("Pan AEG Min Level", "aeg_min_level"),
    E("Pan Depth", "pan_depth", 1, centre=64),
    E("Divide Min Level", "divide_min_level"),
    choice("Pan Type", "pan_type", *"ABCDEFGHIJ"),
    DRIVE,
    E("AEG Phase", "phase_degrees", 0, 15, step=22.5, show=lambda data: f"{data}/16"),
)

LO_FI = {10: DRY_WET, 15: INPUT_MODE} | numbered(
    1,
    E("Sampling Frequency", "hold_frames", centre=-1, show=lambda data: f"{44100 / (data + 1):.0f} Hz"),
    E("Word Length", "word_length", 1),
    E("Output Gain", "output_db", 0, 18, "dB", centre=6),
    frequency("LPF Cutoff", "corner_hz", 10, 60),
    choice("Filter Type", "filter_type", "Thru", "Power Bass", "Radio", "Telephone", "Clean", "Low"),
    evolve(base.RESONANCE, label="LPF Resonance"),
    E("Bit Assign", "bit_assign", 0, 6),
    evolve(_switch("Emphasis", "high_db"), step=6),
)
LOW_RESOLUTION = {10: DRY_WET} | numbered(
    1,
    E("Mod Depth", "depth"),
    E("Mod Delay Offset", "delay_offset", 1),
    base.feedback("Mod Feedback"),
    E("Resolution", "hold_frames", 0, 7, table=tuple(2**n for n in range(8)), show=lambda data: f"1/{2**data}"),
    E("Mod Mix Balance", "balance"),
    choice("Phase Inverse R", "inverse", "Off", "Wet", "Wet+Dry"),
)
TURNTABLE = numbered(
    1,
    *(E("Click Density", "density", 0, 5), E("Click Level", "click_level"), E("Noise Tone", "noise_tone", 0, 6)),
    *(evolve(LFO, label="Noise Mod Speed"), E("Noise Mod Depth", "depth"), E("Dry Send To Noise", "dry_to_noise")),
    *(frequency("Noise LPF Frequency", "corner_hz", 34, 60), evolve(base.RESONANCE, label="Noise LPF Q")),
    E("Noise Level", "noise_level"),
) | numbered(11, E("Dry Level", "dry_level"), frequency("Dry LPF Frequency", "dry_lpf_hz", 34, 60))
SCRATCH = numbered(
    1,
    *(E("Input Level", "input_level"), delay("Initial Delay", "delay1_ms", 4600)),
    *(E("Scratch Speed", "speed", 1), E("Scratch Depth", "depth")),
    *(evolve(LFO, label="Auto Pan Speed"), E("Auto Pan Depth", "pan_depth")),
    *(base.MID_HZ, base.MID_DB, base.MID_Q, DRY_WET, HPF),
)
