"""The limiter."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emu.play.streams import NO_FRAMES, Limiter

TONE = np.sin(np.arange(66150) * 2 * np.pi * 220 / 44100).astype(np.float32)[:, None].repeat(2, axis=1)
BURST = TONE * np.where((np.arange(66150) // 2205) == 4, 1.6, 0.5).astype(np.float32)[:, None]


def limited(audio, cuts=()):
    limiter = Limiter()
    return np.concatenate([*map(limiter, np.split(audio, sorted(cuts))), limiter(NO_FRAMES, last=True)])


def test_what_is_below_full_scale_is_untouched():
    assert np.array_equal(limited(0.999 * TONE, [1, 5000]), 0.999 * TONE)


def test_a_loud_passage_is_turned_down_and_not_flattened():
    out = limited(BURST)
    assert 0.99 < abs(out).max() < 1 and np.array_equal(out[:8700], BURST[:8700])
    assert np.allclose(out[9100:11000], TONE[9100:11000], atol=0.003)  # clipping would be 0.38 out
    assert np.array_equal(out[-11025:], BURST[-11025:])


@given(st.lists(st.integers(0, 12000), max_size=6))
def test_it_does_not_depend_on_how_the_stream_is_cut(cuts):
    assert np.array_equal(limited(BURST[:12000], cuts), limited(BURST[:12000]))


@pytest.mark.parametrize("frames", [0, 1, 64, 65])
def test_a_short_stream_comes_out_whole(frames):
    assert limited(np.full((frames, 2), 3, np.float32)) == pytest.approx(np.ones((frames, 2)), abs=1e-3)
