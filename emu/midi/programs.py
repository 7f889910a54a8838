"""Turns a part's bank and program bytes into the voice or kit that it plays, by the rules of the mode."""

import re

from emu.memory.catalogues.kits import (
    CM_KIT,
    GM2_KIT_BANK,
    KIT_BANK,
    SFX_KIT_BANK,
    Kit,
    find_kit,
    gm2_key_settings,
    kits_of,
)
from emu.memory.catalogues.song_bank import SongBank
from emu.memory.catalogues.voices import GM2_BANK, NATIVE_SET, SFX_BANK, Voice, find_voice, variation_banks, voices_of
from emu.memory.models import larger_models
from emu.memory.parameters import PAGE_BYTES
from emu.memory.ram import RHYTHM_PART
from emu.memory.xg_map import DRUM, FIRST_DRUM_SETUP, NORMAL, drum_mode
from emu.midi.part import Part
from emu.midi.plain import PART
from emu.midi.unit import Unit

XG_MODES = ("xg", "performance")


def _is_kit_bank(unit: Unit, msb: int) -> bool:
    return msb in (SFX_KIT_BANK, KIT_BANK) or (msb == GM2_KIT_BANK and unit.model.gm2)


def drum_setup(unit: Unit, part: Part) -> int:
    """Negative where the part has none."""
    return unit.data[part.base + PART.part_mode] - FIRST_DRUM_SETUP


def select_program(unit: Unit, part: Part) -> None:
    data = unit.data
    msb, lsb, program = part.selection
    was_drum = part.is_drum
    unit.stand_ins.pop(part.index, None)
    song_bank, is_xg = unit.song_bank, unit.mode in XG_MODES
    if song_bank and was_drum and song_bank.offset == msb != 0 and song_bank.kit(msb, program, is_xg):
        part.bank_is_new = False  # the song has added its offset to the bank of its drums too
    stays_drums = msb == SFX_BANK and data[part.base + PART.part_mode] == DRUM  # as a recording shows
    if part.bank_is_new and unit.mode in XG_MODES and not stays_drums:
        if not _is_kit_bank(unit, msb):
            data[part.base + PART.part_mode] = NORMAL
        elif not part.is_drum:
            data[part.base + PART.part_mode] = drum_mode(unit.model, part.index, part.index % 16 != RHYTHM_PART)
    part.bank_is_new = False
    if part.is_drum:
        if song_bank and (kit := song_bank.kit(msb, program, is_xg)):
            _load_kit(unit, part, kit)
        else:
            _select_kit(unit, part, msb, program)
    elif song_bank and (voice := song_bank.voice(msb, lsb, program, is_xg)):
        part.voice = voice
    elif unit.mode in XG_MODES:
        part.voice = _xg_voice(unit, part, 0 if _is_kit_bank(unit, msb) else msb, lsb, program)
    else:
        part.voice = _other_voice(unit, part, msb, program)
    if was_drum:
        _hand_over_setups(unit)


def follow_part_mode(unit: Unit, part: Part) -> None:
    part.bank_is_new = False
    if part.is_drum and not part.kit:
        part.kit = _standard_kit(unit)
    _hand_over_setups(unit)


def _hand_over_setups(unit: Unit) -> None:
    """A setup that holds the kit of none of its parts takes the first one's."""
    for setup in range(unit.model.drum_setups):
        kits = _kits_on(unit, setup)
        if kits and not unit.ram.holds_kit(setup, kits[0]):
            unit.ram.load_kit(setup, kits[0])


def _kits_on(unit: Unit, setup: int) -> list[Kit]:
    """Of the parts on a setup, with the one that it holds first."""
    modes = unit.data[unit.parts[0].base + PART.part_mode : unit.parts[-1].base + PAGE_BYTES : PAGE_BYTES]
    on_it = re.finditer(b"%c" % (FIRST_DRUM_SETUP + setup), modes)  # a dump asks this for every part
    kits = [kit for each in on_it if (kit := unit.parts[each.start()].kit)]
    return sorted(kits, key=lambda kit: not unit.ram.holds_kit(setup, kit))


