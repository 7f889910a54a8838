"""GS and TG300 SysEx, against the XG bytes that each must set and no others."""

import pytest

import emu
from tests.support.measure import cents, play
from tests.support.probe import in_mode, read, reasons, touched
from tests.support.songs import GS_RESET, gs, send


@pytest.fixture
def device():
    return in_mode("tg300b")


def pairs(text):
    """From "first:xg first:xg*count ...", each foreign low address with the XG one that it sets."""
    for item in text.split():
        addresses, _, count = item.partition("*")
        foreign, xg = (int(each, 16) for each in addresses.split(":"))
        yield from ((foreign + step, xg + step) for step in range(int(count or 1)))


def sets_each(device, text, message, page):
    for foreign, xg in pairs(text):
        place = f"{page} {xg:02X}"
        value = int(read(device, place), 16) ^ 1
        assert touched(device, message(f"{foreign:02X} {value:02X}")) == {place: value}


def test_gs_part_parameters(device):
    part = "00:01 01:03 03:30*16 13:05 14:06 16:08 19:0B*6 1F:59 20:60 21:12*2 23:40 30:15*2 32:18*5 37:17 40:41*12"
    sets_each(device, part, lambda text: gs(f"40 12 {text}"), "08 01")
    for source, xg in enumerate((0x1D, 0x23, 0x4D, 0x53, 0x5A, 0x61)):
        sets_each(device, f"{source}0:{xg:X}*3 {source}4:{xg + 3:X}*3", lambda text: gs(f"40 2F {text}"), "08 0F")


