"""What the devices that play a song are to be."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs

from emu.device.arguments import Fonts, one_of, path_list
from emu.device.emulator import Emulator
from emu.memory.models import MODEL_NAMED, MODELS
from emu.play.start_modes import AUTO, start_mode_named

if TYPE_CHECKING:
    from emu.device.song_font import SongFont


def _model_name(name: str) -> str:
    return one_of("model", name, [*MODEL_NAMED, AUTO])


@attrs.frozen
class RackOptions:
    model: str = attrs.field(default="mu50", converter=_model_name)  # or "auto", which `staging.stage` settles
    soundfont: Fonts = None
    mode: str = attrs.field(default=AUTO, converter=start_mode_named)
    polyphony: int | None = None
    fallback_voices: bool = False
    setup: Sequence[bytes] = ()  # sent after the song's opening resets
    battery: bytes = b""  # sent before everything
    solo: Sequence[int] = ()  # part numbers from 1, counting on through the units
    mute: Sequence[int] = ()
    encoding: str | None = None  # of the songs' text, for `load_song`
    song_font: "SongFont | None" = None  # which `staging.stage` takes from the song
    voicing: str = "auto"

    @property
    def device_model(self) -> str:
        """With no song to go by, "auto" is the smallest."""
        return MODELS[0].name if self.model == AUTO else self.model

    def new_device(self, device_number: int | None = None, timing: str = "instant") -> Emulator:
        device = Emulator(
            self.device_model,
            self.soundfont,
            self.polyphony,
            device_number,
            fallback_voices=self.fallback_voices,
            voicing=self.voicing,
            timing=timing,
        )
        if not self.song_font:
            return device
        from emu.device.song_font import with_song_font

        return with_song_font(device, self.song_font)

    @property
    def font_paths(self) -> list[str]:
        return [os.path.abspath(path) for path in path_list("soundfont", self.soundfont or ())]
