"""The jukebox as the page sees it: one unit of its rack, the messages that this unit has had, and the song's facts."""

import asyncio
import functools
import weakref
from collections import deque

from emu.device.controls import Plain, describe_map
from emu.device.emulator import Emulator
from emu.device.host_port import HostPort
from emu.io.live.intake import CLOCK
from emu.memory.models import Model
from emu.midi.firmware import Handled
from emu.play.jukebox import Jukebox
from emu.play.plan import Plan
from emu.play.rack import Rack
from emu.web.facts import describe_song

_MAX_HEARD = 2048


class Deck:
    def __init__(self, jukebox: Jukebox) -> None:
        self.jukebox, jukebox.prepare = jukebox, self._prepare
        self.unit = 0
        self.heard: deque[tuple[Handled, float | None]] = deque(maxlen=_MAX_HEARD)
        """The shown unit's latest messages. Those of the song have their time in it."""
        self._facts: weakref.WeakKeyDictionary[Plan, Plain] = weakref.WeakKeyDictionary()
        self._is_user_sending = False
        self._position = 0.0
        self._watch(jukebox.rack)

    def _prepare(self, rack: Rack) -> None:
        """Do what is slow the first time, in the thread that loads."""
        describe_map(rack.plan.model)
        if rack.plan not in self._facts:
            self._facts[rack.plan] = describe_song(rack.plan)
        self._watch(rack)

    def _watch(self, rack: Rack) -> None:
        for port in rack.ports:
            port.observe(functools.partial(self._hear, port), with_words=True)

    def _hear(self, port: HostPort, handled: Handled) -> None:
        if port is self.port and handled.message != CLOCK:
            self.heard.append((handled, None if self._is_user_sending else self._position))

    async def loaded(self) -> None:
        """Return once the rack is not about to be replaced."""
        while self.jukebox.is_loading:
            await asyncio.sleep(0.005)

    def note_position(self) -> None:
        """Call it before rendering, so that the song's messages have their time."""
        self._position = self.jukebox.position

    @property
    def shown_unit(self) -> int:
        return min(self.unit, len(self.jukebox.rack.ports) - 1)

    @property
    def port(self) -> HostPort:
        ports = self.jukebox.rack.ports
        return ports[min(self.unit, len(ports) - 1)]

    @property
    def device(self) -> Emulator:
        return self.port.device

    @property
    def model(self) -> Model:
        return self.port.unit.model

    @property
    def facts(self) -> Plain:
        return self._facts.get(self.jukebox.rack.plan, {})

    def send(self, data: bytes, port: int) -> None:
        """Send whole messages from the user."""
        self._is_user_sending = True
        try:
            self.device.send(data, port=port)
        finally:
            self._is_user_sending = False

    def select(self, part: int) -> None:
        """Select a part by the panel's own buttons."""
        for _ in self.device.parts:
            if self.device.display.part != part:
                self.device.press("part+")

    @property
    def muted(self) -> list[bool]:
        """For each part, counting on through the units."""
        return [part.muted for device in self.jukebox.rack.devices for part in device.parts]

    def mute(self, muted: list[bool]) -> None:
        parts = (part for device in self.jukebox.rack.devices for part in device.parts)
        for part, is_muted in zip(parts, muted, strict=False):
            part.muted = is_muted
