"""Fonts that differ in a known way are played through the tone generator, and should come out alike."""

import itertools

import numpy as np
import pytest

import emu
from emu.waves import rom
from emu.waves.voicing.correction import MAX_GAIN_DB
from emu.waves.voicing.targets import shipped
from tests.support.fonts import build, chunk, looped, timecents
from tests.support.measure import band, between, cents, level, play, roughness, slope

GUITAR, ORGAN, ACCORDION = 25, 16, 21


def font_of(*zones):
    return build({(0, program): list(zones) for program in range(128)} | {(128, 0): [zones[0] | {"scale": 0}]})


def titled(data, title):
    info = b"INFO" + chunk("ifil", b"\2\0\4\0")
    return chunk("RIFF", data[8:].replace(chunk("LIST", info), chunk("LIST", info + chunk("INAM", title + b"\0\0"))))


@pytest.fixture
def load(tmp_path):
    numbers = itertools.count()

    def load(data, voicing="on"):
        path = None
        if data:
            path = tmp_path / f"{next(numbers)}.sf2"
            path.write_bytes(data)
        device = emu.Emulator(soundfont=path, voicing=voicing)
        device.memory["reverb.return"] = 0
        return device

    return load


def note(device, program, key=69, seconds=1.0, lsb=0):
    return play(device, f"B0 78 00 20 {lsb:02X} C0 {program:02X} 90 {key:02X} 64", seconds)


@pytest.mark.parametrize("message", ["C0 38 90 45 64", "B0 20 10 C0 38 90 45 64", "99 26 64"])
def test_a_quiet_font_and_a_loud_one_come_out_alike(load, message):
    def gap(voicing):
        loud, quiet = (font_of(looped("saw", attenuation=each)) for each in (300, 550))
        return level(play(load(loud, voicing), message)) - level(play(load(quiet, voicing), message))

    assert gap("off") == pytest.approx(10, abs=0.1) and gap("on") == pytest.approx(0, abs=0.2)


def test_uneven_zones_are_evened(load):
    font = font_of(looped("saw", keys=(0, 65), attenuation=200), looped("saw", keys=(66, 127), attenuation=450))
    assert level(note(load(font), ACCORDION, 65)) == pytest.approx(level(note(load(font), ACCORDION, 66)), abs=1.5)


def test_a_correction_has_a_limit(load):
    font = font_of(looped("saw", attenuation=1440))
    gain = level(note(load(font), ACCORDION)) - level(note(load(font, "off"), ACCORDION))
    assert gain == pytest.approx(MAX_GAIN_DB, abs=3)


def test_a_dull_font_and_a_bright_one_come_nearer(load):
    def gap(voicing):
        sounds = (note(load(font_of(looped("saw", cutoff=each)), voicing), ACCORDION) for each in (13500, 10400))
        bright, dull = (band(audio, 4000, 7000) - band(audio, 400, 480) for audio in sounds)
        return bright - dull

    assert gap("off") > 7 and abs(gap("on")) < 2.5


def test_decays_come_to_the_target(load):
    wanted = shipped().program(GUITAR).at(60).decay
    for ratio in (0.6, 1.7):
        font = font_of(looped("saw", decay=timecents(100 / wanted / ratio), sustain=1000))
        assert slope(note(load(font), GUITAR, 60), 0.1) == pytest.approx(-wanted, rel=0.15)


def test_a_sustained_program_stays_in_tune_steady_and_smooth(load):
    """Its loop turns twice. The tone's own roughness is that of 16 bits, so a click would stand above it."""
    audio = between(note(load(font_of(looped())), ORGAN, seconds=2.5), 0.05)
    assert cents(audio) == pytest.approx(0, abs=0.2) and abs(slope(audio)) < 0.1
    assert roughness(audio) < roughness(between(audio, 0.3, 0.6)) + 1


def test_a_wide_font_is_brought_toward_the_target_width(load):
    audio = note(load(font_of(looped("saw", pan=-500), looped("saw", pan=500, fine=20))), 33, 40)
    assert level(audio[:, 0] - audio[:, 1]) < level(audio[:, 0] + audio[:, 1]) - 20  # a bass is in the middle


@pytest.mark.parametrize(
    ("title", "is_voiced"),
    [(b"GeneralUser GS 2.0.1", True), (b"Fluid R3 GM ", True), (b"GeneralUser XG", False), (b"My XG font", False)],
)
def test_auto_goes_by_the_fonts_title(load, title, is_voiced):
    font = titled(font_of(looped("saw")), title)
    played = {voicing: note(load(font, voicing), 0).tobytes() for voicing in ("auto", "on", "off")}
    assert played["auto"] == played["on" if is_voiced else "off"] and played["on"] != played["off"]


def test_auto_voices_the_default_bank_under_a_font_that_it_leaves_alone(load):
    piano = build({(0, 0): [looped("saw")]})
    assert np.array_equal(note(load(piano, "auto"), 0), note(load(piano, "off"), 0))
    assert np.array_equal(note(load(piano, "auto"), GUITAR), note(load(None, "on"), GUITAR))


def test_what_is_kept_on_disk_sounds_the_same(load, tmp_path, monkeypatch):
    emu.Emulator().render(1)  # so that the kernels are not looked for in the new folder
    monkeypatch.setenv("MU50_CACHE_DIR", str(tmp_path / "cache"))

    def played():
        rom._open_rom.cache_clear()
        return note(load(None), GUITAR, lsb=16).tobytes()

    first, entries = played(), list((tmp_path / "cache").rglob("*-*"))
    assert played() == first and len(entries) > 2
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:-9])
    assert played() == first
    for entry in (tmp_path / "cache").rglob("wave-*"):
        entry.unlink()
    assert played() == first
    monkeypatch.delattr(rom.WaveRom, "_regions")
    assert played() == first


def test_a_kept_sound_has_its_release_wave_its_plain_layer_and_its_warning(tmp_path, monkeypatch, caplog):
    def played(name):
        rom._open_rom.cache_clear()
        device = emu.Emulator(soundfont=next(tmp_path.glob("*.sf2")).rename(tmp_path / name), voicing="on")
        return np.concatenate([play(device, "B0 20 28 C0 10 90 3C 64", 0.2), play(device, "80 3C 00", 1.2)]).tobytes()

    zone = looped("saw", modes=3, release=2400, modulators=[(127, 8, 1, 0, 0)])
    (tmp_path / "first.sf2").write_bytes(build({(0, 16): [zone]}))
    first = played("first.sf2")
    monkeypatch.delattr(rom.WaveRom, "_regions")
    assert played("second.sf2") == first and "second.sf2: linked modulators" in caplog.text


@pytest.mark.parametrize("voicing", ["on", "off"])
def test_a_saved_state_keeps_its_voicing(voicing):
    device, twin = emu.Emulator(voicing=voicing), emu.Emulator(voicing="off" if voicing == "on" else "on")
    note(device, 0, seconds=0.1)
    twin.load_state(device.save_state())
    assert np.array_equal(play(twin, "99 26 64"), play(device, "99 26 64"))


def test_a_wrong_voicing_is_refused():
    with pytest.raises(ValueError, match="auto, on, off"):
        emu.Emulator(voicing="loud")
