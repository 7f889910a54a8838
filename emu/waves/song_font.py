"""A song's own font, as an RMID carries one. It plays as its author made it: no recipe, voicing or stretching."""

from collections.abc import Collection

from emu.memory.catalogues.kits import Kit
from emu.memory.catalogues.song_bank import MAX_KITS, MAX_VOICES, SongBank
from emu.memory.catalogues.voices import Voice
from emu.waves.formats.font import PERCUSSION, Slot
from emu.waves.formats.opening import font_in
from emu.waves.library import is_xg_kit_bank, on_one_key
from emu.waves.regions import MAX_REGIONS, Region

_MAX_REGIONS_IN_ALL = 8 * MAX_REGIONS


class SongFont:
    """All of its presets are read at once, so that damage shows before the song plays.

    With no `offset`, it is 1 as the format says, unless the song has `selected` more of the presets as they stand.
    """

    def __init__(self, name: str, data: bytes, offset: int | None, selected: Collection[Slot] = ()) -> None:
        self.font = font = font_in(name, data)
        if offset is None:
            offset = max(
                (1, 0), key=lambda each: sum((bank - each, program) in font.presets for bank, program in selected)
            )
        self._arguments = name, data, offset
        self.identity = f"{font.digest}+{offset}"
        self.bank = SongBank(offset)
        self._regions: dict[Voice | Kit, list[Region]] = {}
        self._read_presets()
        self.sounds = dict(self.bank.sounds())

    def __reduce__(self) -> tuple[type["SongFont"], tuple[str, bytes, int]]:
        return SongFont, self._arguments

    def _read_presets(self) -> None:
        font, bank, count = self.font, self.bank, 0
        kit_banks = {PERCUSSION: 0} | {msb: msb for msb in (126, 127) if is_xg_kit_bank(font, msb)}
        for number, program in sorted(font.presets):
            regions, name = font.regions(number, program), font.preset_name(number, program)
            if (count := count + len(regions)) > _MAX_REGIONS_IN_ALL:
                raise font.damaged(f"it has more than {_MAX_REGIONS_IN_ALL} zones")
            if not regions:
                continue
            if number in kit_banks and len(bank.kits) < MAX_KITS:
                self._regions[bank.add_kit(kit_banks[number], program, name, _groups(regions))] = regions
            elif number not in kit_banks and len(bank.voices) < MAX_VOICES:
                self._regions[bank.add_voice(number & 0xFF, number >> 8, program, name)] = regions
            else:
                font.warn(f"only {MAX_VOICES} voices and {MAX_KITS} kits of a song's own font are played")

    def regions(self, number: int) -> list[Region]:
        what = self.sounds[number]
        return self._regions[what] if isinstance(what, Voice) else on_one_key(self._regions[what[0]], what[1])


def _groups(regions: list[Region]) -> dict[int, int]:
    """Each key that sounds, with its exclusive class."""
    groups: dict[int, int] = {}
    for low, high, group in sorted({(*region.keys, region.exclusive_class) for region in regions}):
        groups |= {note: groups.get(note) or min(group, 127) for note in range(low, high + 1)}
    return groups
