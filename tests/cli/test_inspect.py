"""`inspect`, `dump` and `list`."""

import json
from pathlib import Path

import pytest

import emu
from tests.support.songs import GS_RESET, NOTE, XG_ON, exclusive, gs, meta, smf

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
