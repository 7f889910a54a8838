import pytest

import emu
from emu import sysex
from tests.support import fonts
from tests.support.measure import between, cents, level, play
from tests.support.songs import GM_ON, GS_RESET, gs, send


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        (gs("40 00 04 55"), "system.master_volume", 0x55),
        (gs("40 00 00 00 04 01 00"), "system.master_tune", 0x410),
        (gs("40 11 16 42"), "part1.note_shift", 0x42),
        (gs("40 10 19 11"), "part10.volume", 0x11),
        (gs("40 1A 40 41 42 43"), "part11.scale_tuning_d", 0x43),
        (gs("40 21 10 4C"), "part1.bend_pitch_control", 0x4C),
        (gs("40 01 10 05 06"), "part1.element_reserve", 6),
        (gs("41 02 26 11"), "drum1.38.level", 0x11),
        (gs("41 14 26 11"), "drum2.38.pan", 0x11),
        (gs("40 01 30 05"), "reverb.type", 0x04 << 7),
        (gs("40 01 38 05"), "chorus.type", 0x43 << 7),
        (gs("40 01 33 20"), "reverb.return", 0x20),
        ("F0 41 10 42 12 40 00 04 55 00 F7", "system.master_volume", 0x55),  # a wrong checksum
        ("B0 63 01 62 20 06 11", "part1.filter_cutoff", 0x11),
        ("F0 43 10 2B 00 00 04 11 F7", "system.master_volume", 0x11),
        ("F0 43 10 2B 02 01 1B 11 F7", "part2.volume", 0x11),
    ],
)
def test_gs_and_tg300_write_the_xg_memory(text, name, value):
    assert send(emu.Emulator(), f"{GS_RESET} {text}").memory[name] == value


def test_the_tg300s_effects_are_reported():
    assert "not known" in send(emu.Emulator(), "F0 43 10 2B 01 00 00 01 F7").diagnostics[0].reason


@pytest.fixture(scope="module")
def ladder(tmp_path_factory):
    """A font in which each program is as many cents sharp as its number, and drums are an octave flat."""
    presets = {(0, program): [fonts.looped(fine=program)] for program in range(128)}
    presets[8, 4] = [fonts.looped(fine=-50)]
    presets[128, 0] = [fonts.looped(coarse=-12, scale=0)]
    path = tmp_path_factory.mktemp("fonts") / "ladder.sf2"
    path.write_bytes(fonts.build(presets))
    return path


@pytest.mark.parametrize(
    ("mode", "text", "heard"),
    [
        ("xg", f"{GS_RESET} C0 13 90 45 64", 19),
        ("xg", f"{GS_RESET} B0 00 08 C0 04 90 45 64", -50),  # the font's own variation
        ("xg", f"{GS_RESET} B0 00 05 C0 13 90 45 64", 19),
        ("xg", f"{GS_RESET} B9 00 00 C9 00 99 26 64", -1200),
        ("xg", f"{GS_RESET} {gs('40 1A 15 02')} 9A 26 64", -1200),  # with no Program Change
        ("cm", f"{GM_ON} B1 00 00 C1 58 91 45 64", 56),  # its program 89 is a trumpet
        ("cm", "C9 19 99 26 64", -1200),
        ("xg", "F0 43 73 01 14 F7 C0 04 90 45 64", 71),  # its program 5 is a clarinet
        ("performance", "C0 47 90 45 64", 71),
    ],
)
def test_each_mode_plays_the_right_voice(ladder, mode, text, heard):
    device = emu.Emulator(soundfont=ladder)
    device.mode = mode
    send(device, text).memory["reverb.return"] = 0
    assert cents(play(device)) == pytest.approx(heard, abs=1)


def test_modes_follow_resets():
    device = emu.Emulator()
    modes = [send(device, text).mode for text in (GS_RESET, "F0 43 73 01 14 F7", GM_ON)]
    device.mode = "cm"
    assert [*modes, send(device, GM_ON).mode] == ["tg300b", "doc", "xg", "cm"]


def test_a_split_with_its_channel_and_transpose(dry, model):
    device = dry(model)
    device.mode = "performance"
    send(device, "C0 47")
    settings = {
        "part1.note_limit_high": 59,
        "part2.rcv_note_message": 1,
        "part2.note_limit_low": 60,
        "part2.note_shift": 76,
    }
    for name, value in (settings | {"reverb_return": 0}).items():
        device.memory[f"performance.{name}"] = value
    device.memory["native.performance_channel"], device.memory["native.performance_transpose"] = 2, 66
    assert not play(device, "90 45 64").any()
    assert cents(play(device, "92 39 64")) == pytest.approx(-1000, abs=1)
    assert cents(between(play(device, "82 39 00 92 45 64"), 0.2)) == pytest.approx(1400, abs=1)


def test_every_internal_performance_is_playable(model):
    device = emu.Emulator(model)
    device.mode = "performance"
    layered = 0
    for slot in range(100 if model == "mu90r" else 128):
        assert level(play(device, f"B0 78 00 C0 {slot:02X} 90 3C 64", 0.3)) > -75, slot
        layered += device.memory["performance.part2.rcv_note_message"]
    assert layered >= 16


def test_performances_travel_by_dump_but_only_when_asked_for():
    device, later = emu.Emulator(), emu.Emulator("mu90r")
    device.send(sysex.bulk_dump((0x30, 4, 0), b"Twelve chars\x64\x40\x10\x00", 0, 0x49))
    device.mode = "performance"
    assert send(device, "C0 04").display.text[0] == "005 Twelve chars"
    assert b"Twelve" not in device.dump()
    later.send(device.dump(native=True))
    assert later.memory["internal5.name"] == "Twelve chars"
    assert later.memory["internal1.part2.program_number"] == device.memory["internal1.part2.program_number"]


def test_each_reset_is_counted():
    device = emu.Emulator()
    before = device._core.unit.resets
    assert send(device, "F0 7E 7F 09 01 F7")._core.unit.resets == before + 1
