"""Section 1. `touched` gives all that changes, so each test also holds a message to what it must leave alone."""

import pytest

from tests.support.probe import Played, change, in_mode, played, read, reasons, touched
from tests.support.songs import send

BEND_RANGE, FINE_TUNE, COARSE_TUNE = "B0 65 00 64 00", "B0 65 00 64 01", "B0 65 00 64 02"
CUTOFF = "B0 63 01 62 20"

# Each Rcv switch of table 1-6, a word of its name, and messages that it shuts out.
SWITCHES = [
    ("30", "Pitch Bend", "E0 00 00"),
    ("31", "Channel After Touch", "D0 40"),
    ("32", "Program Change", "C0 04"),
    *(("33", "Control Change", f"B0 {each} 41") for each in ("01", "05", "07", "0A", "0B", "10", "40", "4A", "5B")),
    ("34", "Poly After Touch", "A0 3C 40"),
    ("36", "RPN", f"{BEND_RANGE} 06 05"),
    ("36", "RPN", f"{BEND_RANGE} 60 00"),
    ("37", "NRPN", f"{CUTOFF} 06 05"),
    ("38", "Modulation", "B0 01 40"),
    ("39", "Volume", "B0 07 40"),
    ("3A", "Pan", "B0 0A 10"),
    ("3B", "Expression", "B0 0B 40"),
    ("3C", "Hold1", "B0 40 40"),
    ("3D", "Portamento", "B0 41 40"),
    ("3E", "Sostenuto", "B0 42 40"),
    ("3F", "Soft Pedal", "B0 43 40"),
]


@pytest.mark.parametrize(("low", "name", "text"), SWITCHES)
def test_1_a_rcv_switch_shuts_out_its_messages(device, low, name, text):
    send(device, change(f"08 00 {low} 00"))
    assert touched(device, text) == {} and reasons(device, text) == [f"Part 1 has Rcv {name} off"]
    send(device, change(f"08 00 {low} 01"))
    assert touched(device, text)


def test_1_a_rcv_switch_belongs_to_one_part(xg):
    send(xg, change("08 02 39 00") + change("08 02 3A 00") + change("08 02 38 00"))
    assert touched(xg, "B2 07 01 0A 01 01 01 B3 07 01") == {"08 03 0B": 1}


def test_1_only_a_part_that_leaves_its_channel_releases_its_notes(xg):
    assert played(xg, change("08 02 04 02") + change("08 03 04 02")) == [Played("ALL_NOTES_OFF", 4)]


def test_1_every_part_on_a_channel_receives_it(xg):
    send(xg, change("08 0F 04 02") + change("08 03 04 7F"))
    assert touched(xg, "B2 07 01 B3 07 02 BF 07 03") == {"08 02 0B": 1, "08 0F 0B": 1}


@pytest.mark.parametrize("key", [0, 60, 127])
def test_1_1_note_on_has_a_velocity_and_note_off_has_none(device, key):
    off = Played("NOTE_OFF", 1, key)
    assert played(device, f"90 {key:02X} 01 {key:02X} 7F") == [Played("NOTE_ON", 1, key, each, -1) for each in (1, 127)]
    assert played(device, f"80 {key:02X} 55 90 {key:02X} 00") == [off, off]


def test_1_1_rcv_note_message(device):
    send(device, change("08 00 35 00"))
    assert played(device, "90 3C 40") == [] and reasons(device, "90 3C 40") == ["Part 1 has Rcv Note Message off"]


@pytest.mark.parametrize(
    ("limits", "heard"), [((60, 62), [60, 61, 62]), ((61, 61), [61]), ((62, 60), [1, 59, 60, 62, 63, 127])]
)
def test_1_1_note_and_velocity_limits(xg, limits, heard):
    tried = (1, 59, 60, 61, 62, 63, 127)
    for part, low in ((0, 0x0F), (1, 0x6D)):
        send(xg, "".join(change(f"08 0{part} {low + n:02X} {limit:02X}") for n, limit in enumerate(limits)))
    assert [each for each in tried if played(xg, f"90 {each:02X} 40")] == heard
    assert [each for each in tried if played(xg, f"91 40 {each:02X}")] == heard


