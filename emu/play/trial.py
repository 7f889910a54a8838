"""Runs one unit's part of a song through a device with no sound, and keeps what the device says of it."""

from collections import Counter
from collections.abc import Iterator

import attrs
import numpy as np

from emu.device.host_port import HostPort
from emu.memory.catalogues.kits import SFX_KIT_BANK, Kit
from emu.memory.catalogues.voices import Voice
from emu.memory.ram import RHYTHM_PART
from emu.memory.units import OFF
from emu.memory.wording import value_text
from emu.memory.work_area import KEY_EVENT, KeyEvent
from emu.memory.xg_map import SYSTEM
from emu.midi.firmware import Handled
from emu.midi.part import Part
from emu.midi.timeline import Event
from emu.play.routing import UnitSequence, reset_mode, start
from emu.song import codes as code

_DATA_ENTRY = 6
_SELECTING_CONTROLLERS = (0, 32, 6, 38, 96, 97, 98, 99, 100, 101)
"""Bank Select, RPN and NRPN."""


@attrs.define(eq=False)
class Note:
    start: int  # in frames
    end: int  # once neither its key nor a pedal holds it
    part: int
    key: int
    velocity: int
    lane: int  # its channel, counting on through the ports
    sound: int
    playing: Voice | Kit | None
    name: str
    selection: tuple[int, int, int]  # the bank MSB, bank LSB and program that its part had
    count: int  # how many notes it stands for


class Trial:
    """A quick trial sends only what can select a sound, and one note for all that must fare alike.

    A `thorough` one sends everything, and so also learns when notes end, the effects, and each SysEx in words.
    """

    def __init__(self, sequence: UnitSequence, port: HostPort, thorough: bool = False) -> None:
        self.sequence, self.unit, self._port, self._is_thorough = sequence, port.unit, port, thorough
        self.notes: list[Note] = []
        self.ignored: Counter[str] = Counter()  # by reason
        self.first_ignored: dict[str, int] = {}  # and the frame of each
        self.sysex: list[Handled] = []
        self.effects: dict[tuple[str, str, str], None] = {}  # each block, its type and where it is connected
        self.honoured = 0  # SysEx and Data Entry that took effect
        self.variations: set[tuple[int, str]] = set()  # each part and sound that Program Change alone cannot reach
        self.lost_notes = 0  # that found no voice, no drum or a closed switch
        self.silenced_notes = 0  # those of them on a part that has no voice at all
        self._played_without: set[str] = set()
        self._open: dict[int, dict[int, list[Note]]] = {part.index: {} for part in self.unit.parts}  # by key
        self._count, self._knows_effects = 1, False
        start(port.device, sequence.start_mode)
        port.skip(self._events())
        if thorough and not self.effects:
            self._note_effects()

    @property
    def missing(self) -> dict[str, str | None]:
        """The device's missing features, but for the voices and kits that are selected and never played."""
        return {
            name: model
            for name, model in self.unit.missing.items()
            if name in self._played_without or not name.startswith(("voice ", "kit "))
        }

    def melodic_notes(self, lanes: set[int]) -> int:
        return sum(note.count for note in self.notes if note.lane in lanes and isinstance(note.playing, Voice))

    def _events(self) -> Iterator[Event]:
        sequence, size = self.sequence, len(self.sequence.messages)
        index, counts = (np.arange(size), np.ones(size, int)) if self._is_thorough else _thinned(sequence)
        events = zip(sequence.frames[index].tolist(), sequence.ports[index].tolist(), index.tolist(), strict=True)
        for (frame, port, place), self._count in zip(events, counts.tolist(), strict=True):
            message = sequence.messages[place]
            self._port.observe(self._hear, with_words=self._is_thorough and message.startswith(b"\xf0"))
            yield frame, port, message

    def _hear(self, handled: Handled) -> None:
        message, reasons = handled.message, handled.reasons
        kind, lane = message[0] & 0xF0, 16 * handled.port + (message[0] & 15)
        for reason in reasons:
            self.ignored[reason] += self._count
            self.first_ignored.setdefault(reason, handled.frame)
        if kind == code.NOTE_ON and message[2]:
            self._hear_note_on(handled, self.unit.receivers[lane])
        elif kind == code.PROGRAM and not reasons:
            self.variations.update(filter(None, map(_variation, self.unit.receivers[lane])))
        elif message[0] == code.SYSEX:
            self.sysex.append(handled)
            self.honoured += not reasons and not reset_mode(message)
        elif kind == code.CONTROL:
            self.honoured += not reasons and message[1] == _DATA_ENTRY
        self._knows_effects &= message[0] != code.SYSEX and kind != code.PROGRAM
        for event, index, key, velocity, _, _, sound in KEY_EVENT.iter_unpack(handled.key_events):
            part = self.unit.parts[index]
            if event <= KeyEvent.LEGATO:
                self._add_note(part, handled.frame, key, velocity, lane, sound)
            if self._is_thorough:
                self._end_notes(part, handled.frame)

    def _hear_note_on(self, handled: Handled, parts: list[Part]) -> None:
        if stand_ins := self.unit.stand_ins:
            self._played_without.update(stand_ins[part.index] for part in parts if part.index in stand_ins)
        if handled.reasons:
            self.lost_notes += self._count * (not handled.key_events)
            self.silenced_notes += self._count * any(not part.playing for part in parts)

    def _add_note(self, part: Part, frame: int, key: int, velocity: int, lane: int, sound: int) -> None:
        played = sound, part.playing, part.voice_name, part.selection
        self.notes.append(Note(frame, self.sequence.length, part.index, key, velocity, lane, *played, self._count))
        if self._is_thorough:
            self._open[part.index].setdefault(key, []).append(self.notes[-1])
            if not self._knows_effects:
                self._note_effects()

    def _end_notes(self, part: Part, frame: int) -> None:
        """End the oldest notes on each key, until no more are left than the device says that it holds."""
        keys = self._open[part.index]
        for key, notes in list(keys.items()):
            for _ in range(len(notes) - part.notes_on(key)):
                notes.pop(0).end = frame
            if not notes:
                del keys[key]

    def _note_effects(self) -> None:
        """Add the effects that are connected now."""
        ram, self._knows_effects = self.unit.ram, True
        for block in ("reverb", "chorus", "variation", "insertion"):
            for page in ram.map.pages[block]:
                inserted = block == "insertion" or (block == "variation" and ram.get(page, "connection") != SYSTEM)
                if ram.effect_type(page).code and not (inserted and ram.get(page, "part") == OFF):
                    row = page.rows.named["part"] if inserted else None
                    where = f"part {value_text(ram, page, row, ram.read(page, row))}" if row else "system"
                    self.effects[page.name, ram.effect_type(page).name, where] = None


