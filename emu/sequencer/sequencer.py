"""The sequencer as Python sees it: it passes each block to the firmware or to the kernel."""

import numpy as np

from emu.kernel.cache import bind
from emu.kernel.records import allocate
from emu.memory.journal import FULL, JOURNAL, MAX_BLOCK_EVENTS
from emu.memory.layout import KEY_EVENT
from emu.memory.models import BLOCK_FRAMES
from emu.midi import channel, controllers, plain
from emu.midi.timeline import Event, Timeline
from emu.sequencer.state import FIRMWARE_RAM, MAX_MESSAGES, SEQUENCER

KERNEL = "emu.sequencer.record"

_FEW = 8
"""Fewer messages than this are quicker through the firmware."""


class Sequencer:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self._firmware, self._unit = timeline, timeline.firmware, timeline.firmware.unit
        self.journal, self._record = allocate(JOURNAL), allocate(SEQUENCER)
        self.ram = np.ndarray((), FIRMWARE_RAM, self._unit.data)
        self.seen = self._record["seen"]
        """The words of the RAM as the journal leaves them. The kernels' copies must be these when a stretch starts."""
        self._run = bind(KERNEL, self._record, self.ram, self.journal)
        self._events = self.journal["events"].view(np.uint8).data
        self._first_event, self._first_write = self.journal["first_event"].data, self.journal["first_write"].data
        record, unit = self._record, self._unit
        record["parts"], record["part_base"] = len(unit.parts), unit.ram.map.bases["part"]
        record["ad_parts"], record["ad_base"] = len(unit.ad_parts), unit.ram.map.bases["ad_part"]
        self._controllers = controllers.usual(unit)
        record["controllers"] = self._controllers.table

    def record(self, blocks: int) -> int:
        """Move the timeline on by so many blocks, or by fewer if the journal fills. Returns how many it holds."""
        timeline, origin, block = self.timeline, self.timeline.rendered, 0
        due = timeline.upcoming(origin + (blocks - 1) * BLOCK_FRAMES, MAX_MESSAGES)
        if len(due) == MAX_MESSAGES:  # the last block's messages may not all be here
            blocks = max(-((origin - due[-1][0]) // BLOCK_FRAMES), 1)
        many = len(due) >= _FEW
        self._queue(due if many else [], origin)
        while block < blocks and max(self._first_event[block], self._first_write[block]) < FULL:
            quiet_until = block + timeline.deliver(timeline.rendered)
            self._record_key_events(block)
            if many and quiet_until < blocks and self._next_looks_plain() and self._takes_shortcuts():
                block = self._play_plain(block, blocks, due)
                timeline.drop(origin + (block - 1) * BLOCK_FRAMES)
            else:
                block = self._run(block, min(quiet_until, blocks))
            timeline.rendered = origin + block * BLOCK_FRAMES
        return block

    def _queue(self, due: list[Event], origin: int) -> None:
        record, count = self._record, len(due)
        record["count"], record["next"], record["origin"] = count, 0, origin
        if due:
            messages = [event[2] for event in due]
            record["frames"][:count] = np.fromiter([event[0] for event in due], np.int64, count)
            record["ports"][:count] = np.frombuffer(bytes([event[1] for event in due]), np.uint8)
            record["sizes"][:count] = np.fromiter(map(len, messages), np.int32, count)
            record["heads"].view("S4")[:count, 0] = np.array(messages, "S4")

    def _record_key_events(self, block: int) -> None:
        """Those that the firmware has made. Any that do not fit wait for a later block."""
        waiting, first = self._unit.ram.key_events, self._first_event[block]
        size = min(len(waiting), MAX_BLOCK_EVENTS * KEY_EVENT.itemsize)
        self._events[first * KEY_EVENT.itemsize :][:size] = waiting[:size]
        self._first_event[block + 1] = first + size // KEY_EVENT.itemsize
        del waiting[:size]

    def _next_looks_plain(self) -> bool:
        """A guess, which spares a song's set-up the cost of asking the kernel at every block."""
        data = self.timeline.next_data
        if len(data) == 3 and data[0] >> 4 == plain.CONTROL_CHANGE:
            return data[1] not in self._controllers.handlers
        return data[:1] != b"\xf0"

    def _takes_shortcuts(self) -> bool:
        return self._firmware.takes_shortcuts and not self.timeline.cables

    def _play_plain(self, block: int, end: int, due: list[Event]) -> int:
        """Run the kernel, and tell the firmware what it would have kept of those messages."""
        record, unit = self._record, self._unit
        record["running_statuses"] = record["refusal_count"] = 0
        block = self._run(block, end)
        for parser, status in zip(self._firmware.parsers, record["running_statuses"].tolist(), strict=False):
            parser.running_status = status or parser.running_status
        if count := int(record["refusal_count"]):
            for when, index, part, reason in np.roll(record["refusals"][:count], -count, axis=0).tolist():
                unit.frame, message = int(record["origin"]) + when * BLOCK_FRAMES, due[index][2]
                unit.report(channel.refusal(unit.parts[part], reason, message[1]), message)
        return block
