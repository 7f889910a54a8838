"""Performance mode, which the manual leaves all but undescribed."""

import random

import pytest

import emu
from emu import sysex
from tests.support.probe import Played, change, dump, in_mode, played, reasons, touched
from tests.support.songs import send

EDITS = "B0 4A 10 5B 7F 65 00 64 00 06 0C 7E 01 " + change("02 01 02 11") + change("00 00 06 41")


@pytest.fixture
def layer():
    """Two parts, edited by controllers."""
    device = in_mode("performance")
    device.memory["performance.part2.rcv_note_message"] = 1
    return send(device, EDITS)


def test_volume_and_pan_move_the_whole_performance_and_nothing_else(layer):
    assert touched(layer, "B0 07 00") == {"49: 09 00 0C": 0, "00 00 04": 0}
    assert touched(layer, "B0 0A 00") == {"49: 09 00 0D": 1, "pan": 1}


@pytest.mark.parametrize(
    ("text", "spread"),
    [
        (change("09 00 0E 02", "49"), {f"08 0{part} 59": 2 for part in range(4)}),
        (change("09 00 27 02", "49"), {"02 01 0C": 2}),
        (change("09 00 2B 02", "49"), {"02 01 22": 2}),
        (change("09 00 35 01 02", "49"), {"02 01 42": 1, "02 01 43": 2}),
        (change("09 02 02 02", "49"), {"08 01 0B": 2}),
        (change("09 02 00 02", "49"), {"08 01 03": 2}),
        (change("09 02 08 00", "49"), {}),  # out of range
        (dump("09 02 08 00", "49"), {"08 01 08": 0x28}),  # stored, and brought into range
        (dump("09 02 08 7F", "49"), {"08 01 08": 0x58}),
        (dump("09 00 47 40", "49"), {}),  # a part that the model lacks is Off
        (change("09 02 09 00", "49"), {"08 01 04": 0x7F}),
        (dump("09 00 30 02 03", "49"), {"02 01 2C": 2, "02 01 2D": 3}),
        (change("00 00 06 02", "49"), {"08 00 04": 2, "08 01 04": 2}),
        (change("00 00 07 42", "49"), {"00 00 06": 0x42}),
        (change("09 00 00" + " 41" * 12, "49"), {}),
    ],
)
def test_a_write_moves_its_own_field_and_only_in_this_mode(layer, text, spread):
    def in_xg_memory(device):
        return {place: value for place, value in touched(device, text).items() if not place.startswith("49")}

    assert in_xg_memory(layer) == spread and in_xg_memory(emu.Emulator()) == {}


def test_a_type_brings_its_defaults_and_a_bank_its_voice(layer):
    twin = emu.Emulator()
    layer.memory["performance.variation_type"] = twin.memory["variation.type"] = "Amp Simulator"
    assert layer.memory.read((2, 1, 0x40), 22) == twin.memory.read((2, 1, 0x40), 22)
    layer.memory["performance.part2.bank_select"] = 127
    assert layer.parts[1].voice_name == "StandKit"


def test_a_recall_undoes_the_controllers_edits(layer):
    assert send(layer, "C0 47").dump() == in_mode("performance").dump()


@pytest.mark.parametrize("part", [1, 2])
@pytest.mark.parametrize(
    ("switch", "text"), [("32", "C0 00"), ("33", "B0 07 01"), ("39", "B0 07 01"), ("3A", "B0 0A 01")]
)
def test_any_of_its_parts_can_refuse_what_moves_them_all(layer, part, switch, text):
    send(layer, change(f"08 0{part - 1} {switch} 00") + change(f"08 03 {switch} 00"))
    assert touched(layer, text) == {} and reasons(layer, text)[0].startswith(f"Part {part} has Rcv")
    assert touched(send(layer, change(f"08 0{part - 1} {switch} 01")), text)


def test_it_plays_on_its_channel_or_on_all_of_port_a():
    device = in_mode("performance", "mu80")
    assert touched(device, "C1 00 B1 07 01") == {} and played(device, "91 3C 40 99 26 40") == []
    device.memory["native.performance_channel"] = 16
    assert touched(device, "C0 00", port=1) == {} and played(device, "90 3C 40", port=1) == []
    assert played(device, "9F 3C 40") == [Played("NOTE_ON", 1, 0x3C, 0x40, -1)] and touched(device, "CF 46")
    assert played(device, change("00 00 06 00", "49")) == [Played("ALL_NOTES_OFF", 1)]


def test_a_part_outside_it_is_an_ordinary_one():
    device = send(in_mode("performance", "mu80"), change("08 04 04 04") + change("10 00 04 04") + change("10 00 32 01"))
    assert touched(device, "B4 07 01 C4 02") == {"08 04 0B": 1, "08 04 03": 2, "10 00 0B": 1, "10 00 03": 2}


