"""The sounds that fonts add to a model's: a song's own font, and the other banks of the user's fonts.

They play as their authors made them, with no recipe, voicing or stretching.
"""

from collections.abc import Collection

import attrs

from emu.memory.catalogues.kits import Kit, kits_of
from emu.memory.catalogues.song_bank import MAX_KITS, MAX_VOICES, SongBank
from emu.memory.catalogues.voices import Voice
from emu.memory.models import MU50
from emu.waves.formats.font import PERCUSSION, Font, Slot
from emu.waves.formats.opening import font_in
from emu.waves.library import Preset, has_xg_banks, is_xg_kit_bank, lacking, on_one_key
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
        self.regions: dict[Voice | Kit, list[Region]] = {}
        self._read_presets()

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
            if number in kit_banks and bank.has_room(for_kit=True):
                self.regions[bank.add_kit(kit_banks[number], program, name, _groups(regions))] = regions
            elif number not in kit_banks and bank.has_room(for_kit=False):
                self.regions[bank.add_voice(number & 0xFF, number >> 8, program, name)] = regions
            else:
                font.warn(f"only {MAX_VOICES} voices and {MAX_KITS} kits of a song's own font are played")


class AddedSounds:
    """A song's font, and as spares the presets of the user's `fonts` outside bank 0. Later fonts win."""

    def __init__(self, fonts: list[Font], song_font: SongFont | None) -> None:
        own = song_font.bank if song_font else SongBank(0)
        spares = SongBank(0, "font", earlier=(len(own.voices), len(own.kits)))
        self._own_regions = song_font.regions if song_font else {}
        self._presets: dict[Voice | Kit, Preset] = {}
        for font in reversed(fonts):
            self._add_spares(font, spares)
        self.bank = attrs.evolve(own, spares=spares) if song_font or self._presets else None
        self.sounds = dict(self.bank.sounds()) if self.bank else {}

    def _add_spares(self, font: Font, spares: SongBank) -> None:
        """A font has one bank number. That is the MSB, but the LSB if its banks are XG's."""
        spares.is_partial |= bool(lacking([font]))
        is_xg, usual_kits = has_xg_banks(font), kits_of(MU50, "tg300b")
        for number, program in sorted(slot for slot in font.presets if slot[0]):
            name, preset = font.preset_name(number, program), (font, number, program)
            if number == PERCUSSION or is_xg_kit_bank(font, number):
                slot = number % PERCUSSION, program
                if slot not in spares.kits and slot not in usual_kits and spares.has_room(for_kit=True):
                    self._presets[spares.add_kit(*slot, name, _groups(font.regions(number, program)))] = preset
                continue
            for msb, lsb in [(number & 0xFF, number >> 8), *[(0, number)] * (is_xg and number < 128)]:
                if msb < 128 and (msb, lsb, program) not in spares.voices and spares.has_room(for_kit=False):
                    self._presets[spares.add_voice(msb, lsb, program, name)] = preset

    def regions(self, number: int) -> list[Region]:
        what = self.sounds[number]
        owner = what if isinstance(what, Voice) else what[0]
        if owner in self._presets:
            font, bank, program = self._presets[owner]
            regions = font.regions(bank, program)
        else:
            regions = self._own_regions[owner]
        return regions if isinstance(what, Voice) else on_one_key(regions, what[1])


def _groups(regions: list[Region]) -> dict[int, int]:
    """Each key that sounds, with its exclusive class."""
    groups: dict[int, int] = {}
    for low, high, group in sorted({(*region.keys, region.exclusive_class) for region in regions}):
        groups |= {note: groups.get(note) or min(group, 127) for note in range(low, high + 1)}
    return groups
