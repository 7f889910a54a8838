"""`preload` builds every sound once on a machine. A later run plays the same from the image."""

import os

import numpy as np
import pytest

import emu
from emu.memory.catalogues.kits import all_kits
from emu.memory.catalogues.sounds import drum_sound, voice_sound
from emu.memory.catalogues.voices import all_voices
from emu.storage import cache
from emu.waves import rom
from emu.waves.formats import soundfont
from tests.support import fonts
from tests.support.fonts import build, looped
from tests.support.measure import play
from tests.support.platforms import replaces_a_mapped_file

TEXT = "90 45 64 B1 20 28 C1 00 91 30 64 99 26 64 99 0D 64"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Plays as a new process would, on a device with only the first few sounds. Returns whether it built an image."""
    few = [*map(voice_sound, all_voices()[:12]), *(drum_sound(all_kits()[0], note) for note in range(13, 40))]
    monkeypatch.setattr("emu.memory.catalogues.sounds.sounds_of", lambda model: few)
    monkeypatch.setattr(cache, "_paths", lambda name: [tmp_path / "fonts" / name])

    def run(path, preloaded=True):
        rom._open_rom.cache_clear()
        device, steps = emu.Emulator(soundfont=path, voicing="off"), []
        if preloaded:
            device._preload(steps.append)
        return np.concatenate([play(device, TEXT, 0.1), play(device, "B0 7B 00", 0.1)]), bool(steps)

    return run


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "font.sf2"
    path.write_bytes(build({(0, 0): [looped(modes=3), looped("saw")], (128, 0): [looped("noise")]}, coding="24"))
    return path


def test_an_image_is_built_once_and_plays_bit_for_bit(run, path):
    (plain, _), (first, was_built), (second, was_built_again) = run(path, False), run(path), run(path)
    assert was_built and not was_built_again
    assert np.array_equal(plain, first) and np.array_equal(plain, second)


@replaces_a_mapped_file
def test_a_damaged_image_is_built_again(run, path, tmp_path):
    first, _ = run(path)
    (image,) = tmp_path.glob("fonts/rom-*")
    damaged = bytearray(image.read_bytes())
    damaged[3000:9000] = b"\x7f" * 6000
    image.with_name("new").write_bytes(damaged)
    image.with_name("new").replace(image)
    second, was_built = run(path)
    assert was_built and np.array_equal(first, second)


def test_an_edit_to_the_last_sample_is_heard(run, path):
    first, _ = run(path)
    edited = path.with_name("edited.sf2")
    waves = fonts.WAVES | {"noise": -fonts.WAVES["noise"]}
    edited.write_bytes(build({(0, 0): [looped(modes=3), looped("saw")], (128, 0): [looped("noise")]}, waves, "24"))
    os.utime(edited, (1, 1))
    second, was_built = run(edited)
    assert was_built and not np.array_equal(first, second)


def test_with_no_room_for_an_image_the_sounds_stay_in_memory(run, path, monkeypatch):
    monkeypatch.setattr(cache, "LIMIT_BYTES", 1000)
    assert np.array_equal(run(path)[0], run(path, False)[0])


@replaces_a_mapped_file
def test_an_image_remembers_the_warnings(run, path, caplog):
    path.write_bytes(build({(0, 0): [looped(modulators=[(127, 8, 1, 0, 0)])]}))
    run(path)
    _, was_built = run(path.rename(path.with_name("moved.sf2")))
    assert not was_built and "moved.sf2: linked modulators" in caplog.text


def test_a_compressed_sample_is_decoded_once(run, path, monkeypatch):
    path.write_bytes(build({(0, 0): [looped()]}, {"sine": fonts.WAVES["sine"]}, "ogg"))
    first, _ = run(path, False)
    monkeypatch.delattr(soundfont, "decode")
    assert np.array_equal(first, run(path, False)[0])
