"""The options that say how a song is read and played."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

import emu
from tests.support.songs import GM_ON, XG_ON, exclusive, meta, note, smf, timed

LOOPED = smf(timed((1, meta(6, b"loopStart")), *note(1), (2, meta(6, b"loopEnd"))))
WITH_EQ = smf(timed((0, exclusive(XG_ON)), (0, exclusive("F0 43 10 4C 02 40 01 44 F7")), *note(0)))


def test_auto_is_suggested_and_says_what_it_chose(mu50):
    Path("a.mid").write_bytes(WITH_EQ)
    assert "--model auto" in mu50("render a.mid").err
    for command in ("render a.mid", "inspect a.mid", "dump a.mid -o a.syx"):
        status, out, err = mu50(f"{command} --model AUTO")
        assert status == 0 and "chose the MU80, for Multi EQ" in out + err and "lacks" not in out + err


def test_the_start_mode_and_stray_drums_are_told(mu50):
    Path("a.mid").write_bytes(smf(timed((0, "B0 00 08"), (0, "C0 18"), *note(0))))
    assert "starts in TG300B mode" in mu50("inspect a.mid").out
    assert "starts in TG300B mode" not in mu50("inspect a.mid --mode GS").out
    assert "starts in GM mode" in mu50("inspect song.mid").out
    Path("b.mid").write_bytes(smf(timed((0, exclusive(GM_ON)), (0, "B0 00 7F"), (0, "C0 00"), *note(0, key=38))))
    assert "(try --mode xg)" in mu50("render b.mid").err and "(try --mode xg)" in mu50("inspect b.mid").out


def test_loops_and_a_fade(mu50):
    Path("a.mid").write_bytes(LOOPED)
    assert mu50("render a.mid --loops 3 --fade 0:01.5").status == 0
    (result,) = emu.render_many("a.mid", "out", model="auto", loops=3, fade=1.5)
    assert soundfile.info("a.wav").duration == result.seconds == 5.5
    assert len(emu.render_file(LOOPED, loops=3, fade=1.5)) == 5.5 * 44100
    assert "loops from 0:01.000 to 0:02.000 (markers)" in mu50("inspect a.mid").out
    assert json.loads(mu50("inspect a.mid --loops 3 --json").out)["seconds"] == 4


def test_the_encoding_reaches_the_report_and_the_title_tag(mu50):
    Path("a.mid").write_bytes(smf(meta(3, "Да".encode("mac-cyrillic")) + timed(*note(0))))
    assert mu50("inspect a.mid --encoding mac-cyrillic").out.startswith("a.mid: Да")
    mu50("render a.mid -o a.flac --encoding mac-cyrillic")
    with soundfile.SoundFile("a.flac") as file:
        assert file.title == "Да"


@pytest.mark.parametrize("line", ["a.mid --encoding klingon", "a.mid --loops 0", "a.mid --fade -1", "song.mid -"])
def test_usage_mistakes(mu50, line):
    status, _, error = mu50(f"render {line}")
    assert status == 2 and error.count("\n") == 1


def test_the_library_gives_what_inspect_prints(mu50):
    Path("a.mid").write_bytes(WITH_EQ)
    assert emu.inspect_file("a.mid", "mu80", "GS") == json.loads(
        mu50("inspect a.mid --model mu80 --mode gs --json").out
    )


def test_a_song_on_standard_input(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(Path(emu.__file__).parent.parent)}
    command = [sys.executable, "-m", "emu", "render", "-", "--tail", "0"]
    subprocess.run(command, input=LOOPED, cwd=tmp_path, env=environment, check=True)
    assert soundfile.info(tmp_path / "stdin.wav").duration == 2
