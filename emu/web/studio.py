"""Keeps the jukebox going for the open pages. One of them has the sound, and its sound card is the clock.

All of it runs on the event loop, since audio takes far less time to render than to play.
"""

import asyncio
import os
import threading
from collections.abc import Callable, Collection
from pathlib import Path
from time import monotonic

import attrs
import numpy as np

from emu.device.arguments import whole
from emu.errors import EmuError, SongError
from emu.io.fonts import download
from emu.io.fonts.places import SUFFIXES, installed_fonts
from emu.io.live.session import drained
from emu.memory.models import SAMPLE_RATE
from emu.play.jukebox import Jukebox
from emu.play.options import Options
from emu.play.player import INAUDIBLE
from emu.play.playlist import Entry, Playlist, shown_name
from emu.play.streams import NO_FRAMES, peak_of
from emu.song.playlists import MAX_ENTRIES
from emu.web.deck import Deck
from emu.web.store import Store, work_of
from emu.web.tab import Tab
from emu.web.updates import Updates

DEMO = Path(__file__).with_name("data") / "demo.mid"
OFFER = download.OFFERS["generaluser"]

_UPDATE_SECONDS, _RESTING_UPDATE_SECONDS = 1 / 30, 1 / 4
_SAVE_SECONDS = 1
_MOST_AT_ONCE = SAMPLE_RATE // 4
_REST_FRAMES = 4 * SAMPLE_RATE
"""After this long with no sound and no MIDI, nothing is rendered. It outlasts a message on the LCD."""


def in_background(work: Callable[..., object], *given: object) -> None:
    """Start a thread that cannot hold up the exit."""
    threading.Thread(target=work, args=given, daemon=True).start()


