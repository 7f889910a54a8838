"""Channel messages, as far as the memory shows them."""

import pytest

import emu
from tests.support.songs import GM_ON, GS_RESET, XG_ON, send


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ("B0 65 00 64 00 06 0C", "part1.bend_pitch_control", 0x4C),
        ("B0 65 00 64 00 06 7F", "part1.bend_pitch_control", 0x58),
        ("B0 65 00 64 00 60 00 60 00 61 00", "part1.bend_pitch_control", 0x43),
        ("B0 65 00 64 00 65 7F 64 7F 06 0C", "part1.bend_pitch_control", 0x42),
        ("B0 65 00 64 00 79 00 06 0C", "part1.bend_pitch_control", 0x42),
        ("B0 0A 00", "part1.pan", 1),
        ("B0 41 40", "part1.portamento_switch", 1),
        ("B0 7E 01", "part1.mono_poly_mode", 0),
        ("B0 20 01", "part1.bank_select_lsb", 0),
        ("B0 20 01 C0 00", "part1.bank_select_lsb", 1),
        ("B0 00 7F C0 00", "part1.part_mode", 3),
        ("B9 00 00 C9 00 B9 00 7E C9 00", "part10.part_mode", 2),
        ("B9 00 40 C9 41", "part10.part_mode", 0),
        ("F0 43 10 4C 08 09 07 01 F7 B9 00 40 C9 41", "part10.part_mode", 1),
        ("F0 43 10 4C 08 09 07 01 F7 B9 00 00 C9 41", "part10.part_mode", 0),
        ("B9 63 1C 62 26 06 01 C9 00", "drum1.38.pan", 64),
        (f"{GM_ON} B0 63 01 62 20 06 00", "part1.filter_cutoff", 64),
    ],
)
def test_rules(text, name, value):
    assert send(emu.Emulator(), text).memory[name] == value


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("B9 63 24 62 26 06 21", "drum1.38.hpf_cutoff"),
        ("B0 63 01 62 24 06 21", "part1.hpf_cutoff"),
        ("B0 63 01 62 30 06 21", "part1.eq_bass_gain"),
    ],
)
def test_the_mu90s_nrpns(text, name):
    assert send(emu.Emulator("mu90r"), text).memory[name] == 0x21
    assert "MU90R has" in send(emu.Emulator(), text).diagnostics[0].reason


@pytest.mark.parametrize(
    ("text", "part", "name"),
    [
        ("B0 20 28 C0 00", 0, "PianoStr"),
        ("B0 20 28 C0 7F", 0, "Gunshot"),
        ("B0 20 28 C0 00 B0 20 70 C0 00", 0, "PianoStr"),  # a bank that does not exist keeps the last that did
        ("B0 20 70 C0 00", 0, "GrandPno"),
        ("F0 43 10 4C 08 00 02 28 F7", 0, "GrandPno"),
        ("F0 43 10 4C 08 00 02 28 F7 F0 43 10 4C 08 00 03 00 F7", 0, "PianoStr"),
        ("B0 00 01 C0 00", 0, "Silence"),
        ("B0 00 40 20 05 C0 30", 0, "Dog"),
        ("C9 19 C9 03", 9, "AnalgKit"),
        ("F0 43 10 4C 08 00 07 01 F7", 0, "StandKit"),
        # Faults that users have reported in other players
        (f"{XG_ON} B5 00 7F B5 20 00 C5 00", 5, "StandKit"),
        *((f"{reset} C9 00", 9, "StandKit") for reset in (XG_ON, GM_ON, "")),
        ("B9 00 00 C9 00", 9, "GrandPno"),
        (f"{GM_ON} B9 00 00 C9 00", 9, "StandKit"),
        (f"{XG_ON} B0 00 79 B0 20 00 C0 30", 0, "Silence"),
        (f"{XG_ON} B0 00 7F B0 20 05 C0 00", 0, "StandKit"),
        (f"{XG_ON} BA 00 7F CA 19", 10, "AnalgKit"),
        (f"{GS_RESET} {XG_ON}", 9, "StandKit"),
    ],
)
def test_voice_selection(text, part, name):
    assert send(emu.Emulator(), text).parts[part].voice_name == name


def test_fallback_voices():
    assert send(emu.Emulator(fallback_voices=True), "B0 00 79 C0 30").parts[0].voice_name == "Strings1"


def test_port_b():
    device = send(emu.Emulator("mu80"), "B0 07 01", port=1)
    assert (device.memory["part1.volume"], device.memory["part17.volume"]) == (100, 1)
    assert device.parts[25].voice_name == "StandKit"
