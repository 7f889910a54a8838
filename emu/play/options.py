"""All that a caller may choose about how a song is played. The command line reads this before anything slow."""

import math
import os
from collections.abc import Iterable

import attrs

from emu.device.arguments import MODE_ALIASES, Fonts, one_of, path_list, real, whole
from emu.device.emulator import Emulator
from emu.memory.models import MODE_TITLES, MODEL_NAMED, MODELS, SAMPLE_RATE
from emu.song.limits import MAX_HOURS

AUTO = "auto"
START_MODES = (AUTO, "xg", "gm", "tg300b", "cm", "doc", "performance")
START_MODE_TITLES = MODE_TITLES | {"gm": "GM"}
LOWEST_RATE, HIGHEST_RATE = 8000, 192000
MAX_GAIN_DB = 120
MAX_SECONDS = MAX_HOURS * 3600


def checked_rate(rate: float) -> int:
    """Check a sample rate in Hz. 48e3 is as good as 48000."""
    is_whole = isinstance(rate, float) and rate.is_integer()
    return whole("rate", int(rate) if is_whole else rate, LOWEST_RATE, HIGHEST_RATE)


def _model(name: str) -> str:
    return one_of("model", name, [*MODEL_NAMED, AUTO])


def _mode(name: str | None) -> str:
    return AUTO if name is None else one_of("mode", name, START_MODES, MODE_ALIASES)


def _fonts(soundfont: Fonts) -> tuple[str, ...]:
    return tuple(map(os.path.abspath, path_list("soundfont", () if soundfont is None else soundfont)))


def _parts(name: str, parts: Iterable[int]) -> tuple[int, ...]:
    if isinstance(parts, str) or not isinstance(parts, Iterable):
        raise TypeError(f"{name} must be a list of part numbers such as [1, 10], not {type(parts).__name__}")
    return tuple(whole(f"a part in {name}", part, 1) for part in parts)


def _solo(parts: Iterable[int]) -> tuple[int, ...]:
    return _parts("solo", parts)


def _mute(parts: Iterable[int]) -> tuple[int, ...]:
    return _parts("mute", parts)


@attrs.frozen
class Options:
    """`emu.render_file` explains most of these. `start` and `end` count time with the loops written out."""

    model: str = attrs.field(default=AUTO, converter=_model)
    soundfont: tuple[str, ...] = attrs.field(default=None, converter=_fonts)
    mode: str = attrs.field(default=AUTO, converter=_mode)
    polyphony: int | None = None
    fallback_voices: bool = False
    start: float = 0.0
    end: float | None = None
    tail: float | None = None
    rate: int = attrs.field(default=SAMPLE_RATE, converter=checked_rate)
    solo: tuple[int, ...] = attrs.field(default=(), converter=_solo)  # from 1, counting on through the units
    mute: tuple[int, ...] = attrs.field(default=(), converter=_mute)
    loops: float = 1
    fade: float | None = None
    voicing: str = "auto"
    setup: tuple[bytes, ...] = ()  # messages to send after the song's opening resets
    encoding: str | None = None  # of the songs' text
    gain: float | None = None  # in dB, if the user has asked for any

    def __attrs_post_init__(self) -> None:
        real("start", self.start, 0, MAX_SECONDS, "seconds")
        for name, seconds in (("end", self.end), ("tail", self.tail), ("fade", self.fade)):
            if seconds is not None:
                real(name, seconds, 0, MAX_SECONDS, "seconds")
        if self.end is not None and self.end <= self.start:
            raise ValueError(f"the end ({self.end:g} s) must come after the start ({self.start:g} s)")
        if self.loops != math.inf:
            whole("loops", self.loops, 1)
        if self.gain is not None:
            real("gain", self.gain, -MAX_GAIN_DB, MAX_GAIN_DB, "dB")

    @property
    def level(self) -> float:
        """The gain as a factor."""
        return 10 ** ((self.gain or 0) / 20)

    def new_device(self, device_number: int | None = None, timing: str = "instant") -> Emulator:
        """With no song to go by, "auto" is the smallest model."""
        return Emulator(
            MODELS[0].name if self.model == AUTO else self.model,
            self.soundfont,
            self.polyphony,
            device_number,
            fallback_voices=self.fallback_voices,
            voicing=self.voicing,
            timing=timing,
        )
