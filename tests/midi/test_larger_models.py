"""The rules of the blocks that the MU80 and MU90R add."""

import pytest

import emu
from tests.support.probe import change, dump, read, reasons, replies, touched
from tests.support.songs import XG_ON, send


@pytest.fixture
def device():
    """A/D 2 is alone on channel 1, and receives everything."""
    return send(
        emu.Emulator("mu90r"), "".join(map(change, ["08 00 04 7F", "10 01 04 00", "10 01 32 01", "10 01 40 01"]))
    )


def test_what_an_a_d_part_receives(device):
    stored = {"07": "0B", "0A": "0E", "5B": "13", "5D": "12", "5E": "14"}
    for number, low in stored.items():
        assert touched(device, f"B0 {number} 11") == {f"10 01 {low}": 0x11}
    assert touched(device, "B0 00 01 20 02 C0 03") == {"10 01 01": 1, "10 01 02": 2, "10 01 03": 3}
    assert touched(device, "B0 4A 11 01 11 E0 00 00 D0 11 90 3C 40 B1 0B 7F") == {}
    assert reasons(device, f"{change('10 01 32 00')} C0 04") == ["A/D 2 has Rcv Program Change off"]


@pytest.mark.parametrize("reset", ["B0 79 00", XG_ON])
def test_an_a_d_parts_expression_is_reset(device, reset):
    (expression,) = touched(device, "B0 0B 11")
    assert touched(device, reset)[expression] == 127


def test_reset_all_controllers_touches_no_more_of_an_a_d_part(device):
    assert touched(send(device, f"B0 07 11 10 11 {change('0A 00 20 11')} A1 3C 11"), "B0 79 00") == {}


@pytest.mark.parametrize(
    ("lock", "settings"),
    [("ad_lock", {"ad1.volume": 5, "ad_system.mono_stereo": 1}), ("eq_lock", {"multi_eq.gain1": 70})],
)
@pytest.mark.parametrize("locked", [0, 1])
def test_a_lock_keeps_its_block_through_a_reset(device, lock, settings, locked):
    for name, value in (settings | {f"native.{lock}": locked}).items():
        device.memory[name] = value
    send(device, XG_ON)
    assert [device.memory[name] == value for name, value in settings.items()] == [locked] * len(settings)


def test_an_insertion_parameter_has_a_one_byte_and_a_two_byte_address(device):
    assert touched(device, change("03 01 02 11")) == {"03 01 02": 0x11, "03 01 31": 0x11}
    assert touched(device, change("03 01 30 01 00")) == {"03 01 02": 0x7F, "03 01 30": 1, "03 01 31": 0}


def test_a_type_with_two_byte_parameters_ignores_the_one_byte_addresses(device):
    (block,) = replies(device, f"{change('03 00 00 05 00')} F0 43 20 4C 03 00 00 F7")
    twin = send(emu.Emulator("mu90r"), block)
    assert read(twin, "03 00 30") == "1A 05" and not twin.diagnostics  # 333.3 ms
    assert touched(twin, dump("03 00 00 05 00" + " 01" * 10 + " 02")) == {"03 00 0C": 2}
    assert touched(twin, change("03 00 0B 01")) == {} and "03 00 30-42" in twin.diagnostics[0].reason


def test_a_multi_eq_type_loads_its_bands(device):
    send(device, change("02 40 04 01") + change("02 40 14 01") + change("02 40 01 40") + change("02 40 00 01"))
    assert [read(device, f"02 40 {low}") for low in ("01", "02", "03", "04", "14")] == ["3A", "08", "07", "00", "00"]


