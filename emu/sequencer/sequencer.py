"""The sequencer as Python sees it: it passes each block to the firmware or to the kernel."""

import numpy as np

from emu.kernel.cache import bind
from emu.kernel.records import allocate
from emu.memory.catalogues.sounds import drum_sound
from emu.memory.journal import FULL, JOURNAL, MAX_BLOCK_EVENTS
from emu.memory.layout import KEY_EVENT, RAM
from emu.memory.models import BLOCK_FRAMES
from emu.memory.work_area import NO_SOURCE
from emu.midi import controllers
from emu.midi.part import PART, Part
from emu.midi.timeline import Event, Timeline
from emu.sequencer.state import HOLD, MAX_MESSAGES, NONE, PAN, SEQUENCER

KERNEL = "emu.sequencer.record"

_FEW = 8
"""Fewer messages than this are quicker through the firmware."""
_PLAIN_CONTROLLERS = {PAN, HOLD, *controllers.STORED, *controllers.MOVED}


class Sequencer:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self._firmware, self._unit = timeline, timeline.firmware, timeline.firmware.unit
        self.journal, self._record = allocate(JOURNAL), allocate(SEQUENCER)
        self.ram = np.ndarray((), RAM, self._unit.data)
        self.seen = self._record["seen"]
        """The words of the RAM as the journal leaves them. The kernels' copies must be these when a stretch starts."""
        self._run = bind(KERNEL, self._record, self.ram, self.journal)
        self._events = self.journal["events"].view(np.uint8).data
        self._first_event, self._first_write = self.journal["first_event"].data, self.journal["first_write"].data
        self._known_kits: set[int] = set()
        self._describe_the_model()

    def _describe_the_model(self) -> None:
        record, parts = self._record, self._unit.parts
        record["parts"], record["ad_parts"] = len(parts), len(self._unit.ad_parts)
        record["part_bases"][: len(parts)] = [part.base for part in parts]
        record["live_bases"][: len(parts)] = [part.live for part in parts]
        record["controllers"] = NONE
        for field, table in (("stored_at", controllers.STORED), ("moved_at", controllers.MOVED)):
            for number, (switch, offset) in table.items():
                record["controllers"]["switch"][number] = getattr(PART, switch) if switch else NONE
                record["controllers"][field][number] = offset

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
            if many and quiet_until < blocks and self._next_looks_plain() and self._only_messages_matter():
                block = self._play_plain(block, blocks)
                timeline.skip(origin + (block - 1) * BLOCK_FRAMES)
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
        if len(data) == 3 and data[0] >> 4 == 0xB:
            return data[1] in _PLAIN_CONTROLLERS
        return data[:1] != b"\xf0"

    def _only_messages_matter(self) -> bool:
        """Whether a whole message would go straight to the parts on its channel, and nothing happens by the clock."""
        firmware = self._firmware
        if (
            self.timeline.cables
            or firmware.sensing_deadlines
            or firmware.is_watched
            or self._unit.mode == "performance"
        ):
            return False
        return not any(parser.partial for parser in firmware.parsers)

    def _play_plain(self, block: int, end: int) -> int:
        """Lend the kernel what the firmware keeps outside the RAM, run it, and take that back."""
        record, parts = self._record, self._unit.parts
        voices, kits, last_keys = (record[name].data for name in ("voice_sounds", "kit_sounds", "last_keys"))
        for part in parts:
            ordinary = part.source_key == NO_SOURCE
            voices[part.index] = part.sound if part.voice and ordinary else NONE
            kits[part.index] = self._kit_sound(part) if part.kit and ordinary else NONE
            last_keys[part.index] = part.last_key
        record["running_statuses"] = 0
        block = self._run(block, end)
        for part in parts:
            part.last_key = last_keys[part.index]
        for parser, status in zip(self._firmware.parsers, record["running_statuses"].tolist(), strict=False):
            parser.running_status = status or parser.running_status
        return block

    def _kit_sound(self, part: Part) -> int:
        assert part.kit
        first = drum_sound(part.kit, 0)
        if first not in self._known_kits:
            self._record["drums"][[first + key for key in part.keys]] = 1
            self._known_kits.add(first)
        return first
