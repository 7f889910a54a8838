"""The manual's Effect Parameter List: what each of the 16 parameters means in each kind of effect.

A parameter's `setting` is the name under which the DSP finds its value, already in real units.
"""

import attrs

from emu.memory import units
from emu.memory import value_tables as tables


@attrs.frozen
class EffectParameter:
    """Its value is `table[data]` if it has a table, and else `(data - centre) * step`."""

    label: str
    setting: str
    low: int = 0
    high: int = 127
    unit: str = ""
    table: tuple[float, ...] = ()
    centre: int = 0
    step: float = 1.0
    show: units.Show | None = None

    def value(self, data: int) -> float:
        data = min(max(data, self.low), self.high)
        return self.table[data] if self.table else (data - self.centre) * self.step

    def text(self, data: int) -> str:
        if self.show:
            return self.show(min(max(data, self.low), self.high))
        return f"{round(self.value(data), 2):{'+' if self.centre else ''}g} {self.unit}".strip()


E = EffectParameter


def frequency(label: str, setting: str, low: int, high: int) -> E:
    def show(data: int) -> str:
        return "Thru" if data in (0, 60) else units.frequency(data)

    return E(label, setting, low, high, table=tables.EQ_FREQUENCY_HZ, show=show)


def gain(label: str, setting: str) -> E:
    return E(label, setting, 52, 76, "dB", centre=64)


def _balance(label: str, setting: str, left: str, right: str) -> E:
    def show(data: int) -> str:
        return (
            f"{left}={right}"
            if data == 64
            else f"{left}{64 - data}>{right}"
            if data < 64
            else f"{left}<{right}{data - 64}"
        )

    return E(label, setting, 1, show=show)


def choice(label: str, setting: str, *names: str) -> E:
    return E(label, setting, 0, len(names) - 1, show=units.choice(*names))


def delay(label: str, setting: str, high: int = 7150) -> E:
    return E(label, setting, 1, high, "ms", step=0.1)


def feedback(label: str = "Feedback Level", setting: str = "feedback", step: float = 500 / 32768) -> E:
    return E(label, setting, 1, centre=64, step=step, show=units.signed())


def _cents(label: str, setting: str) -> E:
    return E(label, setting, 14, 114, "cents", centre=64)


def _phase_difference(label: str = "LFO Phase Difference") -> E:
    return E(label, "phase_degrees", 4, 124, "deg", centre=64, step=3)


DRY_WET = _balance("Dry/Wet", "dry_wet", "D", "W")
LFO = E("LFO Frequency", "lfo_hz", unit="Hz", table=tables.LFO_FREQUENCY_HZ)
LFO_DEPTH = E("LFO Depth", "depth")
FEEDBACK = feedback()
DELAY_OFFSET = E("Delay Offset", "delay1_ms", unit="ms", table=tables.MODULATION_DELAY_MS)
INITIAL_DELAY = E("Initial Delay", "delay1_ms", 0, 63, "ms", tables.DELAY_200_MS)
DIFFUSION = E("Diffusion", "diffusion", 0, 10)
HIGH_DAMP = E("High Damp", "high_damp", 1, 10, step=0.1)
HPF, LPF = frequency("HPF Cutoff", "hpf_hz", 0, 52), frequency("LPF Cutoff", "lpf_hz", 34, 60)
LOW_HZ, LOW_DB = frequency("EQ Low Frequency", "low_hz", 4, 40), gain("EQ Low Gain", "low_db")
MID_HZ, MID_DB = frequency("EQ Mid Frequency", "mid_hz", 14, 54), gain("EQ Mid Gain", "mid_db")
MID_Q = E("EQ Mid Width", "mid_q", 10, 120, step=0.1)
HIGH_HZ, HIGH_DB = frequency("EQ High Frequency", "high_hz", 28, 58), gain("EQ High Gain", "high_db")
INPUT_MODE = choice("Input Mode", "stereo_input", "Mono", "Stereo")
DRIVE, EDGE, OUTPUT_LEVEL = E("Drive", "drive"), E("Edge", "edge"), E("Output Level", "output_level")
DRIVE_LPF = attrs.evolve(LPF, setting="speaker_hz")
WAH_CUTOFF, RESONANCE = E("Cutoff Frequency Offset", "cutoff_offset"), E("Resonance", "resonance", 10, 120, step=0.1)
ATTACK = E("Attack", "attack_ms", 0, 19, "ms", tables.ATTACK_MS)
RELEASE = E("Release", "release_ms", 0, 15, "ms", tables.RELEASE_MS)
THRESHOLD = E("Threshold", "threshold_db", 79, 121, "dB", centre=127)
RATIO = E("Ratio", "ratio", 0, 7, table=tables.COMPRESSOR_RATIO)


def numbered(first: int, *parameters: E) -> dict[int, E]:
    return dict(enumerate(parameters, first))


