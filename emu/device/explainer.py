"""Runs messages through a device's firmware, and says in words what each did and what the notes played."""

from emu.device.emulator import Emulator
from emu.memory.catalogues.kits import SFX_KIT_BANK
from emu.memory.ram import RHYTHM_PART
from emu.memory.units import OFF
from emu.memory.work_area import KEY_EVENT, KeyEvent
from emu.memory.xg_map import SYSTEM
from emu.midi import programs
from emu.midi.part import PART, Part
from emu.midi.unit import Unit
from emu.midi.wording import exclusive_texts


class Explainer:
    """`voices` and `kits` count notes by (part, MSB, LSB, program, name). `effects` has (block, type, where).

    Without `with_words` it is quicker, and gives neither words nor effects.
    """

    def __init__(self, device: Emulator, with_words: bool = True) -> None:
        self.device, self.with_words = device, with_words
        self.elements = 0  # that the last message's notes took
        self.struck_drum = False  # whether one of them was a drum
        self.voices: dict[tuple[int, int, int, int, str], int] = {}
        self.kits: dict[tuple[int, int, int, int, str], int] = {}
        self.effects: dict[tuple[str, str, str], None] = {}
        self.variations: set[tuple[int, str]] = set()  # each part and sound that Program Change alone cannot reach
        self._effects_known = False

    @property
    def _unit(self) -> Unit:
        return self.device._core.unit

    def has_velocity_limits(self, channel: int) -> bool:
        """Whether a part on that channel, counting on through the ports, plays only some velocities."""
        data = self._unit.data
        return any(
            data[part.base + PART.velocity_limit_low] > 1 or data[part.base + PART.velocity_limit_high] < 127
            for part in self._unit.receivers[channel]
        )

    def has_silent_part(self, channel: int) -> bool:
        """Whether a part on that channel has asked for a voice or kit that is not there, and has none."""
        unit = self._unit
        return any(not (part.kit if programs.is_drum(unit, part) else part.voice) for part in unit.receivers[channel])

    def explain(self, message: bytes, port: int, times: int = 1) -> tuple[list[str], list[str]]:
        """What a message set, if it is SysEx, and why any of it was ignored. Its notes count so many `times`."""
        unit, is_sysex = self._unit, message.startswith(b"\xf0")
        words: list[str] = []
        unit.trace = words if self.with_words else None
        self.elements, self.struck_drum = 0, False
        unit.diagnostics.clear()
        unit.ram.key_events.clear()
        self.device.send(message, port=port)
        self._effects_known &= not is_sysex and unit.mode != "performance"
        for kind, part, *_ in KEY_EVENT.iter_unpack(unit.ram.key_events):
            if kind in (KeyEvent.NOTE_ON, KeyEvent.LEGATO):
                self._count_note(unit.parts[part], times)
        if message[:1] and message[0] >> 4 == 0xC and not unit.diagnostics:
            for receiver in unit.receivers[16 * port + (message[0] & 15)]:
                self._note_variation(receiver)
        return exclusive_texts(words) if is_sysex else [], list(dict.fromkeys(each.reason for each in unit.diagnostics))

    def _note_variation(self, part: Part) -> None:
        if not programs.is_drum(self._unit, part):
            if part.voice and (part.voice.msb or part.voice.lsb):
                self.variations.add((part.index, part.voice.slot))
        elif part.kit and (part.index % 16 != RHYTHM_PART or part.kit.msb == SFX_KIT_BANK):
            self.variations.add((part.index, part.kit.slot))

    def _count_note(self, part: Part, times: int) -> None:
        unit = self._unit
        msb, lsb, program = unit.data[part.base + PART.bank_select_msb : part.base + PART.program_number + 1]
        is_drum = programs.is_drum(unit, part)
        self.elements += part.voice.elements if part.voice and not is_drum else 1
        self.struck_drum |= is_drum
        counts = self.kits if is_drum else self.voices
        key = part.index + 1, msb, lsb, program + 1, programs.voice_name(unit, part)
        counts[key] = counts.get(key, 0) + times
        if self.with_words and not self._effects_known:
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
