"""Finds a sound card through PortAudio, and plays on it. The callback only copies frames that were rendered ahead."""

import atexit
import time
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from emu.errors import LiveError
from emu.io.live.frame_queue import FrameQueue
from emu.io.live.native_libraries import close_within, quiet_stderr
from emu.memory.models import SAMPLE_RATE
from emu.play.streams import Limiter, Resampler

if TYPE_CHECKING:
    import sounddevice

BUFFER_FRAMES = 256
WASAPI = "Windows WASAPI"
"""It is preferred to PortAudio's default on Windows, MME, whose buffers hold 90 ms."""

_STALL_SECONDS = 3
_CLOSE_SECONDS = 2
_SHORTEST_SLEEP, _LONGEST_SLEEP = 0.0005, 0.1
_RELAXED_SECONDS = 0.1
"""From this latency on, PortAudio gets its safer buffers, and the resampler may work in lumps of 20 ms."""


class Health(NamedTuple):
    latency: float = 0.0  # the lead, in seconds
    period: int = 0  # in frames
    underruns: int = 0  # the callback found too few frames
    xruns: int = 0  # the driver says that a callback, perhaps another program's, was late
    driver_latency: float = 0.0  # what its own buffers add, in seconds


class Output:
    """Where sound goes, and what keeps the time. This one only keeps time, where there is no sound card."""

    _due = 0.0

    @property
    def health(self) -> Health:
        return Health()

    def write(self, audio: np.ndarray) -> None:
        """Returns when there is room for more."""
        self._due = (self._due or time.perf_counter()) + len(audio) / SAMPLE_RATE
        time.sleep(max(self._due - time.perf_counter(), 0))

    def expect_gap(self) -> None:
        """It is no underrun if the next `write` is late."""
        self._due = 0.0

    def drain(self) -> None:
        """Returns when all has been played."""


class CardChoice(NamedTuple):
    """What the user has asked for, if anything."""

    name: str | None = None  # a number, or part of a name
    latency_ms: float | None = None


class Card(NamedTuple):
    number: int
    name: str
    host_api: str
    is_on_best_api: bool
    is_default: bool = False  # of its host API

    @property
    def title(self) -> str:
        return f"{self.name} ({self.host_api})"


def portaudio() -> ModuleType:
    try:
        with quiet_stderr():
            import sounddevice
    except (OSError, ImportError):
        raise LiveError(
            "no PortAudio: install libportaudio2 (Debian, Ubuntu) or portaudio (Fedora, Homebrew)"
        ) from None
    # Once JACK has ended, PortAudio 19.6.0 aborts as it is terminated. The system frees all that it holds.
    atexit.unregister(sounddevice._exit_handler)
    return sounddevice


def sound_cards() -> list[Card]:
    """Those that have outputs."""
    library = portaudio()
    apis = library.query_hostapis()
    has_wasapi = any(api["name"] == WASAPI and api["default_output_device"] >= 0 for api in apis)
    best = WASAPI if has_wasapi else apis and apis[library.default.hostapi]["name"]
    return [
        Card(number, card["name"], api["name"], api["name"] == best, number == api["default_output_device"])
        for number, card in enumerate(library.query_devices())
        if card["max_output_channels"]
        for api in [apis[card["hostapi"]]]
    ]


def find_card(wanted: str, cards: list[Card]) -> Card:
    """By number, title, name, or words of the title. Windows lists each card under several host APIs."""
    text = _folded(wanted)
    if text.isdecimal():
        matches = [card for card in cards if card.number == int(text)]
    else:
        matches = (
            [card for card in cards if text == _folded(card.title)]
            or [card for card in cards if text == _folded(card.name)]
            or [card for card in cards if text in _folded(card.title)]
            or [card for card in cards if all(word in _folded(card.title) for word in text.replace(",", " ").split())]
        )
    matches = [card for card in matches if card.is_on_best_api] or matches
    if not matches:
        raise LiveError(f"no sound card matches {wanted!r}; see `mu50 list ports`")
    if len({card.name for card in matches}) > 1:
        raise LiveError(f"{len(matches)} sound cards match {wanted!r}: {', '.join(card.title for card in matches)}")
    return matches[0]


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


