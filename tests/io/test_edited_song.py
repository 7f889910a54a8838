import itertools

import mido
import pytest

import emu
from emu.io.edited_song import write_edited_song
from emu.midi.pins import Edits
from emu.play.options import Options
from emu.song.song import load_song
from tests.support.songs import XG_ON, exclusive, meta, note, smf, timed

WALTZ = meta(3, b"Waltz") + meta(0x58, b"\6\3\x18\x08") + meta(0x59, b"\2\0") + meta(0x51, (400_000).to_bytes(3))
SLOWER = meta(0x51, (800_000).to_bytes(3))
SET_UP = [(0, exclusive(XG_ON)), (0, "C0 38"), (0, "B0 07 50")]
MUSIC = [*note(0), (1.5, "B0 07 20"), (1.5, "C0 10"), (1.5, "B0 0A 10"), *note(1.5), *note(1.5, channel=1)]


@pytest.fixture
def written(tmp_path):
    def written(song, *edits, **options):
        (source := tmp_path / "song.mid").write_bytes(song)
        write_edited_song(str(source), str(path := tmp_path / "edited.mid"), Options("mu50", **options), list(edits))
        return path

    return written


def by_beat(path):
    """The beats on which each kind of event falls."""
    file, beats = mido.MidiFile(path), {}
    for tick, event in zip(itertools.accumulate(each.time for each in file.tracks[0]), file.tracks[0], strict=True):
        beats.setdefault(event.type, []).append(tick / file.ticks_per_beat)
    return beats


def test_a_plain_unit_plays_the_edits_against_the_songs_own_changes(written):
    path = written(smf(timed(*SET_UP, *MUSIC)), Edits({"part1.volume": 9, "part1.program_number": 6}, muted=[1]))
    assert [(each.part, each.voice) for each in emu.played_notes(path)] == [(1, "Harpsi.")] * 2
    device = emu.Emulator()
    device.send(b"".join(messages := load_song(path).messages))
    assert (device.memory["part1.volume"], device.memory["part1.pan"]) == (9, 16)
    assert not [message for message in messages if message.startswith(b"\xb0\x07")]


def test_it_keeps_tempo_bars_and_text_and_makes_room_for_the_set_up_in_whole_bars(written):
    song = smf(WALTZ + timed((0, meta(5, b"la")), (1.5, SLOWER), (2, meta(5, b"di"))), timed(*SET_UP, *MUSIC, *note(3)))
    path = written(song, Edits({"part1.pan": 1}))
    beats = by_beat(path)
    assert beats["note_on"] == [3, 6, 6, 9] and beats["set_tempo"] == [0, 6] and beats["lyrics"] == [3, 7]
    assert beats["time_signature"] == beats["key_signature"] == [0]
    result = load_song(path)
    assert result.title == "Waltz" and result.messages[0] == bytes.fromhex(XG_ON) and result.times[1] >= 0.05
    assert result.seconds == pytest.approx(load_song(song).seconds + 1.2, abs=0.001)


def test_a_song_with_room_stays_in_place_and_one_with_no_reset_gets_one(written):
    result = load_song(written(smf(timed(*note(2))), Edits({"part1.pan": 1}), mode="xg"))
    assert result.messages[:2] == [bytes.fromhex(XG_ON), emu.sysex.parameter_change("part1.pan", 1)]
    assert result.times[2] == pytest.approx(2)


def test_each_unit_has_its_own_edits_on_its_own_port(written):
    tracks = (meta(0x21, bytes([port])) + timed(*SET_UP, *note(0)) for port in (0, 1))
    path = written(smf(*tracks), Edits(), Edits({"part1.program_number": 6}))
    assert [(each.part, each.voice) for each in emu.played_notes(path, "mu50")] == [(1, "Trumpet"), (17, "Harpsi.")]


def test_a_mode_that_no_message_enters_is_refused(written):
    with pytest.raises(emu.EmuError, match="no MIDI message"):
        written(smf(timed(*note(0))), Edits(mode="performance"))