def test_tg300_part_parameters(device):
    part = "00:00*5 05:30*16 15:05*2 18:08 1B:0B*6 21:59 22:60 23:11*4 27:15*2 29:18*5 2E:17 2F:41*12"
    part += " 3B:1D*12 47:4D*12 53:5A*6 59:61*6 5F:67*2"
    sets_each(device, part, lambda text: f"F0 43 10 2B 02 0F {text} F7", "08 0F")


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        (gs("40 00 00 00 04 01 00 55 41 00"), {"00 00 02": 1, "00 00 04": 0x55, "00 00 06": 0x41, "pan": 1}),
        (gs("40 00 06 7F"), {"pan": 127}),
        (gs("40 01 00 41"), {"06 00 00": 0x41}),
        (gs("40 01 0F 41"), {"06 00 0F": 0x41}),
        (gs("40 01 10 05 06"), {"08 09 00": 5, "08 00 00": 6}),
        (gs("40 01 19 05 06"), {"08 08 00": 5, "08 0A 00": 6}),
        (gs("40 01 1F 05"), {"08 0F 00": 5}),
        (gs("40 11 02 0F"), {"08 00 04": 15}),
        (gs("40 11 02 10"), {"08 00 04": 127}),
        (gs("40 11 14 02"), {}),
        (gs("40 11 17 01 02"), {"08 00 09": 1, "08 00 0A": 2}),
        (gs("40 11 15 01"), {"08 00 07": 2}),
        (gs("40 11 15 02"), {"08 00 07": 3}),
        (gs("40 10 15 00"), {"08 09 07": 0}),
        (gs("41 01 26 3D 7F"), {"30 26 00": 0x41, "30 27 00": 127}),
        *(
            (gs(f"41 1{row} 26 01"), {f"31 26 {low}": 1})
            for row, low in zip("234567", ("02", "03", "04", "05", "06", "09"), strict=True)
        ),
        (gs("41 18 26 00"), {"31 26 0A": 0}),
        (gs("40 01 33 20"), {"02 01 0C": 0x20}),
        (gs("40 01 32 02"), {"02 01 06": 50}),
        (gs("40 01 32 7F"), {"02 01 06": 40}),
        (gs("40 01 34 64"), {"02 01 02": 39}),  # 28 steps up double Hall 1's 2.1 s
        (gs("40 01 35 40"), {}),
        (
            gs("40 01 39 7F 20 7F 05 08 06 07"),
            {
                "02 01 2A": 52,
                "02 01 2C": 0x20,
                "02 01 24": 127,
                "02 01 25": 5,
                "02 01 22": 21,
                "02 01 23": 8,
                "02 01 2E": 7,
            },
        ),
        ("F0 43 10 2B 00 00 00 00 04 01 00 F7", {"00 00 02": 1}),
        ("F0 43 10 2B 00 00 04 11 41 F7", {"00 00 04": 0x11}),  # no checksum, so it does not run on
        ("F0 43 10 2B 00 00 04 11 41 2A F7", {"00 00 04": 0x11, "00 00 06": 0x41}),
        ("F0 43 10 2B 00 00 04 7C F7", {"00 00 04": 0x7C}),  # data that looks like a checksum
        ("F0 43 10 2B 02 00 19 0F 0F F7", {"08 00 09": 15, "08 00 0A": 15}),
        ("F0 43 10 2B 07 00 01 41 F7", {"06 00 01": 0x41}),
        ("F0 43 10 2B 07 01 02 41 F7", {"07 00 02": 0x41}),
    ],
)
def test_a_message(device, text, changes):
    assert touched(device, text) == changes and not device.diagnostics


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("F0 41 10 42 11 40 00 04 55 67 F7", "Roland SysEx that is not a GS data set"),
        ("F0 41 10 17 12 40 00 04 55 67 F7", "Roland SysEx that is not a GS data set"),
        ("F0 41 10 16 12 40 00 04 55 67 F7", "the MU50 has no MT-32 messages"),
        ("F0 41 10 42 12 48 00 00 00 38 F7", "the MU50 has no GS bulk dumps"),
        (gs("40 00 04"), "Roland SysEx that is not a GS data set"),
        (gs("40 00 7F 7F"), "GS Mode Set other than GS Reset"),
        (gs("00 00 7F 02"), "GS Mode Set other than GS Reset"),
        (gs("40 00 00 00 04"), "GS parameter 40 00 00 takes 4 bytes, not 2"),
        (gs("40 00 07 00"), "GS parameter 40 00 07 has no counterpart"),
        (gs("40 41 00 00"), "GS parameter 40 41 00 has no counterpart"),
        (gs("41 22 26 00"), "GS parameter 41 22 26 has no counterpart"),
        (gs("41 09 26 00"), "GS parameter 41 09 26 has no counterpart"),
        (gs("50 11 19 00"), "GS parameter 50 11 19 has no counterpart"),
        (gs("41 02 0C 00"), "a drum setup has no note 12"),
        (gs("40 11 15 03"), "Use For Rhythm Part is 0-2, not 3"),
        (gs("40 01 30 08"), "a GS effect macro is 0-7, not 8"),
        (gs("40 01 10 21"), "Part 10 Element Reserve takes 0-32, not 33"),
        (gs("10 01 00 01").replace("42 12", "45 12"), "Sound Canvas display data that has no counterpart"),
        ("F0 43 10 2B 00 00 04 F7", "TG300 parameter change too short to hold an address and data"),
        ("F0 43 10 2B 01 00 00 01 F7", "the layout of the TG300's Multi Effect block is not known"),
        ("F0 43 10 2B 02 10 00 01 F7", "nothing is mapped at TG300 address 02 10 00"),
        ("F0 43 10 2B 07 02 00 01 F7", "nothing is mapped at TG300 address 07 02 00"),
        ("F0 43 10 2B 07 00 20 41 F7", "no display data at that address"),
    ],
)
def test_what_is_ignored(device, text, reason):
    assert touched(device, text) == {} and reasons(device, text) == [reason]


def test_gs_needs_its_mode_and_its_device_number():
    device = in_mode("xg", device_number=1)
    assert send(device, GS_RESET).mode == "xg"
    assert touched(device, gs("40 00 04 55").replace("41 10", "41 11")) == {}
    assert send(device, gs("00 00 7F 01").replace("41 10", "41 7F")).mode == "tg300b"


def test_each_port_has_its_own_parts_and_setups_and_may_name_the_others():
    device = in_mode("tg300b", "mu80")
    text = gs("40 11 02 03") + gs("50 11 19 01") + gs("41 12 26 01") + gs("40 01 11 05")
    assert touched(device, text, port=1) == {"08 10 04": 0x13, "08 00 0B": 1, "33 26 02": 1, "08 10 00": 5}


