"""Runs messages through a device's firmware, and says in words what each did and what the notes played."""

from emu.device.emulator import Emulator
from emu.memory.units import OFF
from emu.memory.work_area import KEY_EVENT, KeyEvent
from emu.memory.xg_map import SYSTEM
from emu.midi import programs
from emu.midi.part import PART, Part
from emu.midi.unit import Unit


class Explainer:
    """`voices` and `kits` count notes by (part, MSB, LSB, program, name). `effects` has (block, type, where)."""

    def __init__(self, device: Emulator) -> None:
        self.device = device
        self.voices: dict[tuple[int, int, int, int, str], int] = {}
        self.kits: dict[tuple[int, int, int, int, str], int] = {}
        self.effects: dict[tuple[str, str, str], None] = {}
        self._effects_known = False

    @property
    def _unit(self) -> Unit:
        return self.device._core.unit

    def explain(self, message: bytes, port: int) -> tuple[list[str], list[str]]:
        """What a message set, if it is SysEx, and why any of it was ignored."""
        unit, is_sysex = self._unit, message.startswith(b"\xf0")
        words: list[str] = []
        unit.trace = words
        unit.diagnostics.clear()
        unit.ram.key_events.clear()
        self.device.send(message, port=port)
        self._effects_known &= not is_sysex and unit.mode != "performance"
        for kind, part, *_ in KEY_EVENT.iter_unpack(unit.ram.key_events):
            if kind in (KeyEvent.NOTE_ON, KeyEvent.LEGATO):
                self._count_note(unit.parts[part])
        if words[:1] in (["GS"], ["TG300"]):  # a translation, whose results follow
            words = [f"{words[0]}: {words[1]}", *words[2:]] if words[1:] else []
        return words if is_sysex else [], list(dict.fromkeys(each.reason for each in unit.diagnostics))

    def _count_note(self, part: Part) -> None:
        unit = self._unit
        msb, lsb, program = unit.data[part.base + PART.bank_select_msb : part.base + PART.program_number + 1]
        counts = self.kits if programs.is_drum(unit, part) else self.voices
        key = part.index + 1, msb, lsb, program + 1, programs.voice_name(unit, part)
        counts[key] = counts.get(key, 0) + 1
        if not self._effects_known:
            self.note_effects()

    def note_effects(self) -> None:
        """Add the effects that are connected now."""
        ram, self._effects_known = self._unit.ram, True
        for block in ("reverb", "chorus", "variation", "insertion"):
            for page in ram.map.pages[block]:
                inserted = block == "insertion" or (block == "variation" and ram.get(page, "connection") != SYSTEM)
                if ram.effect_type(page).code and not (inserted and ram.get(page, "part") == OFF):
                    where = f"part {self.device.memory.text(f'{page.name}.part')}" if inserted else "system"
                    self.effects[page.name, ram.effect_type(page).name, where] = None