def test_1_1_a_key_or_a_bank_with_no_sound_is_reported(xg):
    assert played(xg, "99 26 40 0C 40") == [Played("NOTE_ON", 10, 0x26, 0x40, -1)]
    assert reasons(xg, "99 0C 40") == ["StandKit has no sound on note 12"]
    assert played(xg, "B0 00 01 C0 00 90 3C 40") == []
    assert reasons(xg, "90 3C 40") == ["Part 1 has no voice in its bank"]


def test_1_2_a_controller_with_no_function_is_reported(device):
    assert touched(device, "B0 03 40 7A 00") == {} and reasons(device, "B0 03 40") == ["controller 3 has no function"]


def test_1_2_1_bank_select_waits_for_a_program_change(xg):
    assert touched(xg, "B0 00 40 20 05") == {} and xg.parts[0].voice_name == "GrandPno"
    assert touched(xg, "C0 30") == {"08 00 01": 0x40, "08 00 02": 5, "08 00 03": 0x30}
    assert touched(xg, "B0 00 00 20 00 C0 30") == {"08 00 01": 0, "08 00 02": 0}


@pytest.mark.parametrize(
    ("msb", "name", "part_mode"),
    [("00", "GrandPno", "00"), ("40", "CuttngNz", "00"), ("7E", "SFX Kit1", "03"), ("7F", "StandKit", "03")],
)
def test_1_2_1_the_msb_chooses_normal_sfx_or_drum(xg, msb, name, part_mode):
    send(xg, f"B0 00 {msb} C0 00")
    assert (xg.parts[0].voice_name, read(xg, "08 00 07")) == (name, part_mode)


@pytest.mark.parametrize(
    ("mode", "switch"),
    [
        *((mode, "") for mode in ("cm", "doc", "performance")),
        *((mode, each) for mode in ("xg", "tg300b") for each in (change("08 00 40 00"), change("00 00 04 00", "49"))),
    ],
)
def test_1_2_1_where_bank_select_is_not_received(mode, switch):
    device = send(in_mode(mode), f"{switch} C0 47")
    assert len(reasons(device, "B0 00 08 20 01")) == 2 and touched(device, "C0 47") == {}


@pytest.mark.parametrize(("low", "number"), [("01", "00"), ("02", "20")])
def test_1_2_1_a_bank_by_sysex_replaces_one_that_waits(xg, low, number):
    send(xg, f"B0 {number} 40 {change(f'08 00 {low} 01')} C0 00")
    assert read(xg, f"08 00 {low}") == "01"


@pytest.mark.parametrize(
    ("number", "place"),
    [
        pytest.param(1, "1.modulation", id="1.2.2"),
        pytest.param(5, "08 00 68", id="1.2.3"),
        pytest.param(11, "1.expression", id="1.2.7"),
        pytest.param(71, "08 00 19", id="1.2.12"),
        pytest.param(72, "08 00 1C", id="1.2.13"),
        pytest.param(73, "08 00 1A", id="1.2.14"),
        pytest.param(74, "08 00 18", id="1.2.15"),
        pytest.param(91, "08 00 13", id="1.2.17"),
        pytest.param(93, "08 00 12", id="1.2.18"),
        pytest.param(94, "08 00 14", id="1.2.19"),
        pytest.param(16, "1.ac1", id="AC1"),
        pytest.param(17, "1.ac2", id="AC2"),
    ],
)
def test_1_2_a_controller_sets_one_value(device, number, place):
    """In Performance mode a send is an offset from what the performance holds, which is made 64 here."""
    for name in ("reverb", "chorus", "variation") if device.mode == "performance" else ():
        device.memory[f"performance.part1.{name}_send"] = 64
    for value in (0x21, 0, 127):
        assert touched(device, f"B0 {number:02X} {value:02X}") == {place: value}
    assert not device.diagnostics


