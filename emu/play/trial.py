"""Runs one unit's part of a song through a device with no sound, and keeps what the device says of it."""

import itertools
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
from emu.midi.plain import PART
from emu.midi.timeline import Event
from emu.play.routing import UnitSequence, reset_mode, start
from emu.song import codes as code

_DATA_ENTRY = 6
_SELECTING_CONTROLLERS = (0, 32, 6, 38, 96, 97, 98, 99, 100, 101)
"""Bank Select, RPN and NRPN, whose meaning lies in their order."""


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
    """Of the messages that must fare alike, one is sent for all, unless the trial is to learn when notes end.

    `with_words`, it also has the effects, and each SysEx in words.
    """

    def __init__(
        self, sequence: UnitSequence, port: HostPort, with_words: bool = False, with_ends: bool = False
    ) -> None:
        self.sequence, self.unit, self._port = sequence, port.unit, port
        self._with_words, self._with_ends = with_words, with_ends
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
        if with_words and not self.effects:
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
        sequence = self.sequence
        groups = np.arange(len(sequence.messages))[:, None] if self._with_ends else _alike(sequence)
        for members in itertools.chain.from_iterable(map(self._by_velocity, groups)):
            first, self._count = members.item(0), len(members)
            message = sequence.messages[first]
            self._port.observe(self._hear, self._with_words and message.startswith(b"\xf0"))
            yield sequence.frames.item(first), sequence.ports.item(first), message

    def _by_velocity(self, group: np.ndarray) -> list[np.ndarray]:
        """Split a group, if a part on its channel plays only some velocities."""
        data, parts = self.unit.data, self.unit.receivers[self.sequence.lanes[group[0]]] if len(group) > 1 else ()
        limits = {(data[p.base + PART.velocity_limit_low], data[p.base + PART.velocity_limit_high]) for p in parts}
        if limits <= {(1, 127)}:
            return [group]
        velocities = code.values(self.sequence.codes[group])
        return [group[velocities == each] for each in dict.fromkeys(velocities.tolist())]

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
            if self._with_ends:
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
        if self._with_ends:
            self._open[part.index].setdefault(key, []).append(self.notes[-1])
        if self._with_words and not self._knows_effects:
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


def _alike(sequence: UnitSequence) -> list[np.ndarray]:
    """The indices of messages that fare alike, in the order of each group's first. A Note Off is never ignored.

    Between two messages that can change a channel's voice or switches, a key or a controller meets the same fate.
    """
    index = np.flatnonzero(code.note_ons(sequence.codes) | ~code.notes(sequence.codes))
    codes, lanes = sequence.codes[index], sequence.lanes[index].astype(np.int64)
    kinds = code.kinds(codes)
    is_program = kinds == code.PROGRAM
    changes_all = (kinds == code.SYSEX) | (is_program & (sequence.start_mode == "performance"))
    by_lane = np.argsort(sequence.lanes[index], kind="stable")
    era = np.cumsum(changes_all)
    era[by_lane] += np.cumsum(is_program[by_lane])  # within a lane, it moves on at each change that reaches the lane
    fates = era << 24 | lanes << 12 | kinds << 3 | code.numbers(codes) * (kinds <= code.CONTROL)
    stands_alone = changes_all | is_program | code.controllers(codes, *_SELECTING_CONTROLLERS)
    fates = np.where(stands_alone, -1 - index, fates)
    order = np.argsort(fates, kind="stable")
    index, edges = index[order], [0, *(np.flatnonzero(np.diff(fates[order])) + 1).tolist(), len(order)]
    groups = [index[first:stop] for first, stop in itertools.pairwise(edges) if stop]
    return sorted(groups, key=lambda group: group.item(0))
