import os
import shutil
import time
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile

import emu
from emu.io.audio.tags import is_ours
from emu.io.live.recording import open_recording
from emu.song.song import load_song
from tests.support.measure import cents
from tests.support.platforms import disk_of

FORMATS = ["wav", "flac", "ogg", "mp3"]
SECOND = np.float32(0.3 * np.sin(2 * np.pi * 440 * np.arange(44100) / 44100)[:, None].repeat(2, axis=1))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def record(recording, seconds):
    for _ in range(seconds):
        recording.add(SECOND)
        recording.flush()


def seconds_of_a440(path):
    audio = soundfile.read(path)[0]
    assert cents(audio[4410:22050]) == pytest.approx(0, abs=1)
    return len(audio) / 44100


@pytest.mark.parametrize("extension", FORMATS)
def test_it_plays_under_a_visible_name_before_it_is_closed(extension):
    recording = open_recording(f"take.{extension}")
    record(recording, 3)
    assert os.listdir() == [f"take.unfinished.{extension}"]
    left_by_a_kill = shutil.copy(f"take.unfinished.{extension}", f"copy.{extension}")
    assert (1.4 if extension == "ogg" else 2.85) < seconds_of_a440(left_by_a_kill) < 3.05  # a tone fills pages slowly
    recording.close()
    assert sorted(os.listdir()) == [f"copy.{extension}", f"take.{extension}"]
    assert seconds_of_a440(f"take.{extension}") == 3


@pytest.mark.parametrize(("extension", "room"), list(zip(FORMATS, [400_000, 50_000, 15_000, 70_000], strict=True)))
def test_a_full_disk_keeps_what_came_before(extension, room):
    recording = open_recording(f"take.{extension}")
    with disk_of(room), pytest.raises(emu.EmuError, match=f"too large; .* kept in take.{extension}"):
        record(recording, 30)
    recording.close()
    assert os.listdir() == [f"take.{extension}"] and seconds_of_a440(f"take.{extension}") > 0.9


def test_a_take_replaces_no_file_however_it_ends():
    older = ["take.wav", "take-2.unfinished.wav"]
    for name in older:
        Path(name).write_text("older")
    open_recording("take.wav").close()
    with disk_of(200_000), pytest.raises(emu.EmuError, match=r"kept in take-3.wav"):
        record(open_recording("take.wav"), 2)
    first, second = open_recording("take.wav"), open_recording("take.wav")
    Path("take-4.wav").write_text("older")  # another program's, under the name that the first was to have
    for seconds, recording in ((3, second), (2, first)):
        record(recording, seconds)
        recording.close()
    assert [Path(name).read_text() for name in [*older, "take-4.wav"]] == ["older"] * 3
    assert [seconds_of_a440(name) for name in ("take-3.wav", first.path, second.path)] == [1, 2, 3]
    assert len(os.listdir()) == 6 and not is_ours(first.path)


def test_midi_keeps_its_times_and_ports(monkeypatch):
    played = [(0, 0, emu.sysex.parameter_change((8, 0, 11), 9)), (1.5, 1, b"\x90\x45\x64"), (200, 0, b"\xc0\5")]
    recording = open_recording("take.MID")
    monkeypatch.setattr(time, "perf_counter", lambda: 1000)
    recording.start()
    for count, (seconds, port, message) in enumerate(played, 1):
        monkeypatch.setattr(time, "perf_counter", lambda seconds=seconds: 1000 + seconds)
        recording.add(message, port)
        recording.add(b"\xf2\0\0", port)
        recording.flush()
        assert sum(not each.is_meta for each in mido.MidiFile("take.unfinished.MID")) == count
    recording.close()
    song = load_song("take.MID")
    assert list(zip(song.times.round(6), song.ports, song.messages, strict=True)) == played and not song.repairs


def test_midi_on_a_full_disk_is_a_whole_file():
    recording = open_recording("take.mid")
    recording.start()
    with disk_of(300), pytest.raises(emu.EmuError, match="kept in take"):
        for key in range(128):
            recording.add(bytes([0x90, key, 100]), 0)
            recording.flush()
    keys = [each.note for each in mido.MidiFile("take.mid") if not each.is_meta]
    assert len(keys) > 40 and keys == list(range(len(keys)))
