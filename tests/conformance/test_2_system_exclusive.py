"""Section 2, and the Active Sensing of section 3."""

import pytest

import emu
from tests.support.probe import Played, change, dump, in_mode, played, read, reasons, replies, skip, touched
from tests.support.songs import GM_ON, XG_ON, send

ALL_RESET, DOC_ON = change("00 00 7F 00"), "F0 43 73 01 14 F7"
IDENTITY = "06 02 43 00 41 46 01 00 00 00 01 F7"
XG_EDITS = ["00 00 04", "02 01 0C", "02 01 2C", "02 01 56", "08 00 0B", "08 0F 68", "30 26 02", "31 5B 0F", "07 00 00"]


def lcd(device):
    return device.display.text[0].strip() + device.display.text[1].strip()


def test_2_1_2_1_master_volume_takes_the_msb(device):
    kept = {"49: 09 00 0C": 0x22} if device.mode == "performance" else {}
    assert touched(device, "F0 7F 7F 04 01 11 22 F7") == {"00 00 04": 0x22} | kept
    assert touched(device, "F0 7F 7F 04 01 11 F7") == {}


@pytest.mark.parametrize(
    "text",
    [
        "F0 7F {}{} 04 01 00 22 F7",
        "F0 7E {}{} 09 01 F7",
        "F0 7E {}{} 06 01 F7",
    ],
)
@pytest.mark.parametrize("ignored", "057")
def test_2_1_2_a_universal_message_has_a_device_number_in_its_low_bits(text, ignored):
    device = emu.Emulator(device_number=11)
    assert reasons(device, text.format(ignored, "A")) == ["for another device number"] and not device.receive()
    assert touched(device, text.format(ignored, "3")) == {}
    assert touched(device, text.format(ignored, "B")) or device.receive()
    assert reasons(device, text.format("7", "F")) == []


@pytest.mark.parametrize(
    "text",
    [
        "F0 43 1{} 4C 08 00 0B 01 F7",
        "F0 43 0{} 4C 00 01 08 00 00 04 73 F7",
        "F0 43 2{} 4C 08 00 00 F7",
        "F0 43 3{} 4C 08 00 00 F7",
        "F0 43 1{} 49 00 00 08 05 F7",
        "F0 43 1{} 27 30 00 00 08 05 00 F7",
    ],
)
def test_2_1_4_a_yamaha_message_has_a_device_number(text):
    device, omni = emu.Emulator(device_number=0), emu.Emulator()
    assert touched(device, text.format("F")) == {} and not device.receive()
    assert device.diagnostics[0].reason == "for another device number"
    assert touched(device, text.format("0")) or device.receive()
    assert touched(omni, text.format("F")) or omni.receive()


@pytest.mark.parametrize(("reset", "received"), [(GM_ON, "00"), (XG_ON, "01"), (ALL_RESET, "01")])
def test_2_1_3_1_gm_on_and_2_1_4_1_xg_on_restore_xg_mode(device, reset, received):
    if device.mode == "cm" and reset == GM_ON:
        assert touched(device, reset) == {} and "C/M" in device.diagnostics[0].reason and device.mode == "cm"
        return
    fresh = send(
        emu.Emulator(), "".join(change(f"08 {n:02X} {low} {received}") for n in range(16) for low in ("37", "40"))
    )
    send(
        device,
        "".join(change(f"{address} 21") for address in XG_EDITS) + change("06 00 00 41") + "B0 00 40 65 00 64 00",
    )
    assert played(device, f"90 3C 40 {reset}") == [Played("ALL_SOUND_OFF", part) for part in range(1, 17)]
    assert (device.mode, device.dump()) == ("xg", fresh.dump())
    assert touched(device, "B0 06 05 C0 00") == {}


@pytest.mark.parametrize("reset", [GM_ON, XG_ON, ALL_RESET, DOC_ON])
def test_2_1_a_reset_centres_the_controllers_and_keeps_the_native_blocks(xg, reset):
    send(xg, f"{change('00 00 00 00 05 00 00')} {change('00 00 08 05', '49')} {change('30 00 0C 05', '49')}")
    changes = touched(send(xg, "E0 00 00 B0 01 11 10 11 65 00 64 02 06 41 A0 3C 11"), reset)
    assert (
        changes.items()
        >= {"1.bend[0]": 64, "1.modulation": 0, "1.ac1": 0, "1.coarse_tuning": 64, "1.keys[60]": 0}.items()
    )
    assert not [place for place in changes if place.startswith("49")]
    assert read(xg, "00 00 00") == ("00 04 00 00" if reset == ALL_RESET else "00 05 00 00")


