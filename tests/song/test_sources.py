"""What a song may be given as."""

import gzip
import io

import mido
import numpy as np
import pretty_midi
import pytest

import emu
from emu.song.song import load_song
from tests.support.songs import NOTE, smf


def test_a_path_bytes_a_binary_file_or_a_mido_file(tmp_path):
    path, data = tmp_path / "a.mid", smf(NOTE)
    path.write_bytes(data)
    with open(path, "rb") as file, gzip.open(io.BytesIO(gzip.compress(data))) as packed:
        renders = [emu.render_file(each) for each in (path, data, file, packed, io.BytesIO(data), mido.MidiFile(path))]
        assert not file.closed
    assert renders[0].any() and all(np.array_equal(each, renders[0]) for each in renders)


def test_mistakes_with_a_file():
    file = io.BytesIO()
    file.write(smf(NOTE))
    with pytest.raises(emu.EmuError, match=r"seek\(0\)"):
        load_song(file)
    file.close()
    with pytest.raises(emu.EmuError, match="closed file"):
        load_song(file)
    with pytest.raises(TypeError, match="binary mode"):
        load_song(io.StringIO("MThd"))
    with pytest.raises(TypeError, match="a song must be a path"):
        load_song(3)


@pytest.mark.parametrize("read", [emu.inspect_file, emu.render_file])
def test_no_bytes_are_an_empty_file(read):
    with pytest.raises(emu.EmuError, match="song: the file is empty"):
        read(b"")


def band(players, length=0.5):
    song = pretty_midi.PrettyMIDI()
    for number in range(players):
        instrument = pretty_midi.Instrument(number, is_drum=number == 16)
        instrument.notes.append(pretty_midi.Note(100, 60, 0.25, 0.25 + length))
        song.instruments.append(instrument)
    return song


def test_a_pretty_midi_plays_as_the_file_that_it_writes(tmp_path):
    song = band(3)
    song.write(str(tmp_path / "a.mid"))
    song.instruments[0].name = "ピアノ"
    audio = emu.render_file(song)
    assert audio.any() and np.array_equal(audio, emu.render_file(tmp_path / "a.mid"))
    assert song.instruments[0].name == "ピアノ"


def test_each_of_its_instruments_has_a_part_however_many_they_are():
    report = emu.inspect_file(band(20))
    assert sorted(each["program"] - 1 for each in report["voices"]) == [*range(16), 17, 18, 19]
    assert [each["part"] for each in report["kits"]] == [10]


def test_its_notes_of_no_length_do_not_hang():
    assert load_song(band(1, 1e-4)).messages[1:] == [b"\x90\x3c\x64", b"\x90\x3c\0"]
