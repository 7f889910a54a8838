"""With no flags, a song plays whole, nothing clips, and no file of the user's is lost."""

import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

import emu
from tests.support.measure import difference
from tests.support.platforms import posix_only
from tests.support.songs import NOTE, XG_ON, exclusive, gs, meta, note, smf, timed

LOUD = smf(timed(*((0, f"B{n} 07 7F 00 9{n} 45 7F") for n in range(9)), (1, "B0 07 7F")))
CROWD = smf(timed(*(each for key in range(30, 70) for each in note(0, 1, key))))


def test_no_note_is_stolen_unless_a_model_is_named(mu50, font):
    Path("a.mid").write_bytes(CROWD)
    assert mu50(f"render a.mid --soundfont {font} --bits float").err == "mu50: wrote a.wav (0:02)\n"
    assert np.array_equal(soundfile.read("a.wav", dtype="f4")[0], emu.render_file(CROWD, "mu50", font, polyphony=40))
    assert "8 notes were cut short" in mu50(f"render a.mid --soundfont {font} --model mu50").err


@pytest.mark.parametrize("flags", ["-o a.wav", "-o a.flac --bits 24 --rate 48000", "-o a.wav --stems stems"])
def test_a_file_that_would_clip_is_turned_down_just_enough(mu50, font, flags):
    Path("a.mid").write_bytes(LOUD)
    assert "turned down by" in mu50(f"render a.mid --soundfont {font} {flags}").err
    written, rate = soundfile.read(flags.split()[1])
    exact = emu.render_file(LOUD, soundfont=font, rate=rate)
    assert abs(exact).max() > 1.1 and difference(written, exact / abs(exact).max()) < -70
    assert not list(Path().rglob(".mu50-*"))


def test_a_gain_that_was_asked_for_is_kept(mu50, font):
    Path("a.mid").write_bytes(LOUD)
    assert "clipped by" in mu50(f"render a.mid --soundfont {font} --gain 0").err
    assert "down" not in mu50(f"render a.mid --soundfont {font} --bits float").err


@posix_only
def test_a_pipe_goes_through_the_limiter(mu50, font):
    Path("a.mid").write_bytes(LOUD)
    with open("piped", "wb") as file, pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdout", file)
        assert mu50(f"render a.mid --soundfont {font} -o -").status == 0
    samples = soundfile.read("piped", dtype="int16")[0][:, 0].astype(int)
    is_top = abs(samples) >= 32767
    assert abs(samples).max() > 32000 and not (is_top[1:] & is_top[:-1]).any()
    assert len(samples) == len(emu.render_file(LOUD, soundfont=font))


@pytest.mark.parametrize(
    ("path", "flags"), [("song.wav", ""), ("out/song.flac", "-o out/ --format flac"), ("s/part01.wav", "--stems s")]
)
def test_a_file_that_we_did_not_write_stays(mu50, path, flags):
    Path(path).parent.mkdir(exist_ok=True)
    soundfile.write(path, np.full(100, 0.25), 44100)
    before, outcome = Path(path).read_bytes(), mu50(f"render song.mid {flags}")
    assert outcome.status == 1 and "mu50 did not write" in outcome.err and Path(path).read_bytes() == before
    assert mu50(f"render song.mid {flags} --force").status == 0 and Path(path).read_bytes() != before
    assert mu50(f"render song.mid {flags}").status == 0  # it is ours now


def test_a_batch_leaves_such_a_file_and_goes_on(mu50):
    Path("other.mid").write_bytes(smf(NOTE))
    Path("song.wav").write_text("mine")
    assert [bool(each.error) for each in emu.render_many(["song.mid", "other.mid"], ".")] == [True, False]
    assert Path("song.wav").read_text() == "mine"


def test_a_zip_is_rendered_with_tags_and_what_is_passed_over_is_counted(mu50):
    with zipfile.ZipFile("Best of.zip", "w") as archive:
        archive.writestr("a.mid", smf(meta(3, b"Rain") + meta(2, b"(C) 1997") + NOTE))
        archive.writestr("disc 2/b.mid", smf(meta(3, b"untitled") + NOTE))
        archive.writestr("readme.txt", "hello")
    os.rename("Best of.zip", "Best.zip")
    assert "passed over 1 of the files" in mu50("render Best.zip -o out --format flac -j 1").err
    with soundfile.SoundFile("out/a.flac") as first, soundfile.SoundFile("out/disc 2/b.flac") as second:
        assert (first.title, first.copyright, first.album) == ("Rain", "(C) 1997", "Best")
        assert (second.title, second.album) == ("b", "disc 2")


@pytest.mark.parametrize(
    ("events", "words"),
    [
        (exclusive("F0 41 10 16 12 10 00 16 64 76 F7"), "MT-32 messages are not followed (Munt"),
        (exclusive(gs("40 00 7F 00")) + exclusive(gs("48 00 00 00")), "GS bulk dumps are not followed"),
        (exclusive(XG_ON) + "00 B0 00 05 00 C0 30", "no model here has voice 49 in bank 5/0, so the nearest plays"),
        (exclusive(XG_ON) + "00 B1 00 05 00 C1 30", ""),  # it is never played
        ("00 B0 03 00" + exclusive("F0 42 30 00 F7"), ""),
    ],
)
def test_the_line_after_a_render_names_only_what_a_listener_would_miss(mu50, events, words):
    Path("a.mid").write_bytes(smf(events + NOTE))
    *lines, _ = mu50("render a.mid").err.splitlines()
    assert len(lines) == bool(words) and words in "".join(lines)


@pytest.mark.parametrize(
    ("tracks", "cause"),
    [
        ([meta(0x21, bytes([port])) + NOTE for port in range(17)], "limit of 16 ports"),
        ([*(meta(0x21, bytes([n])) + NOTE for n in range(4)), meta(0x21, b"\x09") + exclusive(XG_ON) * 600], "resets"),
    ],
)
def test_a_song_that_would_cost_too_much_is_refused_and_a_batch_goes_on(mu50, tracks, cause):
    Path("a.mid").write_bytes(smf(*tracks))
    outcome = mu50("render a.mid song.mid -o out -j 1 --model mu50")
    assert cause in outcome.err and os.listdir("out") == ["song.wav"]
