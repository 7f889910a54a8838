"""Plays a list of songs on a sound card, with pause, seek, tempo and next."""

import os
import threading
from typing import NamedTuple

import attrs

from emu.device.handover import select_same_part
from emu.errors import SongError
from emu.io.live.battery import Battery
from emu.io.live.fader import Fader
from emu.io.live.playlist import Playlist
from emu.io.live.seeking import Cued, build_sounds
from emu.io.live.session import Session
from emu.io.live.sound_card import Output
from emu.memory.models import SAMPLE_RATE
from emu.play.options import RackOptions
from emu.play.playthrough import Span
from emu.song.song import Song, load_song

LATENCY = 6144 / SAMPLE_RATE
SLOWEST_PERCENT, FASTEST_PERCENT = 25, 400
_CHUNK = 1024


class _Skip(NamedTuple):
    song: int | None  # None is past the end of the list
    direction: int = 1  # in which to go on if it fails


class Player(Session):
    """The transport's methods only leave word for the thread that plays, so any thread may call them."""

    def __init__(
        self,
        playlist: Playlist,
        options: RackOptions,
        span: Span | None = None,
        gain_db: float = 0.0,
        battery: Battery | None = None,
    ) -> None:
        super().__init__(options.new_device())
        self.playlist, self.options, self.span, self.battery = playlist, options, span or Span(), battery
        self.gain = 10 ** (gain_db / 20)
        self.index, self.position, self.paused, self.tempo_percent = playlist.order[0], 0.0, False, 100
        self.song: Song | None = None  # with its loops written out
        self._lock = threading.Lock()
        self._skip: _Skip | None = None
        self._seek: float | None = None  # by so many seconds

    def toggle_pause(self) -> None:
        self.paused = not self.paused

    def seek(self, seconds: float) -> None:
        """By that many."""
        with self._lock:
            self._seek = (self._seek or 0.0) + seconds

    def change_tempo(self, percent: int) -> None:
        """By that many."""
        self.tempo_percent = min(max(self.tempo_percent + percent, SLOWEST_PERCENT), FASTEST_PERCENT)
        self.seek(0)

    def skip(self, songs: int) -> None:
        """Going back from the first song starts it again."""
        with self._lock:
            here = self._skip.song if self._skip else self.index
            if here is not None:
                there = self.playlist.neighbour(here, songs)
                self._skip = _Skip(here if there is None and songs < 0 else there, 1 if songs > 0 else -1)
                self._seek = None

    def choose(self, song: int) -> None:
        with self._lock:
            self._skip, self._seek, self.paused = _Skip(song), None, False

    @property
    def lyric(self) -> tuple[str, str]:
        return song.lyric_at(self.position) if (song := self.song) else ("", "")

    def start(self, output: Output) -> None:
        self.use_output(output)
        self.spawn(lambda: self._run(output))

    def _run(self, output: Output) -> None:
        following = _Skip(self.index)
        while not self.stopping.is_set():
            with self._lock:
                (index, direction), self._skip = self._skip or following, None
                if index is None:
                    break
                self.index = index
            try:
                self._play_song(self.playlist.paths[index], output)
                following = _Skip(self.playlist.after(index))
            except SongError as error:
                self._tell_of_failure(self.playlist.paths[index], str(error))
                following = _Skip(self.playlist.fail(index, direction), direction)
        output.drain()

    def _tell_of_failure(self, path: str, cause: str) -> None:
        self.warn(cause, briefly=f"skipped {cause.replace(path, os.path.basename(path))}")

    def _play_song(self, path: str, output: Output) -> None:
        options = attrs.evolve(self.options, battery=self.battery.dumps if self.battery else b"")
        try:
            song = load_song(path, options.encoding)
            cued = Cued(song, options, self._span_from(self.span.start))
        except ValueError as error:  # a name that no file can have, or a part to solo that the song lacks
            raise SongError(f"{path}: {error}") from None
        build_sounds(song, options)
        select_same_part(self.device, cued.device)
        self.playlist.failures.discard(self.index)
        self.title, self.remark = song.title or os.path.basename(path), ""
        self.notices.append(f"playing {path}" + (f": {song.title}" if song.title else ""))
        self.tell(*song.repairs, *cued.playthrough.rack.choices)
        try:
            fader = Fader(0.0 if self.span.start or self.paused else self.gain * self.volume)
            while (seconds := self._play(cued, fader, output)) is not None:
                try:
                    cued = Cued(song, options, self._span_from(seconds), cued)
                except SongError:  # that is past its end
                    break
        finally:
            self._save_battery()

    def _span_from(self, seconds: float) -> Span:
        return attrs.evolve(self.span, start=seconds, tempo=self.tempo_percent / 100)

    def _play(self, cued: Cued, fader: Fader, output: Output) -> float | None:
        """Returns the time to go on from, after a seek."""
        playthrough = cued.playthrough
        self.device, self.song, self.position = cued.device, playthrough.song, playthrough.position
        chunks = cued.chunks(_CHUNK)
        while True:
            is_leaving = self._skip is not None or self._seek is not None or self.stopping.is_set()
            level = 0.0 if is_leaving or self.paused else self.gain * self.volume
            if level or fader.level:
                if (audio := next(chunks, None)) is None:
                    self.tell(playthrough.rack.summary())
                    output.expect_gap()
                    return None
                output.write(fader(audio, level))
                self.position = playthrough.position
            elif is_leaving:
                output.expect_gap()
                return self._take_seek()
            else:
                output.rest()

    def _take_seek(self) -> float | None:
        with self._lock:
            if self._skip or self._seek is None or self.stopping.is_set():
                return None
            seconds, self._seek = max(self.position + self._seek, 0.0), None
        return seconds if self.song and seconds <= self.song.seconds else None

    def _save_battery(self) -> None:
        if self.battery:
            if self.options.solo or self.options.mute:  # these borrow Mute Lock
                self.device.memory["native.mute_lock"] = self.battery.device.memory["native.mute_lock"]
            self.battery.save(self.device)
