"""The sequencer's kernel: it writes the journal, and plays the blocks whose messages are all plain."""

import numpy as np

from emu.kernel.jit import inline, kernel, share
from emu.kernel.records import Record
from emu.memory.journal import FULL
from emu.memory.models import BLOCK_FRAMES
from emu.memory.parameters import PAGE_BYTES
from emu.midi import plain
from emu.midi.plain import PART
from emu.sequencer.state import FIRMWARE_RAM, PACKED_JOURNAL, SEQUENCER

RECORDS = (SEQUENCER, FIRMWARE_RAM, PACKED_JOURNAL)

share(plain.receive, plain.note_on, plain.key_event, plain.control_change)

_PAGE_WORDS = PAGE_BYTES // 8
_MOST_IN_A_BLOCK = 512
"""Messages. Even if every part hears them, their key events fit the journal, and are no flood to the firmware."""


def main(sequencer: Record, ram: Record, journal: Record, first: int, end: int) -> int:
    """The firmware has had block `first`, and its key events are in. Returns the next block that is not recorded."""
    sequencer.next = _due(sequencer, first)
    _record_writes(sequencer, ram, journal, first, True)
    for block in range(first + 1, end):
        start, stop = sequencer.next, _due(sequencer, block)
        if max(journal.first_write[block], journal.first_event[block]) >= FULL or stop - start > _MOST_IN_A_BLOCK:
            return block
        for index in range(start, stop):
            if not _is_plain(sequencer, ram, index):
                return block
        journal.first_event[block + 1], sequencer.next, written = journal.first_event[block], stop, False
        for index in range(start, stop):
            written |= _play(sequencer, ram, journal, block, index)
        _record_writes(sequencer, ram, journal, block, written)
    return end


@inline
def _message(sequencer: Record, index: int) -> tuple[int, int, int, int]:
    """Its kind, its channel counting on through the ports, and its data bytes."""
    head = sequencer.heads[index]
    status, first, second = np.int64(head[0]), np.int64(head[1]), np.int64(head[2])
    return status >> 4, 16 * sequencer.ports[index] + (status & 15), first, second  # type: ignore[return-value]


@kernel
def _is_plain(sequencer: Record, ram: Record, index: int) -> bool:
    """No plain message changes what makes another plain, so all of a block's can be judged before any is played."""
    kind, channel, first, second = _message(sequencer, index)
    if not plain.NOTE_OFF <= kind <= plain.PITCH_BEND or kind == plain.PROGRAM_CHANGE or first | second > 0x7F:
        return False
    if kind == plain.CONTROL_CHANGE:
        for part in range(sequencer.ad_parts):
            if ram.data[sequencer.ad_base + PAGE_BYTES * part + PART.rcv_channel] == channel:
                return False
        if sequencer.controllers[3 * first] == plain.IN_FIRMWARE:
            return False
    return sequencer.sizes[index] == (2 if kind == plain.CHANNEL_PRESSURE else 3)


@kernel
def _play(sequencer: Record, ram: Record, journal: Record, block: int, index: int) -> bool:
    """Act on a plain message. Returns whether it may have changed what the journal follows."""
    kind, channel, first, second = _message(sequencer, index)
    sequencer.running_statuses[sequencer.ports[index]] = sequencer.heads[index, 0]
    for part in range(sequencer.parts):
        base = sequencer.part_base + PAGE_BYTES * part
        if ram.data[base + PART.rcv_channel] != channel:
            continue
        result = plain.receive(ram.data, sequencer.controllers, base, part, kind, first, second)
        if result > 0:
            journal.events[journal.first_event[block + 1]] = result
            journal.first_event[block + 1] += 1
        elif result < 0:
            refusal = sequencer.refusals[sequencer.refusal_count % len(sequencer.refusals)]
            refusal[0], refusal[1], refusal[2], refusal[3] = block, index, part, result
            sequencer.refusal_count += 1
    return kind > plain.NOTE_ON


@inline
def _due(sequencer: Record, block: int) -> int:
    """The index after the last message that acts by this block."""
    index = sequencer.next
    while index < sequencer.count and sequencer.frames[index] <= sequencer.origin + block * BLOCK_FRAMES:
        index += 1
    return index


@kernel
def _record_writes(sequencer: Record, ram: Record, journal: Record, block: int, written: bool) -> None:
    """Whoever wrote the RAM, and however, the journal gets what differs."""
    seen, words, count = sequencer.seen, ram.words, journal.first_write[block]
    for page in range(len(words) // _PAGE_WORDS if written else 0):
        difference = 0
        for word in range(_PAGE_WORDS):
            difference |= seen[page * _PAGE_WORDS + word] ^ words[page * _PAGE_WORDS + word]
        for place in range(page * _PAGE_WORDS, (page + 1) * _PAGE_WORDS if difference else 0):
            if seen[place] != words[place]:
                journal.places[count] = place
                journal.words[count] = seen[place] = words[place]
                count += 1
    journal.first_write[block + 1] = count
