import io
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

import emu
from tests.support.measure import between, cents, difference, level
from tests.support.platforms import posix_only
from tests.support.songs import NOTE, XG_ON, exclusive, smf

COMMAND = [sys.executable, "-m", "emu", "render"]


@pytest.mark.parametrize(
    ("options", "subtype", "error"),
    [
        ("a.wav", "PCM_16", -45),
        ("a.WAV --bits 24", "PCM_24", -90),
        ("a.wav --bits float", "FLOAT", -200),
        ("a.flac --bits 24", "PCM_24", -90),
        ("a.ogg", "VORBIS", -15),
        ("a.mp3", "MPEG_LAYER_III", -15),
    ],
)
def test_formats(mu50, options, subtype, error):
    assert mu50(f"render song.mid -o {options}").status == 0
    assert soundfile.info(options.split()[0]).subtype == subtype
    assert difference(soundfile.read(options.split()[0])[0], emu.render_file("song.mid")) < error


def rendered(mu50, options, song="song.mid"):
    outcome = mu50(f"render {song} -o a.wav --bits float {options}")
    assert outcome.status == 0, outcome.err
    return soundfile.read("a.wav")[0]


def test_level_rate_and_span(mu50):
    plain = rendered(mu50, "")
    assert level(rendered(mu50, "--gain -6")) == pytest.approx(level(plain) - 6, abs=0.01)
    assert abs(rendered(mu50, "--normalize")).max() == pytest.approx(10 ** (-1 / 20), abs=1e-4)
    assert len(rendered(mu50, "--rate 48000 --tail 0.5")) == 72000
    assert np.array_equal(rendered(mu50, "--start 0.2 --end 0:00.7"), between(plain, 0.2, 0.7))
    assert "use --gain" in mu50("render song.mid --gain 40").err and Path("song.wav").exists()


def test_solo_mute_and_stems(mu50):
    mix = rendered(mu50, "--stems stems")
    stems = {path.stem: soundfile.read(path)[0] for path in Path("stems").iterdir()}
    assert stems.keys() == {"part01", "part10", "reverb"} and difference(sum(stems.values()), mix) < -120
    assert np.array_equal(rendered(mu50, "--solo 10"), rendered(mu50, "--mute 1-9,11"))
    assert not between(rendered(mu50, "--solo 10"), 0, 0.49).any()


def test_advice_fits_the_options_given(mu50):
    assert "clipped by 5.0 dB; use --gain" in (advice := mu50("render song.mid --normalize --gain 6").err)
    assert "--normalize" not in advice


@pytest.mark.parametrize(
    ("line", "cause"),
    [("empty.mid", "has no notes"), ("song.mid --solo 2", "no part that is left on"), ("song.mid --gain -110", "dBFS")],
)
def test_a_silent_render_says_so(mu50, line, cause):
    Path("empty.mid").write_bytes(smf(exclusive(XG_ON)))
    outcome = mu50(f"render {line}")
    assert outcome.status == 0 and "the render is silent" in outcome.err and cause in outcome.err


def test_stems_left_from_before_are_named(mu50):
    assert "left from before" not in mu50("render song.mid --stems stems").err
    assert "left from before: part10.wav\n" in mu50("render song.mid --stems stems --solo 1").err


def test_a_new_folder_is_made_and_gs_is_tg300b(mu50):
    assert mu50("render song.mid -o new/deep/a.wav --mode GS").status == 0
    assert mu50("render song.mid -o b.wav --mode tg300b").status == 0
    assert Path("new/deep/a.wav").read_bytes() == Path("b.wav").read_bytes()


@pytest.mark.parametrize("name", ["a.ogg", "a.mp3"])
def test_quality_buys_accuracy(mu50, name):
    errors = []
    for quality in (0, 5, 10):
        assert mu50(f"render song.mid -o {name} --quality {quality}").status == 0
        errors.append(difference(soundfile.read(name)[0], emu.render_file("song.mid")))
    assert errors[0] > errors[1] + 3 > errors[2] + 6


@pytest.mark.parametrize("name", ["a.flac", "a.ogg", "a.mp3"])
def test_the_file_carries_the_songs_title(mu50, name):
    title = "夜の Café".encode()
    Path("named.mid").write_bytes(smf(f"00 FF 03 {len(title):02X} {title.hex()} {NOTE}"))
    assert mu50(f"render named.mid -o {name} --tail 1").status == 0
    with soundfile.SoundFile(name) as file:
        assert (file.title, file.frames) == (title.decode(), 66150)


def test_setup_follows_the_songs_reset(mu50, font, monkeypatch):
    monkeypatch.setenv("MU50_SOUNDFONT", font)
    Path("reset.mid").write_bytes(smf(exclusive(XG_ON) + NOTE))
    Path("up.syx").write_text("F0 43 10 4C 00 00 06 42 F7")
    assert cents(rendered(mu50, "--setup up.syx", "reset.mid")) == pytest.approx(200, abs=5)


