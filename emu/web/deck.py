"""The jukebox as the page sees it: one unit of its rack, the messages that this unit has had, and the song's facts."""

import asyncio
import functools
import weakref
from collections import deque

from emu.device.controls import Plain, describe_map
from emu.device.emulator import Emulator
from emu.device.host_port import HostPort
from emu.io.live.intake import CLOCK
from emu.memory.models import SAMPLE_RATE, Model
from emu.midi.firmware import Handled
from emu.play.jukebox import Jukebox
from emu.play.plan import Plan
from emu.play.rack import Rack
from emu.play.report import report_on

_MAX_HEARD = 2048


class Deck:
    def __init__(self, jukebox: Jukebox) -> None:
        self.jukebox, jukebox.prepare = jukebox, self._prepare
        self.unit = 0
        self.heard: deque[tuple[Handled, float | None]] = deque(maxlen=_MAX_HEARD)
        """The shown unit's latest messages. Those of the song have their time in it."""
        self._facts: weakref.WeakKeyDictionary[Plan, Plain] = weakref.WeakKeyDictionary()
        self.position: float | None = 0.0
        """Set it before rendering, so that the song's messages have their time. The user's have none."""
        self._watch(jukebox.rack)

    def _prepare(self, rack: Rack) -> None:
        """Do what is slow the first time, in the thread that loads."""
        describe_map(rack.plan.model)
        if rack.plan not in self._facts:
            self._facts[rack.plan] = _describe_song(rack.plan)
        self._watch(rack)

    def _watch(self, rack: Rack) -> None:
        for port in rack.ports:
            port.observe(functools.partial(self._hear, port), with_words=True)

    def _hear(self, port: HostPort, handled: Handled) -> None:
        if port is self.port and handled.message != CLOCK:
            self.heard.append((handled, self.position))

    async def loaded(self) -> None:
        """Return once the rack is not about to be replaced."""
        while self.jukebox.is_loading:
            await asyncio.sleep(0.005)

    @property
    def port(self) -> HostPort:
        return self.jukebox.rack.ports[: self.unit + 1][-1]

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
        position, self.position = self.position, None
        self.device.send(data, port=port)
        self.position = position

    def audition(self, data: bytes) -> None:
        """Play messages on a spare device, where no mute or setting of the song's can silence them."""
        device = self.jukebox.rack.plan.new_device().device
        device.mode = self.device.mode.replace("performance", "xg")
        device.send(data)
        device.send(b"\xb9\x7b\0", delay=SAMPLE_RATE // 3)
        self.jukebox.overlay(device.render(2 * SAMPLE_RATE))

    def mute(self, part: int) -> None:
        self.device.parts[part].muted ^= True

    def select(self, part: int) -> None:
        """Select a part by the panel's own buttons."""
        for _ in self.device.parts:
            if self.device.display.part != part:
                self.device.press("part+")

    @property
    def soloed(self) -> int | None:
        """The shown unit's part that is the only one heard, if there is one."""
        heard = [number for number, part in enumerate(self.device.parts) if not part.muted]
        return heard[0] if len(heard) == 1 else None

    def solo(self, part: int) -> None:
        """Start, move or end the panel's solo. It silences the other units too."""
        is_ending = part == self.soloed
        self.select(part)
        for port in self.jukebox.rack.ports:
            port.solo(None if is_ending else part if port is self.port else -1)


def _describe_song(plan: Plan) -> Plain:
    """How it is played, and what a listener would miss."""
    report, findings = report_on(plan)
    return {
        **{key: report[key] for key in ("model", "mode", "voices", "kits", "effects")},
        "why": [choice.text(with_flags=False) for choice in plan.choices],
        "warnings": [*(finding.text(with_flags=False) for finding in findings), *plan.song.repairs],
        "loop": plan.song.loop and (plan.song.loop.start, plan.song.loop.end, plan.song.loop.source),
        "lyrics": plan.song.lyrics,
    }
