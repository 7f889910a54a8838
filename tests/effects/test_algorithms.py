"""Each family but the reverbs, in the units of the manual's value tables."""

import numpy as np
import pytest

from tests.effects.bench import RATE, box, gain_at, impulse, inserted, noise, sine, through
from tests.support.measure import analytic, band, between, cents, cents_curve, level, pitch, spectrum


@pytest.mark.parametrize(
    ("name", "parameters", "left", "right"),
    [
        ("Delay L,C,R", {"p1": 1234, "p2": 7150, "p3": 55, "p5": 64}, [5.5, 123.4], [5.5, 715]),
        ("Delay L,C,R", {"p1": 100, "p2": 200, "p4": 3000, "p5": 96, "p6": 0}, [10, 310, 610], [20, 320, 620]),
        ("Delay L,R", {"p1": 1, "p2": 2, "p3": 5000, "p4": 4000, "p5": 96}, [0.1, 400.1, 500.1], [0.2, 400.2, 500.2]),
        ("Echo", {"p1": 3550, "p3": 3000, "p4": 64, "p6": 10, "p7": 20, "p8": 99}, [1, 355, 356, 710, 711], [2, 300]),
        ("Cross Delay", {"p1": 2000, "p2": 3000, "p3": 110, "p4": 0}, [500], [200, 700]),
        ("Karaoke 1", {"p1": 127, "p2": 64}, [400], [400]),
    ],
)
def test_echo_times(name, parameters, left, right):
    audio = abs(through(inserted(name, p10=127, **parameters), impulse(0.72)))
    for side, expected in enumerate((left, right)):
        x = np.pad(audio[:, side], 1)
        peaks = np.flatnonzero((x[1:-1] > 0.002) & (x[1:-1] > x[:-2]) & (x[1:-1] > x[2:]) & (x[1:-1] > x.max() / 50))
        strong = [peak for peak in peaks if x[peak + 1] == x[max(peak - 20, 0) : peak + 20].max()]
        assert [1000 * peak / RATE for peak in strong] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(
    "name", ["Tremolo", "Auto Pan", "Rotary Speaker", "Chorus 1", "Flanger 1", "Symphonic", "Phaser 1", "Auto Wah"]
)
@pytest.mark.parametrize(("data", "hertz"), [(24, 1.01), (64, 2.69)])
def test_lfo_rates(name, data, hertz):
    """The output repeats once a cycle, so its sidebands stand that far apart."""
    motion = abs(analytic(between(through(inserted(name, p1=data), sine(700, 8)), 1)[:, 0]))[::50][100:-100]
    lags = np.arange(int(0.9 * 882 / hertz), int(1.1 * 882 / hertz))
    best = lags[np.argmin([np.mean((motion[lag:] - motion[:-lag]) ** 2) for lag in lags])]
    assert 882 / best == pytest.approx(hertz, rel=0.01) and np.ptp(motion) > 0.1 * motion.mean()


def test_a_swept_delay_is_interpolated():
    audio = between(through(inserted("Flanger 1", p1=40, p2=60, p3=64, p10=127), sine(1000, 2)), 0.5)
    chorus = between(through(inserted("Chorus 1", p1=40, p3=64, p10=127), sine(1000, 2)), 0.5)
    assert np.ptp(cents_curve(audio[:, 0], 1000)) > 20
    assert all(band(each, 3000, 20000) < band(each, 900, 1100) - 80 for each in (audio, chorus))


@pytest.mark.parametrize(("direction", "degrees"), [(0, 180), (1, 60), (2, -60), (3, 90), (4, -90), (5, 180)])
def test_auto_pan_directions(direction, degrees):
    """By how far the left's dips lead the right's. Its LFO is at 2.69 Hz."""
    audio = through(inserted("Auto Pan", p1=64, p2=127, p3=0, p4=direction), np.full(round(4 / 2.6917 * RATE), 0.04))
    left, right = np.fft.rfft(audio, axis=0)[4]
    assert left / right == pytest.approx(np.exp(1j * np.radians(degrees)), abs=0.03)


