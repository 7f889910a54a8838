"""Keeps the jukebox going for the open pages. One of them has the sound, and its sound card is the clock.

All of it runs on the event loop, since audio takes far less time to render than to play.
"""

import asyncio
import os
from pathlib import Path
from time import monotonic

import numpy as np

from emu.errors import SongError
from emu.io.live.session import drained
from emu.memory.models import SAMPLE_RATE
from emu.play.jukebox import Jukebox
from emu.play.player import INAUDIBLE
from emu.play.playlist import Entry
from emu.play.streams import NO_FRAMES, peak_of
from emu.web.choices import Choices
from emu.web.deck import Deck
from emu.web.tab import Tab, encoded
from emu.web.updates import Updates

DEMO = Path(__file__).with_name("data") / "demo.mid"
MAX_UPLOADED_BYTES = 256 << 20

_UPDATE_SECONDS, _RESTING_UPDATE_SECONDS = 1 / 30, 1 / 4
_MOST_AT_ONCE = SAMPLE_RATE // 4
_REST_FRAMES = 4 * SAMPLE_RATE
"""After this long with no sound and no MIDI, nothing is rendered. It outlasts a message on the LCD."""


class Studio:
    def __init__(self, jukebox: Jukebox, choices: Choices) -> None:
        self.jukebox, self.choices = jukebox, choices
        self.deck = Deck(jukebox)
        self._updates = Updates(self.deck, choices)
        self._tabs: list[Tab] = []
        self._speaker: Tab | None = None
        self._occupied = asyncio.Event()
        self._idle_frames, self._supply_due = 0, False
        self._wall_clock = self._published_at = 0.0

    def start(self) -> None:
        self.jukebox.cue(self.jukebox.playlist.neighbour(self.jukebox.entry, 0))

    def add(self, entry: Entry) -> None:
        """Add a song to the playlist. Uploads stay in memory."""
        playlist = self.jukebox.playlist
        uploads = (each.source for each in (*playlist.entries, entry) if isinstance(each.source, bytes))
        if sum(map(len, uploads)) > MAX_UPLOADED_BYTES:
            raise SongError(f"{entry.name}: the playlist holds {MAX_UPLOADED_BYTES >> 20} MB at most; remove a song")
        playlist.add(entry)

    def demo(self) -> Entry:
        entries, path = self.jukebox.playlist.entries, os.fspath(DEMO)
        if not any(entry.source == path for entry in entries):
            self.add(Entry(DEMO.name, path))
        return next(entry for entry in entries if entry.source == path)

    def find(self, id: int) -> Entry:
        for entry in self.jukebox.playlist.entries:
            if entry.id == id:
                return entry
        raise SongError("that song is no longer in the playlist")

    def join(self, tab: Tab) -> None:
        self.publish()
        tab.tell(**self._updates.everything(), speaker=False)
        self._tabs.append(tab)
        self._occupied.set()

    def leave(self, tab: Tab) -> None:
        self._tabs.remove(tab)
        tab.let_go(self.deck)
        if not self._tabs:
            self._occupied.clear()

    def claim(self, tab: Tab) -> None:
        tab.claimed = 1 + max(each.claimed for each in self._tabs)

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
        """With no page at all, time stands still."""
        while await self._occupied.wait():
            self._wall_clock = monotonic()
            while self._tabs:
                self._supply()
                self._keep_time()
                if not self._is_resting or monotonic() - self._published_at > _RESTING_UPDATE_SECONDS:
                    self.publish()
                await asyncio.sleep(_UPDATE_SECONDS)

    def _keep_time(self) -> None:
        """With no page that listens, the song goes on unheard, by the wall clock."""
        now = monotonic()
        if not self._speaker:
            self._render(round((now - self._wall_clock) * SAMPLE_RATE))
        self._wall_clock = now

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
        self.deck.note_position()
        audio = self.jukebox.render(min(frames, _MOST_AT_ONCE))
        self._idle_frames = 0 if self.jukebox.playing or peak_of(audio) > INAUDIBLE else self._idle_frames + len(audio)
        return audio

    def publish(self) -> None:
        changes, self._published_at = self._updates.changes(), monotonic()
        if self._tabs and self.jukebox.problems:
            changes["notices"] = list(dict.fromkeys(cause for _, cause in drained(self.jukebox.problems)))
        if changes:
            message = encoded(changes)
            for tab in self._tabs:
                tab.post(message)