@pytest.mark.parametrize(
    ("model", "text", "lacks"),
    [
        ("mu50", change("02 40 01 46"), {"Multi EQ": "mu80"}),
        ("mu50", change("03 00 0C 00"), {"insertion effects": "mu80"}),
        ("mu80", change("03 00 30 00 00"), {"two-byte insertion parameters": "mu90r"}),
        ("mu80", change("03 01 0C 00"), {"Insertion 2": "mu90r"}),
        ("mu50", change("10 00 0B 00"), {"A/D parts": "mu80"}),
        ("mu80", change("11 00 00 00"), {"A/D System": "mu90r"}),
        ("mu50", change("08 1F 0B 00"), {"parts 17-32": "mu80"}),
        ("mu80", change("08 20 0B 00"), {"parts 33-64": "mu2000"}),
        ("mu50", change("32 26 00 00"), {"drum setups 3 and 4": "mu80"}),
        ("mu80", change("08 00 72 00"), {"part and drum EQ or HPF": "mu90r"}),
        ("mu80", change("08 00 70 00"), {"part and drum EQ or HPF": "mu90r"}),
        ("mu80", change("0B 00 0C 00", "59"), {"such model 59h blocks": "mu90r"}),
        ("mu50", change("02 01 40 53 00"), {"variation type Compressor": "mu80"}),
        ("mu50", change("02 01 00 7E 01"), {"reverb type 7E 01": None}),
        ("mu50", change("09 00 20 7E 01", "49"), {}),
        ("mu50", "C9 02", {"kit Dry Kit": "mu90r"}),
        ("mu50", "B0 00 01 20 02 C0 00", {"voice 1 in bank 1/2 (silent)": None}),
    ],
)
def test_what_a_model_lacks_is_named_with_the_smallest_that_has_it(model, text, lacks):
    assert send(emu.Emulator(model), text).missing_features == lacks


@pytest.mark.parametrize(
    ("number", "part", "drum"),
    [
        ("24", "0A 09 20", "50"),
        ("30", "08 09 72", "20"),
        ("31", "08 09 73", "21"),
        ("34", "08 09 76", "24"),
        ("35", "08 09 77", "25"),
    ],
)
def test_the_mu90s_nrpns_are_held_to_their_ranges(device, number, part, drum):
    for value, frequencies in ((0, {"34": 4, "35": 28}), (127, {"34": 40, "35": 58})):
        changes = touched(device, f"B9 63 01 62 {number} 06 {value:02X} 63 {number} 62 26 06 {value:02X}")
        assert changes == dict.fromkeys((part, f"30 26 {drum}"), frequencies.get(number, value))


def test_the_part_eq_spans_12_db(device):
    device.memory["part1.eq_bass_gain"] = device.memory["part1.eq_treble_gain"] = 0
    assert device.memory.text("part1.eq_bass_gain") == device.memory.text("part1.eq_treble_gain") == "-12 dB"


def test_the_mu2000_takes_song_position():
    assert reasons(emu.Emulator("mu2000"), "F2 04 00 FA FB FC") == []


def test_the_voice_map_changes_a_basic_voice_at_once():
    device = emu.Emulator("mu2000")
    part = device._core.unit.parts[0]
    before = part.voice
    device.memory["native.voice_map"] ^= 1
    assert part.voice is not before and part.voice.program == 0


def test_on_the_mu2000_a_bank_that_does_not_exist_keeps_the_last_that_did():
    assert send(emu.Emulator("mu2000"), "B0 20 28 C0 00 B0 20 7D C0 00").parts[0].voice_name == "PianoStr"


@pytest.mark.parametrize(("effect", "number"), [("V Flanger", 16), ("Tempo Delay", 1)])
def test_analog_feel_and_the_note_values_start_at_0(effect, number):
    memory, name = emu.Emulator("mu2000").memory, f"variation.parameter{number}"
    memory["variation.type"], memory[name] = effect, 0
    lowest, memory[name] = memory.text(name), 1
    assert memory.text(name) != lowest


@pytest.mark.parametrize(("value", "lacks"), [("00", {}), ("01", {"Voice Map": "mu2000"})])
def test_an_older_model_misses_the_voice_map_only_when_the_native_set_is_asked_for(value, lacks):
    assert send(emu.Emulator(), change(f"00 00 12 {value}", "49")).missing_features == lacks


def test_f5_selects_the_port_of_what_follows():
    device = send(emu.Emulator("mu80"), "F5 02 C0 38 F5 01 C0 20 F5 03 C0 10")
    assert [device.parts[n].voice_name for n in (0, 16)] == ["Aco.Bass", "Trumpet"]
    assert device.diagnostics[-1].reason == "the MU80 has no port 3"