def test_a_rhythm_part_selects_its_kit_unless_its_map_is_in_use(device):
    send(device, f"C0 19 C1 19 {gs('41 01 26 00')} {gs('40 11 15 01')} {gs('40 12 15 02')} {gs('40 10 15 00')}")
    assert [device.parts[n].voice_name for n in (0, 1, 9)] == ["StandKit", "AnalgKit", "GrandPno"]
    assert read(device, "30 26 00") == "04"


# Roland's values for each macro's Pre-LPF, Time and Delay Feedback, and Feedback, Delay, Rate and Depth.
REVERBS = {0: "Room 1/3 80 0", 1: "Room 2/4 56 0", 2: "Room 3/0 64 0", 3: "Hall 1/4 72 0", 4: "Hall 2/0 64 0"}
REVERBS |= {5: "Plate/0 88 0", 6: "Room 1/0 32 40", 7: "Room 1/0 64 32"}
CHORUSES = {0: "Chorus 1/0 112 3 5", 1: "Chorus 2/5 80 9 19", 2: "Chorus 3/8 80 3 19", 3: "Chorus 4/16 64 9 16"}
CHORUSES |= {
    4: "Chorus 1/64 127 2 24",
    5: "Flanger 1/112 127 1 5",
    6: "Chorus 1/0 127 0 127",
    7: "Chorus 1/80 127 0 127",
}


@pytest.mark.parametrize(
    ("block", "low", "lows", "macros"),
    [("reverb", "30", "32 34 35", REVERBS), ("chorus", "38", "3B 3C 3D 3E", CHORUSES)],
)
def test_a_macro_is_its_type_and_its_settings(device, block, low, lows, macros):
    for number, macro in macros.items():
        name, values = macro.split("/")
        device.memory[f"{block}.return"] = device.memory["chorus.send_to_reverb"] = 1
        memory = send(device, gs(f"40 01 {low} {number:02X}")).memory
        assert (memory.text(f"{block}.type"), memory[f"{block}.return"]) == (name, 64)
        assert memory["chorus.send_to_reverb"] == (block == "reverb")
        settings = zip(lows.split(), values.split(), strict=True)
        assert touched(device, "".join(gs(f"40 01 {each} {int(value):02X}") for each, value in settings)) == {}


def test_the_delay_macros_echo(device):
    memory = send(device, gs("40 01 31 06") + gs("40 01 34 7F 20")).memory
    assert [memory.text(f"reverb.parameter{n}") for n in (3, 13, 15)] == ["99.3 ms", "E56>R", "+16"]


def test_the_sound_canvas_display(device):
    def show(text):
        return touched(device, gs(text).replace("42 12", "45 12"))

    assert len(show("10 00 00" + " 41" * 33)) == 32 and device.display.text == ("A" * 16,) * 2
    assert len(show("10 00 00 41")) == 31
    dots = bytearray(64)
    dots[0], dots[16 + 1], dots[32 + 2], dots[48 + 15] = 0x30, 0x01, 0x01, 0x1F  # columns 0, 9, 14 and 15
    assert show(f"10 01 00 {dots.hex(' ')}") == {"07 00 00": 0x40, "07 00 11": 0x10, "07 00 22": 0x40, "07 00 2F": 0x20}


@pytest.mark.parametrize(("key", "note", "semitones"), [(41, 48, 0), (50, 66, 0), (45, 53, -2), (38, 63, 3)])
def test_play_note_number_counts_from_the_keys_factory_value(key, note, semitones):
    device = send(emu.Emulator(), GS_RESET + gs(f"41 01 {key:02X} {note:02X}"))
    assert device.memory[f"drum1.{key}.pitch_coarse"] == 64 + semitones


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (gs("40 11 2A 60 00") + "90 45 64", 50),
        (gs("40 11 16 42") + "90 45 64", 200),
        (gs("40 10 16 42") + "99 45 64", 0),
        (gs("40 11 16 42")[:-5] + "00 F7 90 45 64", 200),  # a wrong checksum
    ],
)
def test_fine_tune_and_key_shift_are_heard_but_drums_are_not_shifted(dry, text, expected):
    assert cents(play(dry(), GS_RESET + text, 0.1)) == pytest.approx(expected, abs=3)


def test_a_wrong_checksum_gets_a_diagnostic(device):
    assert reasons(device, "F0 41 10 42 12 40 00 04 55 00 F7") == ["GS checksum is 00, but should be 67; it applies"]