def test_2_1_3_1_receive_gm_on(device):
    mode = send(device, change("00 00 03 00", "49")).mode
    assert touched(device, GM_ON) == {} and device.mode == mode and device.diagnostics
    assert send(device, XG_ON).mode == "xg"


@pytest.mark.parametrize(("own", "asked", "answered"), [(None, "7F", "00"), (None, "05", "05"), (3, "7F", "03")])
def test_2_1_3_2_identity_request_and_2_1_3_3_reply(own, asked, answered):
    assert replies(emu.Emulator(device_number=own), f"F0 7E {asked} 06 01 F7") == [f"F0 7E {answered} {IDENTITY}"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("F0 7E 7F 09 02 F7", "universal SysEx 09 02 has no function"),
        ("F0 7F 7F 09 01 F7", "universal SysEx 09 01 has no function"),
        ("F0 7E 7F 04 01 00 22 F7", "universal SysEx 04 01 has no function"),
        (f"F0 7E 00 {IDENTITY}", "universal SysEx 06 02 has no function"),
        ("F0 7E 7F F7", "SysEx too short to mean anything"),
        ("F0 7E 7F 09 F7", "universal SysEx 09 has no function"),
        ("F0 42 10 4C 08 00 0B 01 F7", "SysEx of another maker (42)"),
        ("F0 43 10 4B 08 00 0B 01 F7", "Yamaha SysEx for another instrument"),
        ("F0 43 40 4C 08 00 0B 01 F7", "Yamaha SysEx for another instrument"),
        ("F0 43 00 27 30 00 00 08 05 00 F7", "Yamaha SysEx for another instrument"),
        ("F0 43 10 27 30 00 01 08 05 00 F7", "Yamaha SysEx for another instrument"),
        ("F0 43 10 27 30 00 00 08 F7", "Yamaha SysEx for another instrument"),
        ("F0 43 10 4C 08 00 F7", "parameter change too short to hold an address"),
        ("F0 43 00 4C 00 00 08 00 00 F7", "bulk dump too short to hold an address"),
        (change("08 00 29 01"), "nothing is mapped at address 08 00 29 of model 4Ch"),
        (change("08 00 0A 01"), "address 08 00 0A is inside Part 1 Detune"),
        (change("08 00 09 01"), "Part 1 Detune takes 2 bytes, not 1"),
        (change("08 00 09 00 10"), "Part 1 Detune takes 0-255, not 00 10"),
        (change("08 00 04 10"), "Part 1 Rcv Channel takes 0-15 or 127, not 16"),
        (change("00 00 7E 01"), "XG System On takes 0, not 1"),
        (change("00 00 7F 01"), "All Parameter Reset takes 0, not 1"),
        (change("00 00 7D 02"), "Drum Setup Reset takes 0-1, not 2"),
        (change("01 00 0F 01"), "XG Support Level is read-only"),
        (change("06 00 00"), "Display Letter takes 32 bytes, not 0"),
    ],
)
def test_2_1_what_is_not_listed_is_ignored(xg, text, reason):
    assert touched(xg, text) == {} and reasons(xg, text) == [reason] and not xg.receive()


def test_2_1_4_a_parameter_change_sets_one_parameter_in_any_mode(device):
    """Part 5 is no part of a performance."""
    assert touched(device, change("08 04 09 0F 01")) == {"08 04 09": 15, "08 04 0A": 1} and not device.diagnostics
    assert touched(device, change("08 04 0B 11 22 33")) == {"08 04 0B": 0x11}
    assert device.diagnostics[0].reason == "2 surplus bytes dropped"


def test_2_1_4_3_system_information_is_sent_and_not_received(device):
    information = dump("01 00 00" + b"MU50".ljust(14).hex() + "00 00")
    assert replies(device, "F0 43 20 4C 01 00 00 F7") == [information]
    assert touched(device, dump("01 00 00" + "41" * 16)) == {} and reasons(device, information) == [
        "Model Name is read-only"
    ]


