"""A rack in time: pause, seek, speed, the fade and the tail. Files, sound cards and the page pull from it."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from emu.device.arguments import Fonts, real, whole
from emu.device.emulator import Emulator
from emu.errors import SongError
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.play.options import MAX_SECONDS, Options
from emu.play.plan import Plan
from emu.play.rack import Chunk, Rack
from emu.play.streams import NO_FRAMES, Limiter, Resampler, peak_of
from emu.song.inputs import SongSource
from emu.song.song import load_song
from emu.song.syx import read_setup
from emu.storage.locks import new_lock

MAX_TAIL_SECONDS = 10
SLOWEST, FASTEST = 0.1, 10.0
INAUDIBLE = 10 ** (-80 / 20)
START_LEAD_IN, SEEK_LEAD_IN = 60 * SAMPLE_RATE, 4 * SAMPLE_RATE
"""How much is really played before the point at which a song starts, and before one that is sought."""

_CHUNK, _TAIL_STEP = 262144, 2048
_TAIL_STEPS, _FADE_STEPS = MAX_TAIL_SECONDS * SAMPLE_RATE // _TAIL_STEP, SAMPLE_RATE // _TAIL_STEP
_QUIET_MARGIN_MS = 85
"""A tail has ended once it has been quiet for this much more than the model's longest gap between two echoes."""