@pytest.mark.parametrize("mode", ["xg", "tg300b", "cm", "doc"])
def test_1_2_5_volume_and_1_2_6_pan_whose_zero_is_left_and_not_random(mode):
    device = in_mode(mode)
    assert touched(device, "B0 07 00 0A 00") == {"08 00 0B": 0, "08 00 0E": 1}
    assert touched(device, "B0 07 7F 0A 7F") == {"08 00 0B": 127, "08 00 0E": 127}


@pytest.mark.parametrize(
    ("number", "place", "event"),
    [
        pytest.param("40", "1.hold", "HOLD", id="1.2.8"),
        pytest.param("41", "08 00 67", None, id="1.2.9"),
        pytest.param("42", "1.sostenuto", "SOSTENUTO", id="1.2.10"),
        pytest.param("43", "1.soft_pedal", None, id="1.2.11"),
    ],
)
def test_1_2_a_switch_is_on_from_64(device, number, place, event):
    steps = [touched(device, f"B0 {number} {value:02X}") for value in (63, 64, 127, 63, 0)]
    assert steps == [{}, {place: 1}, {}, {place: 0}, {}]
    events = [Played(event, 1, value=down) for down in (1, 0) if event]
    assert played(device, f"B0 {number} 40 {number} 7F {number} 00") == events


def test_1_2_notes_carry_the_pedals_and_the_key_to_glide_from(device):
    assert played(device, "B0 41 7F 43 7F 90 30 40 32 40") == [
        Played("NOTE_ON", 1, 0x30, 0x40, source=60, soft=1),
        Played("NOTE_ON", 1, 0x32, 0x40, source=0x30, soft=1),
    ]
    assert played(device, "B0 40 7F 80 30 00")[-1] == Played("NOTE_OFF", 1, 0x30, value=1)


def test_1_2_16_portamento_control_is_for_the_next_note_even_with_rcv_portamento_off(device):
    events = played(device, f"{change('08 00 3D 00')} B0 54 00 90 32 40 34 40")
    assert [(each.kind, each.source) for each in events] == [("LEGATO", 0), ("NOTE_ON", -1)]
    assert played(device, f"{change('08 00 0F 30')} B0 54 30 90 20 40 34 40") == [Played("NOTE_ON", 1, 0x34, 0x40, -1)]


@pytest.mark.parametrize(
    ("number", "place", "low", "high", "stored_from"),
    [
        (BEND_RANGE, "08 00 23", 0x00, 0x18, 0x40),
        (FINE_TUNE, "1.fine_tuning[0]", 0x00, 0x7F, 0),
        (COARSE_TUNE, "1.coarse_tuning", 0x28, 0x58, 0),
    ],
)
def test_1_2_20_increment_and_decrement_step_by_one_to_the_limits(device, number, place, low, high, stored_from):
    send(device, f"{number} 06 {high - 1:02X}")
    assert [touched(device, "B0 60 55"), touched(device, "B0 60 00")] == [{place: stored_from + high}, {}]
    send(device, f"B0 06 {low + 1:02X}")
    assert [touched(device, "B0 61 55"), touched(device, "B0 61 00")] == [{place: stored_from + low}, {}]


def test_1_2_20_increment_is_for_rpn_alone(device):
    assert touched(device, f"B0 60 00 {BEND_RANGE} {CUTOFF} 60 00 61 00 61 00") == {} and len(device.diagnostics) == 3


@pytest.mark.parametrize(
    ("lsb", "low"),
    {"08": "15", "09": "16", "0A": "17", "20": "18", "21": "19", "63": "1A", "64": "1B", "66": "1C"}.items(),
)
def test_1_2_21_a_part_nrpn(device, lsb, low):
    assert touched(device, f"B0 63 01 62 {lsb} 06 00 26 55") == {f"08 00 {low}": 0}
    assert touched(device, "B0 06 7F") == {f"08 00 {low}": 127} and not device.diagnostics


DRUM_NRPNS = {"14": "0B", "15": "0C", "16": "0D", "17": "0E 0F", "18": "00", "19": "01", "1A": "02", "1C": "04"}
DRUM_NRPNS |= {"1D": "05", "1E": "06", "1F": "07"}


