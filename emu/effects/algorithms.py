"""Which code runs for each algorithm of the catalogue."""

from emu.effects import (
    chorus,
    delay,
    distortion,
    dynamics,
    filters,
    motion,
    phaser,
    pitch,
    reflections,
    reverb,
    voice_cancel,
    wah,
)
from emu.effects.signals import narrow
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.memory.effect_types import Algorithm as A


@kernel
def design(unit: Record, algorithm: int) -> None:
    """Work out what depends only on the settings. It runs when they move."""
    filters.design_tone(unit)
    if algorithm == A.REVERB:
        reverb.design(unit)
    elif A.DELAY_LCR <= algorithm <= A.AMBIENCE:
        delay.design(unit, algorithm)
    elif algorithm == A.EARLY_REFLECTIONS:
        reflections.design(unit)
    elif algorithm == A.ROTARY_SPEAKER:
        motion.design_rotary(unit)
    elif algorithm == A.DISTORTION or algorithm == A.WAH:
        distortion.design(unit)
    elif algorithm == A.EXCITER:
        distortion.design_exciter(unit)
    elif algorithm == A.VOICE_CANCEL:
        voice_cancel.design(unit)


@kernel
def process(unit: Record, algorithm: int) -> None:
    """One block of `unit.wet`, in place. Thru and the EQs are the tone controls alone."""
    mono = algorithm == A.REVERB or algorithm == A.EARLY_REFLECTIONS
    if mono or unit.settings.stereo_input < 1:
        narrow(unit.wet, 0.0 if mono else unit.settings.stereo_input)
    if algorithm == A.REVERB:
        reverb.process(unit)
    elif A.DELAY_LCR <= algorithm <= A.AMBIENCE:
        delay.process(unit, algorithm)
    elif algorithm == A.EARLY_REFLECTIONS:
        reflections.process(unit)
    elif algorithm == A.CHORUS:
        chorus.process_chorus(unit)
    elif algorithm == A.FLANGER:
        chorus.process_flanger(unit)
    elif algorithm == A.ROTARY_SPEAKER:
        motion.process_rotary(unit)
    elif algorithm == A.TREMOLO:
        motion.process_tremolo(unit)
    elif algorithm == A.AUTO_PAN:
        motion.process_auto_pan(unit)
    elif algorithm == A.PHASER:
        phaser.process(unit)
    elif algorithm == A.DISTORTION:
        if unit.settings.threshold_db < 0:
            dynamics.compress(unit, 1.0)
        distortion.distort(unit, 1.0)
    elif algorithm == A.WAH:
        wah.process(unit)
    elif algorithm == A.PITCH_CHANGE:
        pitch.change_pitch(unit)
    elif algorithm == A.ENSEMBLE_DETUNE:
        pitch.detune(unit)
    elif algorithm == A.EXCITER:
        distortion.excite(unit)
    elif algorithm == A.COMPRESSOR:
        dynamics.compress(unit, unit.settings.output_level / 64)
    elif algorithm == A.NOISE_GATE:
        dynamics.gate(unit)
    elif algorithm == A.VOICE_CANCEL:
        voice_cancel.process(unit)
    for index in range(len(unit.work.tone)):
        filters.run(unit.work.tone[index], unit.wet)
