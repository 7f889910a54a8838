import numpy as np
import pytest
import soundfile
import soxr

from calibration import yardstick
from calibration.pairs import Reference, find_pairs


@pytest.fixture(scope="module")
def song():
    """Bursts of noise at random times and levels."""
    chance = np.random.default_rng(0)
    envelope = np.repeat(chance.random(200) ** 4, 4410)[:, None] * np.tile(np.linspace(1, 0, 4410), 200)[:, None]
    return (envelope * (chance.standard_normal((882000, 2)) @ [[1, 0.5], [0.5, 1]])).astype(np.float32)


def test_a_late_loud_recording_on_another_clock_is_no_distance_away(song):
    recording = 3 * np.pad(soxr.resample(song, 10000, 10010), ((22050, 0), (0, 0)))
    assert yardstick.align(recording, song) == (pytest.approx(1.001, abs=2e-4), pytest.approx(22050, abs=256))
    *figures, detail = Reference.of(recording, song).compare(song)
    assert max(figures) < 0.3 and detail < 1


def test_a_steady_beat_is_lined_up_by_its_tune():
    """A beat late, the onsets agree better, since the recording has an accent that the render has a beat before."""
    time = np.arange(22050) / 44100
    bars = [np.sin(2 * np.pi * hertz * time) for hertz in np.random.default_rng(0).uniform(60, 300, 30)]
    click = np.random.default_rng(1).standard_normal(22050) * np.exp(-time / 0.01)
    accents = np.random.default_rng(2).uniform(0.7, 1, 31)
    ours, theirs = (
        np.concatenate([bar + accent * click for bar, accent in zip(bars, each, strict=True)])[:, None]
        .repeat(2, 1)
        .astype("f")
        for each in (accents[1:], accents[:-1])
    )
    assert yardstick.align(theirs, ours).lag == pytest.approx(0, abs=256)


def test_the_detail_sees_a_decay_that_the_distance_does_not(song):
    backwards = song.reshape(200, -1, 2)[:, ::-1].reshape(-1, 2)
    figures = Reference.of(song, song, yardstick.Alignment(1, 0)).compare(backwards)
    assert figures.detail > 2 * figures.distance


def test_a_known_colour_and_width_are_found(song):
    gains = np.where(np.fft.rfftfreq(len(song), 1 / 44100) < 707, 2, 1)[:, None]  # 12 of the 25 bands
    coloured = np.fft.irfft(np.fft.rfft(song, axis=0) * gains, axis=0).astype(np.float32)
    reference = Reference.of(song, song)
    assert reference.compare(coloured).spectrum == pytest.approx(6.02 * (12 * 13) ** 0.5 / 25, abs=0.05)
    narrower = song @ np.float32([[0.75, 0.25], [0.25, 0.75]])
    assert reference.compare(narrower).width == pytest.approx(6.02, abs=0.05)


def test_pairs_are_found_by_name(tmp_path):
    with pytest.raises(SystemExit, match="no pairs"):
        find_pairs(tmp_path)
    for name in ("a", "b", "lonely"):
        (tmp_path / f"{name}.MID").touch()
    for name in ("a.wav", "b.flac"):
        soundfile.write(tmp_path / name, np.zeros(10), 44100)
    (tmp_path / "index.tsv").write_text("name\tunit\tmodel\tspeed\tlag\nb\tMU80\tmu80\t1.001\t512\n")
    found = [(pair.name, pair.model, pair.alignment) for pair in find_pairs(tmp_path)]
    assert found == [("a", "auto", None), ("b", "mu80", (1.001, 512))]