@pytest.mark.parametrize(("msb", "lows"), DRUM_NRPNS.items())
@pytest.mark.parametrize(("part_mode", "high", "note"), [("02", "30", "0D"), ("03", "31", "5B")])
def test_1_2_21_a_drum_nrpn_edits_its_parts_setup(device, msb, lows, part_mode, high, note):
    send(device, change(f"08 00 07 {part_mode}"))
    assert touched(device, f"B0 63 {msb} 62 {note} 06 21") == {f"{high} {note} {low}": 0x21 for low in lows.split()}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("B0 63 1A 62 26", "Part 1 has no drum setup for a drum NRPN"),
        (f"{change('08 00 07 01')} B0 63 1A 62 26", "Part 1 has no drum setup for a drum NRPN"),
        (f"{change('08 00 07 02')} B0 63 1A 62 0C", "a drum setup has no note 12"),
        (f"{change('08 00 07 02')} B0 63 1A 62 5C", "a drum setup has no note 92"),
        ("B0 63 01 62 22", "NRPN 01 22 has no function"),
        ("B0 63 02 62 20", "NRPN 02 20 has no function"),
        ("B0 63 7F 62 20", "NRPN 7F 20 has no function"),
        ("B0 65 00 64 03", "RPN 00 03 has no function"),
        ("B0 65 01 64 00", "RPN 01 00 has no function"),
    ],
)
def test_1_2_21_other_numbers_are_ignored(xg, text, reason):
    assert touched(send(xg, text), "B0 06 21") == {} and reasons(xg, "B0 06 21") == [reason]


def test_1_2_22_bend_sensitivity_and_coarse_tuning_have_limits_and_no_lsb(device):
    assert touched(device, f"{BEND_RANGE} 06 19 26 55") == {"08 00 23": 0x58}
    assert touched(device, f"{COARSE_TUNE} 06 27 26 55") == {"1.coarse_tuning": 0x28}
    assert touched(device, "B0 06 59") == {"1.coarse_tuning": 0x58}


def test_1_2_22_fine_tuning_has_fourteen_bits(device):
    assert touched(device, f"{FINE_TUNE} 06 50 26 11") == {"1.fine_tuning[0]": 0x50, "1.fine_tuning[1]": 0x11}
    assert touched(device, f"B0 60 00 {CUTOFF} 26 22") == {"1.fine_tuning[0]": 0x51}
    assert touched(device, f"{FINE_TUNE} 06 51") == {"1.fine_tuning[1]": 0}


@pytest.mark.parametrize(
    "text",
    [
        "",
        f"{BEND_RANGE} 65 7F 64 7F",
        f"{CUTOFF} 65 7F 64 7F",
        f"{CUTOFF} 65 7F 64 7F 63 7F",
        f"{CUTOFF} 65 7F 64 7F 62 7F",
        f"{BEND_RANGE} 79 00",
        f"{CUTOFF} 79 00",
    ],
)
def test_1_2_22_at_first_and_after_null_or_reset_no_number_is_specified(device, text):
    assert touched(device, f"{text} B0 06 05 26 05") == {} and not device.diagnostics


def test_1_2_22_the_latest_kind_of_number_has_the_data(device):
    assert touched(device, f"{BEND_RANGE} {CUTOFF} 06 05") == {"08 00 18": 5}
    assert touched(device, "B0 64 00 06 05") == {"08 00 23": 0x45}
    assert touched(device, "B0 62 21 06 05") == {"08 00 19": 5}


def test_1_2_22_a_number_sent_while_its_switch_is_off_is_not_received(device):
    send(device, f"{BEND_RANGE} {change('08 00 36 00')} {COARSE_TUNE} {change('08 00 36 01')}")
    assert touched(device, "B0 06 05") == {"08 00 23": 0x45}
    assert touched(send(device, change("08 00 37 00")), f"{CUTOFF} 06 07") == {}


def test_1_2_23_1_all_sound_off_keeps_the_controllers(device):
    send(device, f"B0 40 7F 01 10 {change('08 00 33 00')}")
    assert touched(device, "B0 78 00") == {} and played(device, "B0 78 00") == [Played("ALL_SOUND_OFF", 1)]


