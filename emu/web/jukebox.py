"""The player: which song is on the deck, and what comes next. Slow work goes to a thread while the old deck sounds."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np

from emu.device.controls import Plain, describe_map
from emu.errors import EmuError
from emu.io.live.seeking import build_sounds
from emu.memory.models import BLOCK_FRAMES
from emu.play.options import RackOptions
from emu.play.playthrough import Span
from emu.song.inputs import MAX_HOURS
from emu.song.song import Song
from emu.web.deck import Deck
from emu.web.facts import describe_song
from emu.web.playlist import Entry, Playlist

LOOPS = ("off", "song", "all")
_MOST_PASSES, _MOST_LOOPED_MESSAGES = 100, 500_000
"""An endless loop is written out so far, and then the song starts again."""


@attrs.frozen
class Cue:
    """What is on the deck. With no entry, it is a device to play by hand."""

    options: RackOptions
    entry: Entry | None = None
    song: Song | None = None
    about: Plain = attrs.Factory(dict)
    is_endless: bool = False  # whether the song goes round its loop points for good


class Jukebox:
    def __init__(self, playlist: Playlist, options: RackOptions, span: Span) -> None:
        self.playlist, self.options, self.span = playlist, options, span
        self.cue, self.deck = Cue(options), Deck(options, None, span)
        self.playing, self.loop = False, "off"
        self.loading = ""  # what is being waited for, in words
        self.is_ready = False  # whether the kernels and the font have been loaded
        self.notices: list[str] = []
        self.hushes = 0  # how often the notes have been cut
        self._wanted: Entry | None = None  # the cue's entry, unless another is loading
        self._sought: float | None = None  # where the deck that is loading will start
        self._task: asyncio.Task[None] | None = None
        self._thread = ThreadPoolExecutor(1)

    def start(self) -> None:
        self._put_on(self.playlist.beside(None, 0, wrap=False), 0.0, keeps_edits=True)

    def close(self) -> None:
        if self._task:
            self._task.cancel()
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def loaded(self) -> None:
        """Returns once the deck is not about to be replaced."""
        while self._task and not self._task.done():
            await asyncio.wait([self._task])

    @property
    def position(self) -> float:
        seconds, loop = self.deck.position, self.cue.song.loop if self.cue.song else None
        if self.cue.is_endless and loop and seconds > loop.end:
            return loop.start + (seconds - loop.start) % (loop.end - loop.start)
        return seconds

    @property
    def seconds(self) -> float:
        if not self.cue.song or not self.deck.playthrough:
            return 0.0
        return (self.cue.song if self.cue.is_endless else self.deck.playthrough.song).seconds

    def render(self, frames: int) -> np.ndarray:
        try:
            audio = self.deck.render(frames, self.playing and self.cue.entry is self._wanted)
        except EmuError as error:  # a font with a damaged sample
            self.notices.append(str(error))
            self.playing = False
            return np.zeros((frames, 2), np.float32)
        if self.playing and self.deck.has_ended and not self.loading:
            following = self.playlist.beside(self._wanted, int(self.loop != "song"), wrap=self.loop == "all")
            self.playing = following is not None
            if following:
                self._put_on(following, 0.0, keeps_edits=True)
        return audio

    def play(self, entry: Entry | None = None) -> None:
        """That song afresh, or else the present one from where it stands."""
        if entry or not self._wanted:
            self._put_on(entry or self.playlist.beside(None, 0, wrap=False), 0.0)
        elif self.deck.has_ended and not self.loading:
            self.seek(0.0)
        self.playing = self._wanted is not None

    def pause(self) -> None:
        self.playing = False
        self._hush()

    def seek(self, seconds: float) -> None:
        if self._wanted and self._wanted is self.cue.entry:
            self._put_on(self._wanted, min(seconds, self.seconds), keeps_edits=True)

    def skip(self, songs: int) -> None:
        if entry := self.playlist.beside(self._wanted, songs, wrap=True):
            self._put_on(entry, 0.0)

    def remove(self, ids: set[int]) -> None:
        self.playlist.remove(ids)
        if self._wanted and self._wanted.id in ids:
            self.playing = False
            self._put_on(None, 0.0)

    def set_loop(self, loop: str) -> None:
        is_change = (loop == "song") != (self.loop == "song")
        self.loop = loop
        if is_change and (self.loading or (self.cue.song and self.cue.song.loop)):
            self._put_on(self._wanted, self._sought, keeps_edits=True)

    def choose(self, options: RackOptions) -> None:
        self.options = options
        self._put_on(self._wanted, self._sought, keeps_edits=True)

    def _hush(self) -> None:
        self.deck.hush()
        self.hushes += 1

    def _put_on(self, entry: Entry | None, seconds: float | None, keeps_edits: bool = False) -> None:
        """With no `seconds`, the song goes on from where it is. Edits never pass to another song."""
        if entry is not self.cue.entry:
            self._hush()
        if self._task:
            self._task.cancel()
        self._wanted, self._sought = entry, seconds
        self.loading = f"Loading {entry.title or entry.name}…" if entry else "Loading…"
        self._task = asyncio.create_task(self._load(keeps_edits))

    async def _load(self, keeps_edits: bool) -> None:
        """A font that fails is given up, and a song that fails is skipped."""
        while True:
            try:
                await self._change_deck(keeps_edits and self._wanted is self.cue.entry)
                break
            except (EmuError, ValueError) as error:
                self.notices.append(str(error))
            if self.options != self.cue.options:
                self.options = self.cue.options
            elif self._wanted:
                self._wanted, self._sought = self.playlist.beside(self._wanted, 1, wrap=False), 0.0
            else:
                break
        self.playing &= self._wanted is not None
        self.loading, self._sought = "", None

    async def _change_deck(self, keeps_edits: bool) -> None:
        span = attrs.evolve(self.span, start=self.position if self._sought is None else self._sought)
        cue, deck = await asyncio.get_running_loop().run_in_executor(
            self._thread, self._prepare, self._wanted, self.options, span, keeps_edits
        )
        if self._sought is None:
            deck.catch_up(self.position)
        deck.succeed(self.deck, keeps_edits)
        self.cue, self.deck, self.is_ready = cue, deck, True
        self.hushes += 1
        if not self.playing:
            deck.hush()

    def _prepare(self, entry: Entry | None, options: RackOptions, span: Span, keeps_edits: bool) -> tuple[Cue, Deck]:
        """It runs in the thread."""
        cue = self.cue
        is_same_device = (options.model, options.mode) == (cue.options.model, cue.options.mode)
        if entry is not cue.entry or options != cue.options:
            song = cue.song if entry is cue.entry else entry.load(options.encoding) if entry else None
            cue = Cue(options, entry, song, describe_song(song, options) if song else {})
            if song:
                build_sounds(song, options)
        cue = attrs.evolve(cue, is_endless=bool(self.loop == "song" and cue.song and cue.song.loop))
        if cue.song and cue.is_endless:
            span = attrs.evolve(span, loops=_most_passes(cue.song), fade=None)
        deck = Deck(options, cue.song, span, self.deck if keeps_edits and is_same_device else None)
        # The first of each of these is slow.
        describe_map(deck.model)
        for device in deck.devices:
            device.render(BLOCK_FRAMES)
        return cue, deck


def _most_passes(song: Song) -> int:
    most = min(_MOST_PASSES, _MOST_LOOPED_MESSAGES // len(song.messages), int(MAX_HOURS * 3600 / song.seconds))
    return max(most, 1)
