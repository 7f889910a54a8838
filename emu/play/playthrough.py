"""One pass through a song, from its start point to the end of its tail, in chunks."""

import math
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from emu.device.arguments import real, whole
from emu.errors import SongError
from emu.memory.models import SAMPLE_RATE, find_model
from emu.play.looping import looped
from emu.play.options import RackOptions
from emu.play.rack import Rack
from emu.song.inputs import MAX_HOURS
from emu.song.song import Song

MAX_TAIL_SECONDS = 10
SLOWEST_TEMPO, FASTEST_TEMPO = 0.1, 10.0
INAUDIBLE = 10 ** (-80 / 20)
_CHUNK, _TAIL_CHUNK = 262144, 2048
_QUIET_MARGIN_MS = 85
"""A tail has ended once it has been quiet for this much more than the model's longest gap between two echoes."""
_FADE_CHUNKS = SAMPLE_RATE // _TAIL_CHUNK
_LEAD_IN = 60 * SAMPLE_RATE

Chunk = dict[str, np.ndarray]
"""The "mix", and perhaps the stems."""


@attrs.frozen
class Span:
    """What is played of a song. `start` and `end` are in the song's own time, with its loops written out.

    With an `end` and no `tail`, the sound stops dead there. With neither, the tail runs until it is inaudible.
    A `fade` takes the last seconds down to silence. A song that loops goes on looping for that long.
    """

    start: float = 0.0
    end: float | None = None
    tail: float | None = None
    loops: int = 1
    fade: float | None = None
    tempo: float = 1.0  # 2 plays twice as fast, at the same pitch

    def __attrs_post_init__(self) -> None:
        real("start", self.start, 0, MAX_HOURS * 3600, "seconds")
        for name, seconds in (("end", self.end), ("tail", self.tail), ("fade", self.fade)):
            if seconds is not None:
                real(name, seconds, 0, MAX_HOURS * 3600, "seconds")
        if self.end is not None and self.end <= self.start:
            raise ValueError(f"the end ({self.end:g} s) must come after the start ({self.start:g} s)")
        whole("loops", self.loops, 1)
        real("tempo", self.tempo, SLOWEST_TEMPO, FASTEST_TEMPO, "times the song's own")


class Playthrough:
    """`song` has its loops written out, and `position` is the time in it, whatever the tempo.

    `source` gives so many frames of A/D input, and the playthrough lasts for at least `source_frames`.
    """

    def __init__(
        self,
        song: Song,
        options: RackOptions,
        span: Span,
        stems: bool = False,
        source: Callable[[int], np.ndarray] | None = None,
        source_frames: int = 0,
    ) -> None:
        self.song, self.tempo = looped(song, span.loops, (span.fade or 0) * span.tempo), span.tempo
        self.song = attrs.evolve(self.song, seconds=max(self.song.seconds, source_frames / SAMPLE_RATE * span.tempo))
        if span.start > self.song.seconds:
            ending = math.floor(self.song.seconds * 10) / 10
            raise SongError(f"{song.name}: it ends at {ending:g} s, before the start at {span.start:.10g} s")
        end = span.end if span.end is not None and span.end < self.song.seconds else None
        self.rack = Rack(self.song.at_tempo(span.tempo), options, None if end is None else self._frame(end), song)
        self.first = min(self._frame(span.start), self.rack.length)
        self.tail = 0.0 if span.tail is None and (end is not None or span.fade) else span.tail
        self.most_frames = self.rack.length - self.first + math.ceil((self.tail or MAX_TAIL_SECONDS) * SAMPLE_RATE)
        self._last = self.rack.length + round((self.tail or 0) * SAMPLE_RATE)
        self._fade_frames = min(round((span.fade or 0) * SAMPLE_RATE), self._last)
        self._stems, self._source = stems, source
        self.room: np.ndarray | None = None
        """If it is set, to `most_frames` and a block more, chunks of the mix may be rendered in their places in it."""

    def _frame(self, seconds: float) -> int:
        return round(seconds / self.tempo * SAMPLE_RATE)

    @property
    def position(self) -> float:
        return min(self.rack.frame * self.tempo / SAMPLE_RATE, self.song.seconds)

    @property
    def progress(self) -> float:
        return min((self.rack.frame - self.first) / max(self.rack.length - self.first, 1), 1.0)

    def _render(self, frames: int) -> Chunk:
        done = self.rack.frame - self.first
        room = self.room[done:] if self.room is not None and done >= 0 else None
        return self.rack.render(frames, self._source(frames) if self._source else None, self._stems, room)

    def chunks(self, size: int = _CHUNK, lead_in: int = _LEAD_IN) -> Iterator[Chunk]:
        rack = self.rack
        rack.skip_to(self.first // 64 * 64, lead_in)
        if self._source:
            for frame in range(0, rack.frame, _CHUNK):
                self._source(min(_CHUNK, rack.frame - frame))
        self._render(self.first - rack.frame)
        while chunk := self.advance(size // (8 if self._stems else 1)):
            yield chunk
        if self.tail is None:
            yield from self._natural_tail()

    def advance(self, frames: int) -> Chunk | None:
        """Up to so many frames from where the rack stands, or None at the end. It leaves out a natural tail."""
        left = self._last - self.rack.frame
        return self._faded(self._render(min(frames, left))) if left > 0 else None

    def _faded(self, chunk: Chunk) -> Chunk:
        """The chunk just rendered. The gain is the square of the time left, as a volume slider's would be."""
        left = self._last - self.rack.frame
        if left >= self._fade_frames:
            return chunk
        ramp = np.minimum((left + np.arange(len(chunk["mix"]))[::-1]) / self._fade_frames, 1)
        gain = np.square(ramp).astype(np.float32)[:, None]
        return {name: audio * gain for name, audio in chunk.items()}

    def _natural_tail(self) -> Iterator[Chunk]:
        """Quiet chunks are held back, and dropped if no more sound follows. The last second allowed is faded."""
        held: list[Chunk] = []
        left = MAX_TAIL_SECONDS * SAMPLE_RATE // _TAIL_CHUNK
        quiet_frames = (find_model(self.rack.options.model).longest_delay_ms + _QUIET_MARGIN_MS) * SAMPLE_RATE // 1000
        while left and len(held) * _TAIL_CHUNK < quiet_frames:
            chunk, left = self._render(_TAIL_CHUNK), left - 1
            audible = np.abs(chunk["mix"]).max() > INAUDIBLE
            if left < _FADE_CHUNKS:
                fade = np.linspace(left + 1, left, _TAIL_CHUNK, dtype=np.float32)[:, None] / _FADE_CHUNKS
                chunk = {name: audio * fade for name, audio in chunk.items()}
            held.append(chunk)
            if audible:
                yield from held
                held = []