SHELVES = (LOW_HZ, LOW_DB, HIGH_HZ, HIGH_DB)
_MID = numbered(11, MID_HZ, MID_DB, MID_Q)
_EQ_AND_MIX = numbered(6, *SHELVES, DRY_WET)
_DELAY_END = numbered(10, DRY_WET, HPF, LPF, *SHELVES)

REVERB = numbered(1, E("Reverb Time", "time_s", 0, 69, "s", tables.REVERB_TIME_S), DIFFUSION, INITIAL_DELAY, HPF, LPF)
REVERB |= numbered(
    10, DRY_WET, E("Rev Delay", "delay2_ms", 0, 63, "ms", tables.DELAY_200_MS), E("Density", "density", 0, 4)
)
REVERB |= numbered(13, _balance("Er/Rev Balance", "balance", "E", "R"), HIGH_DAMP, FEEDBACK)
SPACE = REVERB | numbered(
    6,
    E("Width", "width_m", 0, 37, "m", tables.DIMENSION_M),
    E("Height", "height_m", 0, 73, "m", tables.DIMENSION_M),
    E("Depth", "depth_m", 0, 104, "m", tables.DIMENSION_M),
    E("Wall Vary", "wall_vary", 0, 30),
)
_L_R = numbered(1, delay("Lch Delay", "delay1_ms"), delay("Rch Delay", "delay2_ms")) | _DELAY_END
DELAY_LCR = _L_R | numbered(3, delay("Cch Delay", "delay3_ms"), delay("Feedback Delay", "delay4_ms"), FEEDBACK)
DELAY_LCR |= numbered(6, E("Cch Level", "second_level"), HIGH_DAMP)
DELAY_LR = _L_R | numbered(3, delay("Feedback Delay 1", "delay3_ms"), delay("Feedback Delay 2", "delay4_ms"))
DELAY_LR |= numbered(5, FEEDBACK, HIGH_DAMP)
ECHO = _DELAY_END | numbered(
    1,
    delay("Lch Delay 1", "delay1_ms", 3550),
    feedback("Lch Feedback Level"),
    delay("Rch Delay 1", "delay2_ms", 3550),
    feedback("Rch Feedback Level", "feedback2"),
    HIGH_DAMP,
    delay("Lch Delay 2", "delay3_ms", 3550),
    delay("Rch Delay 2", "delay4_ms", 3550),
    E("Delay 2 Level", "second_level"),
)
CROSS_DELAY = _DELAY_END | numbered(1, delay("L->R Delay", "delay1_ms", 3550), delay("R->L Delay", "delay2_ms", 3550))
CROSS_DELAY |= numbered(3, FEEDBACK, choice("Input Select", "input_select", "L", "R", "L&R"), HIGH_DAMP)
EARLY_REFLECTIONS = numbered(
    1,
    choice("Type", "reflection_type", "S-H", "L-H", "Rdm", "Rvs", "Plt", "Spr"),
    E("Room Size", "room_size", 0, 44, table=tables.ROOM_SIZE),
    *(DIFFUSION, INITIAL_DELAY, FEEDBACK, HPF, LPF),
) | numbered(10, DRY_WET, E("Liveness", "liveness", 0, 10), E("Density", "density", 0, 3), HIGH_DAMP)
GATE_REVERB = EARLY_REFLECTIONS | {1: choice("Type", "reflection_type", "Type A", "Type B")}
KARAOKE = numbered(1, E("Delay Time", "delay1_ms", unit="ms", table=tables.DELAY_400_MS), FEEDBACK, HPF, LPF)
KARAOKE |= {10: DRY_WET}

CHORUS = numbered(1, LFO, E("LFO PM Depth", "depth"), feedback(step=376 / 32768), DELAY_OFFSET) | _EQ_AND_MIX
CHORUS |= _MID | numbered(14, E("LFO AM Depth", "am_depth"), INPUT_MODE)
FLANGER = numbered(1, LFO, LFO_DEPTH, FEEDBACK, attrs.evolve(DELAY_OFFSET, high=63)) | _EQ_AND_MIX | _MID
FLANGER |= {14: _phase_difference()}
SYMPHONIC = numbered(1, LFO, LFO_DEPTH, DELAY_OFFSET) | _EQ_AND_MIX | _MID
ROTARY_SPEAKER = numbered(1, LFO, LFO_DEPTH) | _EQ_AND_MIX | _MID
TREMOLO = numbered(1, LFO, E("AM Depth", "am_depth"), E("PM Depth", "depth")) | numbered(6, *SHELVES) | _MID
TREMOLO |= numbered(14, _phase_difference(), INPUT_MODE)
AUTO_PAN = numbered(1, LFO, E("L/R Depth", "pan_depth"), E("F/R Depth", "rear_depth")) | numbered(6, *SHELVES) | _MID
AUTO_PAN |= {4: choice("Pan Direction", "pan_direction", "L<->R", "L->R", "L<-R", "L turn", "R turn", "L/R")}
PHASER = numbered(1, LFO, LFO_DEPTH, E("Phase Shift Offset", "phase_offset"), FEEDBACK) | _EQ_AND_MIX
PHASER |= numbered(11, E("Stage", "stages", 3, 10), choice("Diffusion", "diffusion", "Mono", "Stereo"))
STEREO_PHASER = PHASER | {13: _phase_difference()}

