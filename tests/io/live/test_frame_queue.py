"""Against a simulated card, which takes its period as PortAudio does: in a burst of callbacks of 256 frames."""

import itertools

import numpy as np
import pytest

from emu.io.live.frame_queue import FrameQueue

DEFAULT = 768 / 44100
STEP = 0.0005


def simulate(queue, period, seconds, stalls=(), card_speed=1.0):
    """Returns how much of the sound after the first second was filled, and when each chunk was rendered."""
    chunk, out = np.ones((round(256 * queue.rate / 44100), 1)), np.empty((256, 1))
    owed, cycles, heard, rendered = 0, 0, [], []
    for now in np.arange(0, seconds, STEP).tolist():
        while not any(start <= now < end for start, end in stalls) and queue.seconds_until_room(now) <= 0:
            queue.put(chunk)
            rendered.append(now)
        if now * queue.rate * card_speed >= cycles * period:
            cycles, owed = cycles + 1, owed + period
            while owed > 0:
                queue.take(out, now)
                owed -= 256
                heard += [out.mean()] * (now > 1)
    return np.mean(heard), [now for now in rendered if now > 1]


@pytest.mark.parametrize("rate", [44100, 48000])
@pytest.mark.parametrize("period", [64, 128, 256, 480, 512, 1024, 2048])
def test_every_period_is_filled_and_rendered_evenly(rate, period):
    queue = FrameQueue(rate, DEFAULT, chosen=False)
    filled, rendered = simulate(queue, period, 2)
    assert filled == 1 and queue.underruns == 0
    assert queue.lead == pytest.approx(max(DEFAULT * rate, min(3 * period, period + rate / 20)), rel=0.1)
    assert max(later - earlier for earlier, later in itertools.pairwise(rendered)) < 2 * 256 / 44100


@pytest.mark.parametrize("card_speed", [0.997, 1.003])
def test_the_cards_clock_need_not_be_ours(card_speed):
    queue = FrameQueue(44100, DEFAULT, chosen=False)
    filled, rendered = simulate(queue, 1024, 15, card_speed=card_speed)
    assert filled == 1 and queue.waiting <= 3072 + 256 and np.diff(rendered).max() < 0.008


def test_the_lead_grows_until_it_covers_the_stalls():
    stalls = [(second + 0.5, second + 0.61) for second in range(8)]
    queue = FrameQueue(44100, DEFAULT, chosen=False)
    simulate(queue, 1024, 8, stalls)
    assert queue.underruns == 2 and queue.lead == 3072 * 1.5**2


def test_a_long_gap_counts_once_and_growth_has_a_limit():
    queue = FrameQueue(44100, 0.4, chosen=True)
    simulate(queue, 256, 4, [(1, 3)])
    assert queue.underruns == 1 and queue.lead == 22050


@pytest.mark.parametrize(("latency", "lead"), [(0.032, 0.032 * 44100), (0.005, 1280)])
def test_a_chosen_latency_is_kept_if_it_can_be(latency, lead):
    queue = FrameQueue(44100, latency, chosen=True)
    assert simulate(queue, 1024, 2)[0] == 1 and queue.lead == lead


def test_a_rest_is_no_underrun():
    queue, out = FrameQueue(44100, DEFAULT, chosen=False), np.empty((44100, 1))
    for rests, underruns in [(True, 0), (True, 0), (False, 1)]:
        queue.put(np.ones((22050, 1)))
        if rests:
            queue.rest()
        queue.take(out, 0)
        assert queue.underruns == underruns and out[:22050].all() and not out[22050:].any()