def shuts_out_another(unit: Unit, part: Part) -> bool:
    """Whether its setup holds its kit, and not that of some other part that is on it."""
    setup = drum_setup(unit, part)
    kits = _kits_on(unit, setup) if setup >= 0 else []
    return bool(kits) and part.kit is kits[0] and not unit.ram.holds_kit(setup, kits[-1])


def follow_voice_map(unit: Unit) -> None:
    """Parts that play what the map chooses change over at once, and a drum setup keeps its edits."""
    if unit.mode not in XG_MODES:
        return
    for part in unit.parts:
        voice, kit = part.voice, part.kit
        if voice and voice.msb == 0 and voice.lsb in (0, NATIVE_SET) and part.playable_lsb < NATIVE_SET:
            part.voice = basic_voice(unit, voice.program)
        if kit and kit.msb == KIT_BANK and kit.program in (0, NATIVE_SET):
            chosen = unit.data[part.base + PART.program_number] == NATIVE_SET
            mapped, setup = kit if chosen else _standard_kit(unit), drum_setup(unit, part)
            part.kit = mapped
            if setup >= 0 and unit.ram.holds_kit(setup, kit):
                unit.ram.assign_kit(setup, mapped)


def reset_drum_setup(unit: Unit, setup: int) -> None:
    """To the defaults of the kit that plays through it."""
    unit.ram.load_kit(setup, next(iter(_kits_on(unit, setup)), _standard_kit(unit)))


def plays_its_bytes(unit: Unit, part: Part) -> bool:
    """Whether a part plays just what its bank and program name, or the Voice Map's choice for them."""
    (msb, lsb, program), playing = part.selection, part.playing
    if isinstance(playing, Voice):
        is_basic = msb == lsb == 0 and unit.mode in XG_MODES and playing is basic_voice(unit, program)
        return is_basic or (any((msb, lsb)) and (playing.msb, playing.lsb, playing.program) == (msb, lsb, program))
    return playing is _standard_kit(unit) and (msb, program) == (KIT_BANK, 0) and unit.mode in XG_MODES


def _maps_to_native(unit: Unit) -> bool:
    voice_map = unit.native.rows.named.get("voice_map")
    return voice_map is not None and unit.mode in XG_MODES and unit.data[unit.native.base + voice_map.low_address] == 1


def basic_voice(unit: Unit, program: int) -> Voice:
    voices = voices_of(unit.model, "xg")
    return (_maps_to_native(unit) and voices.get((0, NATIVE_SET, program))) or voices[0, 0, program]


def _standard_kit(unit: Unit) -> Kit:
    if _maps_to_native(unit):
        return kits_of(unit.model, "xg")[KIT_BANK, NATIVE_SET]
    return next(iter(kits_of(unit.model, unit.mode).values()))


def _load_kit(unit: Unit, part: Part, kit: Kit) -> None:
    part.kit = kit
    if (setup := drum_setup(unit, part)) >= 0:
        unit.ram.load_kit(setup, kit)


def _spares(unit: Unit) -> SongBank | None:
    return unit.song_bank.spares if unit.song_bank else None


def _spare_voice(unit: Unit, msb: int, lsb: int, program: int) -> Voice | None:
    """One of the user's font, where the model has none."""
    voices = spares.voices if (spares := _spares(unit)) else {}
    return voices.get((msb, lsb, program)) or voices.get((msb, 0, program))


