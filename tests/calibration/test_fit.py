"""The fit, on made-up stems whose right answer is known."""

import numpy as np
import pytest
import soundfile

import emu
from calibration.adjust import adjusted
from calibration.fit import slopes_of
from calibration.kinship import FIGURES, program_groups
from calibration.model import KNOTS, Song, changes, pool
from calibration.pairs import Pair
from calibration.stems import Stems, take_apart
from calibration.tables import Tables
from calibration.yardstick import Alignment
from emu.memory.catalogues.sounds import voice_sound
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50
from emu.waves.voicing.targets import shipped
from tests.support.measure import level, play
from tests.support.songs import XG_ON, exclusive, smf

PIANO, BASS, FLUTE = 0, 33, 73


def sound(program):
    return voice_sound(voices_of(MU50, "xg")[0, 0, program])


def song(seed, on_the_unit):
    """Each recording has a level and a tilt of its own."""
    chance = np.random.default_rng(seed)
    stems = {program: chance.random((700, 1)) ** 3 * chance.random((700, 17)) ** 3 for program in (PIANO, BASS, FLUTE)}
    chain = 10 ** ((chance.normal(0, 9) + chance.normal(0, 2) * np.linspace(-1, 1, 17)) / 10)
    recording = sum(on_the_unit(program, each) for program, each in stems.items()) * chain
    recording *= 10 ** (chance.normal(0, 2, recording.shape) / 10)
    return Song(
        Stems("", recording, sum(stems.values()), {sound(program): each for program, each in stems.items()}), {}
    )


def test_it_finds_a_program_that_is_too_quiet():
    curves = changes(pool([song(seed, lambda p, x: x * (4 if p == BASS else 1)).evidence() for seed in range(12)]))
    piano, bass, flute = (
        sum(curves[group] for group in program_groups(p))[:KNOTS].mean() for p in (PIANO, BASS, FLUTE)
    )
    assert (bass - piano, flute - piano) == pytest.approx((6, 0), abs=1.3)


def test_it_finds_a_synth_basss_cutoff_from_renders(tmp_path):
    notes = " ".join(f"00 90 {key:02X} 64 7F 80 {key:02X} 00 10 B0 4A {40 + key:02X}" for key in range(24, 48, 2))
    (tmp_path / "a.mid").write_bytes(smf(exclusive(XG_ON) + "00 C0 26 " + notes))
    start, cutoff = Tables({38: shipped().program(38)}, {}), KNOTS + list(FIGURES).index("cut+")
    with adjusted(start, {"program 38": np.eye(KNOTS + len(FIGURES))[cutoff]}).in_use():
        soundfile.write(tmp_path / "a.wav", emu.render_file(tmp_path / "a.mid", "mu50"), 44100)
    pair = Pair(tmp_path / "a.mid", tmp_path / "a.wav", "mu50", Alignment(1, 0))
    with start.in_use():
        stems = take_apart(pair, None)
    found = changes(pool([Song(stems, slopes_of({pair: stems}, start, None, 1)[pair]).evidence()] * 20))
    assert sum(found.values())[cutoff] == pytest.approx(1, abs=0.3)


def test_a_fitted_gain_is_heard():
    def loudness(tables):
        with tables.in_use():
            return level(play(emu.Emulator(voicing="on"), "C0 21 90 28 64"))

    start = Tables({BASS: shipped().program(BASS)}, {})
    gain = np.pad(np.ones(KNOTS), (0, len(FIGURES)))
    louder = adjusted(start, {"family basses": 2 * gain, "program 33": 3 * gain, "program 1": gain})
    assert loudness(louder) - loudness(start) == pytest.approx(5, abs=0.2)


def test_stems_make_up_the_mix(tmp_path):
    (tmp_path / "a.mid").write_bytes(smf(exclusive(XG_ON) + "00 90 3C 64 60 99 26 64 60 24 64 83 00 80 3C 00"))
    soundfile.write(tmp_path / "a.wav", emu.render_file(tmp_path / "a.mid", "mu50"), 44100)
    stems = take_apart(Pair(tmp_path / "a.mid", tmp_path / "a.wav", "mu50"), None)
    assert len(stems.sounds) == 3 and sum(stems.sounds.values()).sum() == pytest.approx(stems.mix.sum(), rel=0.1)
