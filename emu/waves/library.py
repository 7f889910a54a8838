"""A stack of fonts, in which later ones win, and where in it an XG or GS slot is to be found."""

import functools

from emu.memory.catalogues.kits import KIT_BANK, SFX_KIT_BANK, Kit, kits_of
from emu.memory.catalogues.voices import SFX_BANK, Voice, all_voices, voices_of
from emu.memory.models import MU90R
from emu.waves.formats.font import PERCUSSION, Font
from emu.waves.ranges import stretched
from emu.waves.regions import Region

Preset = tuple[Font, int, int]
"""With its bank and program."""


class Library:
    """The `base` font plays the programs that the others lack or cannot play, and the drums that partial ones lack."""

    def __init__(self, fonts: list[Font], base: Font | None = None) -> None:
        self.fonts = fonts[::-1]
        self._base = [base] if base else []
        self._kit_base = self._base if lacking(fonts) else []
        self._xg = {font: has_xg_banks(font) for font in fonts}
        self._regions = functools.cache(lambda font, bank, program: font.regions(bank, program))
        self._stretched = functools.cache(lambda *preset: stretched(self._regions(*preset)))

    def regions(self, preset: Preset, key: int | None = None) -> list[Region]:
        """Copies, free to be shaped, for every key. With a key, only that key's, spread over the whole keyboard."""
        if key is None:
            return [region.copy() for region in self._stretched(*preset)]
        is_basic = preset[1] == 0  # a kit's gaps are meant
        return on_one_key(self._stretched(*preset) if is_basic else self._regions(*preset), key)

    def has_key(self, preset: Preset, key: int) -> bool:
        return any(region.keys[0] <= key <= region.keys[1] for region in self._regions(*preset))

    def _find(self, bank: int, program: int) -> Preset | None:
        presets = ((font, bank, program) for font in self.fonts + self._base if (bank, program) in font.presets)
        return next((preset for preset in presets if self._regions(*preset)), None)

    def basic(self, program: int) -> Preset | None:
        """Where the program is lacking, the nearest of its family of eight, and else the first melodic preset."""
        family = sorted(range(program & ~7, (program & ~7) + 8), key=lambda other: abs(other - program))
        found = next(filter(None, (self._find(0, other) for other in family)), None)
        presets = ((font, bank, number) for font in self.fonts for bank, number in sorted(font.presets))
        melodic = (preset for preset in presets if preset[1] != PERCUSSION)
        return found or self._find(0, 0) or next(melodic, None)

    def gs_kit(self, program: int, key: int, exact: bool = False) -> Preset | None:
        """A kit that has the key: the one asked for or, unless `exact`, its family's first or the standard kit."""
        programs = (program,) if exact else (program, program & ~7, 0)
        if found := self._kit(self.fonts, programs, key):
            return found
        return None if self._kit(self.fonts, (0,), key) else self._kit(self._kit_base, programs, key)

    def _kit(self, fonts: list[Font], programs: tuple[int, ...], key: int) -> Preset | None:
        kits = ((font, PERCUSSION, each) for each in programs for font in fonts if (PERCUSSION, each) in font.presets)
        return next((kit for kit in kits if self.has_key(kit, key)), None)

    def xg_kit(self, kit: Kit, key: int) -> Preset | None:
        """A font's own kit with the XG key map."""
        for font in self.fonts:
            found = kit.mode == "xg" and (kit.msb, kit.program) in font.presets and is_xg_kit_bank(font, kit.msb)
            if found and self.has_key((font, kit.msb, kit.program), key):
                return font, kit.msb, kit.program
        return None

    def own_variation(self, voice: Voice) -> Preset | None:
        """A font's own preset for a voice outside bank 0."""
        for font in self.fonts:
            for slot in self._slots(font, voice):
                is_there = slot[0] and slot in font.presets and self._regions(font, *slot)
                if is_there and not font.needs_controller(*slot):
                    return font, *slot
        return None

    def has_variation(self, voice: Voice) -> bool:
        """Whether `own_variation` has a slot to look in. It reads no zones."""
        return any(slot[0] and slot in font.presets for font in self.fonts for slot in self._slots(font, voice))

    def has_kit(self, kit: Kit) -> bool:
        """Whether a font has an XG kit, or the GS kit of its style."""
        for font in self.fonts:
            is_own = (kit.msb, kit.program) in font.presets and is_xg_kit_bank(font, kit.msb)
            if is_own or (kit.msb == KIT_BANK and (PERCUSSION, kit.program) in font.presets):
                return True
        return False

    def _slots(self, font: Font, voice: Voice) -> list[tuple[int, int]]:
        if voice.mode != "xg":
            is_own = voice.mode == "tg300b" and not self._xg[font] and not is_xg_kit_bank(font, voice.msb)
            return [(voice.msb, voice.program)] if is_own else []
        if voice.msb not in (0, SFX_BANK) or voice.lsb >= SFX_KIT_BANK:
            return []  # a font's one bank number cannot name these
        if voice.msb != SFX_BANK:
            # A font has one bank number. XG fonts put the LSB in it, or in its high byte.
            in_low_byte = self._xg[font] and (voice.lsb != SFX_BANK or not _has_sfx_bank(font))
            return [(voice.lsb << 8, voice.program)] + [(voice.lsb, voice.program)] * in_low_byte
        if _has_sfx_bank(font):
            return [(SFX_BANK, voice.program)]
        twins = (each for each in all_voices() if each.like is voice and each.mode == "tg300b")
        return [] if self._xg[font] else [(twin.msb, twin.program) for twin in twins]