def _select_kit(unit: Unit, part: Part, msb: int, program: int) -> None:
    if unit.mode in XG_MODES:
        bank = msb if _is_kit_bank(unit, msb) else KIT_BANK
    else:
        bank, program = 0, {"cm": CM_KIT, "doc": 0}.get(unit.mode, program)
    kit = _standard_kit(unit) if (bank, program) == (KIT_BANK, 0) else find_kit(unit.model, unit.mode, bank, program)
    if not kit and (spares := _spares(unit)):  # the GS kits of a whole font are not XG's of the same numbers
        is_its_own = spares.is_partial or unit.mode not in XG_MODES
        kit = spares.kits.get((bank, program)) or (spares.kits.get((0, program)) if is_its_own else None)
    if not kit:
        larger = next((m for m in larger_models(unit.model) if (bank, program) in kits_of(m, unit.mode)), None)
        name = kits_of(larger, unit.mode)[bank, program].name if larger else f"{program + 1} in bank {bank}"
        reason = unit.lacks(f"kit {name}", larger, part)
        if bank == SFX_KIT_BANK and not unit.fallback_voices:
            unit.report(f"{reason}, so {part.page.title} is silent")
            part.kit = None
            return
        if bank != KIT_BANK:  # GS kits come in families of eight, and GM2 falls back to its Standard
            kit = find_kit(unit.model, unit.mode, bank, 0 if bank else program & ~7)
        if not kit:
            follow_part_mode(unit, part)
            unit.report(f"{reason}, so {part.page.title} keeps {part.voice_name}")
            return
        unit.report(f"{reason}, so {part.page.title} plays {kit.name}")
    _load_kit(unit, part, kit)
    if bank == GM2_KIT_BANK and kit.mode == "tg300b" and drum_setup(unit, part) >= 0:
        for name, (note, values) in gm2_key_settings(kit.program).items():
            page = unit.ram.drum_page(drum_setup(unit, part), note)
            first = page.base + page.rows.named[name].low_address
            unit.data[first : first + PAGE_BYTES * len(values) : PAGE_BYTES] = values


def _report_lacking(unit: Unit, part: Part, slot: tuple[int, int, int], instead: Voice | None) -> None:
    name, larger = f"{slot[2] + 1} in bank {slot[0]}/{slot[1]}", None
    for model in reversed(larger_models(unit.model)):
        if voice := find_voice(model, unit.mode, slot):
            name, larger = voice.name, model
        elif unit.mode in XG_MODES and (kit := find_kit(model, unit.mode, slot[0], slot[2])):
            name, larger = kit.name, model
    reason = unit.lacks(f"voice {name}{'' if instead else ' (silent)'}", larger, part)
    unit.report(f"{reason}, so {part.page.title} plays {instead.name_on(unit.model) if instead else 'nothing'}")


def _xg_voice(unit: Unit, part: Part, msb: int, lsb: int, program: int) -> Voice | None:
    slot = (msb, 0 if msb == SFX_BANK else lsb, program)
    if msb == 0 and lsb in variation_banks(unit.model):
        part.playable_lsb = lsb
    has_basic = msb == 0 or (msb == GM2_BANK and unit.model.gm2)
    if has_basic and lsb == 0:
        return basic_voice(unit, program)
    if voice := find_voice(unit.model, "xg", slot) or _spare_voice(unit, msb, lsb, program):
        return voice
    if msb == 0 and part.playable_lsb:
        voice = find_voice(unit.model, "xg", (0, part.playable_lsb, program))
    if not voice and (has_basic or msb in unit.model.substitute_banks or unit.fallback_voices):
        voice = basic_voice(unit, program)
    _report_lacking(unit, part, slot, voice)
    return voice


def _other_voice(unit: Unit, part: Part, msb: int, program: int) -> Voice | None:
    """GS falls back to the first variation of a group of eight, and then to the capital tone."""
    voices = voices_of(unit.model, unit.mode)
    slot = (0 if unit.mode == "doc" else msb, 0, program)
    if voice := voices.get(slot) or _spare_voice(unit, msb, part.selection[1], program):
        return voice
    voice = (voices.get((msb & ~7, 0, program)) if msb < SFX_BANK else None) or voices.get((0, 0, program))
    if not voice and unit.fallback_voices:
        voice = voices_of(unit.model, "xg")[0, 0, program]
    _report_lacking(unit, part, slot, voice)
    return voice


def opens_song_bank(unit: Unit, part: Part, msb: int) -> bool:
    """Whether a Bank Select leads to or from voices made for the song, which it must reach even after a GM On."""
    banks = [bank for bank in (unit.song_bank, _spares(unit)) if bank and (bank.offset or bank.is_partial)]
    msbs = {voice.msb for bank in banks for voice in bank.voices.values()}
    return bool(msbs) and not part.is_drum and msb in (0, *msbs)
