"""A part as the firmware sees it: names for its bytes of the work area. It holds nothing of its own."""

from typing import Any

import attrs

from emu.memory.address_map import Page
from emu.memory.catalogues.kits import DrumKey, Kit, keys_of
from emu.memory.catalogues.sounds import Sounds, key_flags, voice_sound
from emu.memory.catalogues.voices import Voice
from emu.memory.parameters import PAGE_BYTES
from emu.memory.ram import Ram
from emu.memory.work_area import LIVE, NO_KIT
from emu.midi.plain import PART


def _byte(offset: int) -> Any:
    def write(part: "Part", value: int) -> None:
        part.ram.data[part.live + offset] = value

    return property(lambda part: part.ram.data[part.live + offset], write)


@attrs.define(eq=False)
class Part:
    ram: Ram
    sounds: Sounds
    index: int  # in the work area
    page: Page
    base: int  # of its page
    live: int  # what is added to an offset in `LIVE` to reach its own byte

    bank_is_new, playable_lsb = _byte(LIVE.bank_is_new), _byte(LIVE.playable_lsb)
    has_msb, latched_msb = _byte(LIVE.has_msb), _byte(LIVE.latched_msb)
    has_lsb, latched_lsb = _byte(LIVE.has_lsb), _byte(LIVE.latched_lsb)
    has_source, source_key = _byte(LIVE.has_source), _byte(LIVE.source_key)
    registered = _byte(LIVE.registered)
    rpn_msb, rpn_lsb = _byte(LIVE.rpn_msb), _byte(LIVE.rpn_lsb)
    nrpn_msb, nrpn_lsb = _byte(LIVE.nrpn_msb), _byte(LIVE.nrpn_lsb)

    @property
    def is_drum(self) -> bool:
        return bool(self.ram.data[self.base + PART.part_mode])

    @property
    def selection(self) -> tuple[int, int, int]:
        """The bank MSB, the bank LSB and the program in its page."""
        msb, lsb, program = self.ram.data[self.base + PART.bank_select_msb : self.base + PART.program_number + 1]
        return msb, lsb, program

    @property
    def voice(self) -> Voice | None:
        """What it plays as a normal part. None is silence."""
        data, start = self.ram.data, self.live + LIVE.voice
        return self.sounds.voices.get(data[start] << 7 | data[start + 1])

    @voice.setter
    def voice(self, voice: Voice | None) -> None:
        start = self.live + LIVE.voice
        self.ram.data[start : start + 2] = divmod(voice_sound(voice) if voice else 0, 128)

    @property
    def kit(self) -> Kit | None:
        """What it plays as a drum part."""
        return self.sounds.kits.get(self.ram.data[self.live + LIVE.kit])

    @kit.setter
    def kit(self, kit: Kit | None) -> None:
        data, start = self.ram.data, self.live + LIVE.kit_keys
        data[self.live + LIVE.kit] = kit.number if kit else NO_KIT
        data[start : start + PAGE_BYTES] = key_flags(kit, self.ram.model.generation)

    @property
    def keys(self) -> dict[int, DrumKey]:
        return keys_of(kit, self.ram.model.generation) if (kit := self.kit) else {}

    @property
    def playing(self) -> Voice | Kit | None:
        return self.kit if self.is_drum else self.voice

    @property
    def voice_name(self) -> str:
        playing = self.playing
        return playing.name_on(self.ram.model) if isinstance(playing, Voice) else playing.name if playing else "Silence"

    def notes_on(self, key: int) -> int:
        """How many notes a key or a pedal is holding there."""
        data = self.ram.data
        return data[self.live + LIVE.down + key] or min(data[self.live + LIVE.sounding + key], 1)
