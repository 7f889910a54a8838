"""A playlist on a Player, for the terminal and the page alike. Songs load in a thread while the old rack sounds."""

import threading
from collections import deque
from collections.abc import Callable, Collection
from typing import NamedTuple

import attrs
import numpy as np

from emu.errors import EmuError
from emu.memory.models import SAMPLE_RATE
from emu.midi.pins import Edits, Stored
from emu.play.options import Options
from emu.play.plan import NO_SONG, Plan, changes_of, model_for
from emu.play.player import SEEK_LEAD_IN, Player, first_frame
from emu.play.playlist import Entry, Playlist
from emu.play.rack import Rack
from emu.play.streams import NO_FRAMES, Fader, Limiter
from emu.song.song import Song
from emu.storage.locks import new_lock


class _Request(NamedTuple):
    entry: Entry
    options: Options
    seconds: float | None  # None is wherever the song has got to by then
    direction: int = 1  # in which to go on if it fails


class Jukebox:
    """Any thread may call it. With no song, `entry` is `by_hand`, and the rack is one device to play."""

    def __init__(self, playlist: Playlist, options: Options) -> None:
        self.playlist = playlist
        self.options = self._loaded_with = options
        self.entry = self.by_hand = Entry("", "")
        self.stored: Stored = {}
        self.rack = Rack(self._plan(self.entry, options), self.entry.edits, self.stored)
        self.player = Player(self.rack)
        self.playing = False
        self.cuts = 0  # how often the notes have been cut, for a keyboard that shows them
        self.is_ready = False  # whether the kernels and the font have been loaded
        self.problems: deque[tuple[Entry, str]] = deque(maxlen=1000)  # each song that failed, and why
        self.prepare: Callable[[Rack], object] = lambda rack: None  # called in the thread, before a rack sounds
        self.leave: Callable[[], object] = lambda: None  # called as a song is left, before the next is loaded
        self._request: _Request | None = None
        self._has_stood = True  # whether the devices sound without the song, and so are out of step with it
        self._fader, self._limiter, self._overlap = Fader(), Limiter(), NO_FRAMES
        self._changed = threading.Condition(new_lock())

    @property
    def wanted(self) -> Entry:
        """The song that is loading, or else the one that is loaded."""
        return request.entry if (request := self._request) else self.entry

    @property
    def is_loading(self) -> bool:
        return self._request is not None

    @property
    def song(self) -> Song | None:
        return None if self.entry is self.by_hand else self.rack.plan.song

    @property
    def position(self) -> float:
        """In seconds. While a seek is loading, it is where that leads."""
        request = self._request
        is_seek = request and request.entry is self.entry and request.seconds is not None
        return request.seconds if is_seek else self.player.position  # type: ignore[union-attr, return-value]

    @property
    def lyric(self) -> tuple[str, str]:
        """The line being sung: what has been, and what is to come."""
        return self.rack.plan.song.lyric_at(self.rack.song_position / SAMPLE_RATE)

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until nothing is loading. Returns whether that came in time."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._request, seconds)

    def cue(self, entry: Entry | None, direction: int = 1) -> None:
        """Load a song from its start, or no song."""
        with self._changed:
            self.leave()
            self._halt()
            self.playing &= entry is not None
            self._load(_Request(entry or self.by_hand, self.options, self.options.start, direction))

    def play(self, entry: Entry | None = None) -> None:
        """Play that song from its start, or else the present one from where it stands."""
        with self._changed:
            if entry or self.wanted is self.by_hand:
                self.cue(entry or self.playlist.neighbour(self.by_hand, 0))
            elif self._has_stood and not self._request:
                self.seek(self.position)
            self.playing = self.wanted is not self.by_hand

    def pause(self) -> None:
        with self._changed:
            self._halt()
            self.playing = False

    def seek(self, seconds: float) -> None:
        with self._changed:
            if self.wanted is self.entry:
                self._load(_Request(self.entry, self.options, max(seconds, 0.0)))

    def skip(self, songs: int) -> None:
        """Move through the playlist by so many songs. Back from the first, it starts again; past the last, it ends."""
        with self._changed:
            if entry := self.playlist.neighbour(self.wanted, songs) or (self.wanted if songs < 0 else None):
                self.cue(entry, 1 if songs > 0 else -1)
            else:
                self.pause()

    def remove(self, gone: Collection[Entry]) -> None:
        """Take songs out of the playlist. If the present one goes, the next takes its place."""
        with self._changed:
            order, wanted = self.playlist.order, self.wanted
            self.playlist.remove(gone)
            if wanted in gone:
                self.cue(next((entry for entry in order[order.index(wanted) :] if entry not in gone), None))

    def set_repeat(self, repeat: str) -> None:
        """With "one", a song that has loop points goes round them for good."""
        with self._changed:
            self.playlist.repeat = repeat
            self.rack.loop_for_good(repeat == "one" and self.rack.plan.song.loop is not None)

    def reload(self, options: Options | None = None) -> None:
        """Go on from the same place with other options."""
        with self._changed:
            self.options = options or self.options
            self._load(_Request(self.wanted, self.options, self._request.seconds if self._request else None))

    def replace_edits(self, entry: Entry, edits: list[Edits], stored: Stored) -> None:
        """Go on with these in place of a song's edits and the stored blocks. The song gets back what they let go."""
        with self._changed:
            entry.edits[:] = [*edits, *(Edits() for _ in entry.edits[len(edits) :])]
            self.stored.clear()
            self.stored.update(stored)
            self.rack.pin()
            self.reload()

    def cancel(self) -> None:
        """Give up what is loading, and stay with the song and the options that there were."""
        with self._changed:
            self._request, self.options = None, self._loaded_with
            self.playing &= not self._has_stood
            if not self.is_ready:
                self.cue(None)
            self._changed.notify_all()

    def overlay(self, audio: np.ndarray) -> None:
        """Mix this into what is rendered next."""
        with self._changed:
            self._overlap = audio

    def render(self, frames: int) -> np.ndarray:
        """About so many frames. While the song stands still its notes are cut, but the devices sound."""
        with self._changed:
            try:
                audio = self._stand(frames) if self._has_stood else self._play(frames)
            except EmuError as error:  # a font with a damaged sample
                self.problems.append((self.entry, str(error)))
                self.playing, self._has_stood, audio = False, True, np.zeros((frames, 2), np.float32)
            audio = self._fader(audio, 1.0)
            overlap, self._overlap = self._overlap[: len(audio)], self._overlap[len(audio) :]
            audio[: len(overlap)] += overlap
            return audio

    def _play(self, frames: int) -> np.ndarray:
        """After the last song, that one waits at its start."""
        audio = self.player.render(frames)
        if self.player.finished and not self._request:
            following = self.playlist.after(self.entry)
            self.cue(following or self.entry)
            self.playing = following is not None
        return audio

    def _stand(self, frames: int) -> np.ndarray:
        if not self.is_ready or self.player.finished:  # nothing follows a fade
            return np.zeros((frames, 2), np.float32)
        return self._limiter(self.rack.mix(frames)["mix"] * np.float32(self.options.level))

    def _fade_out(self) -> None:
        """Have what follows fade in over the last of the song, if that is sounding."""
        if not self._has_stood:
            self._overlap, self._fader = Fader()(self.player.render(Fader.RAMP_FRAMES), 0.0), Fader(0.0)

    def _halt(self) -> None:
        self._fade_out()
        self._cut_notes()

    def _cut_notes(self) -> None:
        self._has_stood, self.cuts, self._limiter = True, self.cuts + 1, Limiter()
        for port in self.rack.ports:
            port.cut_sound()

    def _load(self, request: _Request) -> None:
        """Each request has a thread of its own, so that a slow song holds up neither the next nor the exit."""
        self._request = request
        threading.Thread(target=self._fulfil, args=(request,), daemon=True).start()

    def _plan(self, entry: Entry, options: Options) -> Plan:
        least = model_for(changes_of(entry.edits))
        if entry is self.by_hand:
            mode = "xg" if options.mode == "auto" else options.mode
            return Plan(NO_SONG, attrs.evolve(options, start=0.0, solo=(), mute=(), mode=mode), least)
        if entry is not self.entry:
            return Plan(entry.load(options.encoding), options, least)
        plan = self.rack.plan
        return plan if (options, least) == (plan.options, plan.least) else Plan(plan.song, options, least)

    def _fulfil(self, request: _Request) -> None:
        entry, options, seconds, _ = request
        try:
            rack = Rack(self._plan(entry, options), entry.edits, self.stored)
            if self._request is request:
                rack.load_sounds()
                frame = round((self.player.position if seconds is None else seconds) * SAMPLE_RATE)
                frame = frame if entry is self.entry else first_frame(rack)
                rack.skip_to(int(min(frame, rack.length)), SEEK_LEAD_IN)
                self.prepare(rack)
            with self._changed:
                if self._request is request:
                    self._put_on(request, rack)
        except Exception as error:
            with self._changed:
                if self._request is request:
                    self._give_up(request, error)
            if not isinstance(error, EmuError | ValueError):
                raise

    def _put_on(self, request: _Request, rack: Rack) -> None:
        if request.seconds is None and request.entry is self.entry:  # the song has gone on meanwhile
            while (lag := round(self.player.position * SAMPLE_RATE - rack.position)) > 0:
                rack.render(min(lag, SAMPLE_RATE))
        self._fade_out()
        rack.pin()
        for port, earlier in zip(rack.ports, self.rack.ports, strict=False):
            port.show_panel_of(earlier)
        player = Player(rack)
        player.speed, self._fader = self.player.speed, Fader(0.0 if rack.frame else 1.0)
        self.entry, self._loaded_with, self.rack, self.player = request.entry, request.options, rack, player
        self.entry.problem, self.is_ready, self._has_stood, self.cuts = "", True, False, self.cuts + 1
        self.set_repeat(self.playlist.repeat)
        if not self.playing:
            rack.hurry_set_up()
            self._cut_notes()
        self._request = None
        self._changed.notify_all()

    def _give_up(self, request: _Request, error: Exception) -> None:
        """Options that fail are taken back, and a song that fails is passed over."""
        entry, cause = request.entry, str(error)
        self.problems.append((entry, cause if isinstance(error, EmuError) else f"{entry.source}: {cause}"))
        self._request = None
        if self.is_ready and request.options.soundfont != self.rack.plan.options.soundfont:
            self.options = attrs.evolve(request.options, soundfont=self.rack.plan.options.soundfont)
            self._load(request._replace(options=self.options))
        elif entry is not self.by_hand:
            entry.problem = cause
            self.cue(self.playlist.instead_of(entry, request.direction), request.direction)
        self._changed.notify_all()