@pytest.mark.parametrize(("model", "prefix"), [("mu80", "insertion1_"), ("mu90r", "insertion1.")])
def test_its_insertion_and_multi_eq(model, prefix):
    device = in_mode("performance", model)
    memory = device.memory
    settings = {f"{prefix}type": "Overdrive", f"{prefix}parameter1": 9, "multi_eq_gain2": 70, "multi_eq_type": 1}
    for name, value in settings.items():
        memory[f"performance.{name}"] = value
    assert (memory.text("insertion1.type"), memory["insertion1.parameter1"]) == ("Overdrive", 9)
    assert memory.get("insertion1.wide_parameter1", 9) == 9
    assert (memory["multi_eq.gain2"], memory["multi_eq.frequency1"]) == (70, 8)
    memory["native.eq_lock"] = 1
    assert send(device, "C0 47").memory["multi_eq.gain2"] == 70 and memory["insertion1.parameter1"] != 9


def test_the_mu90r_has_a_hundred():
    device = in_mode("performance", "mu90r")
    assert reasons(device, "C0 63 64") == ["there are only 100 internal performances"]
    assert device.display.text[0].startswith("100")


def test_the_first_is_current_at_power_on():
    memory = emu.Emulator().memory
    assert memory["performance.name"] == memory["internal1.name"] != memory["internal2.name"]


def test_entering_the_mode_plays_the_current_performance():
    device = emu.Emulator()
    device.memory["performance.part1.program_number"], device.mode = 4, "performance"
    assert (device.memory["part1.program_number"], device.memory["part5.rcv_channel"]) == (4, 127)


ORDER = """program_number bank_select volume pan dry_level chorus_send reverb_send variation_send note_shift
    rcv_note_message filter_cutoff filter_resonance eg_attack_time eg_decay_time eg_release_time vibrato_rate
    vibrato_depth vibrato_delay detune - pitch_eg_initial_level pitch_eg_attack_time pitch_eg_release_level
    pitch_eg_release_time mw_lfo_pmod_depth mw_lfo_fmod_depth bend_pitch_control ac1_filter_control
    ac1_amplitude_control mono_poly_mode velocity_sense_depth velocity_sense_offset note_limit_low
    note_limit_high portamento_switch portamento_time velocity_limit_low velocity_limit_high"""
PART_49 = ORDER.split()
PART_59 = [*PART_49[:0x18], *PART_49[0x1D:0x22], *PART_49[0x24:], "eq_bass_gain", "eq_treble_gain"]
PART_59 += ["eq_bass_frequency", "eq_treble_frequency", "hpf_cutoff"]
PACKED = ("rcv_note_message", "mono_poly_mode", "portamento_switch")


def test_a_parts_fields_are_in_the_units_order(model):
    order = PART_49 if model in ("mu50", "mu80") else PART_59
    lows = {record.name: record.address[2] for record in emu.address_map(model)}
    for owner, names in (("performance", order), ("internal9", [name for name in order if name not in PACKED])):
        assert [lows.get(f"{owner}.part3.{name}", low) for low, name in enumerate(names)] == list(range(len(names)))
        assert all(f"{owner}.part3.{name}" in lows for name in names if name != "-")


@pytest.mark.parametrize(("byte", "switches"), [(0x4A, [1, 0, 0]), (0x2A, [0, 1, 0]), (0x1A, [0, 0, 1])])
def test_an_internal_parts_switches_are_packed_with_its_detune(byte, switches):
    device = send(emu.Emulator(), dump(f"32 05 11 {byte:02X} 03", "49"))
    assert [device.memory[f"internal6.part2.{name}"] for name in (*PACKED, "detune")] == [*switches, 0xA3]
    device.memory["internal6.part2.detune"], device.memory["internal6.part2.rcv_note_message"] = 0x5C, 1
    assert device.memory.read((0x32, 5, 0x11), 2, 0x49) == bytes([byte & 0x70 | 0x45, 0x0C])
    with pytest.raises(ValueError, match=r"packed into internal6\.part2\.detune_and_switches"):
        sysex.parameter_change("internal6.part2.detune", 0)


def xg_memory(device):
    ram = device._core.ram
    return ram.data[ram.map.bases["system"] : ram.map.bases["drum"]]


def test_each_field_reaches_the_xg_memory_when_it_is_written_and_when_it_is_recalled(model):
    """`tests/tg/test_every_parameter.py` shows that those are heard."""
    device = in_mode("performance", model)
    memory = device.memory
    for record in emu.address_map(model):
        owner, _, field = record.name.partition(".")
        is_unheard = field in ("name", "pan") or (field.endswith("bank_select") and model == "mu2000")
        if owner == "performance" and not is_unheard and not field.startswith(("part1", "part3", "part4")):
            before, value = xg_memory(device), record.low if memory[record.name] != record.low else record.high
            value = 0x41 << 7 | 1 if field.endswith(("n_type", "s_type", "1_type", ".type")) else value
            memory[record.name] = memory[f"internal72.{field}"] = value
            written = xg_memory(device)
            assert written != before and xg_memory(send(device, "C0 47")) == written, field


