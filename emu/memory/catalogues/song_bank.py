"""The voices and kits of a song's own font. They lie over the model's, in whichever banks the font fills."""

from collections.abc import Iterator

import attrs

from emu.memory.catalogues.kits import SFX_KIT_BANK, DrumKey, Kit, all_kits
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, MAX_SOUNDS, drum_sound, voice_sound
from emu.memory.catalogues.voices import Voice

MAX_KITS = 32
_FIRST_KIT = FIRST_SONG_SOUND // 128
_FIRST_VOICE_SOUND = FIRST_SONG_SOUND + 128 * MAX_KITS
MAX_VOICES = MAX_SOUNDS - _FIRST_VOICE_SOUND
_MODE = "song"
_NAME_LETTERS = 8


@attrs.define(eq=False)
class SongBank:
    offset: int  # which is added to the bank MSB of each voice
    voices: dict[tuple[int, int, int], Voice] = attrs.Factory(dict)  # by bank MSB, bank LSB and program
    kits: dict[tuple[int, int], Kit] = attrs.Factory(dict)  # by bank MSB (0 for any) and program

    def add_voice(self, msb: int, lsb: int, program: int, name: str) -> Voice:
        number = _FIRST_VOICE_SOUND - 128 * len(all_kits()) + len(self.voices)
        voice = Voice(number, _MODE, msb + self.offset, lsb, program, _short(name), 1, range(99))
        self.voices[voice.msb, lsb, program] = voice
        return voice

    def add_kit(self, msb: int, program: int, name: str, groups: dict[int, int]) -> Kit:
        """`groups` has each key's Alternate Group. The font itself sets the keys' levels, places and releases."""
        keys = {note: DrumKey(f"Key {note}", (127, group, 64, 127, 127, 1), 1, "") for note, group in groups.items()}
        kit = self.kits[msb, program] = Kit(_FIRST_KIT + len(self.kits), _MODE, msb, program, _short(name), 1, "", keys)
        return kit

    def voice(self, msb: int, lsb: int, program: int, is_xg: bool) -> Voice | None:
        """A SoundFont has one bank number. That is the MSB, or for XG's variations the LSB."""
        if voice := self.voices.get((msb, lsb, program)):
            return voice
        if is_xg and msb == 0:
            return None if self.offset else self.voices.get((lsb, 0, program))
        return self.voices.get((msb, 0, program))

    def kit(self, msb: int, program: int, is_xg: bool) -> Kit | None:
        if is_xg and ((msb, program) in self.kits or msb == SFX_KIT_BANK):
            return self.kits.get((msb, program))
        return self.kits.get((0, program))

    def sounds(self) -> Iterator[tuple[int, Voice | tuple[Kit, int]]]:
        yield from ((voice_sound(voice), voice) for voice in self.voices.values())
        for kit in self.kits.values():
            yield from ((drum_sound(kit, note), (kit, note)) for note in kit.keys or ())


def _short(name: str) -> str:
    """As the LCD has room for."""
    return name[:_NAME_LETTERS].strip() or "Song"