def test_2_1_4_5_display_data_runs_on_from_any_place(device):
    assert touched(device, change("06 00 1E 41 7F")) == {"06 00 1E": 0x41, "06 00 1F": 0x7F}
    assert touched(device, change("07 7F 2E 01 7F")) == {"07 7F 2E": 1, "07 7F 2F": 0x7F} and not device.diagnostics
    assert touched(device, change("06 00 1E 1F 42 43")) == {"06 00 1F": 0x42}
    assert [each.reason for each in device.diagnostics] == [
        "1 surplus bytes dropped",
        "Display Letter takes 32-127; other bytes ignored",
    ]


@pytest.mark.parametrize("text", [change("06 00 00 48 69"), dump("06 00 00 48 69")])
def test_2_1_4_5_letters_reach_the_lcd(xg, text):
    assert lcd(send(xg, text)) == "Hi"


def test_2_1_4_7_drum_setup_reset_works_in_xg_mode_alone(device):
    send(device, change("30 26 00 11") + change("31 26 00 11"))
    for setup, high in (("01", "31"), ("00", "30")):
        assert touched(device, change(f"00 00 7D {setup}")) == ({f"{high} 26 00": 0x40} if device.mode == "xg" else {})


@pytest.mark.parametrize("mode", ["xg", "tg300b", "doc"])
@pytest.mark.parametrize("selection", ["C9 00", change("08 09 03 00")])
def test_2_1_4_7_selecting_a_drum_set_initialises_its_setup(mode, selection):
    device = send(in_mode(mode), change("30 26 00 11") + change("31 26 00 11"))
    assert touched(device, selection) == {"30 26 00": 0x40}


def test_2_1_5_3_a_remote_switch_presses_its_button_when_on(xg):
    assert send(xg, change("0A 00 0C 00", "49")).display.part == 0
    assert touched(xg, change("0A 00 0C 01", "49")) == {} and xg.display.part == 1


@pytest.mark.parametrize(
    ("data", "tune"),
    [
        ("08 00", "00 04 00 00"),
        ("08 05", "00 04 03 02"),
        ("01 0C", "00 00 01 08"),
        ("00 00", "00 00 00 00"),
        ("7F 7F", "00 07 0F 0F"),
    ],
)
def test_2_1_6_1_master_tuning_is_in_cents_from_80h(device, data, tune):
    assert read(send(device, f"F0 43 10 27 30 00 00 {data} 55 F7"), "00 00 00") == tune


def test_2_1_6_2_disk_orchestra_on(device):
    assert send(device, DOC_ON).mode == "doc"


def test_2_2_a_bulk_dump_sets_a_block_in_any_mode(device):
    changes = touched(device, "F0 43 00 4C 00 07 00 00 00 00 04 00 01 11 00 41 22 F7")
    assert changes == {"00 00 03": 1, "00 00 04": 0x11, "00 00 06": 0x41} and not device.diagnostics


@pytest.mark.parametrize(
    ("text", "reason", "error"),
    [
        ("F0 43 00 4C 00 01 08 00 00 04 77 F7", "bulk dump's checksum is 77, but should be 73", "Check Sum"),
        ("F0 43 00 4C 00 02 08 00 00 04 72 F7", "bulk dump's byte count is 2, but it holds 1 bytes", "Size"),
        ("F0 43 00 4C 01 01 08 00 00 04 72 F7", "bulk dump's byte count is 129, but it holds 1 bytes", "Size"),
        (dump("00 00 00 00 04 00 01 11 00 41 00"), "the block holds 7 bytes from there, not 8", "Size"),
        (dump("08 00 28 01 01"), "the block holds 1 bytes from there, not 2", "Size"),
        (dump("08 00 0A 01"), "address 08 00 0A is inside Part 1 Detune", "Adrs"),
        (dump("00 00 7E 00"), "address 00 00 7E is in no block", "Adrs"),
        (dump("05 00 00 00"), "nothing is mapped at address 05 00 00 of model 4Ch", "Adrs"),
    ],
)
def test_2_2_none_of_a_faulty_dump_applies(xg, text, reason, error):
    assert touched(xg, text) == {} and reasons(xg, text) == [reason] and f"{error} ERROR!" in lcd(xg)


