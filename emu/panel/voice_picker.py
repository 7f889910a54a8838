"""Steps a part through the banks and programs that hold something."""

from emu.memory.address_map import Page
from emu.memory.catalogues.kits import KIT_BANK, SFX_KIT_BANK, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.midi import writer
from emu.midi.unit import Unit

_FIELDS = ("bank_select_msb", "bank_select_lsb", "program_number")


def step_voice(unit: Unit, page: Page, by_bank: bool, direction: int) -> None:
    ram, mode = unit.ram, unit.mode
    msb, lsb, program = (ram.get(page, name) for name in _FIELDS)
    voices = sorted(voices_of(ram.model, mode))
    kits = sorted((bank, 0, number) for bank, number in kits_of(ram.model, mode))
    is_drum = bool(ram.get(page, "part_mode"))
    if by_bank:
        slots = [] if is_drum and mode != "xg" else [slot for slot in voices if slot[2] == program]
        slots += [(SFX_KIT_BANK, 0, 0), (KIT_BANK, 0, 0)] * (mode == "xg")
        beyond = [slot for slot in slots if (slot[:2] > (msb, lsb) if direction > 0 else slot[:2] < (msb, lsb))]
    else:
        # Where the bank has no variation of the next program, its basic voice is chosen.
        slots = [slot for slot in (kits if is_drum else voices) if slot[0] == msb and slot[1] in (0, lsb)]
        slots = slots or [slot for slot in (kits if is_drum else voices) if slot[:2] == (0, 0) or is_drum]
        slots = list({slot[2]: slot for slot in slots}.values())
        beyond = [slot for slot in slots if (slot[2] - program) * direction > 0]
    if beyond:
        select_voice(unit, page, beyond[0 if direction > 0 else -1])


def select_voice(unit: Unit, page: Page, slot: tuple[int, int, int]) -> None:
    for name, value in zip(_FIELDS, slot, strict=True):
        writer.write_value(unit, page, name, value)
