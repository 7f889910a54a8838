"""The voices and kits that fonts add to a model's, in whichever banks they fill.

Those of a song's own font lie over the model's. Those of the user's fonts are spares, for where the model has none.
"""

from collections.abc import Iterator

import attrs

from emu.memory.catalogues.kits import SFX_KIT_BANK, DrumKey, Kit, all_kits
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, MAX_SOUNDS, drum_sound, voice_sound
from emu.memory.catalogues.voices import Voice

MAX_KITS = 32
_FIRST_KIT = FIRST_SONG_SOUND // 128
_FIRST_VOICE_SOUND = FIRST_SONG_SOUND + 128 * MAX_KITS
MAX_VOICES = MAX_SOUNDS - _FIRST_VOICE_SOUND
_NAME_LETTERS = 8


@attrs.define(eq=False)
class SongBank:
    offset: int  # which is added to the bank MSB of each voice
    mode: str = "song"  # starts the slots by which saved states know them
    voices: dict[tuple[int, int, int], Voice] = attrs.Factory(dict)  # by bank MSB, bank LSB and program
    kits: dict[tuple[int, int], Kit] = attrs.Factory(dict)  # by bank MSB (0 for any) and program
    spares: "SongBank | None" = None  # whose numbers follow on from these
    is_partial: bool = False  # whether they are of a font that lacks General MIDI, and so was made for some song
    earlier: tuple[int, int] = (0, 0)  # how many voices and kits have numbers before its own

    def has_room(self, for_kit: bool) -> bool:
        return self.earlier[for_kit] + len(self.kits if for_kit else self.voices) < (
            MAX_KITS if for_kit else MAX_VOICES
        )

    def add_voice(self, msb: int, lsb: int, program: int, name: str) -> Voice:
        number = _FIRST_VOICE_SOUND - 128 * len(all_kits()) + self.earlier[0] + len(self.voices)
        voice = Voice(number, self.mode, msb + self.offset, lsb, program, _short(name), 1, range(99))
        self.voices[voice.msb, lsb, program] = voice
        return voice

    def add_kit(self, msb: int, program: int, name: str, groups: dict[int, int]) -> Kit:
        """`groups` has each key's Alternate Group. The font itself sets the keys' levels, places and releases."""
        keys = {note: DrumKey(f"Key {note}", (127, group, 64, 127, 127, 1), 1, "") for note, group in groups.items()}
        number = _FIRST_KIT + self.earlier[1] + len(self.kits)
        kit = self.kits[msb, program] = Kit(number, self.mode, msb, program, _short(name), 1, "", keys)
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
        yield from self.spares.sounds() if self.spares else ()


def _short(name: str) -> str:
    """As the LCD has room for."""
    return name[:_NAME_LETTERS].strip() or "Song"
