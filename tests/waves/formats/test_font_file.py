"""A font that changes while it is in use, and one that unpacks to far more than it holds."""

import os

import numpy as np
import pytest
import soundfile

import emu
from emu.waves.formats import sample_bank
from tests.support import fonts
from tests.support.fonts import build, looped
from tests.support.measure import cents, play
from tests.support.platforms import posix_only

PRESETS = {(0, 0): [looped()], (0, 1): [looped("saw")]}


@pytest.fixture(params=[True, False], ids=["pread", "seek"])
def in_use(tmp_path, monkeypatch, request):
    """A font, and a device that has played only its first program."""
    if not request.param:
        monkeypatch.delattr(os, "pread", raising=False)
    path = tmp_path / "font.sf2"
    path.write_bytes(build(PRESETS))
    device = emu.Emulator(soundfont=path, voicing="off")
    play(device, "90 45 64 B0 78 00")
    return path, device


@pytest.mark.parametrize("data", [b"", build(PRESETS, {name: -wave for name, wave in fonts.WAVES.items()})], ids=len)
def test_a_font_that_is_cut_short_or_overwritten_is_not_played(in_use, data):
    path, device = in_use
    path.write_bytes(data)
    os.utime(path, (1, 1))
    assert cents(play(device, "90 45 64")) == pytest.approx(0, abs=1)
    with pytest.raises(emu.EmuError, match=r"font.sf2: the file has changed while it was in use"):
        play(device, "C0 01 90 45 64")


@posix_only
def test_a_font_that_is_deleted_plays_on(in_use):
    path, device = in_use
    path.unlink()
    assert cents(play(device, "C0 01 90 45 64")) == pytest.approx(0, abs=1)


def test_compressed_samples_are_counted_before_they_are_decoded(load, monkeypatch):
    monkeypatch.setattr(sample_bank, "_SPARE_DECODED", 0)
    waves = dict.fromkeys(["sine", "saw"], np.zeros(100_000))
    device = load(build(PRESETS, waves, "ogg"))  # each alone is within 16 frames for a byte of the file
    play(device, "90 45 64")
    monkeypatch.delattr(soundfile.SoundFile, "read")
    with pytest.raises(emu.EmuError, match="unpack to far more"):
        play(device, "C0 01 90 45 64")


def test_decoding_needs_no_callback(load, request):
    device = load(build(PRESETS, coding="ogg"))
    request.getfixturevalue("no_callbacks")
    assert cents(play(device, "90 45 64")) == pytest.approx(0, abs=1)


@pytest.mark.parametrize(("source", "amount_source"), [(2, 0), (0, 2), (0, 0)])
def test_no_controller_counts_as_1(load, source, amount_source):
    device = load(build({(0, 0): [looped(modulators=[(source, 52, 100, amount_source, 0)])]}))
    expected = 100 * (64 / 127 if source or amount_source else 1)
    assert cents(play(device, "90 45 40")) == pytest.approx(expected, abs=1)
    assert play(device, "B0 20 28 C0 00 90 45 40").any()  # a recipe measures it too
