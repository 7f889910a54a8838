"""The default font, voiced, against the targets and against figures measured on an MU2000's firmware."""

import numpy as np

import emu
from calibration.findings import NOTE_PEAKS
from emu.memory.catalogues.kits import all_kits, keys_of
from emu.memory.models import LARGEST
from emu.tg.laws import OUTPUT_LEVEL
from emu.waves.voicing.targets import shipped
from tests.support.measure import RATE, between, level, play


def peak(audio):
    return 20 * np.log10(abs(audio).max())


def test_every_program_and_drum_has_a_target():
    names = {key.like or key.name for kit in all_kits() for key in keys_of(kit, LARGEST.generation).values()}
    assert [name for name in names if not shipped().drum(name)] == []
    assert all(len(shipped().program(program).keys) >= 3 for program in range(128))


def test_the_tone_generator_plays_programs_as_loud_as_their_targets():
    """A few miss, where layers beat or a resonance sweeps between the keys that were measured."""

    def error(program):
        device, target = emu.Emulator(), shipped().program(program)
        key = target.keys[len(target.keys) // 2]
        audio = play(device, f"B0 5B 00 07 7F C0 {program:02X} 90 {key:02X} 64", 2) / OUTPUT_LEVEL
        power = np.square(audio).sum(axis=1) @ np.exp(-np.arange(len(audio)) / RATE / 0.7) / (0.7 * RATE)
        return abs(10 * np.log10(power) - target.at(key).loudness)

    errors = [error(program) for program in range(0, 128, 3)]
    assert np.median(errors) < 0.5 and np.percentile(errors, 90) < 1.5


def test_single_notes_stand_nearer_to_the_firmwares_balance():
    def spread(voicing):
        gaps = []
        for msb, program, key, velocity, measured in NOTE_PEAKS:
            message = bytes([0xB0, 0, msb, 0xC0, program, 0x90, key, velocity]).hex()
            gaps.append(peak(play(emu.Emulator("mu2000", voicing=voicing), message, 1.1)) - measured)
        return np.std(gaps)

    assert spread("auto") < 3 < spread("off")


def test_the_closed_hat_is_as_loud_in_each_kit():
    """On the firmware the Room, Rock, Jazz and Brush kits' are within 1 dB. The font has two of them 6 dB up."""
    peaks = [peak(play(emu.Emulator(), f"C9 {kit:02X} 99 2A 6E")) for kit in (8, 16, 32, 40)]
    assert np.ptp(peaks) < 1.5


def test_the_piano_sustains_more_as_the_firmwares_does():
    """Its middle C is 13.1 dB down after 1.9 s. The font's sample falls further than that by itself."""

    def shortfall(voicing):
        audio = play(emu.Emulator(voicing=voicing), "90 3C 64", 2)
        return -13.1 - (peak(between(audio, 1.9, 1.95)) - peak(audio))

    assert 0 < shortfall("auto") < shortfall("off") - 4


def test_no_sound_effect_drowns_the_programs():
    """The recordings have Wind, Feed and Jetplane only on odd keys or behind a closed filter."""

    def loudness(voicing, program):
        return level(play(emu.Emulator(voicing=voicing), f"B0 00 40 C0 {program:02X} 90 3C 64"))

    assert all(-14 < loudness("on", program) - loudness("off", program) < 6 for program in (34, 37, 86))
