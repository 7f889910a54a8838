"""The frames between the thread that renders and the sound card's callback, and how far ahead of the card to be.

A sound server with a long period asks for it as a burst of short callbacks. The lead has to cover a whole burst, and
the rendering is spread evenly between bursts: if it followed them, live notes would be bunched to the period too.
"""

import math
import statistics
from collections import deque

import numpy as np

MAX_GROWN_SECONDS = 0.5

_GROWTH = 1.5
_MOST_SPARE_SECONDS = 0.05
"""Beyond a period. A busy machine was seen to keep even a real-time thread waiting about this long."""
_WARM_UP_SECONDS = 0.25
"""Gaps do not count while the period is first being measured."""
_BURSTS_REMEMBERED = 15
_DRIFT = 0.01
"""How much slower than our clock the card's may run."""


class FrameQueue:
    """One thread puts and another takes, with no lock: each writes only its own counters. Times are in seconds.

    The lead starts at `latency`. It always covers a period: with a little to spare if the latency was `chosen` by the
    user, and else with two more periods.
    """

    def __init__(self, rate: float, latency: float, chosen: bool) -> None:
        self.rate, self._chosen = rate, chosen
        self.underruns = 0
        self._chunks: deque[np.ndarray] = deque()
        self._given = self._taken = 0
        self._asked_lead = latency * rate
        self._grown_lead = 0.0
        self._gaps_count_from = self._next_gap_counts_from = _WARM_UP_SECONDS * rate  # in frames taken
        self._bursts: deque[int] = deque(maxlen=_BURSTS_REMEMBERED)
        self._burst, self.last_call = 0, -math.inf
        self._demand = -math.inf  # by any time, the card may have taken this many frames plus `time * rate`
        self.period = 0
        """The frames that the card usually takes in one burst."""

    @property
    def lead(self) -> float:
        """In frames."""
        spare = self.period / 4 if self._chosen else min(2 * self.period, _MOST_SPARE_SECONDS * self.rate)
        return max(self._asked_lead, self._grown_lead, self.period + spare)

    @property
    def waiting(self) -> int:
        return self._given - self._taken

    def put(self, audio: np.ndarray) -> None:
        if self._gaps_count_from == math.inf:
            self._gaps_count_from = self._given + self.lead
        self._chunks.append(audio)
        self._given += len(audio)

    def rest(self) -> None:
        """The gap that follows is meant."""
        self._gaps_count_from = math.inf

    def seconds_until_room(self, now: float) -> float:
        """Zero or less if more is wanted now."""
        played = self._demand + now * self.rate - self.period
        played = min(max(played, self._taken - self.period), self._taken)
        return (self._given - played - self.lead) / self.rate

    def take(self, out: np.ndarray, now: float) -> None:
        """Fills it, with silence if need be."""
        frames, done = len(out), 0
        while done < frames and self._chunks:
            audio = self._chunks.popleft()
            count = min(len(audio), frames - done)
            out[done : done + count] = audio[:count]
            if count < len(audio):
                self._chunks.appendleft(audio[count:])
            done += count
        self._taken += done
        self._measure_period(frames, now)
        self._demand = max(self._taken - now * self.rate, self._demand - _DRIFT * frames - (frames - done))
        if done < frames:
            out[done:] = 0
            self._ran_dry()

    def _measure_period(self, frames: int, now: float) -> None:
        if self._burst and now - self.last_call > frames / self.rate / 2:
            self._bursts.append(self._burst)
            self.period, self._burst = statistics.median_high(self._bursts), 0
        self._burst += frames
        self.last_call = now

    def _ran_dry(self) -> None:
        """A gap counts once, however many callbacks it spans, and the new lead gets its chance before the next."""
        if self._taken >= max(self._gaps_count_from, self._next_gap_counts_from):
            self._grown_lead = min(self.lead * _GROWTH, MAX_GROWN_SECONDS * self.rate)
            self._next_gap_counts_from = self._taken + self.lead
            self.underruns += 1