def test_1_2_23_2_reset_all_controllers_resets_its_list_and_no_more(device):
    others = f"B0 07 11 0A 11 5B 11 4A 11 05 11 10 11 11 11 {BEND_RANGE} 06 05 {FINE_TUNE} 06 11 {COARSE_TUNE} 06 41"
    send(device, f"{others} E0 11 11 D0 11 A0 24 11 61 11 B0 01 11 0B 11 40 7F 41 7F 42 7F 43 7F 54 11 B1 01 11")
    expected = {"1.bend[0]": 0x40, "1.expression": 127, "08 00 67": 0}
    at_zero = ("bend[1]", "channel_pressure", "keys[36]", "keys[97]", "modulation", "hold", "sostenuto", "soft_pedal")
    assert touched(device, "B0 79 00") == expected | {f"1.{name}": 0 for name in at_zero}
    assert played(device, "90 3C 40") == [Played("NOTE_ON", 1, 0x3C, 0x40, -1)]
    assert played(device, "B0 40 7F 42 7F 79 00")[2:] == [Played("HOLD", 1), Played("SOSTENUTO", 1)]


@pytest.mark.parametrize(("number", "value"), {"01": 0, "0B": 127, "40": 0, "41": 0, "42": 0, "43": 0}.items())
def test_1_2_23_2_an_assignable_controller_is_reset_with_the_one_that_it_is(xg, number, value):
    send(xg, f"{change(f'08 00 59 {number}')} {change(f'08 00 60 {number}')} B0 {number} 55")
    assert touched(xg, "B0 79 00").items() >= {"1.ac1": value, "1.ac2": value}.items()


@pytest.mark.parametrize("number", ["7B", "7C", "7D"], ids=["1.2.23.3", "1.2.23.4", "1.2.23.5"])
def test_1_2_23_all_notes_off_and_omni_wait_for_the_pedal(device, number):
    assert played(device, f"B0 {number} 00") == [Played("ALL_NOTES_OFF", 1)]
    assert played(send(device, "B0 40 7F"), f"B0 {number} 00") == [Played("ALL_NOTES_OFF", 1, value=1)]
    assert touched(device, f"B0 {number} 00") == {}


def test_1_2_23_6_mono_and_1_2_23_7_poly(device):
    steps = [touched(device, f"B0 {each}") for each in ("7E 11", "7E 10", "7F 00", "7E 00")]
    assert steps == [{}, {"08 00 05": 0}, {"08 00 05": 1}, {"08 00 05": 0}]
    assert played(device, "B0 7E 11 7E 01 7F 00") == [Played("ALL_SOUND_OFF", 1)] * 3


@pytest.mark.parametrize("mode", ["xg", "tg300b", "cm", "doc"])
def test_1_3_program_change_leaves_notes_and_edits_alone(mode):
    device = send(in_mode(mode), "B0 4A 11 07 11 01 11")
    assert touched(device, "C0 04") == {"08 00 03": 4} and played(device, "C0 05") == []


def test_1_3_a_drum_part_ignores_program_change_in_c_m_mode():
    device = send(in_mode("cm"), change("30 26 02 11"))
    assert touched(device, "C9 19") == {} and "C/M" in device.diagnostics[0].reason


def test_1_4_pitch_bend_and_1_5_channel_aftertouch(device):
    assert touched(device, "E0 12 34 D0 56") == {"1.bend[0]": 0x34, "1.bend[1]": 0x12, "1.channel_pressure": 0x56}


def test_1_6_polyphonic_aftertouch_works_on_notes_36_to_97(device):
    assert touched(device, "A0 23 11 24 12 61 13 62 14") == {"1.keys[36]": 0x12, "1.keys[97]": 0x13}
    assert reasons(device, "A0 62 14") == ["Poly After Touch works only on notes 36-97"]


def test_1_6_each_part_has_its_own_key_pressures(xg):
    assert touched(xg, "AF 3C 11") == {"16.keys[60]": 0x11}
