"""The devices that the page works, and the song on them, if there is one."""

import functools
from collections import deque

import numpy as np

from emu.device.emulator import Emulator
from emu.device.handover import PanelWork, copy_battery_memory, select_same_part
from emu.device.monitor import Handled, Monitor
from emu.io.audio.files import peak_of
from emu.io.live.intake import CLOCK
from emu.io.live.seeking import Cued
from emu.memory.models import SAMPLE_RATE, find_model
from emu.play.options import RackOptions
from emu.play.playthrough import INAUDIBLE, MAX_TAIL_SECONDS, Playthrough, Span
from emu.play.routing import start
from emu.song.song import Song

_MAX_HEARD = 2048
_QUIET_MARGIN_MS = 200
_ALL_SOUND_OFF = b"".join(bytes([0xB0 | channel, 120, 0]) for channel in range(16))


class Deck:
    """Making one is slow, and may be done in another thread. The page is shown one `unit` of its devices.

    It keeps the edits made on an `earlier` one, which must have had the same song and model.
    """

    def __init__(self, options: RackOptions, song: Song | None, span: Span, earlier: "Deck | None" = None) -> None:
        self._cued: Cued | None = None
        self._inherits = earlier is not None
        if song:
            self._cued = Cued(song, options, span, earlier._cued if earlier else None)
            self._edits = self._cued.panel
            self.devices, options = self._cued.playthrough.rack.devices, self._cued.playthrough.rack.options
        else:
            self.devices = [options.new_device()]
            start(self.devices[0], options.mode)
            self._edits = PanelWork(self.devices[0])
        self.model = find_model(options.device_model)
        self.polyphony = options.polyphony or self.model.polyphony
        self.unit = 0
        self.heard: deque[tuple[Handled, float | None]] = deque(maxlen=_MAX_HEARD)
        """The shown unit's latest messages. Those of the song have their time in it."""
        self._monitors = [
            Monitor(device, functools.partial(self._hear, unit), with_words=True, of_all=True)
            for unit, device in enumerate(self.devices)
        ]
        self._is_song_sending = False
        self._has_fade = bool(song and span.fade)
        self._tail_frames = self.quiet_frames = 0

    def _hear(self, unit: int, handled: Handled) -> None:
        if unit == self.unit and handled.message != CLOCK:
            self.heard.append((handled, self.position if self._is_song_sending else None))

    @property
    def device(self) -> Emulator:
        return self.devices[self.unit]

    @property
    def ram(self) -> memoryview:
        return self._monitors[self.unit].ram

    @property
    def playthrough(self) -> Playthrough | None:
        return self._cued.playthrough if self._cued else None

    @property
    def position(self) -> float:
        return self.playthrough.position if self.playthrough else 0.0

    @property
    def has_ended(self) -> bool:
        """Whether the song has, and its tail has died away."""
        between_echoes = (self.model.longest_delay_ms + _QUIET_MARGIN_MS) * SAMPLE_RATE // 1000
        is_quiet = min(self._tail_frames, self.quiet_frames) > between_echoes
        return is_quiet or self._tail_frames > MAX_TAIL_SECONDS * SAMPLE_RATE

    def send(self, message: bytes, port: int) -> None:
        """One whole message from the user."""
        self.device.send(message, port=port)
        if self.device is self._edits.device:
            self._edits.note(message)

    def render(self, frames: int, playing: bool) -> np.ndarray:
        """So many frames, or fewer as the song ends. The devices sound whether or not the song moves on."""
        self._is_song_sending = True
        try:
            chunk = self.playthrough.advance(frames) if playing and self.playthrough else None
        finally:
            self._is_song_sending = False
        if chunk:
            audio = chunk["mix"]
        else:
            audio = np.sum([device.render(frames) for device in self.devices], axis=0)
            self._tail_frames += frames * playing
        self.quiet_frames = 0 if peak_of(audio) > INAUDIBLE else self.quiet_frames + len(audio)
        return np.zeros_like(audio) if self._has_fade and playing and not chunk else audio

    def catch_up(self, seconds: float) -> None:
        """Plays on, unheard, to where another deck has got while this one was being made."""
        if self.playthrough:
            rack = self.playthrough.rack
            rack.skip_to(min(round(seconds * SAMPLE_RATE), rack.length), SAMPLE_RATE)
            self.heard.clear()

    def succeed(self, earlier: "Deck", keeps_mutes: bool) -> None:
        """Takes over the selection, what the battery would keep, and edits made while this deck was being made."""
        if self._inherits:
            earlier._edits.hand_to(self._edits)
        if self.model == earlier.model:
            copy_battery_memory(earlier.devices[0], self.devices[0])
        if keeps_mutes:
            self.unit = min(earlier.unit, len(self.devices) - 1)
            self.mute(earlier.muted)
        select_same_part(earlier.device, self.device)

    def hush(self) -> None:
        """Cuts every note, and lets the effects ring. The page is not shown these messages."""
        heard = self.heard.copy()
        for device in self.devices:
            for port in range(self.model.ports):
                device.send(_ALL_SOUND_OFF, port=port)
        self.heard = heard

    def select(self, part: int) -> None:
        """By the panel's own buttons."""
        for _ in self.device.parts:
            if self.device.display.part != part:
                self.device.press("part+")

    @property
    def muted(self) -> list[bool]:
        """Counting on through the units."""
        return [part.muted for device in self.devices for part in device.parts]

    def mute(self, muted: list[bool]) -> None:
        """Mute Lock is set too, or a song's reset would undo it."""
        for part, is_muted in zip((part for device in self.devices for part in device.parts), muted, strict=False):
            part.muted = is_muted
        if any(muted):
            for device in self.devices:
                device.memory["native.mute_lock"] = 1
