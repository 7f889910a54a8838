"""The fit, on made-up stems whose right answer is known."""

import numpy as np
import pytest
import soundfile

import emu
from calibration.adjust import adjusted
from calibration.kinship import program_groups
from calibration.model import Song, pool
from calibration.pairs import Pair
from calibration.recipes import doubts
from calibration.stems import Stems, take_apart
from calibration.tables import Tables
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
    stems = {program: chance.random((200, 1)) ** 3 * chance.random((200, 25)) ** 3 for program in (PIANO, BASS, FLUTE)}
    chain = 10 ** ((chance.normal(0, 9) + chance.normal(0, 2) * np.linspace(-1, 1, 25)) / 10)
    recording = sum(on_the_unit(program, each) for program, each in stems.items()) * chain
    recording *= 10 ** (chance.normal(0, 2, recording.shape) / 10)
    return Song(Stems("", recording, sum(stems.values()), {sound(program): each for program, each in stems.items()}))


def test_it_finds_a_program_that_is_too_quiet():
    curves = pool([song(seed, lambda p, stem: stem * (4 if p == BASS else 1)).evidence() for seed in range(12)])
    piano, bass, flute = (sum(curves[group] for group in program_groups(p)).mean() for p in (PIANO, BASS, FLUTE))
    assert (bass - piano, flute - piano) == pytest.approx((6, 0), abs=1.3)


def test_it_doubts_a_voice_in_the_wrong_octave():
    found = list(doubts(song(0, lambda p, stem: np.roll(stem, 3 * (p == FLUTE), axis=1))))
    assert [(name, change) for name, change, gain in found if gain > 0.1] == [("Flute", "an octave up")]


def test_a_fitted_gain_is_heard():
    def loudness(tables):
        with tables.in_use():
            return level(play(emu.Emulator(voicing="on"), "C0 21 90 28 64"))

    start = Tables({BASS: shipped().program(BASS)}, {})
    louder = adjusted(start, {"family basses": np.full(9, 2.0), "program 33": np.full(9, 3.0), "program 1": np.ones(9)})
    assert loudness(louder) - loudness(start) == pytest.approx(5, abs=0.2)


def test_stems_make_up_the_mix(tmp_path):
    (tmp_path / "a.mid").write_bytes(smf(exclusive(XG_ON) + "00 90 3C 64 60 99 26 64 60 24 64 83 00 80 3C 00"))
    soundfile.write(tmp_path / "a.wav", emu.render_file(tmp_path / "a.mid"), 44100)
    stems = take_apart(Pair(tmp_path / "a.mid", tmp_path / "a.wav", "mu50"), None)
    assert len(stems.sounds) == 3 and sum(stems.sounds.values()).sum() == pytest.approx(stems.mix.sum(), rel=0.1)


@pytest.mark.parametrize(("program", "model"), [("08", "mu50"), ("1B", "mu90r")], ids=["Room", "Dance"])
def test_a_song_is_taken_apart_on_a_model_that_has_its_kits(tmp_path, program, model):
    (tmp_path / "a.mid").write_bytes(smf(exclusive(XG_ON) + f"00 C9 {program} 60 99 26 64"))
    assert Pair(tmp_path / "a.mid", tmp_path / "a.wav", "mu50").with_its_kits().model == model
