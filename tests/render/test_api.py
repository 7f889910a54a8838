import inspect

import numpy as np
import pytest

import emu
from tests.support.measure import between, difference
from tests.support.songs import NOTE, smf

SONG = smf(NOTE + " 00 99 26 64 60 26 00")
"""A note on part 1, and after half a second a drum."""


def test_stems_take_the_same_arguments():
    assert inspect.signature(emu.render_stems).parameters == inspect.signature(emu.render_file).parameters


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
def test_the_stems_that_sound_sum_to_the_mix(rate):
    stems = emu.render_stems(SONG, rate=rate, tail=0.5)
    assert list(stems) == ["mix", "part1", "part10", "reverb"]
    assert {(audio.shape, str(audio.dtype)) for audio in stems.values()} == {((rate * 3 // 2, 2), "float32")}
    mix = stems.pop("mix")
    assert difference(sum(stems.values()), mix) < -110
    assert difference(emu.render_file(SONG, rate=rate, tail=0.5), mix) < -110


def test_another_rate_keeps_the_pitch(font):
    audio = emu.render_file(smf(NOTE), soundfont=font, rate=16000)[:8000, 0]
    assert np.abs(np.fft.rfft(audio)).argmax() * 2 == 440


def test_solo_and_mute():
    drum = emu.render_file(SONG, solo=[10])
    assert drum.any() and not between(drum, 0, 0.49).any()
    assert np.array_equal(drum, emu.render_file(SONG, mute=np.arange(1, 10)))


def test_silence_is_a_warning(caplog):
    emu.render_file(SONG, solo=[10])
    assert "silent" not in caplog.text
    emu.render_file(SONG, solo=[2])
    assert "the render is silent" in caplog.text


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"rate": 100}, ValueError, "rate must be from 8000 to 192000"),
        ({"rate": "48k"}, TypeError, "rate must be an int"),
        ({"solo": "1,2"}, TypeError, "list of part numbers"),
        ({"mute": [0]}, ValueError, "a part in mute must be 1 or more"),
        ({"solo": [17]}, ValueError, "no part 17"),
        ({"soundfont": 3}, TypeError, "soundfont must be a path"),
    ],
)
def test_mistakes_are_named(options, error, cause):
    with pytest.raises(error, match=cause):
        emu.render_file(SONG, **options)