def test_2_2_a_dump_from_inside_a_block_applies_with_a_diagnostic_and_no_error(xg):
    assert reasons(xg, dump("08 00 01 00 28 00")) == ["the dump applies, though no block starts at address 08 00 01"]
    assert xg.parts[0].voice_name == "PianoStr" and "ERROR" not in lcd(xg)
    assert touched(xg, dump("08 00 27 01 02")) == {"08 00 27": 1, "08 00 28": 2}
    assert send(xg, dump("08 01 01 7F 00 19")).parts[1].voice_name == "AnalgKit"


def test_2_2_a_bad_value_in_a_dump_spares_the_rest(xg):
    assert touched(xg, dump("08 00 00 21 00 00 00 00 00 03 00 41 01")) == {"08 00 05": 0, "08 00 08": 0x41}
    assert [each.reason for each in xg.diagnostics] == [
        "Part 1 Element Reserve takes 0-32, not 33",
        "Part 1 Key On Assign takes 0-2, not 3",
        "the dump ends inside Part 1 Detune",
    ]


def test_2_2_a_parts_voice_follows_the_whole_of_its_dump(xg):
    send(xg, dump("08 00 00 02 7F 00 19 00 01 01 01") + dump("08 09 00 02 00 00 04 09 01 01 00"))
    assert [xg.parts[0].voice_name, read(xg, "08 00 07"), xg.parts[9].voice_name] == ["AnalgKit", "01", "E.Piano1"]


def test_2_2_1_2_a_type_loads_its_defaults_and_the_dumps_parameters_win(xg):
    send(xg, dump("02 01 40 4B 00 00 63"))
    assert [read(xg, f"02 01 {low}") for low in ("42", "44", "70")] == ["00 63", "00 01", "70"]


@pytest.mark.parametrize("high", ["30", "31", "34"])
def test_2_2_2_2_an_internal_performance_is_stored_and_not_played(device, high):
    assert touched(device, dump(f"{high} 7F 00 21", "49")) == {f"49: {high} 7F 00": 0x21}


def test_2_3_a_parameter_request_is_answered_with_its_device_number(device):
    assert replies(device, "F0 43 35 4C 08 00 09 F7") == ["F0 43 15 4C 08 00 09 08 00 F7"]
    assert replies(device, "F0 43 35 49 00 00 05 F7") == ["F0 43 15 49 00 00 05 02 F7"]


def test_2_4_a_dump_request_is_answered_with_its_device_number(device):
    assert replies(device, "F0 43 25 4C 00 00 00 F7") == ["F0 43 05 4C 00 07 00 00 00 00 04 00 00 7F 00 40 36 F7"]
    assert touched(device, "F0 43 20 4C 08 09 00 F7 F0 43 30 4C 08 09 03 F7") == {}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("30 4C 08 00 0A", "address 08 00 0A is inside Part 1 Detune"),
        ("30 4C 00 00 7E", "XG System On is write-only"),
        ("30 49 0A 00 00", "Remote Switch Play is write-only"),
        ("20 4C 08 00 01", "no block starts at address 08 00 01"),
        ("20 4C 08 00 29", "nothing is mapped at address 08 00 29 of model 4Ch"),
    ],
)
def test_2_3_and_2_4_other_requests_get_no_reply(xg, text, reason):
    assert reasons(xg, f"F0 43 {text} F7") == [reason] and not xg.receive()


def wait(device, milliseconds):
    """The key events of a pause."""
    return played(skip(device, round(44.1 * milliseconds)), "")


def test_3_1_active_sensing_resets_once_after_300_ms_with_no_data(device):
    assert wait(send(device, "B0 01 11"), 1000) == []
    assert wait(send(device, "FE"), 299) == [] and wait(send(device, "F8"), 299) == [] and not device.diagnostics
    assert Played("ALL_SOUND_OFF", 1) in wait(device, 2) and touched(device, "B0 01 11") == {"1.modulation": 0x11}
    assert wait(device, 1000) == [] and not device.receive()
    assert [each.reason for each in device.diagnostics] == ["Active Sensing stopped, so its sound was cut"]


def test_3_1_each_port_has_its_own_timer():
    device = send(emu.Emulator("mu80"), f"{change('08 00 04 1F')} FE")
    wait(send(device, "FE", port=1), 200)
    assert {each.part for each in wait(send(device, "FE"), 200)} == {1, *range(17, 33)}
    assert {each.part for each in wait(device, 200)} == set(range(2, 17))
    assert [each.reason[:32] for each in device.diagnostics] == [f"Active Sensing stopped on port {n}" for n in "BA"]