@pytest.mark.parametrize(
    ("name", "parameters", "gains"),
    [
        ("2-Band EQ", {"p1": 28, "p2": 76, "p3": 46, "p4": 55, "p12": 64}, {40: 12, 19000: -9}),
        ("3-Band EQ", {"p1": 64, "p2": 34, "p3": 52, "p4": 50, "p5": 64}, {100: 0, 1000: -12, 10000: 0}),
        ("3-Band EQ", {"p1": 58, "p3": 64, "p5": 70, "p6": 28, "p7": 46}, {40: -6, 19000: 6}),
    ],
)
def test_eq_gains(name, parameters, gains):
    audio = through(inserted(name, **parameters), impulse(0.5))
    assert {hertz: gain_at(audio, hertz) for hertz in gains} == pytest.approx(gains, abs=0.2)


@pytest.mark.parametrize("model", ["mu80", "mu90r"])
def test_multi_eq(model):
    settings = {"gain1": 70, "frequency1": 20, "gain3": 55, "q3": 60, "shape5": 1, "gain5": 76, "q5": 60}
    device = box({f"multi_eq.{name}": value for name, value in settings.items()}, model)
    device.render(RATE)
    audio = through(device, impulse(0.5))
    assert [gain_at(audio, hertz) for hertz in (20, 1000, 8000, 20000)] == pytest.approx([6, -9, 12, 0], abs=0.3)


@pytest.mark.parametrize("name", ["Distortion", "Overdrive", "Amp Simulator"])
@pytest.mark.parametrize(("hertz", "drive", "most"), [(1245, 40, -70), (1245, 127, -45), (4187, 40, -50)])
def test_distortion_makes_harmonics_and_little_aliasing(name, hertz, drive, most):
    frequencies, amplitudes = spectrum(between(through(inserted(name, p1=drive), sine(hertz)), 0.3))
    harmonic = abs((frequencies + 20) % hertz - 20) < 20
    assert amplitudes[abs(frequencies - 3 * hertz) < 20].max() > amplitudes.max() / (20 if hertz < 2000 else 300)
    assert 20 * np.log10(amplitudes[~harmonic].max() / amplitudes.max()) < most


@pytest.mark.parametrize(("semitones", "fine"), [(7, 0), (-12, 0), (0, 30), (24, 0)])
def test_a_fifth_is_a_fifth(semitones, fine):
    device = inserted("Pitch Change", p1=64 + semitones, p3=64 + fine, p4=64 + fine, p10=127)
    assert cents(between(through(device, sine(440, 2)), 0.5)) == pytest.approx(100 * semitones + fine, abs=2)


def test_ensemble_detune():
    audio = between(through(inserted("Ensemble Detune", p1=84, p10=127), sine(440, 3)), 0.5)
    assert [cents(audio[:, side]) for side in range(2)] == pytest.approx([20, -20], abs=1)


@pytest.mark.parametrize(("data", "ratio"), [(0, 1), (2, 2), (3, 3), (4, 5), (7, 20)])
def test_compressor_ratio(data, ratio):
    def out(decibels):
        return level(
            between(through(inserted("Compressor", p3=87, p4=data), sine(1000, 1, 10 ** (decibels / 20))), 0.5)
        )

    assert 20 / (out(-10) - out(-30)) == pytest.approx(ratio, rel=0.03)
    assert out(-45) - out(-55) == pytest.approx(10, abs=0.05)


def test_noise_gate():
    signals = [sine(1000, 1, 10 ** (decibels / 20)) for decibels in (-37, -50)]
    above, below = (level(between(through(inserted("Noise Gate", p3=87), x), 0.5)) - level(x) for x in signals)
    assert above == pytest.approx(0, abs=0.1) and below < -20


def test_touch_wah_opens_with_the_level():
    soft, loud = (through(inserted("Touch Wah", p3=120), noise(1) * gain) for gain in (0.01, 1))
    assert pitch(loud) > 3 * pitch(soft)


def test_the_exciter_adds_only_treble():
    low, high = (through(inserted("Aural Exciter", p2=127, p3=127), sine(hertz)) for hertz in (100, 4000))
    assert level(low) == pytest.approx(level(sine(100)), abs=0.1)
    assert band(high, 11900, 12100) > band(high, 3900, 4100) - 30


def test_voice_cancel_takes_the_middle_and_leaves_the_sides():
    middle, sides = (through(inserted("Voice Cancel"), sine(1000)[:, None] * [1, sign]) for sign in (1, -1))
    assert level(middle) < level(sine(1000)) - 20 and level(sides) == pytest.approx(level(sine(1000)), abs=0.1)
