"""Keeps the jukebox going for the open pages. One of them has the sound, and its sound card is the clock.

All of it runs on the event loop, since audio takes far less time to render than to play.
"""

import asyncio
from time import monotonic

import numpy as np

from emu.io.audio.files import NO_FRAMES
from emu.memory.models import SAMPLE_RATE
from emu.web.choices import Choices
from emu.web.jukebox import Jukebox
from emu.web.news import News
from emu.web.tab import Tab, encoded

_NEWS_SECONDS, _RESTING_NEWS_SECONDS = 1 / 30, 1 / 4
_MOST_AT_ONCE = SAMPLE_RATE // 4
_REST_FRAMES = 4 * SAMPLE_RATE
"""After this long with no sound and no MIDI, nothing is rendered. It outlasts a message on the LCD."""


class Studio:
    def __init__(self, jukebox: Jukebox, choices: Choices) -> None:
        self.jukebox, self.choices = jukebox, choices
        self._news = News(jukebox, choices)
        self._tabs: list[Tab] = []
        self._speaker: Tab | None = None
        self._occupied = asyncio.Event()
        self._idle_frames, self._supply_due = 0, False
        self._wall_clock = self._published_at = 0.0

    def join(self, tab: Tab) -> None:
        self.publish()
        tab.tell(**self._news.everything(), speaker=False)
        self._tabs.append(tab)
        self._occupied.set()

    def leave(self, tab: Tab) -> None:
        self._tabs.remove(tab)
        tab.let_go(self.jukebox.deck)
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
                if not self._is_resting or monotonic() - self._published_at > _RESTING_NEWS_SECONDS:
                    self.publish()
                await asyncio.sleep(_NEWS_SECONDS)

    def _keep_time(self) -> None:
        """With no page that listens, the song goes on unheard, by the wall clock."""
        now = monotonic()
        if not self._speaker:
            self._render(round((now - self._wall_clock) * SAMPLE_RATE))
        self._wall_clock = now

    @property
    def _is_resting(self) -> bool:
        return not self.jukebox.playing and min(self._idle_frames, self.jukebox.deck.quiet_frames) > _REST_FRAMES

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
        audio = self.jukebox.render(min(frames, _MOST_AT_ONCE))
        self._idle_frames = 0 if self.jukebox.playing else self._idle_frames + len(audio)
        return audio

    def publish(self) -> None:
        changes, self._published_at = self._news.changes(), monotonic()
        if self._tabs and self.jukebox.notices:
            changes["notices"], self.jukebox.notices = list(dict.fromkeys(self.jukebox.notices)), []
        if changes:
            message = encoded(changes)
            for tab in self._tabs:
                tab.post(message)
