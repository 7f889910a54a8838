"""Writes a song's loop out as many times as it is to be played.

The devices play one long song, so every tail rings over a seam. At a seam, whatever the loop changed is set back:
the controllers here, and the RAM once `staging.stage` knows the devices.
"""

import copy
import math
from collections import Counter
from typing import TypeVar

import attrs
import numpy as np

from emu.errors import SongError
from emu.play.rewind import ENTRY, SEAM, Controllers, Event
from emu.play.routing import is_note_on, reset_mode
from emu.song import codes as code
from emu.song.inputs import MAX_HOURS
from emu.song.loop_points import Loop
from emu.song.song import Song
from emu.song.track import MAX_EVENTS

T = TypeVar("T")

_EVERY_UNIT = -1
"""No note plays on this port, so all units get what is sent to it."""


def _repeats(song: Song, loops: int, fade: float) -> bool:
    """A song with no loop points loops whole, but not for a fade alone."""
    loop = song.loop or song.whole
    is_asked = loops > 1 or (fade > 0 and song.loop is not None)
    return is_asked and bool(code.note_ons(song.codes[song.times < loop.end]).any())


def looped_seconds(song: Song, loops: int, fade: float = 0.0) -> float:
    """The length of `looped`."""
    if not _repeats(song, loops, fade):
        return song.seconds
    loop = song.loop or song.whole
    period = loop.end - loop.start
    if loops < MAX_EVENTS:
        seconds = loop.start + loops * period + fade if fade else song.seconds + (loops - 1) * period
        if seconds <= MAX_HOURS * 3600:
            return seconds
    raise SongError(f"{song.name}: so many loops would last longer than the limit of {MAX_HOURS} hours")


def looped(song: Song, loops: int, fade: float = 0.0) -> Song:
    """With its loop played so many times, and then its ending, or else `fade` seconds more of the loop."""
    if not _repeats(song, loops, fade):
        return song
    loop, seconds = song.loop or song.whole, looped_seconds(song, loops, fade)
    passes = loops + math.ceil(fade / (loop.end - loop.start))
    times, ports, codes, messages = _Passes(song, loop).written_out(passes, with_ending=not fade)
    return attrs.evolve(
        song,
        times=times,
        ports=ports,
        messages=messages,
        codes=codes,
        seconds=seconds,
        words=attrs.evolve(song.words, syllables=_repeated(song.words.syllables, loop, passes)),
        tempos=_repeated(_with_tempo_at(song.tempos, loop.start), loop, passes),
    )


def _repeated(timed: list[tuple[float, T]], loop: Loop, passes: int) -> list[tuple[float, T]]:
    period = loop.end - loop.start
    inside = [each for each in timed if loop.start <= each[0] < loop.end]
    return [
        *(each for each in timed if each[0] < loop.start),
        *((time + number * period, value) for number in range(passes) for time, value in inside),
        *((time + (passes - 1) * period, value) for time, value in timed if time >= loop.end),
    ]


def _with_tempo_at(tempos: list[tuple[float, float]], time: float) -> list[tuple[float, float]]:
    earlier = [each for each in tempos if each[0] <= time]
    return [*earlier, *((time, tempo) for when, tempo in earlier[-1:] if when < time), *tempos[len(earlier) :]]


