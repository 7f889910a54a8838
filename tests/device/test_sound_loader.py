"""Sounds come from another process, and the thread that renders builds none."""

import contextlib
import threading

import pytest

import emu
from emu.device import sound_loader
from emu.storage import cache
from emu.waves import rom
from tests.support.fonts import build, looped
from tests.support.live import until
from tests.support.measure import cents, play

NOTE, DRUM = bytes.fromhex("90 45 64"), bytes.fromhex("99 26 64")


@pytest.fixture
def device(tmp_path, monkeypatch):
    """On a font that the cache has never seen, with only the first few sounds."""
    every = sound_loader.sounds_of
    monkeypatch.setattr(sound_loader, "sounds_of", lambda model: sorted(every(model))[-3:])
    path = tmp_path / "font.sf2"
    path.write_bytes(build({(0, 0): [looped()], (0, 1): [looped(fine=50)], (128, 0): [looped("noise")]}))
    return emu.Emulator(soundfont=path, voicing="off")


@contextlib.contextmanager
def loading(device, *works):
    notices, stopping = [], threading.Event()
    loader = sound_loader.SoundLoader(device, lambda: notices.append("building"))
    threads = [threading.Thread(target=getattr(loader, work), args=[stopping]) for work in works]
    for thread in threads:
        thread.start()
    try:
        yield loader, notices
    finally:
        stopping.set()
        loader.close()
        for thread in threads:
            thread.join()


def test_a_note_waits_for_its_own_sound_alone(device, monkeypatch):
    monkeypatch.delattr(rom.WaveRom, "_regions")  # this process can build nothing
    device.send(b"\xc0\1")
    with loading(device, "load_awaited") as (loader, notices):
        assert loader.is_ready(b"\x90\x45\0", 0) and loader.is_ready(b"\xb0\7\0", 0) and not loader.is_ready(NOTE, 0)
        until(lambda: loader.is_ready(NOTE, 0))
        assert cents(play(device, NOTE.hex())) == pytest.approx(50, abs=1)
        assert not loader.is_ready(DRUM, 0) and notices == ["building"]


def test_what_the_parts_select_comes_first_and_a_second_start_builds_nothing(device, monkeypatch):
    monkeypatch.delattr(rom.WaveRom, "_regions")
    for expected in (["building"], []):
        rom._open_rom.cache_clear()
        with loading(emu.Emulator(soundfont=device._core.options.soundfonts, voicing="off"), "load_ahead") as both:
            loader, notices = both
            last = loader._ahead[-1]
            until(lambda loader=loader, last=last: loader._rom.is_loaded(last))
            assert loader.is_ready(NOTE, 0) and loader.is_ready(DRUM, 0) and notices == expected


@pytest.mark.parametrize("lacking", ["cache", "process"])
def test_a_note_is_heard_with_no_cache_or_no_other_process(device, monkeypatch, tmp_path, lacking):
    device.render(1)
    if lacking == "cache":
        monkeypatch.setattr(cache, "_paths", lambda name: [])
    else:
        monkeypatch.setattr("sys.executable", "")
    with loading(device, "load_awaited", "load_ahead") as (loader, _):
        until(lambda: loader.is_ready(NOTE, 0))
    assert cents(play(device, NOTE.hex())) == pytest.approx(0, abs=1)
