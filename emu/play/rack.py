"""The devices that a plan asks for, mixed, and how far through the song they have been sent."""

import functools
import math
from collections.abc import Callable

import numpy as np

from emu.device.host_port import HostPort
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.midi.clock import sped_up
from emu.midi.pins import Edits, Stored
from emu.play.findings import Finding
from emu.play.loops import Passes, span_of
from emu.play.plan import Plan
from emu.play.routing import start

Chunk = dict[str, np.ndarray]
"""The "mix", and perhaps the stems."""
Source = Callable[[int], np.ndarray]
"""Gives the next so many frames of A/D input."""

_RELEASE = b"".join(bytes([0xB0 | channel, number, 0]) for channel in range(16) for number in (64, 66, 123))


class _Unit:
    def __init__(self, port: HostPort, passes: Passes) -> None:
        self.port, self.passes = port, passes
        self.sent = 0  # messages of the present pass
        self.tempo = b""  # the last Tempo Control among them
        self.had: Stored = {}  # the stored blocks that it has been sent


class Rack:
    """Time is in frames of the song, with its loops written out. At its end every key and pedal is released.

    `edits` are the listener's, for each unit. They and `stored` grow as the devices are worked by hand.
    """

    def __init__(
        self, plan: Plan, edits: list[Edits] | None = None, stored: Stored | None = None, source: Source | None = None
    ) -> None:
        self.plan, self.span, self._source = plan, span_of(plan.song, plan.options), source
        self.edits, self.stored = [] if edits is None else edits, {} if stored is None else stored
        self._units = [_Unit(plan.new_device(), plan.passes(number)) for number in range(len(plan.sequences))]
        self.ports = [unit.port for unit in self._units]
        self.devices = [port.device for port in self.ports]
        self._is_endless = plan.options.loops == math.inf and self.span.period > 0
        self._pass = self._extra_passes = 0  # the extra ones were played because the loop was endless
        self._origin, self._rendered, self._speed = 0.0, 0, 1.0  # since the speed was set, or a skip
        self._is_released = False
        for unit in self._units:
            unit.had = dict(self.stored)
            unit.port.device.send(b"".join(unit.had.values()))
            start(unit.port.device, unit.passes.sequence.start_mode)
        self._start_edits()
        self.pin()

    def _start_edits(self) -> None:
        options, size = self.plan.options, self.plan.parts_per_unit
        count = size * len(self.ports) if self.ports[1:] else self.plan.model.parts
        if wrong := [number for number in (*options.solo, *options.mute) if number > count]:
            raise ValueError(f"there is no part {wrong[0]}: this song plays on parts 1-{count}")
        for unit in range(len(self.edits), len(self.ports)):
            numbers = enumerate(range(unit * size + 1, unit * size + self.plan.model.parts + 1))
            muted = [i for i, n in numbers if n in options.mute or (options.solo and n not in options.solo)]
            self.edits.append(Edits(muted=muted))

    def pin(self) -> None:
        """Bring the devices up to the edits, which may have grown on another rack's."""
        for unit in self._units:
            self._pin(unit)

    def _pin(self, unit: _Unit) -> None:
        had, unit.had = unit.had, dict(self.stored)
        news = b"".join(dump for key, dump in unit.had.items() if had.get(key) != dump)
        unit.port.pin(self.edits[self._units.index(unit)], self.stored, news)

    def become(self, other: "Rack") -> None:
        """Go on from where another rack of this plan stands, with the same `devices`."""
        ports, devices = self.ports, self.devices
        for port, unit in zip(ports, other._units, strict=True):
            port.become(unit.port, functools.partial(other._pin, unit))
            unit.port = port
        vars(self).update(vars(other), ports=ports, devices=devices)

    def load_sounds(self) -> None:
        """Build each sound that the song needs before it is due, and each pass through its loop."""
        for unit in self._units if self._repeats else ():
            unit.passes.prepare()
        for port, trial in zip(self.ports, self.plan.trials, strict=True):
            port.load_sounds({note.sound for note in trial.notes})

    def findings(self) -> list[Finding]:
        """What a listener would miss, of what has been played."""
        stolen = sum(port.stolen_notes for port in self.ports)
        return self.plan.findings() + [Finding("stolen", [f"{stolen:,}"])] * bool(stolen)

    @property
    def frame(self) -> float:
        return self._origin + self._rendered * self._speed

    @property
    def length(self) -> float:
        span, end = self.span, self.plan.options.end
        whole = math.inf if self._is_endless else span.length + self._extra_passes * span.period
        return whole if end is None else min(whole, round(end * SAMPLE_RATE))

    @property
    def position(self) -> float:
        """The frame, but for the passes of an endless loop."""
        return min(self.frame, self.length) - self._extra_passes * self.span.period

    @property
    def song_position(self) -> float:
        """The frame in the song's own time, as its lyrics have it."""
        return min(self.frame, self.length) - self._pass * self.span.period

    def frames_until(self, frame: float) -> float:
        """How many to render before the song gets there."""
        if frame == math.inf:
            return frame
        return max(math.ceil((frame - self._origin) / self._speed) - self._rendered, 0)

    def set_speed(self, speed: float) -> None:
        if speed != self._speed:
            self._origin, self._rendered, self._speed = self.frame, 0, speed
            for unit in self._units:
                unit.port.device.schedule([(0, 0, sped_up(unit.tempo, speed))])

    def loop_for_good(self, is_endless: bool) -> None:
        """Once the song is past its loop, it is too late."""
        self._is_endless = is_endless and self.span.period > 0 and self.frame <= self._seam

    @property
    def _seam(self) -> int:
        return self.span.loop_start + (self._pass + 1) * self.span.period

    @property
    def _repeats(self) -> bool:
        has_more = self._is_endless or self._pass - self._extra_passes + 1 < self.span.passes
        return has_more and self._seam < self.length

    def _start_pass(self, number: int) -> None:
        self._extra_passes += (number - self._pass) * self._is_endless
        self._pass = number
        for unit in self._units:
            unit.port.rewind(unit.passes.ram_at_entry, unit.passes.channels)
            unit.sent = 0

    def _take(self, unit: _Unit, until: float) -> tuple[np.ndarray, list[int], list[bytes]]:
        """The frames, ports and messages that a unit has not had, up to a frame and in this pass."""
        sequence, shift = unit.passes.get(self._pass == 0, not self._repeats), self._pass * self.span.period
        stop = int(sequence.frames.searchsorted(math.floor(min(until, self.length)) - shift, "right"))
        due, unit.sent = slice(unit.sent, stop), max(unit.sent, stop)
        messages = sequence.messages[due]
        for index in sequence.tempo_changes(due):
            unit.tempo, messages[index] = messages[index], sped_up(messages[index], self._speed)
        return sequence.frames[due] + shift, sequence.ports[due].tolist(), messages

    def _skip(self, until: int, frames: int = 0) -> None:
        """Send what comes before a frame, with no sound."""
        for unit in self._units:
            times, ports, messages = self._take(unit, until - 1)
            unit.port.skip(zip(times.tolist(), ports, messages, strict=True), frames)

    def skip_to(self, frame: int, lead_in: int) -> None:
        """Move on from the start. The last `lead_in` frames are really played, so that notes and tails arrive."""
        if (unheard := (frame - lead_in) // BLOCK_FRAMES * BLOCK_FRAMES) > 0:
            if self._repeats and unheard >= self._seam:
                number = (unheard - self.span.loop_start) // self.span.period
                self._skip(self._seam + 1)
                self._start_pass(number if self._is_endless else min(number, self.span.passes - 1))
            self._skip(unheard, unheard)
            self._origin = unheard
            for done in range(0, unheard, SAMPLE_RATE) if self._source else ():
                self._source(min(unheard - done, SAMPLE_RATE))  # type: ignore[misc]
        while self.frame < frame:
            self.render(int(min(self.frames_until(frame), SAMPLE_RATE)))

    def hurry_set_up(self) -> None:
        """Send at once whatever still comes before the first note, so that a song that waits shows its voices."""
        for unit in self._units if self._pass == 0 else ():
            sequence = unit.passes.sequence
            if unit.sent < sequence.first_note < len(sequence.messages):
                unit.port.skip(sequence.events(unit.sent, sequence.first_note))
                unit.sent = sequence.first_note

    def _schedule(self, frames: int) -> None:
        """Hand over no message beyond these frames, so that the devices can be played while the song stands still."""
        until = self._origin + (self._rendered + frames) * self._speed
        is_ending = until >= self.length and not self._is_released
        for unit in self._units:
            times, ports, messages = self._take(unit, until)
            if messages:
                delays = np.ceil((times - self._origin) / self._speed).astype(int) - self._rendered
                unit.port.device.schedule(zip(delays.clip(0).tolist(), ports, messages, strict=True))
            if is_ending:
                delay = int(self.frames_until(self.length))
                unit.port.device.schedule((delay, port, _RELEASE) for port in range(self.plan.model.ports))
        self._is_released |= is_ending

    def render(self, frames: int, stems: bool = False, room: np.ndarray | None = None) -> Chunk:
        """The next frames, or fewer at a loop's seam. A lone mix may be put in `room`, which is a block longer."""
        if self._repeats and not self.frames_until(self._seam):
            self._start_pass(self._pass + 1)
        if self._repeats:
            frames = int(min(frames, self.frames_until(self._seam)))
        self._schedule(frames)
        self._rendered += frames
        heard = self._source(frames) if self._source else None
        if room is not None and not stems and not self.ports[1:]:
            return {"mix": self.ports[0].render_into(room, frames, heard)}
        return self.mix(frames, stems, heard)

    def mix(self, frames: int, stems: bool = False, audio_in: np.ndarray | None = None) -> Chunk:
        """Render the devices, whether or not the song moves on. The input goes to the first."""
        result: Chunk = {}
        for number, device in enumerate(self.devices):
            heard = None if number else audio_in
            audio = device.render_stems(frames, heard) if stems else {"mix": device.render(frames, heard)}
            for name, samples in audio.items():
                if name.startswith("part"):
                    name = f"part{int(name[4:]) + number * self.plan.parts_per_unit:02}"
                result[name] = result[name] + samples if name in result else samples
        return result