class _Passes:
    """Sorts a song's messages, by their indices, into those that each pass through the loop sends."""

    def __init__(self, song: Song, loop: Loop) -> None:
        self.song, self.loop = song, loop
        self.events: list[Event] = list(zip(song.ports.tolist(), song.messages, strict=True))
        struck = np.flatnonzero(code.note_ons(song.codes))
        first, self.stop = np.searchsorted(song.times, (loop.start, loop.end)).tolist()
        self.first = max(first, int(struck[0]))  # what comes before the first note is set-up, and is not sent again
        resets = [index for index in range(self.first, self.stop) if reset_mode(song.messages[index])]
        last_note = int(struck[struck < self.stop].max(initial=0))
        self.opening_resets = {index for index in resets if song.times[index] <= song.times[struck[0]]}
        self.closing_resets = {index for index in resets if index > last_note} - self.opening_resets
        self.is_medley = len(resets) > len(self.opening_resets) + len(self.closing_resets)
        self.early_offs: set[int] = set()  # in the loop, of notes struck before it
        self.late_offs: list[int] = []  # after it, of notes struck in it
        self.never_released: list[Event] = []
        self._pair_notes()

    def _pair_notes(self) -> None:
        """A Note Off ends the oldest note on its key, as in the tone generator."""
        down: dict[tuple[int, int, int], list[int]] = {}
        for index in np.flatnonzero(code.notes(self.song.codes)).tolist():
            port, message = self.events[index]
            waiting = down.setdefault((port, message[0] & 15, message[1]), [])
            if is_note_on(message):
                waiting.append(index)
            elif waiting:
                on = waiting.pop(0)
                if on < self.first <= index < self.stop:
                    self.early_offs.add(index)
                elif self.first <= on < self.stop <= index:
                    self.late_offs.append(index)
        left = Counter(key for key, waiting in down.items() for on in waiting if self.first <= on < self.stop)
        for port, channel, key in left.elements():
            self.never_released.append((port, bytes([code.NOTE_OFF | channel, key, 0])))

    def _seam(self) -> list[Event]:
        others = np.flatnonzero(~code.notes(self.song.codes[: self.stop])).tolist()
        before = [self.events[index] for index in others if index < self.first]
        if self.is_medley:  # a reset between its notes has undone the whole set-up
            return before
        controllers = Controllers()
        for event in before:
            controllers.follow(*event)
        later = copy.deepcopy(controllers)
        for index in others[len(before) :]:
            later.follow(*self.events[index])
        return self.never_released + controllers.way_back(later)

    def written_out(self, passes: int, with_ending: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[bytes]]:
        """The times, ports, codes and messages."""
        song, loop, seam = self.song, self.loop, self._seam()
        added = [*seam, (_EVERY_UNIT, b""), (_EVERY_UNIT, b"")]  # numbered on from the song's own messages
        times = np.append(song.times, [loop.start] * (len(seam) + 1) + [song.times[self.first]])
        ports = np.append(song.ports, [port for port, _ in added]).astype(np.int16)
        codes = np.append(song.codes, [*(code.code_of(message) for _, message in seam), SEAM, ENTRY]).astype(np.int32)
        messages = song.messages + [message for _, message in added]

        index, numbers = self._running_order(passes, with_ending, len(messages))
        times = times[index] + numbers * (loop.end - loop.start)
        order = np.argsort(times.round(7), kind="stable")  # rounded, so that a pass's end is the next one's start
        times, index = np.maximum.accumulate(times[order]), index[order]
        return times, ports[index], codes[index], [messages[each] for each in index.tolist()]

    def _running_order(self, passes: int, with_ending: bool, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The index of each message that is sent, and how many passes come before its own."""
        edges = self.first, self.stop, len(self.events), count - 1
        opening, body, ending, seam, entry = np.split(np.arange(count), edges)
        late_offs, closing_resets = (np.array(sorted(each), int) for each in (self.late_offs, self.closing_resets))
        body = np.setdiff1d(body, closing_resets)
        again = np.setdiff1d(body, [*self.early_offs, *self.opening_resets])
        if count + (passes - 1) * (len(late_offs) + len(seam) + len(again)) > MAX_EVENTS:
            raise SongError(f"{self.song.name}: so many loops would pass the limit of {MAX_EVENTS:,} events")
        pieces = [(opening, 0), (entry, 0), (body, 0)]
        for number in range(1, passes):
            pieces += [(late_offs, number - 1), (seam, number), (again, number)]
        pieces.append((np.append(closing_resets, ending) if with_ending else late_offs, passes - 1))
        indices, numbers = zip(*pieces, strict=True)
        return np.concatenate(indices), np.repeat(numbers, list(map(len, indices)))
