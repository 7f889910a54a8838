import itertools

import numpy as np
import pytest

from tests.effects.bench import RATE, impulse, inserted, reverb_time, through
from tests.support.measure import between, difference, level

ROOMS = ["Hall 1", "Room 1", "Stage 1", "Plate", "White Room", "Tunnel", "Canyon", "Basement"]


def response(name, seconds, **parameters):
    return through(inserted(name, **{"p10": 127} | parameters), impulse(seconds))


@pytest.mark.parametrize("name", ROOMS)
@pytest.mark.parametrize(("data", "seconds"), [(2, 0.5), (18, 2.1), (57, 10)])
def test_reverb_time(name, data, seconds):
    """On the unit, a Reverb Time of 2.1 s measures 1.76 s, as the mean of four tails."""
    seconds *= 1.76 / 2.1
    assert reverb_time(response(name, 0.3 + 1.2 * seconds, p1=data)) == pytest.approx(seconds, rel=0.1)


def test_high_damp_shortens_the_treble():
    times = [reverb_time(response("Room 1", 1.5, p1=7, p13=127, p14=damp), 9000, 12000) for damp in (10, 8, 2)]
    assert times[0] > 1.2 * times[1] > 1.44 * times[2]


def test_a_longer_tail_has_no_more_energy():
    energies = [level(response("Hall 1", 5, p1=time, p13=127, p14=10)) for time in (7, 47)]
    assert energies[0] == pytest.approx(energies[1], abs=1)


def test_with_no_diffusion_the_sides_are_the_same():
    assert np.array_equal(*response("Hall 1", 0.3, p2=0).T)


@pytest.mark.parametrize("name", ROOMS)
def test_the_tail_is_dense_smooth_and_wide(name):
    tail = between(response(name, 1.5, p1=27, p5=60, p14=10), 0.4, 1.4).astype(float)
    tail *= 10 ** (3 / 2.5 * np.arange(len(tail)) / RATE)[:, None]  # undoes a decay of 2.5 s
    early = tail[:4410, 0]
    assert np.mean(abs(early) > early.std()) > 0.22  # noise has 0.32
    assert abs(np.corrcoef(tail.T)[0, 1]) < 0.15
    power = abs(np.fft.rfft(tail[:, 0], 2 * RATE)) ** 2
    bands = power[400:8400].reshape(8, -1)
    flatness = np.mean(10 * np.log10(bands / bands.mean(axis=1, keepdims=True)))
    assert flatness > -9  # noise has -2.5 dB, and four combs -10
    echoes = np.fft.irfft(power)
    assert abs(echoes[220:RATE]).max() < 0.22 * echoes[0]  # six combs give a sixth, and chance a little more


def test_the_families_differ_at_the_same_settings():
    same = dict(p1=18, p2=10, p3=0, p4=0, p5=60, p11=0, p12=4, p13=64, p14=8, p15=64)  # noqa: C408
    responses = [response(name, 0.5, **same) for name in ROOMS[:4]]
    assert all(difference(a, b) > -3 for a, b in itertools.combinations(responses, 2))


@pytest.mark.parametrize("name", ["Hall 1", "ER 1"])
def test_initial_delay(name):
    first = np.flatnonzero(abs(response(name, 0.3, **{"p3" if name == "Hall 1" else "p4": 32})[:, 0]) > 1e-6)[0]
    assert 1000 * first / RATE == pytest.approx(50.5, abs=0.1)


def test_the_gates_end_abruptly_and_the_reverse_one_swells():
    for name, rising in (("Gate Reverb", False), ("Reverse Gate", True)):
        audio = response(name, 1)
        end = np.flatnonzero(abs(audio[:, 0]) > abs(audio).max() / 10)[-1]
        assert (level(audio[end // 2 : end]) > level(audio[: end // 2]) + 3) == rising
        assert level(audio[end + 4410 :][:4410]) < level(audio[:end]) - 30