class Studio:
    def __init__(self, store: Store, options: Options, songs: list[str]) -> None:
        """The songs join those that were kept, unless they are among them, and the first is cued."""
        self.store, jukebox = store, Jukebox(Playlist(), options)
        self.jukebox, self.deck = jukebox, Deck(jukebox)
        jukebox.by_hand.edits, jukebox.playlist.entries = store.entries[0].edits, store.entries[1:]
        jukebox.stored.update(store.battery)
        given = self.add(list(map(os.path.abspath, songs)))
        jukebox.cue(given[0] if given else store.current if store.current.source else None)
        fonts = [*installed_fonts(), *(path for path in store.dropped.iterdir() if path.suffix.lower() in SUFFIXES)]
        self._fonts = dict.fromkeys([options.soundfont, (), *((str(font),) for font in fonts)])
        """The stacks to choose from. The page names one by its place here, never by a path."""
        self._fetched: float | None = None  # how much of the font on offer has come, while it is coming
        self._updates, self._is_new = Updates(self.deck), True
        self._tabs: list[Tab] = []
        self._speaker: Tab | None = None
        self._idle_frames, self._supply_due = 0, False
        self._published_at = 0.0

    def add(self, paths: list[str]) -> list[Entry]:
        """Give the entries of these songs, adding to the playlist those that it lacks."""
        playlist = self.jukebox.playlist
        known = {entry.source: entry for entry in playlist.entries}
        if len(known.keys() | paths) > MAX_ENTRIES:
            raise SongError(f"the playlist holds {MAX_ENTRIES:,} songs at most; remove some")
        entries = [known.get(path) or Entry(shown_name(path), path) for path in paths]
        playlist.add(*(entry for entry in entries if entry.source not in known))
        in_background(self._survey, [entry for entry in entries if entry.seconds is None])
        return entries

    def _survey(self, entries: list[Entry]) -> None:
        """Learn these songs' titles and lengths, and mark those that cannot be read."""
        for entry in entries:
            try:
                entry.load(self.jukebox.options.encoding)
            except EmuError as error:
                entry.problem = str(error)

    def remove(self, ids: Collection[int]) -> None:
        gone = {entry for entry in self.jukebox.playlist.entries if entry.id in ids}
        self.jukebox.remove(gone)
        self.store.sweep([entry.source for entry in gone], self.jukebox.playlist.entries)

    def forget(self) -> None:
        """Clear all that is kept."""
        jukebox, dropped = self.jukebox, list(map(str, self.store.dropped.iterdir()))
        self._fonts = {stack: None for stack in self._fonts if set(stack).isdisjoint(dropped)}
        jukebox.remove(set(jukebox.playlist.entries))
        jukebox.replace_edits(jukebox.by_hand, [], {})
        self.choose(font=0)
        self.store.sweep(dropped, [])

    async def keep_saving(self) -> None:
        while True:
            await asyncio.sleep(_SAVE_SECONDS)
            try:
                await asyncio.to_thread(self.store.save, work_of(self.jukebox))
            except EmuError as error:
                self.jukebox.problems.append((self.jukebox.by_hand, str(error)))

    def choose(self, model: str | None = None, mode: str | None = None, font: int | None = None) -> None:
        options, stacks = self.jukebox.options, list(self._fonts)
        stack = options.soundfont if font is None else stacks[whole("font", font, 0, len(stacks) - 1)]
        for edits in self.jukebox.entry.edits if mode else ():
            edits.mode = None  # one that was chosen at the panel would win
        model, mode = model or options.model, mode or options.mode
        self.jukebox.reload(attrs.evolve(options, model=model, mode=mode, soundfont=stack))

    def use_font(self, path: str) -> None:
        self._fonts = self._fonts | {(path,): None}
        self.choose(font=list(self._fonts).index((path,)))

    def fetch_font(self) -> None:
        if self._fetched is None:
            self._fetched = 0.0
            try:
                download.download(OFFER, lambda fraction: setattr(self, "_fetched", round(fraction, 2)))
                self.use_font(str(download.place_of(OFFER).resolve()))
            except EmuError as error:
                self.jukebox.problems.append((self.jukebox.by_hand, str(error)))
            self._fetched = None

    def find(self, id: int) -> Entry:
        for entry in (self.jukebox.by_hand, *self.jukebox.playlist.entries):
            if entry.id == id:
                return entry
        raise SongError("that song is no longer in the playlist")

    def join(self, tab: Tab) -> None:
        self.publish()
        tab.tell(**self._updates.everything(), speaker=False, notices=self.store.notes, offer=OFFER._asdict())
        tab.tell(isFirst=self._is_new)
        self._is_new = False
        self._tabs.append(tab)

    def leave(self, tab: Tab) -> None:
        self._tabs.remove(tab)
        tab.let_go(self.deck)

    def wake(self) -> None:
        """Call it when anything has been done to the device."""
        self._idle_frames = 0

    def supply_soon(self) -> None:
        """After any commands that are already waiting, so that a backlog of them costs one render."""
        if not self._supply_due:
            self._supply_due = True
            asyncio.get_running_loop().call_soon(self._supply)

    def _supply(self) -> None:
        """Sends the audio that has been asked for."""
        self._supply_due = False
        speaker = self._choose_speaker()
        if speaker and len(audio := self._render(speaker.wanted - speaker.given)):
            speaker.given += len(audio)
            speaker.post(audio.astype("<f4", copy=False).tobytes())

    async def run(self) -> None:
        """Time stands still until a page listens."""
        while True:
            self._supply()
            if self._tabs and (not self._is_resting or monotonic() - self._published_at > _RESTING_UPDATE_SECONDS):
                self.publish()
            await asyncio.sleep(_UPDATE_SECONDS)

    @property
    def _is_resting(self) -> bool:
        return not self.jukebox.playing and self._idle_frames > _REST_FRAMES

    def _choose_speaker(self) -> Tab | None:
        speaker = max((tab for tab in self._tabs if tab.is_listening), key=lambda tab: tab.claimed, default=None)
        if speaker is not self._speaker:
            for tab in filter(None, (self._speaker, speaker)):
                tab.tell(speaker=tab is speaker)
            self._speaker = speaker
        return speaker

    def _render(self, frames: int) -> np.ndarray:
        """In one piece, which is how a server that has fallen behind catches up. None while the device rests."""
        if frames <= 0 or self._is_resting or not self.jukebox.is_ready:
            return NO_FRAMES
        self.deck.position = self.jukebox.position
        audio = self.jukebox.render(min(frames, _MOST_AT_ONCE))
        self._idle_frames = 0 if self.jukebox.playing or peak_of(audio) > INAUDIBLE else self._idle_frames + len(audio)
        return audio

    def publish(self) -> None:
        changes, self._published_at = self._updates.changes(list(self._fonts), self._fetched), monotonic()
        if self._tabs and self.jukebox.problems:
            changes["notices"] = [self.store.shorten(cause) for _, cause in drained(self.jukebox.problems)]
        for tab in self._tabs if changes else ():
            tab.tell(**changes)