class SoundCard(Output):
    def __init__(self, choice: CardChoice, default_latency: float) -> None:
        latency = choice.latency_ms / 1000 if choice.latency_ms else default_latency
        library, cards = portaudio(), sound_cards()
        if not cards:
            raise LiveError(
                "no sound card found: start PipeWire, PulseAudio or JACK, or write a file with `mu50 render`"
            )
        default = max(cards, key=lambda card: (card.is_default, card.is_on_best_api))
        card = find_card(choice.name, cards) if choice.name else default
        is_relaxed = latency >= _RELAXED_SECONDS
        try:
            with quiet_stderr():
                self._stream = self._open(card, "high" if is_relaxed else "low")
        except (library.PortAudioError, ValueError) as error:
            cause = " ".join(str(error).split())
            raise LiveError(f"cannot open the sound card: {cause}; see `mu50 list ports`") from None
        except MemoryError:
            raise LiveError(
                "this build of cffi cannot call back from a sound card; install PyPI's wheel of it"
            ) from None
        self._resampler = Resampler(SAMPLE_RATE, self._stream.samplerate, "MQ" if is_relaxed else "LQ")
        self._limiter = Limiter()
        self._queue = FrameQueue(self._stream.samplerate, latency, chosen=choice.latency_ms is not None)
        self._xruns, self._was_late, self._has_sound = 0, False, False
        self._is_started = self._is_stalled = self._is_closed = False
        self._driver_latency = self._stream.latency
        if card.host_api.startswith("Windows"):  # these use COM, which only this thread has set up
            self._start()

    def _open(self, card: Card, buffers: str) -> "sounddevice.OutputStream":
        library = portaudio()
        facts = library.query_devices(card.number, "output")
        # WASAPI takes only its mixer's own rate and channels, unless it is told to convert.
        extra = library.WasapiSettings(auto_convert=True) if card.host_api == WASAPI else None
        settings = BUFFER_FRAMES, card.number, min(facts["max_output_channels"], 2), "float32", buffers, extra
        try:
            return library.OutputStream(SAMPLE_RATE, *settings, callback=self._callback)
        except library.PortAudioError:
            return library.OutputStream(facts["default_samplerate"], *settings, callback=self._callback)

    def _start(self) -> None:
        """If it can be, not before there is sound: a running callback would slow the loading of it."""
        try:
            self._stream.start()
        except portaudio().PortAudioError as error:
            raise LiveError(f"cannot start the sound card: {error}") from None
        self._is_started = True

    def _callback(self, out: np.ndarray, _frames: int, _times: object, status: "sounddevice.CallbackFlags") -> None:
        is_new = status.output_underflow and not self._was_late  # each callback of a burst has the flag
        self._xruns += is_new and self._has_sound
        self._was_late = status.output_underflow
        self._queue.take(out, time.perf_counter())

    @property
    def health(self) -> Health:
        queue = self._queue
        return Health(queue.lead / queue.rate, queue.period, queue.underruns, self._xruns, self._driver_latency)

    def write(self, audio: np.ndarray) -> None:
        audio = self._limiter(self._resampler(audio))
        self._queue.put(audio if self._stream.channels == 2 else audio.mean(axis=1, keepdims=True))
        self._has_sound = True
        if not self._is_started:
            self._start()
        self._wait(lambda: self._queue.seconds_until_room(time.perf_counter()))

    def expect_gap(self) -> None:
        self._queue.rest()

    def drain(self) -> None:
        self._queue.rest()
        self._wait(lambda: self._queue.waiting / self._queue.rate)
        if self._is_started:  # closing drops what the driver still holds
            time.sleep(min(self._driver_latency, 1))

    def _wait(self, seconds_left: Callable[[], float]) -> None:
        """Time for which the whole process was stopped, as by Ctrl-Z, is not held against the card."""
        unheard, last_call = 0.0, self._queue.last_call
        while (seconds := seconds_left()) > 0:
            before = time.perf_counter()
            time.sleep(min(max(seconds, _SHORTEST_SLEEP), _LONGEST_SLEEP))
            unheard += min(time.perf_counter() - before, _LONGEST_SLEEP)
            if self._queue.last_call != last_call:
                unheard, last_call = 0.0, self._queue.last_call
            elif unheard > _STALL_SECONDS:
                self._is_stalled = True
                raise LiveError("the sound card has stopped taking sound: it was unplugged, or its server has ended")

    def close(self) -> None:
        """Without its JACK server, PortAudio waits ten minutes to close a stream."""
        if self._is_closed:
            return
        self._is_closed = True
        self._resampler = Resampler(1, 1)  # this object may never be collected, and soxr would report a leak
        self._queue.rest()
        close_within(0.2 if self._is_stalled else _CLOSE_SECONDS, self._stream.close)
