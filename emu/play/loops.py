"""What a unit is sent in each pass through a song's loop.

The devices play on through a seam, so every note and tail rings over it. There the Rack puts their RAM back as it was
when the first pass began, so the song's set-up is not sent again.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from emu.device.host_port import HostPort
from emu.errors import SongError
from emu.memory.models import SAMPLE_RATE
from emu.play.options import MAX_SECONDS, Options
from emu.play.routing import UnitSequence, costs, start
from emu.song import codes as code
from emu.song.limits import MAX_EVENTS, MAX_HOURS
from emu.song.song import Song

_SEAM_COST = 200
"""A seam takes about as long as this many notes."""
_MOST_COST_A_SECOND = 200_000
"""A loop that is denser could not keep up with a sound card, and so is not one."""


class Span(NamedTuple):
    """How long a song is with its loops written out, in frames."""

    loop_start: int
    period: int  # 0 if it cannot loop
    passes: int  # at least so many begin
    length: int


def _loop_of(song: Song) -> tuple[int, int]:
    """The start and the end in frames. A song with no loop points loops whole."""
    loop = song.loop or song.whole
    return round(loop.start * SAMPLE_RATE), round(loop.end * SAMPLE_RATE)


def span_of(song: Song, options: Options) -> Span:
    """An endless loop counts as one pass. A fade goes on looping, unless it would be the only cause of that."""
    (first, end), length = _loop_of(song), round(song.seconds * SAMPLE_RATE)
    is_early = song.times * SAMPLE_RATE < end
    cost = _SEAM_COST + costs(song)[song.times.searchsorted(first / SAMPLE_RATE) : np.count_nonzero(is_early)].sum()
    can_loop = code.note_ons(song.codes[is_early]).any() and cost * SAMPLE_RATE <= _MOST_COST_A_SECOND * (end - first)
    period = end - first if can_loop else 0
    if not period or options.loops == math.inf or not (options.loops > 1 or (options.fade and song.loop)):
        return Span(first, period, 1, length)
    loops, fade = int(options.loops), round((options.fade or 0) * SAMPLE_RATE)
    length = first + loops * period + fade if fade else length + (loops - 1) * period
    if length > MAX_SECONDS * SAMPLE_RATE:
        raise SongError(f"{song.name}: so many loops would last longer than the limit of {MAX_HOURS} hours")
    passes = loops + (fade // period + 2 if fade else 0)
    if passes * cost > MAX_EVENTS:
        raise SongError(f"{song.name}: so many loops would pass the limit of {MAX_EVENTS:,} events")
    return Span(first, period, passes, length)


def _lets_go(codes: np.ndarray) -> np.ndarray:
    """The Note Offs and the lifts of a pedal. On the seam itself, they belong to the pass that ends there."""
    is_lift = code.controllers(codes, 64, 66) & (code.values(codes) < 64)
    return is_lift | (code.notes(codes) & ~code.note_ons(codes))


class Passes:
    """Each pass is in the song's own time. One that is to be repeated is the start of one that is the last."""

    def __init__(self, sequence: UnitSequence, song: Song, new_device: Callable[[], HostPort]) -> None:
        self.sequence, self._new_device = sequence, new_device
        self._start, self._end = _loop_of(song)
        first, self._stop = sequence.frames.searchsorted((self._start, self._end)).tolist()
        self._entry = min(max(first, sequence.first_note), self._stop)  # what comes before the first note is set-up
        self._made = {(True, True): sequence}
        self._ram = b""
        is_channel = sequence.codes[self._entry : self._stop] < code.SYSEX << 16
        self.channels = set(sequence.lanes[self._entry : self._stop][is_channel].tolist())  # that the loop plays on

    def prepare(self) -> None:
        """Do now what the first seam would otherwise wait for."""
        self._ram = self.ram_at_entry
        for is_first in (True, False):
            self.get(is_first, is_last=False)

    @property
    def ram_at_entry(self) -> bytes:
        if not self._ram:
            port = self._new_device()
            start(port.device, self.sequence.start_mode)
            port.skip(self.sequence.events(0, self._entry))
            self._ram = bytes(port.unit.data)
        return self._ram

    def get(self, is_first: bool, is_last: bool) -> UnitSequence:
        if (is_first, is_last) not in self._made:
            self._made[is_first, is_last] = self._repeated(self.get(is_first, True)) if not is_last else self._again()
        return self._made[is_first, is_last]

    def _repeated(self, whole: UnitSequence) -> UnitSequence:
        """Cut it at the seam. A reset after its last note was meant to end the song, so it is left out."""
        cut = whole.only((whole.frames < self._end) | ((whole.frames == self._end) & _lets_go(whole.codes)))
        last_note = np.flatnonzero(code.note_ons(cut.codes)).max(initial=-1)
        closing = {index for index in cut.resets() if index > last_note >= 0}
        return attrs.evolve(cut, messages=[b"" if i in closing else each for i, each in enumerate(cut.messages)])

    def _again(self) -> UnitSequence:
        """A later pass and the ending, with the Note Offs that the pass before it still owes."""
        sequence = self.sequence
        early_offs, owed = self._notes_across()
        struck_at = sequence.frames[sequence.first_note] if sequence.has_notes else 0
        opening_resets = [index for index in sequence.resets() if sequence.frames[index] <= struck_at]
        kept = np.arange(len(sequence.messages)) >= self._entry
        kept[early_offs + opening_resets] = False
        return sequence.only(kept).merged(sorted(owed))

    def _notes_across(self) -> tuple[list[int], list[tuple[int, int, bytes]]]:
        """The Note Offs in the loop of notes struck before it; and one for each note that outlasts the loop.

        A Note Off ends the oldest note on its key.
        """
        sequence, entry, stop = self.sequence, self._entry, self._stop
        waiting: dict[tuple[int, bytes], list[int]] = {}
        early_offs, owed, is_struck = [], [], code.note_ons(sequence.codes)
        for index in np.flatnonzero(code.notes(sequence.codes)).tolist():
            port, message = sequence.ports.item(index), sequence.messages[index]
            off = bytes([code.NOTE_OFF | message[0] & 15, message[1], 0])
            ons = waiting.setdefault((port, off), [])
            if is_struck[index]:
                ons.append(index)
            elif ons and (on := ons.pop(0)) < stop:
                is_inside = sequence.frames[index] <= self._end
                if on < entry <= index and is_inside:
                    early_offs.append(index)
                elif entry <= on and not is_inside:
                    owed.append((min(sequence.frames.item(index) - self._end + self._start, self._end - 1), port, off))
        owed += [(self._start, *key) for key, ons in waiting.items() for on in ons if entry <= on < stop]
        return early_offs, owed
