"""What sets the MU2000 apart from the smaller models."""

import numpy as np
import pytest

import emu
from emu import sysex
from emu.memory.catalogues.kits import kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU2000
from tests.support.measure import cents, difference, level, play
from tests.support.songs import XG_ON, send

BASIC_MAP = "F0 43 10 49 00 00 12 00 F7"


def shown(device, part=1):
    device.memory["shown_parts.selected_part"] = part - 1
    return device.display.text[0][3:].strip()


def test_its_size_and_identity():
    device = send(emu.Emulator("mu2000"), "F0 7E 7F 06 01 F7")
    assert device.receive() == [bytes.fromhex("F0 7E 00 06 02 43 00 41 1B 04 00 00 00 01 F7")]
    assert (len(device.parts), len(voices_of(MU2000, "xg")), len(kits_of(MU2000, "xg"))) == (64, 586 + 638, 20 + 20)
    assert [device.memory[f"part{n}.part_mode"] for n in (10, 26, 42, 58, 64)] == [2, 4, 1, 1, 0]


def test_each_port_plays_its_own_parts_into_their_own_stems(dry):
    device = dry("mu2000")
    for port in range(4):
        device.send(bytes([0x9F, 69 + port, 100]), port=port)
    stems = device.render_stems(8192)
    assert {name for name, audio in stems.items() if audio.any()} == {"mix", "part16", "part32", "part48", "part64"}
    assert cents(stems["part64"]) == pytest.approx(300, abs=2)
    assert difference(sum(stems.values()) - stems["mix"], stems["mix"]) < -100


def test_a_change_to_part_64_reaches_a_note_that_sounds(dry):
    device = dry("mu2000")
    device.send(b"\x9f\x45\x64", port=3)
    device.render(2048)
    device.send(b"\xef\x7f\x7f", port=3)
    assert cents(device.render(8192)[2048:]) == pytest.approx(200, abs=2)


def test_the_129th_element_is_taken_from_the_last_port(dry):
    device = dry("mu2000")
    for port, keys in enumerate((40, 40, 40, 8, 1)):
        device.send(b"".join(bytes([0x90 + port // 4, 30 + key, 100]) for key in range(keys)), port=port % 4)
    play(device, "90 10 64 " * 6, 0.1)
    assert device.active_elements == 128
    stems = device.render_stems(4096)
    assert level(stems["part49"]) < level(stems["part33"]) - 10  # two of its eight are left, by its reserve


def test_a_part_passes_through_all_four_insertions_and_the_variation(dry):
    def through(blocks):
        settings = {}
        for block in blocks:
            settings |= {f"{block}.type": "3-Band EQ", f"{block}.part": 63}
            settings |= {f"{block}.parameter{n}": value for n, value in enumerate((64, 27, 61, 10, 64), 1)}
        device = dry("mu2000", settings)
        device.send(b"\x9f\x45\x64", port=3)
        return level(device.render(8192)[4096:])

    blocks = ["insertion4", "insertion3", "variation", "insertion1", "insertion2"]
    assert [through(blocks[:count]) - through([]) for count in (1, 2, 5)] == pytest.approx([-3, -6, -15], abs=0.2)


@pytest.mark.parametrize(
    ("text", "native", "basic"),
    [
        ("C0 18", "NylonGt#", "NylonGtr"),
        ("B0 20 7E C0 18", "NylonGt#", "NylonGt#"),
        ("B0 20 7F C0 18", "NylonGtr", "NylonGtr"),
        ("B0 20 7E C0 02", "El.Grand", "El.Grand"),
        ("B0 00 7F C0 00", "StndKit#", "StandKit"),
        ("B0 00 7F C0 7E", "StndKit#", "StndKit#"),
        ("B0 00 7F C0 7F", "StandKit", "StandKit"),
    ],
)
def test_the_voice_map_chooses_the_set_at_once_and_outlasts_a_reset(text, native, basic):
    device = send(emu.Emulator("mu2000"), text)
    assert shown(device) == native
    assert shown(send(device, BASIC_MAP)) == basic
    send(device, XG_ON)
    assert shown(send(device, text)) == basic and not device.missing_features


def test_a_missing_voice_is_silent_but_in_the_alternative_banks():
    names = [shown(send(emu.Emulator("mu2000"), f"B0 00 {msb:02X} C0 47")) for msb in (48, 95, 96, 111, 112)]
    assert names == ["Silence", "Silence", "Clarinet", "Clarinet", "Silence"]


@pytest.mark.parametrize(
    "text",
    [
        *("B0 00 30 C0 01", "B0 20 7F C0 00", "B0 20 42 C0 00", "C9 38", "F0 43 10 4C 08 3F 0B 00 F7"),
        "F0 43 10 49 00 00 12 01 F7",
        "F0 43 10 4C 03 03 0C 00 F7 F0 43 10 4C 03 00 0C 00 F7",
    ],
)
def test_a_smaller_model_names_it(text):
    assert list(send(emu.Emulator(), text).missing_features.values()) == ["mu2000"]
    assert not send(emu.Emulator("mu2000"), text).missing_features


def test_the_display_shows_the_parts_that_it_is_told_to(dry):
    device = dry("mu2000")
    device.send(b"\x95\x45\x7f", port=2)
    device.render(2048)

    def bars(selected, shown):
        for low, value in enumerate((selected, shown)):
            device.send(sysex.parameter_change((0x0B, 0, low), [value], model_id=0x49))
        return np.flatnonzero(np.any(device.display.bitmap, axis=0)).tolist()

    assert [bars(0, 0), bars(40, 0), bars(50, 1), bars(0, 2)] == [[], [5], [2], [9]]


def test_a_busy_state_goes_on_bit_for_bit(dry):
    """With an echo on its way that only the MU2000's long lines can hold."""
    types = ("Delay L,R", "Slice", "Digital Turntable", "Dual Rotor Speaker 1")
    settings = {f"insertion{n}.type": name for n, name in enumerate(types, 1)}
    settings |= {f"insertion{n}.part": 16 * n - 1 for n in range(1, 5)} | {"insertion1.wide_parameter1": 9000}
    device, resumed = dry("mu2000", settings), dry("mu2000")
    for port in range(4):
        device.send(b"\x9f\x45\x64", port=port)
    device.render(30001)
    resumed.load_state(device.save_state())
    stems, again = device.render_stems(20000), resumed.render_stems(20000)
    assert all(np.array_equal(stems[name], again[name]) for name in stems)
    assert all(stems[f"part{16 * n}"].any() for n in range(1, 5))
