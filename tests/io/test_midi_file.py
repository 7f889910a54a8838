"""Timed messages as a Standard MIDI File."""

from itertools import pairwise

import pytest

from emu import sysex
from emu.io.midi_file import midi_file, paced
from emu.song.song import load_song


def test_a_file_reads_back_with_its_times_ports_text_and_length():
    volume = sysex.parameter_change("part1.volume", 9)
    events = [(1.0, 1, b"\x90\x3c\x40"), (0.25, 0, volume), (0.3, 0, b"\xf8"), (0, 0, b"\xff\x03\x04Mine")]
    song = load_song(midi_file(events, seconds=2))
    assert (song.messages, song.ports.tolist(), song.title) == ([volume, b"\x90\x3c\x40"], [0, 1], "Mine")
    assert [*song.times, song.seconds] == pytest.approx([0.25, 1, 2])


def test_a_set_up_rests_after_a_reset_and_between_packets():
    block = sysex.bulk_dump((8, 0, 0), bytes(41))
    times = [time for time, _, _ in paced([sysex.parameter_change((0, 0, 0x7E), 0), *[block] * 11])]
    gaps = [later - time for time, later in pairwise(times)]
    assert gaps[0] > 0.05 and gaps[1:9] == pytest.approx([52 / 3125] * 8) and gaps[9] == pytest.approx(0.12 + 52 / 3125)
