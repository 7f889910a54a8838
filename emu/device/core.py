"""Everything that a saved state replaces, in one object."""

import contextlib
from typing import TYPE_CHECKING, Annotated

import attrs

from emu.device.arguments import VOICINGS
from emu.errors import SoundFontError
from emu.memory.models import MAX_POLYPHONY, Model
from emu.midi.cables import TIMINGS
from emu.midi.firmware import Firmware
from emu.midi.timeline import Timeline
from emu.panel import lcd
from emu.panel.front_panel import FrontPanel

if TYPE_CHECKING:
    from emu.device.engine import Engine
    from emu.waves.rom import WaveRom
    from emu.waves.song_font import SongFont


_NOTHING = contextlib.nullcontext()


@attrs.frozen(kw_only=True)
class SavedOptions:
    """The options that a saved state brings with it."""

    polyphony: Annotated[int, range(1, MAX_POLYPHONY + 1)]
    device_number: Annotated[int, range(16)] | None
    seed: int
    fallback_voices: bool
    timing: Annotated[str, TIMINGS]
    voicing: Annotated[str, VOICINGS]


@attrs.frozen(kw_only=True)
class Options(SavedOptions):
    model: Model
    soundfonts: tuple[str, ...]
    song_font: "SongFont | None" = None


class Core:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.engine: Engine | None = None
        song_bank = None
        if options.soundfonts or options.song_font:
            with contextlib.suppress(SoundFontError):  # the first render says what is wrong
                song_bank = self.rom().added.bank
        self.firmware = Firmware(options.model, options.device_number, options.fallback_voices, song_bank)
        self.unit, self.ram = self.firmware.unit, self.firmware.unit.ram
        self.timeline = Timeline(self.firmware, options.timing)
        self.panel = FrontPanel(self.timeline)
        self.unit.notify = self.panel.notice

    def rom(self) -> "WaveRom":
        from emu.waves.rom import open_rom

        options = self.options
        return (
            self.engine.generator.rom
            if self.engine
            else open_rom(options.soundfonts, options.voicing, options.song_font)
        )

    def start_engine(self) -> "Engine":
        if not self.engine:
            from emu.device.engine import Engine

            self.engine = Engine(self.timeline, self.rom(), self.options.polyphony, self.options.seed)
        return self.engine

    def by_hand(self) -> contextlib.AbstractContextManager[None]:
        """Surrounds what is done at once. What was timed for now comes first, and under a Player it is an edit."""
        self.timeline.deliver(self.timeline.frame)
        self.unit.message = b""
        return self.firmware.pins or _NOTHING

    @property
    def mode(self) -> str:
        return self.unit.mode

    def meters(self) -> list[float]:
        envelopes = self.engine.generator.part_levels().tolist() if self.engine else [0.0] * len(self.unit.parts)
        return lcd.levels(self.unit, envelopes)