def on_one_key(regions: list[Region], key: int) -> list[Region]:
    """Copies of one key's regions, which play the same on every key."""
    regions = [region.copy() for region in regions if region.keys[0] <= key <= region.keys[1]]
    for region in regions:
        region.keys, region.fixed_key = (0, 127), key if region.fixed_key < 0 else region.fixed_key
    return regions


def lacking(fonts: list[Font]) -> str:
    """What a stack lacks of General MIDI, in words, or nothing."""
    slots = {slot for font in fonts for slot in font.presets}
    programs = sum((0, program) not in slots for program in range(128))
    words = [f"{'all' if programs == 128 else programs} of the 128 General MIDI programs"] * bool(programs)
    return " and ".join(words + ["the standard kit"] * ((PERCUSSION, 0) not in slots))


def _slots_of(mode: str, msb: int | None = None) -> set[tuple[int, int]]:
    """The later models fill so many more slots that any font would seem to fit them."""
    voices = voices_of(MU90R, mode)
    return {(bank or lsb, program) for bank, lsb, program in voices if msb is None or bank == msb}


def has_xg_banks(font: Font) -> bool:
    """Whether its variation banks fit XG's slots better than GS's."""
    variations = {slot for slot in font.presets if 0 < slot[0] < SFX_KIT_BANK}
    return bool(variations) and len(variations & _slots_of("xg")) > len(variations & _slots_of("tg300b"))


@functools.lru_cache(16)
def _has_sfx_bank(font: Font) -> bool:
    """Whether its bank 64 is the SFX bank (an MSB) and not the variations of LSB 64."""
    slots = {slot for slot in font.presets if slot[0] == SFX_BANK}
    return bool(slots) and len(slots & _slots_of("xg", SFX_BANK)) > len(slots & _slots_of("xg", 0))


def is_xg_kit_bank(font: Font, bank: int) -> bool:
    """GS fonts keep the MT-32's and CM-64's voices in these banks, at many programs that are not kits."""
    slots = [slot for slot in font.presets if slot[0] == bank] if bank in (SFX_KIT_BANK, KIT_BANK) else []
    return 2 * sum(slot in kits_of(MU90R, "xg") for slot in slots) > len(slots)
