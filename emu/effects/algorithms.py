"""Which code runs for each algorithm of the catalogue."""

from emu.effects import (
    bands,
    chorus,
    delay,
    distortion,
    dynamics,
    filters,
    followers,
    lo_fi,
    motion,
    phaser,
    pitch,
    reflections,
    reverb,
    swept,
    tempo,
    voice_cancel,
    wah,
)
from emu.effects.signals import narrow
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.memory.catalogues.effect_types import Algorithm as A

_CLIPPING = (int(A.DISTORTION), int(A.WAH), int(A.TALKING_MODULATOR), int(A.SLICE))


@kernel
def design(unit: Record, algorithm: int) -> None:
    """Work out what depends only on the settings. It runs when they move."""
    filters.design_tone(unit)
    if unit.settings.beats1:
        tempo.design(unit)
    if unit.settings.driven or algorithm in _CLIPPING:
        distortion.design(unit)
    if algorithm == A.REVERB:
        reverb.design(unit)
    elif A.DELAY_LCR <= algorithm <= A.AMBIENCE:
        delay.design(unit, algorithm)
    elif algorithm == A.EARLY_REFLECTIONS:
        reflections.design(unit)
    elif algorithm == A.ROTARY_SPEAKER:
        motion.design_rotary(unit)
    elif algorithm == A.EXCITER:
        distortion.design_exciter(unit)
    elif algorithm == A.VOICE_CANCEL:
        voice_cancel.design(unit)


@kernel
def process(unit: Record, algorithm: int, struck: int) -> None:
    """One block of `unit.wet`, in place: the wah or the clipper if it has one, its own code, and the tone controls.

    Thru and the EQs are the tone controls alone.
    """
    mono = algorithm == A.REVERB or algorithm == A.EARLY_REFLECTIONS
    if mono or unit.settings.stereo_input < 1:
        narrow(unit.wet, 0.0 if mono else unit.settings.stereo_input)
    if unit.settings.phase_reset:
        tempo.reset_phase(unit, struck)
    if algorithm == A.WAH or unit.settings.wah:
        wah.process(unit)
    elif algorithm == A.DISTORTION or unit.settings.driven:
        if unit.settings.threshold_db < 0:
            dynamics.compress(unit, 1.0)
        distortion.distort(unit, 1.0)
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
    elif algorithm == A.V_FLANGER:
        swept.v_flanger(unit)
    elif algorithm == A.SCRATCH:
        swept.scratch(unit)
    elif algorithm == A.FOLLOWER:
        followers.process(unit)
    elif algorithm == A.RING_MODULATOR:
        followers.ring_modulate(unit)
    elif algorithm == A.BANDS:
        bands.process(unit)
    elif algorithm == A.TALKING_MODULATOR:
        bands.talk(unit)
    elif algorithm == A.SLICE:
        tempo.cut_slices(unit)
    elif algorithm == A.LO_FI:
        lo_fi.lo_fi(unit)
    elif algorithm == A.LOW_RESOLUTION:
        lo_fi.low_resolution(unit)
    elif algorithm == A.TURNTABLE:
        lo_fi.turntable(unit)
    tone = unit.work.tone
    for biquad in (tone.band, tone.low, tone.mid, tone.high):
        filters.run(biquad, unit.wet)