class Player:
    """Plays a song a few frames at a time, as in an audio callback. Any thread may call it.

    Args:
        song: As for `render_file`, and so are the rest.
        loops: It may also be `math.inf`.

    Its sounds are built before this returns. A limiter keeps the peaks within full scale, and leaves all else as
    `render_file` gives it. A parameter or mute that is set on one of the `devices` holds against the song's own
    messages, through seeks and loops.

    >>> player = emu.Player("examples/demo.mid", rate=48000)
    >>> player.seek(10)
    >>> player.render(24000).shape, round(player.position, 2), player.finished
    ((24000, 2), 10.5, False)
    """

    paused: bool
    """Assignable. Meanwhile `render` gives silence, and afterwards every note goes on from where it was."""

    def __init__(
        self,
        song: SongSource | Rack,
        model: str = "auto",
        soundfont: Fonts = None,
        mode: str = "auto",
        *,
        polyphony: int | None = None,
        fallback_voices: bool = False,
        start: float = 0.0,
        end: float | None = None,
        tail: float | None = None,
        rate: int = 44100,
        solo: Iterable[int] = (),
        mute: Iterable[int] = (),
        loops: float = 1,
        fade: float | None = None,
        voicing: str = "auto",
        setup: SongSource | None = None,
    ) -> None:
        self.paused, self._speed, self._lock = False, 1.0, new_lock()
        if isinstance(song, Rack):  # the package's own callers have made the plan, and moved the rack to its place
            self._rack = song
            self._restart()
            return
        given = model, soundfont, mode, polyphony, fallback_voices, start, end, tail, rate, solo, mute, loops, fade
        self._rack = Rack(Plan(load_song(song), Options(*given, voicing, read_setup(setup))))
        self._rack.load_sounds()
        self._rack.skip_to(first_frame(self._rack), START_LEAD_IN)
        self._restart()
        self._fill(0)

    def _restart(self) -> None:
        self._rung = self._audible = 0  # frames of the tail that have been rendered, and that are worth keeping
        self._resampler, self._limiter = Resampler(SAMPLE_RATE, self._rack.plan.options.rate), Limiter()
        self._ready, self._has_ended = NO_FRAMES, False
        self._ahead = 0.0  # device frames that have been rendered and not yet given out

    @property
    def devices(self) -> tuple[Emulator, ...]:
        """The units that play, to mute a part or send a sound effect. Most songs have one. A seek keeps them."""
        return tuple(self._rack.devices)

    @property
    def position(self) -> float:
        """Seconds of the song, whatever the speed. It counts on through loops, but goes round with an endless one."""
        with self._lock:
            rack = self._rack
            heard = rack.position - max(self._ahead - self._rung, 0) * self._speed
            has_wrapped = rack.position < rack.frame and not self._rung and heard < rack.span.loop_start - 0.5
            return max(heard + rack.span.period * has_wrapped, 0) / SAMPLE_RATE

    @property
    def duration(self) -> float:
        """Seconds of the song without its tail. An endless loop counts once."""
        return min(self._rack.span.length, self._rack.length) / SAMPLE_RATE

    @property
    def finished(self) -> bool:
        """Whether the song and its tail are over. A seek starts it again."""
        return self._has_ended and not len(self._ready)

    @property
    def speed(self) -> float:
        """Assignable, from 0.1 to 10. At 2 the song plays twice as fast, at the same pitch."""
        return self._speed

    @speed.setter
    def speed(self, speed: float) -> None:
        with self._lock:
            self._speed = real("speed", speed, SLOWEST, FASTEST, "times the song's own")
            self._rack.set_speed(self._speed)

    def seek(self, seconds: float) -> None:
        """Go to a time, with every earlier setting applied and the notes that are held there sounding.

        It takes some tens of milliseconds, during which another thread can go on rendering.
        """
        frame, rack = round(real("seconds", seconds, 0, MAX_SECONDS, "seconds") * SAMPLE_RATE), self._rack
        cued = Rack(rack.plan, rack.edits, rack.stored)
        cued.load_sounds()
        cued.skip_to(int(min(frame, cued.length)), SEEK_LEAD_IN)
        with self._lock:
            rack.become(cued)
            rack.set_speed(self._speed)
            self._restart()
            self._fill(0)

    def render(self, frames: int) -> np.ndarray:
        """The next frames, float32 (frames, 2). There are always that many: silence while paused or finished."""
        audio = np.zeros((whole("frames", frames, 0), 2), np.float32)
        with self._lock:
            if not self.paused:
                self._fill(frames)
                ready, self._ready = self._ready[:frames], self._ready[frames:]
                audio[: len(ready)] = ready
                self._ahead -= len(ready) * SAMPLE_RATE / self._rack.plan.options.rate
        return audio

    def _fill(self, frames: int) -> None:
        """Have so many frames ready, with the devices ahead of them by what the limiter needs to see."""
        options, pieces = self._rack.plan.options, [self._ready]
        while not self._has_ended and ((lack := frames - sum(map(len, pieces))) > 0 or self._ahead < 0.5):
            least = 1 if self._ahead and options.rate == SAMPLE_RATE else Limiter.LOOK_AHEAD  # a resampler gives lumps
            chunk = self._pull(max(lack * SAMPLE_RATE // options.rate, least))
            audio, self._has_ended = chunk["mix"] if chunk else NO_FRAMES, not chunk
            self._ahead += len(audio)
            audio = self._resampler(audio * np.float32(options.level), self._has_ended)
            pieces.append(self._limiter(audio, self._has_ended))
        self._ready = np.concatenate(pieces)

    def _pull(self, frames: int, stems: bool = False, room: np.ndarray | None = None) -> Chunk | None:
        """Up to so many frames at the devices' rate, or None at the end."""
        rack, options = self._rack, self._rack.plan.options
        tail, left = _exact_tail(rack), rack.frames_until(rack.length)
        if not left and tail is None:
            return self._ring(frames, stems, room)
        last = left + (tail or 0) - self._rung
        if not last:
            return None
        chunk = rack.render(int(min(frames, left or last, _CHUNK)), stems, room)
        size, fade = len(chunk["mix"]), min(round((options.fade or 0) * SAMPLE_RATE), rack.length + (tail or 0))
        self._audible = self._rung = self._rung + size * (not left)
        if last - size >= fade:
            return chunk
        ramp = np.minimum((last - 1 - np.arange(size)) / fade, 1)
        return _scaled(chunk, np.square(ramp).astype(np.float32))  # as a volume slider's gain would fall

    def _ring(self, frames: int, stems: bool, room: np.ndarray | None) -> Chunk | None:
        """The natural tail, in steps. It ends once it has been quiet for long enough, and its last second fades."""
        rack, options, (step, done) = self._rack, self._rack.plan.options, divmod(self._rung, _TAIL_STEP)
        quiet_frames = (rack.plan.model.longest_delay_ms + _QUIET_MARGIN_MS) * SAMPLE_RATE // 1000
        room_left = math.inf if options.end is None else round(options.end * SAMPLE_RATE) - rack.length - self._rung
        if step == _TAIL_STEPS or step * _TAIL_STEP - self._audible >= quiet_frames or room_left <= 0:
            return None
        chunk = rack.render(int(min(frames, _TAIL_STEP - done, room_left)), stems, room)
        size, left = len(chunk["mix"]), _TAIL_STEPS - step - 1
        self._rung += size
        if peak_of(chunk["mix"]) > INAUDIBLE:
            self._audible = (step + 1) * _TAIL_STEP
        if left >= _FADE_STEPS:
            return chunk
        return _scaled(chunk, np.linspace(left + 1, left, _TAIL_STEP, dtype=np.float32)[done:][:size] / _FADE_STEPS)


def _scaled(chunk: Chunk, gains: np.ndarray) -> Chunk:
    return {name: audio * gains[:, None] for name, audio in chunk.items()}


def _exact_tail(rack: Rack) -> int | None:
    """In frames. After a fade, or an `end` inside the song, the sound stops dead unless a tail is asked for."""
    options = rack.plan.options
    if options.tail is None:
        return 0 if options.fade or rack.length < rack.span.length else None
    return round(options.tail * SAMPLE_RATE)


def first_frame(rack: Rack) -> int:
    """Where the options say to start."""
    start, name = rack.plan.options.start, rack.plan.song.name
    if round(start * SAMPLE_RATE) > rack.length:
        ending = math.floor(rack.length / SAMPLE_RATE * 10) / 10
        raise SongError(f"{name}: it ends at {ending:g} s, before the start at {start:.10g} s")
    return round(start * SAMPLE_RATE)


def most_frames(rack: Rack) -> int:
    """How many frames `chunks` may give."""
    if rack.length == math.inf:
        raise ValueError("loops can be endless only in a Player, or with an end")
    return int(rack.length) - first_frame(rack) + math.ceil((rack.plan.options.tail or MAX_TAIL_SECONDS) * SAMPLE_RATE)


def chunks(rack: Rack, stems: bool = False, room: np.ndarray | None = None) -> Iterator[Chunk]:
    """Play a fresh rack to its end as fast as can be, at the devices' rate and with no limiter.

    The quiet end of the tail is left out. With `room` for `most_frames` and a block, the mix may be rendered in place.
    """
    first, player, held, done = first_frame(rack), Player(rack), [], 0
    rack.skip_to(first // BLOCK_FRAMES * BLOCK_FRAMES, START_LEAD_IN)
    while rack.frame < first:
        rack.render(int(first - rack.frame), stems)
    while chunk := player._pull(_CHUNK // (8 if stems else 1), stems, None if room is None else room[done:]):
        held.append(chunk)
        done += len(chunk["mix"])
        if player._rung <= player._audible:
            yield from held
            held = []