def _variation(part: Part) -> tuple[int, str] | None:
    playing = part.playing
    if isinstance(playing, Voice) and (playing.msb or playing.lsb):
        return part.index, playing.slot
    if isinstance(playing, Kit) and (part.index % 16 != RHYTHM_PART or playing.msb == SFX_KIT_BANK):
        return part.index, playing.slot
    return None


def _thinned(sequence: UnitSequence) -> tuple[np.ndarray, np.ndarray]:
    """The indices of the messages that a quick trial sends, and how many each stands for.

    Between two messages that can change a channel's voice, a key meets the same fate each time.
    """
    kinds = code.kinds(sequence.codes)
    is_program = kinds == code.PROGRAM
    changes_all = (kinds == code.SYSEX) | (is_program & (sequence.start_mode == "performance"))
    settings = np.flatnonzero(changes_all | is_program | code.controllers(sequence.codes, *_SELECTING_CONTROLLERS))
    by_lane = np.argsort(sequence.lanes, kind="stable")
    era = np.cumsum(changes_all)
    era[by_lane] += np.cumsum(is_program[by_lane])  # within a lane, it moves on at each change that reaches the lane
    notes = np.flatnonzero(code.note_ons(sequence.codes))
    fates = era[notes] << 16 | sequence.lanes[notes].astype(int) << 7 | code.numbers(sequence.codes[notes])
    _, firsts, counts = np.unique(fates, return_index=True, return_counts=True)
    index, counts = np.append(settings, notes[firsts]), np.append(np.ones(len(settings), int), counts)
    order = np.argsort(index)
    return index[order], counts[order]
