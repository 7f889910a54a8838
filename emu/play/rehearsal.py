"""Runs a song through a device's firmware, with no sound, to learn what it plays and what is ignored.

Between two messages that can change a channel's voice or switches, a key or a controller meets the same fate each time.
So the firmware is sent only the first of each such group, and that stands for the rest.
"""

import attrs
import numpy as np

from emu.device.emulator import Emulator
from emu.device.explainer import Explainer
from emu.play.routing import UnitSequence, is_note_on, start
from emu.song import codes as code

LATCHED_CONTROLLERS = (0, 32, 6, 38, 96, 97, 98, 99, 100, 101)
"""Bank Select, RPN and NRPN, whose meaning lies in their order."""


@attrs.define
class Refusal:
    count: int
    first_frame: int


@attrs.frozen
class Explained:
    """A SysEx message."""

    frame: int
    message: bytes
    words: list[str]
    reasons: list[str]


class Rehearsal:
    """`with_words` also fills `sysex` and the explainer's effects.

    Without `by_key`, one key stands for all. That is quicker, and tells voices from kits but not which drums sound.
    """

    def __init__(self, sequence: UnitSequence, device: Emulator, with_words: bool = False, by_key: bool = True) -> None:
        self.sequence, self.explainer = sequence, Explainer(device, with_words)
        self.ignored: dict[str, Refusal] = {}
        self.sysex: list[Explained] = []
        self.refused = np.zeros(len(sequence.codes), bool)
        """Whether each message was ignored, in whole or in part."""
        self.elements = np.zeros(len(sequence.codes), np.int8)
        """What the note of each message costs."""
        self.is_drum = np.zeros(len(sequence.codes), bool)
        self.silenced_notes = 0
        """Those on a part that has no voice at all."""
        start(device, sequence.start_mode)
        for group in _groups(sequence, by_key):
            for members in self._by_velocity(group):
                self._send(members)

    @property
    def lost_notes(self) -> int:
        """Those that found no voice, no drum or a closed switch."""
        return int(np.count_nonzero(self.refused & (self.elements == 0) & code.note_ons(self.sequence.codes)))

    def _by_velocity(self, group: np.ndarray) -> list[np.ndarray]:
        if len(group) == 1 or not self.explainer.has_velocity_limits(self.sequence.lanes.item(group.item(0))):
            return [group]
        velocities = code.values(self.sequence.codes[group])
        return [group[velocities == each] for each in dict.fromkeys(velocities.tolist())]

    def _send(self, members: np.ndarray) -> None:
        sequence, explainer, first = self.sequence, self.explainer, members.item(0)
        message = sequence.messages[first]
        words, reasons = explainer.explain(message, sequence.ports.item(first), len(members))
        if explainer.elements:
            self.elements[members] = min(explainer.elements, 127)
        if explainer.struck_drum:
            self.is_drum[members] = True
        for reason in reasons:
            self.ignored.setdefault(reason, Refusal(0, sequence.frames.item(first))).count += len(members)
            self.refused[members] = True
        if reasons and is_note_on(message) and explainer.has_silent_part(sequence.lanes.item(first)):
            self.silenced_notes += len(members)
        if explainer.with_words and message.startswith(b"\xf0"):
            self.sysex.append(Explained(sequence.frames.item(first), message, words, reasons))


def _groups(sequence: UnitSequence, by_key: bool) -> list[np.ndarray]:
    """The indices of messages that fare alike, in the order of each group's first. A Note Off is never ignored."""
    index = np.flatnonzero(code.note_ons(sequence.codes) | ~code.notes(sequence.codes))
    if not len(index):
        return []
    codes, lanes = sequence.codes[index], sequence.lanes[index]
    kinds = code.kinds(codes)
    is_program = kinds == code.PROGRAM
    changes_all = (kinds == code.SYSEX) | (is_program & (sequence.start_mode == "performance"))
    stands_alone = changes_all | is_program | code.controllers(codes, *LATCHED_CONTROLLERS)

    by_lane = np.argsort(lanes, kind="stable")
    era = np.cumsum(changes_all)
    era[by_lane] += np.cumsum(is_program[by_lane])  # within a lane, it moves on at each change that reaches the lane
    has_subject = (kinds == code.CONTROL) | ((kinds <= code.KEY_PRESSURE) & by_key)
    subject = kinds << 3 | code.numbers(codes) * has_subject
    keys = np.where(stands_alone, -1 - index, era << 24 | lanes.astype(np.int64) << 12 | subject)

    order = np.argsort(keys, kind="stable")
    index, edges = index[order], np.flatnonzero(np.diff(keys[order])) + 1
    starts, stops = np.append(0, edges), np.append(edges, len(index))
    in_time = np.argsort(index[starts])
    return [index[first:stop] for first, stop in zip(starts[in_time].tolist(), stops[in_time].tolist(), strict=True)]