def test_input_makes_it_an_effects_box(mu50):
    signal = np.random.default_rng(0).uniform(-0.1, 0.1, (88200, 2))
    soundfile.write("in.wav", signal, 44100, "FLOAT")
    Path("empty.mid").write_bytes(smf(exclusive(XG_ON)))
    assert difference(rendered(mu50, "--model mu80 --input in.wav", "empty.mid")[4064:88264], signal[4000:]) < -80


def test_the_summary_names_a_model_that_has_what_was_missed(mu50):
    Path("eq.mid").write_bytes(smf(exclusive("F0 43 10 4C 02 40 01 46 F7") + NOTE))
    assert "lacks Multi EQ (try --model mu80)" in mu50("render eq.mid --model mu50").err
    assert "chose the MU80, for Multi EQ" in mu50("render eq.mid").err
    assert "lacks" not in mu50("render eq.mid --model mu80").err
    Path("later.mid").write_bytes(smf(exclusive(XG_ON) + "00 B0 00 30 00 C0 01" + NOTE))
    assert "(silent) (try --model mu2000)" in mu50("render later.mid --model mu50").err


def test_a_batch_goes_on_after_a_bad_song(mu50):
    Path("bad.mid").write_text("junk")
    outcome = mu50("render bad.mid song.mid -o out -j 1")
    assert (
        outcome.status == 1 and "1 rendered, 0 skipped, 1 failed" in outcome.err and os.listdir("out") == ["song.wav"]
    )


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("nowhere.mid", 1, "No such file"),
        ("text.wav -o b.wav", 1, "not a MIDI file"),
        ("song.mid --soundfont text.wav", 1, "not a SoundFont"),
        ("song.mid -o text.wav/a.wav", 1, "cannot write it"),
        ("song.mid -o a.xyz", 1, "cannot tell the format"),
        ("song.mid --model mu80 --input text.wav", 1, "not an audio file"),
        ("song.mid --setup setup.wav -o setup.wav", 1, "is an input"),
        ("song.mid --model mu50 --input text.wav", 1, "no A/D"),
        ("song.mid --start 5", 1, "ends at 1 s"),
        ("song.mid --solo 17", 1, "no part 17"),
        ("song.mid -o a.mp3 --rate 96000", 1, "MP3 has no rate"),
        ("song.mid -o a.flac --rate 96001", 1, "multiple of 10"),
        ("song.mid -o a.flac --quality 5", 1, "for Ogg and MP3"),
        ("song.mid --model sc55", 2, "sc55"),
        ("song.mid --tail soon", 2, "not a time"),
        ("song.mid song.mid -o a.wav", 2, "folder"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(mu50, line, status, cause):
    Path("text.wav").write_text("hello")
    Path("setup.wav").write_text(XG_ON)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = mu50(f"render {line}")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (status, "", 1) and cause in outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("options", [[], ["--format", "flac"]])
def test_a_pipe(mu50, options):
    child = subprocess.run([*COMMAND, "song.mid", "-o", "-", *options], capture_output=True, check=True)
    assert difference(soundfile.read(io.BytesIO(child.stdout))[0], emu.render_file("song.mid")) < -45


@pytest.mark.parametrize("name", ["a.wav", "a.flac"])
def test_a_full_disk_leaves_the_earlier_file(mu50, name):
    resource = pytest.importorskip("resource")
    emu.Emulator().render(1)
    Path(name).write_text("earlier")
    child = subprocess.run(
        [*COMMAND, "song.mid", "-o", name],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)),
    )
    assert (child.returncode, child.stderr) == (1, f"mu50: {name}: cannot write it: File too large\n")
    assert Path(name).read_text() == "earlier" and len(os.listdir()) == 2


@posix_only
@pytest.mark.parametrize("songs", [["long.mid"], ["long.mid", "long2.mid", "-j2"]])
def test_ctrl_c_leaves_the_earlier_file(mu50, songs):
    for name in ("long.mid", "long2.mid"):
        Path(name).write_bytes(smf(NOTE * 4000))
    Path("long.ogg").write_text("earlier")
    command = [*COMMAND, *songs, "--format", "ogg", "--force"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as child:
        while not list(Path().glob(".mu50-*")) and child.poll() is None:
            time.sleep(0.02)
        time.sleep(0.2)
        os.killpg(child.pid, signal.SIGINT)
        assert (child.communicate()[1], child.returncode) == ("mu50: interrupted\n", 130)
    assert Path("long.ogg").read_text() == "earlier" and len(os.listdir()) == 4
