"""A sound is built once on a machine. A later run plays the same from the cache."""

import os

import numpy as np
import pytest

import emu
from emu.memory.catalogues.kits import all_kits
from emu.memory.catalogues.sounds import drum_sound, voice_sound
from emu.memory.catalogues.voices import all_voices
from emu.storage import cache
from emu.waves import rom
from tests.support import fonts
from tests.support.fonts import build, looped
from tests.support.measure import play
from tests.support.platforms import posix_only

TEXT = "90 45 64 B1 20 28 C1 00 91 30 64 99 26 64 99 0D 64"
PRESETS = {(0, 0): [looped(modes=3), looped("saw")], (128, 0): [looped("noise")]}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Plays as a new process would, on a device with only the first few sounds. Returns whether it built any."""
    emu.Emulator().render(1)  # so that the kernels are not looked for in the new folder
    few = [*map(voice_sound, all_voices()[:12]), *(drum_sound(all_kits()[0], note) for note in range(13, 40))]
    monkeypatch.setattr("emu.memory.catalogues.sounds.sounds_of", lambda model: few)
    monkeypatch.setattr(cache, "_paths", lambda name: [tmp_path / "cache" / name])
    regions, built = rom.WaveRom._regions, []
    monkeypatch.setattr(rom.WaveRom, "_regions", lambda *arguments: built.append(1) or regions(*arguments))

    def run(path, preloaded=False, meanwhile=lambda: None):
        rom._open_rom.cache_clear()
        built.clear()
        device = emu.Emulator(soundfont=path, voicing="off")
        if preloaded:
            device.preload()
        meanwhile()
        return np.concatenate([play(device, TEXT, 0.1), play(device, "B0 7B 00", 0.1)]).tobytes(), bool(built)

    return run


@pytest.fixture(params=["24", "ogg"])
def path(tmp_path, request):
    path = tmp_path / "font.sf2"
    path.write_bytes(build(PRESETS, coding=request.param))
    return path


def test_a_sound_is_built_once_and_plays_bit_for_bit(run, path):
    first, was_built = run(path)
    assert was_built and run(path) == (first, False)
    assert run(path, preloaded=True) == (first, True) and run(path, preloaded=True) == (first, False)


@pytest.mark.parametrize("kind", ["sound", "wave"])
def test_entries_that_are_spoilt_while_in_use_are_not_heard(run, path, tmp_path, kind):
    def spoil():
        for count, entry in enumerate(tmp_path.glob(f"cache/{kind}-*")):
            entry.write_bytes(b"\x7f" * entry.stat().st_size * (count % 2))

    first, _ = run(path, preloaded=True)
    assert run(path, True, spoil) == (first, False) and run(path) == (first, True)


def test_an_edit_to_the_last_sample_is_heard(run, tmp_path):
    path, heard = tmp_path / "font.sf2", set()
    for sign in (1, -1):
        path.write_bytes(build(PRESETS, fonts.WAVES | {"noise": sign * fonts.WAVES["noise"]}))
        os.utime(path, (2 + sign, 2 + sign))
        heard.add(run(path))
    assert len(heard) == 2


def test_what_is_kept_before_it_is_played_has_a_limit(run, path, tmp_path, monkeypatch):
    monkeypatch.setattr(rom, "_AHEAD_BYTES", 800_000)
    first, _ = run(path, preloaded=True)
    assert 0 < sum(entry.stat().st_size for entry in tmp_path.glob("cache/wave-*")) < 200_000
    assert run(path) == (first, True) and run(path) == (first, False)


def test_with_no_room_on_the_disk_the_sounds_stay_in_memory(run, path, monkeypatch):
    monkeypatch.setattr(cache, "LIMIT_BYTES", 10)
    assert run(path, preloaded=True) == run(path)


@posix_only
def test_a_kept_sound_repeats_its_fonts_warnings(run, tmp_path, caplog):
    path = tmp_path / "font.sf2"
    path.write_bytes(build({(0, 0): [looped(modulators=[(127, 8, 1, 0, 0)])]}))
    run(path)
    _, was_built = run(path.rename(path.with_name("moved.sf2")))
    assert not was_built and "moved.sf2: linked modulators" in caplog.text