DISTORTION = numbered(1, DRIVE, LOW_HZ, LOW_DB, DRIVE_LPF, OUTPUT_LEVEL)
DISTORTION |= numbered(7, MID_HZ, MID_DB, MID_Q, DRY_WET, EDGE)
COMP_DISTORTION = DISTORTION | numbered(12, ATTACK, RELEASE, THRESHOLD, RATIO)
AMP_SIMULATOR = numbered(1, DRIVE, choice("Amp Type", "amp_type", "Off", "Stack", "Combo", "Tube"))
AMP_SIMULATOR |= numbered(3, DRIVE_LPF, OUTPUT_LEVEL) | numbered(10, DRY_WET, EDGE)
THREE_BAND_EQ = numbered(1, LOW_DB, MID_HZ, MID_DB, MID_Q, HIGH_DB, LOW_HZ, HIGH_HZ)
TWO_BAND_EQ = numbered(1, *SHELVES) | _MID
AUTO_WAH = numbered(1, LFO, LFO_DEPTH, WAH_CUTOFF, RESONANCE) | _EQ_AND_MIX | {11: DRIVE}
TOUCH_WAH = numbered(1, E("Sensitivity", "sensitivity"), WAH_CUTOFF, RESONANCE) | _EQ_AND_MIX | {11: DRIVE}
_WAH_DISTORTION = numbered(12, gain("Distortion EQ Low Gain", "body_db"), gain("Distortion EQ Mid Gain", "mid_db"))
_WAH_DISTORTION |= numbered(14, DRIVE_LPF, OUTPUT_LEVEL)
AUTO_WAH_DISTORTION = AUTO_WAH | _WAH_DISTORTION
TOUCH_WAH_DISTORTION = TOUCH_WAH | _WAH_DISTORTION
TOUCH_WAH_DISTORTION |= {16: attrs.evolve(RELEASE, low=52, high=67, table=(0,) * 52 + tables.RELEASE_MS)}

PITCH_CHANGE = numbered(
    1,
    E("Pitch", "semitones", 40, 88, "semitones", centre=64),
    E("Initial Delay", "delay1_ms", unit="ms", table=tables.DELAY_400_MS),
    *(_cents("Fine 1", "cents1"), _cents("Fine 2", "cents2"), feedback("Feedback Gain")),
) | numbered(
    10,
    DRY_WET,
    *(E("Pan 1", "pan1", 1, show=units.pan), E("Output Level 1", "level1")),
    *(E("Pan 2", "pan2", 1, show=units.pan), E("Output Level 2", "level2")),
)
EXCITER = numbered(1, frequency("HPF Cutoff", "corner_hz", 28, 58), DRIVE, E("Mix Level", "mix_level"))
COMPRESSOR = numbered(1, ATTACK, RELEASE, THRESHOLD, RATIO, OUTPUT_LEVEL)
NOISE_GATE = numbered(1, ATTACK, RELEASE, attrs.evolve(THRESHOLD, low=55, high=97), OUTPUT_LEVEL)
NOISE_GATE |= {11: attrs.evolve(RATIO, table=tables.GATE_RATIO)}
VOICE_CANCEL = numbered(11, E("Low Adjust", "low_adjust", 0, 26), E("High Adjust", "high_adjust", 0, 26))
TWO_WAY_ROTARY = numbered(
    1,
    attrs.evolve(LFO, label="Rotor Speed"),
    *(E("Drive Low", "depth"), E("Drive High", "horn_depth"), _balance("Low/High Balance", "balance", "L", "H")),
) | numbered(6, *SHELVES)
TWO_WAY_ROTARY |= numbered(
    11,
    frequency("Crossover Frequency", "corner_hz", 14, 54),
    E("Mic L-R Angle", "phase_degrees", 0, 60, "deg", step=3),
)
ENSEMBLE_DETUNE = numbered(
    1,
    _cents("Detune", "cents1"),
    attrs.evolve(DELAY_OFFSET, label="Lch Initial Delay"),
    attrs.evolve(DELAY_OFFSET, label="Rch Initial Delay", setting="delay2_ms"),
) | numbered(10, DRY_WET, *SHELVES)
AMBIENCE = numbered(
    1, attrs.evolve(DELAY_OFFSET, label="Delay Time"), choice("Output Phase", "inverse", "Normal", "Inverse")
)
AMBIENCE |= _EQ_AND_MIX