def test_any_bulk_dump_of_a_performance_comes_back_as_it_was_sent(model):
    device, chance = in_mode("performance", model), random.Random(model)
    blocks = [sysex.parse(each) for each in sysex.split(device.dump(native=True)) if each[3] != 0x4C]
    for _, address, data, _, model_id in (each for each in blocks if each.address[1] < 5 and len(each.data) > 1):
        if address[0]:
            noise = sysex.bulk_dump(address, [chance.randrange(128) for _ in data], 0, model_id)
            device.send(noise + sysex.dump_request(address, 0, model_id))
            assert device.receive() == [noise]
    twin = emu.Emulator(model)
    twin.load_state(send(device, "C0 01 90 3C 40").save_state())
    assert not emu.diff(device, twin)


@pytest.mark.parametrize(("number", "name"), [(71, "filter_resonance"), (76, "vibrato_rate"), (91, "reverb_send")])
def test_sound_controllers_and_sends_are_offsets_from_what_is_stored(number, name):
    device = in_mode("performance", "mu2000")
    device.memory[f"performance.part1.{name}"] = 100
    heard = [send(device, f"B0 {number:02X} {value:02X}").memory[f"part1.{name}"] for value in (74, 74, 0, 127, 64)]
    assert heard == [110, 110, 36, 127, 100] and device.memory[f"performance.part1.{name}"] == 100


def test_the_later_models_have_a_bank_of_presets_and_may_take_aftertouch_as_ac1():
    device = in_mode("performance", "mu90r")
    device.memory["internal3.name"] = "Mine"
    names = [send(device, f"B0 00 0{bank} 20 05 C0 02").memory["performance.name"].strip() for bank in (1, 2)]
    assert names == ["Jazz Duo", "Mine"] and "1.ac1" not in touched(device, "D0 10")
    device.memory["performance.ac1_controller_number"] = 96
    assert touched(device, "D0 11")["1.ac1"] == 0x11


@pytest.mark.parametrize("model", ["mu90r", "mu2000"])
def test_an_older_models_performance_is_converted_field_by_field(model):
    older, later = emu.Emulator("mu80"), emu.Emulator(model)
    edits = {"name": "Mine", "part2.bank_select": 125, "part2.program_number": 34, "part2.pitch_eg_attack_time": 3}
    edits |= {"part2.detune": 99, "part1.bend_pitch_control": 70, "part2.bend_pitch_control": 70, "multi_eq_gain2": 70}
    for name, value in (edits | {"insertion1_type": "Overdrive", "insertion1_part": 1}).items():
        older.memory[f"internal1.{name}"] = value
    later.memory["internal1.part1.hpf_cutoff"] = 99
    later.send(b"".join(each for each in sysex.split(older.dump(native=True)) if each[3] == 0x49 and each[7] == 0))
    for device in (older, later):
        device.mode = "performance"
        send(device, "C0 00")
    heard = ("part1.", "part2.", "reverb", "chorus", "variation", "insertion1", "multi_eq", "system", "internal1.name")
    assert not [name for name in emu.diff(older, later) if name.startswith(heard)]
    assert (later.parts[1].voice_name, later.memory["part1.hpf_cutoff"]) == ("Wind", 64)


def test_edits_of_the_xg_memory_are_stored_with_the_performance(model):
    device = in_mode("performance", model)
    edits = {"part1.volume": 9, "part2.rcv_channel": 0, "part2.bank_select_lsb": 40, "part2.program_number": 0}
    edits |= {"variation.type": "Echo", "variation.parameter1": 999, "system.master_volume": 88}
    for name, value in edits.items():
        device.memory[name] = value
    seen = device.dump()
    device.press("enter"), device.press("enter")
    assert send(device, "C0 00").dump() != seen == send(device, "C0 47").dump()


def test_the_later_remote_switches_select_a_category_and_audition_it():
    device, names = emu.Emulator("mu2000"), []
    for address in ("13", "1F", "20", "21", "10"):
        names.append(send(device, change(f"0A 00 {address} 01", "49")).parts[0].voice_name)
    assert names[1:4] == ["FretNoiz", "MtdClavi", "StndKit#"] and names[0].startswith("Nyl")
    assert [each.kind for n in "10" for each in played(device, change(f"0A 00 23 0{n}", "49"))] == [
        "NOTE_ON",
        "NOTE_OFF",
    ]
