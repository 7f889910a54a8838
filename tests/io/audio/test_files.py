import os
import sys

import numpy as np
import pytest
import soundfile

import emu
from emu.io.audio.encoders import Encoding
from emu.io.audio.files import AudioWriter
from emu.io.audio.tags import NO_TAGS, Tags, is_ours
from tests.support.platforms import disk_of

FORMATS = ["wav", "flac", "ogg", "mp3"]
SWEEP = np.float32(0.3 * np.sin(np.arange(30000) ** 2 / 4e5)[:, None].repeat(2, axis=1))


def write(path, audio=SWEEP, tags=NO_TAGS, **options):
    writer = AudioWriter(str(path), Encoding(path.suffix[1:], **options), len(audio), tags=tags)
    try:
        writer.write(audio)
        writer.finish()
        writer.commit()
    finally:
        writer.discard()
    return str(path)


@pytest.mark.parametrize("extension", FORMATS)
def test_tags_come_back_and_tell_our_file_from_another(tmp_path, extension):
    path = write(tmp_path / f"a.{extension}", tags=Tags("夜の Café", "© 1996\0\r\nSomeone", "Disc \udce9" + "é" * 5000))
    with soundfile.SoundFile(path) as file:
        assert (file.title, file.copyright, file.album[:7]) == ("夜の Café", "© 1996 Someone", "Disc ?é")
        assert file.frames == len(SWEEP)
    assert is_ours(path) and is_ours(write(tmp_path / f"untitled.{extension}"))
    soundfile.write(path, SWEEP, 44100)
    assert not is_ours(path)


def test_what_is_not_audio_is_not_ours(tmp_path):
    (tmp_path / "a.wav").write_text("mu50 1")
    assert not any(is_ours(str(path)) for path in (tmp_path, tmp_path / "a.wav", tmp_path / "missing.wav"))


@pytest.mark.parametrize("rate", [8000, 11025, 24000, 32000, 44100, 48000])
@pytest.mark.parametrize("frames", [1152 * 9, 1152 * 9 + 1, 1152 * 9 + 577])
def test_an_mp3_starts_and_ends_with_its_sound(tmp_path, rate, frames):
    audio = SWEEP[:frames]
    mp3, wav = (soundfile.read(write(tmp_path / name, audio, rate=rate))[0] for name in ("a.mp3", "a.wav"))
    assert mp3.shape == wav.shape and np.std(mp3 - wav) < 0.02 * np.std(wav)


@pytest.mark.parametrize("extension", FORMATS)
def test_a_disk_that_lacks_room_for_the_last_byte_is_an_error(tmp_path, extension):
    size = os.path.getsize(write(tmp_path / f"a.{extension}"))
    with disk_of(size - 1), pytest.raises(emu.EmuError, match="too large"):
        write(tmp_path / f"b.{extension}")
    assert os.listdir(tmp_path) == [f"a.{extension}"]


@pytest.mark.parametrize("extension", FORMATS)
def test_no_encoder_needs_a_callback(tmp_path, no_callbacks, extension):
    assert len(soundfile.read(write(tmp_path / f"a.{extension}"))[0]) == len(SWEEP)


@pytest.mark.skipif(sys.platform != "linux", reason="only there may a name be any bytes")
def test_a_folder_whose_name_is_not_utf_8(tmp_path):
    assert is_ours(write(tmp_path / os.fsdecode(b"caf\xe9") / "a.flac"))
