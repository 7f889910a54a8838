"""The tempo and the place in the bar, for the effects that follow them.

They come from MIDI clock, with Start and Song Position, or at once from the Tempo Control of Yamaha's keyboards.
"""

import attrs

from emu.memory.address_map import Page
from emu.memory.bounds import Frame
from emu.memory.models import SAMPLE_RATE
from emu.memory.ram import Ram
from emu.memory.work_area import CLOCK, CLOCKS_PER_BEAT

SONG_POSITION, TIMING_CLOCK, START, CONTINUE, STOP = 0xF2, 0xF8, 0xFA, 0xFB, 0xFC
STATUSES = {SONG_POSITION: "Song Position", TIMING_CLOCK: "Clock", START: "Start", CONTINUE: "Continue", STOP: "Stop"}
TEMPO_CONTROL = bytes.fromhex("F0 43 7E 01")
CLOCKS_PER_STEP = 6
"""Song Position counts sixteenth notes."""

_BEAT = next(row for row in CLOCK.parameters if row.name == "beat")
_LONGEST_GAP = _BEAT.high * SAMPLE_RATE // 10**6 // CLOCKS_PER_BEAT
_WINDOW = 4 * CLOCKS_PER_BEAT
_STEADY = 0.003
"""A smaller change in the measured tempo is taken for jitter, so that a delay's taps stay still."""


def tempo_control(beats_per_minute: float) -> bytes:
    return TEMPO_CONTROL + _BEAT.encode(_in_range(60e6 / beats_per_minute)) + b"\xf7"


def sped_up(message: bytes, speed: float) -> bytes:
    """Make a Tempo Control so many times as fast. Nothing stays nothing."""
    return tempo_control(60e6 / _BEAT.decode(message[4:8]) * speed) if message and speed != 1 else message


def song_position(sixteenths: int) -> bytes:
    return bytes([SONG_POSITION, sixteenths & 127, sixteenths >> 7 & 127])


@attrs.define
class Clock:
    arrivals: list[Frame] = attrs.Factory(list)  # the frames of the last few Timing Clocks
    count: Frame = 0  # the next one's place in the song
    running: bool = False

    def receive(self, ram: Ram, message: bytes, frame: int) -> None:
        status = message[0]
        if status == TIMING_CLOCK:
            self._measure(ram, frame)
            if self.running and self.count % CLOCKS_PER_BEAT == 0:
                _mark(ram, self.count)
            self.count += self.running
            return
        if status != SONG_POSITION:
            self.running = status != STOP
        if status in (START, SONG_POSITION):
            self.count = 0 if status == START else CLOCKS_PER_STEP * (message[2] << 7 | message[1])
            _mark(ram, self.count)

    def _measure(self, ram: Ram, frame: int) -> None:
        """Set the tempo by a line through four beats' clocks, since each is timed only to a sound card's buffer."""
        if self.arrivals and frame - self.arrivals[-1] > _LONGEST_GAP:
            self.arrivals.clear()
        self.arrivals.append(frame)
        if len(self.arrivals) > CLOCKS_PER_BEAT and len(self.arrivals) % CLOCKS_PER_STEP == 1:
            del self.arrivals[: -_WINDOW - 1]
            frames = _slope(self.arrivals)
            beat = frames * CLOCKS_PER_BEAT / SAMPLE_RATE * 1e6
            if beat >= _BEAT.low and abs(beat / ram.get(page_of(ram), "beat") - 1) > _STEADY:
                ram.set(page_of(ram), "beat", _in_range(beat))


def set_tempo(ram: Ram, message: bytes) -> float:
    """Set the tempo from a Tempo Control, and return it in beats a minute."""
    ram.set(page_of(ram), "beat", _in_range(_BEAT.decode(message[4:8])))
    return 60e6 / ram.get(page_of(ram), "beat")


def _slope(values: list[int]) -> float:
    """Return the slope of the line that fits evenly spaced values best, by least squares."""
    offsets = [index - (len(values) - 1) / 2 for index in range(len(values))]
    return sum(offset * value for offset, value in zip(offsets, values, strict=True)) / sum(x * x for x in offsets)


def _in_range(microseconds: float) -> int:
    return round(min(max(microseconds, _BEAT.low), _BEAT.high))


def _mark(ram: Ram, clocks: int) -> None:
    ram.set(page_of(ram), "position", clocks)
    ram.set(page_of(ram), "marks", ram.get(page_of(ram), "marks") + 1)


def page_of(ram: Ram) -> Page:
    """Return the work area's page that holds the beat and the position."""
    return Page("clock", "Clock", 0, 0, 0, ram.map.bases["clock"], ram.map.rows["clock"])
