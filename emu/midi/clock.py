"""The tempo and the place in the bar, for the effects that follow them.

They come from MIDI clock, with Start and Song Position, or at once from the Tempo Control of Yamaha's keyboards.
"""

import attrs

from emu.memory import work_area
from emu.memory.bounds import Frame
from emu.memory.models import SAMPLE_RATE
from emu.memory.ram import Ram
from emu.memory.work_area import CLOCKS_PER_BEAT

SONG_POSITION, TIMING_CLOCK, START, CONTINUE, STOP = 0xF2, 0xF8, 0xFA, 0xFB, 0xFC
STATUSES = {SONG_POSITION: "Song Position", TIMING_CLOCK: "Clock", START: "Start", CONTINUE: "Continue", STOP: "Stop"}
TEMPO_CONTROL = bytes.fromhex("F0 43 7E 01")
CLOCKS_PER_STEP = 6
"""Song Position counts sixteenth notes."""

_ROWS = {row.name: row for row in work_area.CLOCK.parameters}
_SHORTEST_BEAT, _LONGEST_BEAT = _ROWS["beat"].low, _ROWS["beat"].high
_LONGEST_GAP = _LONGEST_BEAT * SAMPLE_RATE // 10**6 // CLOCKS_PER_BEAT
_WINDOW = 4 * CLOCKS_PER_BEAT
_STEADY = 0.003
"""A smaller change in the measured tempo is taken for jitter, so that a delay's taps stay still."""


def tempo_control(beats_per_minute: float) -> bytes:
    return TEMPO_CONTROL + _ROWS["beat"].encode(_in_range(60e6 / beats_per_minute)) + b"\xf7"


def sped_up(message: bytes, speed: float) -> bytes:
    """Make a Tempo Control so many times as fast. Nothing stays nothing."""
    return tempo_control(60e6 / _ROWS["beat"].decode(message[4:8]) * speed) if message and speed != 1 else message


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
        """By a line through the last four beats' clocks, since each is timed only to a sound card's buffer."""
        if self.arrivals and frame - self.arrivals[-1] > _LONGEST_GAP:
            self.arrivals.clear()
        self.arrivals.append(frame)
        if len(self.arrivals) > CLOCKS_PER_BEAT and len(self.arrivals) % CLOCKS_PER_STEP == 1:
            del self.arrivals[: -_WINDOW - 1]
            frames = _slope(self.arrivals)
            beat = frames * CLOCKS_PER_BEAT / SAMPLE_RATE * 1e6
            if beat >= _SHORTEST_BEAT and abs(beat / _get(ram, "beat") - 1) > _STEADY:
                _set(ram, "beat", _in_range(beat))


def set_tempo(ram: Ram, message: bytes) -> float:
    """From a Tempo Control. Returns the beats a minute."""
    _set(ram, "beat", _in_range(_ROWS["beat"].decode(message[4:8])))
    return 60e6 / _get(ram, "beat")


def _slope(values: list[int]) -> float:
    """By least squares."""
    offsets = [index - (len(values) - 1) / 2 for index in range(len(values))]
    return sum(offset * value for offset, value in zip(offsets, values, strict=True)) / sum(x * x for x in offsets)


def _in_range(microseconds: float) -> int:
    return round(min(max(microseconds, _SHORTEST_BEAT), _LONGEST_BEAT))


def _mark(ram: Ram, clocks: int) -> None:
    _set(ram, "position", clocks)
    _set(ram, "marks", _get(ram, "marks") + 1)


def _region(ram: Ram, name: str) -> slice:
    start = ram.map.bases[work_area.CLOCK.name] + _ROWS[name].low_address
    return slice(start, start + _ROWS[name].size)


def _get(ram: Ram, name: str) -> int:
    return _ROWS[name].decode(ram.data[_region(ram, name)])


def _set(ram: Ram, name: str, value: int) -> None:
    ram.data[_region(ram, name)] = _ROWS[name].encode(value)
