"""`inspect`, `dump` and `list`."""

import json
from pathlib import Path

import pytest

import emu
from tests.support.songs import GS_RESET, NOTE, XG_ON, exclusive, gs, meta, note, smf, timed

CUTOFF = "F0 43 10 4C 08 02 18 4C F7"


@pytest.mark.parametrize(
    "data",
    [
        bytes.fromhex(CUTOFF),
        CUTOFF.lower().encode(),
        CUTOFF.replace(" ", "").encode(),
        CUTOFF.replace(" ", ",").encode("utf-8-sig"),
        (CUTOFF.replace(" ", "H ") + "H\r\n").encode("utf-16"),
        ("0x" + CUTOFF.replace(" ", ", 0x")).encode("utf-16-be"),
        f"# Größer\n{CUTOFF[:8]}\n\t{CUTOFF[8:]}  ; part 3\n".encode("latin-1"),
    ],
)
def test_a_syx_file_as_people_save_it(mu50, data):
    Path("a.syx").write_bytes(data)
    assert "Part 3 Filter Cutoff +12" in mu50("inspect a.syx").out


@pytest.mark.parametrize(
    ("name", "words"), [("a.XWS", "not a MIDI file but an XGworks song; export"), ("a.bin", "neither a MIDI file")]
)
def test_a_binary_file_of_another_kind_is_not_called_bad_hex(mu50, name, words):
    Path(name).write_bytes(b"AB\0\0\1\xf0" + bytes(range(256)))
    status, _, error = mu50(f"inspect {name}")
    assert status == 1 and words in error and "hex" not in error


def test_a_typing_mistake_is_pointed_at(mu50):
    Path("a.syx").write_text("F0 43\n1O 4C F7")
    assert mu50("inspect a.syx") == (1, "", "mu50: a.syx: line 2: '1O' is not a hex byte\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("F0 43 10 4C 02 01 02 12 F7", "Reverb Time 2.1 s"),
        ("F0 43 10 4C 02 01 42 19 00 F7", "Variation Lch Delay 320 ms"),
        ("F0 43 20 4C 08 00 00 F7", "Dump request"),
        ("F0 43 10 4C 03 00 00 49 00 F7", "the MU50 has no insertion effects (the MU80 has)"),
        (f"{GS_RESET} {gs('40 1A 15 02')}", "GS: Part 11 Part Mode Drums2"),
        ("F0 43 10 2B 00 00 04 11 F7", "TG300: Master Volume 17"),
        ("F0 43 73 01 14 F7", "Disk Orchestra On"),
        ("F0 43 10 49 09 00 0C 11 F7", "Performance Volume 17"),
    ],
)
def test_messages_in_words(mu50, text, words):
    Path("a.syx").write_text(text)
    assert words in mu50("inspect a.syx --model mu50").out


def test_a_song(mu50):
    Path("a.mid").write_bytes(smf(meta(3, b"\x1b]0;x\x07") + exclusive(XG_ON) + f"00 B0 03 00 00 C0 38 {NOTE}"))
    report = json.loads(mu50("inspect a.mid --json").out)
    assert [each["name"] for each in report["voices"]] == ["Trumpet"]
    assert [each["type"] for each in report["effects"]] == ["Hall 1", "Chorus 1"]
    assert [each["reason"] for each in report["ignored"]] == ["controller 3 has no function"]
    assert "\x1b" not in mu50("inspect a.mid").out


@pytest.mark.parametrize(("option", "volume"), [("", 1), ("--at 0.6", 2)])
def test_dump(mu50, option, volume):
    Path("a.mid").write_bytes(smf(f"00 B0 07 01 {NOTE} 00 B0 07 02"))
    assert mu50(f"dump a.mid -o a.syx {option}").status == 0
    device = emu.Emulator()
    device.send(Path("a.syx").read_bytes())
    assert device.memory["part1.volume"] == volume and not device.diagnostics
    assert "is an input" in mu50("dump a.mid -o a.mid").err


@pytest.mark.parametrize(
    ("what", "count"),
    [
        ("voices", 480),
        ("voices --mode tg300b", 579),
        ("kits", 11),
        ("kits --model mu90", 20),
        ("effects", 68),
        ("performances", 128),
    ],
)
def test_list(mu50, what, count):
    assert len(json.loads(mu50(f"list {what} --json").out)) == len(mu50(f"list {what}").out.splitlines()) - 1 == count


def test_list_searches(mu50):
    assert json.loads(mu50("list voices harpsichord --json").out)[0]["name"] == "Harpsi."
    assert [row["name"] for row in json.loads(mu50("list performances jazz duo --json").out)] == ["Jazz Duo"]
    assert "nothing in the MU50's kits matches 'zzz'" in mu50("list kits zzz").err


def test_a_dump_to_a_midi_file_plays_on_a_real_unit(mu50):
    Path("a.syx").write_text(CUTOFF)
    assert mu50("dump a.syx -o b.MID").status == 0 and Path("b.MID").read_bytes().startswith(b"MThd")
    assert mu50("inspect --check b.MID") == (0, "b.MID: on an MU50, it plays as written\n", "")
    assert mu50("diff a.syx b.MID --at 99").out == "They do not differ.\n"


def test_diff(mu50):
    Path("a.syx").write_text(f"{CUTOFF} F0 43 10 4C 02 40 01 46 F7")
    Path("b.mid").write_bytes(smf(exclusive(XG_ON) + f"00 C0 38 {NOTE}"))
    lines = ["Part 1 plays: GrandPno -> Trumpet", "Multi EQ Gain 1: +6 dB -> +0 dB", "Part 1 Program Number: 1 -> 57"]
    assert mu50("diff a.syx b.mid").out.splitlines() == [*lines, "Part 3 Filter Cutoff: +12 -> +0"]


@pytest.mark.parametrize(
    ("events", "problem"),
    [
        ([(0.06, "C0 01")], "it plays as written"),
        ([(0.02, "C0 01")], "a message comes 21 ms after the reset at 0.00 s"),
        ([(0.5, f"90 {key:02X} 40") for key in range(33)], "it needs 34 elements"),
        ([(0.5, exclusive("F0 43 10 4C 03 00 00 49 00 F7"))], "lacks insertion effects"),
        ([(1.1, exclusive(CUTOFF))] * 60, "a MIDI cable runs 1"),
    ],
)
def test_check(mu50, events, problem):
    Path("a.mid").write_bytes(smf(timed((0, exclusive(XG_ON)), *events, *note(1))))
    status, out, _ = mu50("inspect --check a.mid --model mu50")
    assert problem in out and status == ("as written" not in problem)


def test_check_gives_a_line_for_each_song_of_a_folder_on_the_unit_that_it_needs(mu50):
    Path("bad.mid").write_bytes(b"MThd")
    Path("eq.mid").write_bytes(smf(timed((0, exclusive("F0 43 10 4C 02 40 01 46 F7")), *note(1))))
    status, out, _ = mu50("inspect --check .")
    assert status == 1 and len(out.splitlines()) == 3 and "eq.mid: on an MU80, it plays as written" in out
