import pytest

import emu
from emu import sysex


def test_the_address_map_is_the_memory_at_power_on(model):
    memory = emu.Emulator(model).memory
    assert {record.name: record.default for record in emu.address_map(model)} == dict(memory)


def test_records_as_the_manual_has_them():
    records = {record.name: record[1:] for record in emu.address_map()}
    assert records["system.master_tune"] == (0x4C, (0, 0, 0), 4, 0, 0x7FF, 0x400, True)
    assert records["part10.part_mode"] == (0x4C, (8, 9, 7), 1, 0, 3, 2, True)
    assert records["information.model_name"] == (0x4C, (1, 0, 0), 14, 0x20, 0x7F, "MU50".ljust(14), False)
    assert records["native.bulk_out_interval"] == (0x49, (0, 0, 5), 1, 0, 4, 2, True)


def test_a_name_stands_for_its_address(model):
    for record in [each for each in emu.address_map(model) if each.writable][::37]:
        for build in (sysex.parameter_request, sysex.dump_request):
            assert build(record.name, 3, record.model_id) == build(record.address, 3, record.model_id)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("part1.volume", 90, "4C 08 00 0B 5A"),
        ("part1.volume", [90], "4C 08 00 0B 5A"),
        ("part32.rcv_channel", 31, "4C 08 1F 04 1F"),
        ("system.master_tune", 0x4A1, "4C 00 00 00 00 04 0A 01"),
        ("system.xg_system_on", 0, "4C 00 00 7E 00"),
        ("variation.parameter1", 7150, "4C 02 01 42 37 6E"),
        ("variation.type", (0x49, 1), "4C 02 01 40 49 01"),
        ("drum2.38.level", 0, "4C 31 26 02 00"),
        ("performance.name", "Pad", "49 09 00 00 50 61 64" + " 20" * 9),
    ],
)
def test_a_named_change_encodes_its_value(name, value, message):
    assert sysex.parameter_change(name, value) == bytes.fromhex(f"F0 43 10 {message} F7")


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (("part1.volum", 1), ValueError, "did you mean 'part1.volume'"),
        (("volume", 1), ValueError, "address_map"),
        (("part1.note_shift", 100), ValueError, "40-88, not 100"),
        (("part1.note_shift", [100]), ValueError, "40-88"),
        (("part1.detune", [8]), ValueError, "2 bytes"),
        (("variation.parameter1", [128, 0]), ValueError, "bytes of 0-127"),
        (("part1.volume", 1, 0, 0x49), ValueError, "49h"),
        (("part1.volume", "loud"), TypeError, "int, not str"),
        (("reverb.type", "Cathedral"), ValueError, "Cathedral"),
        (("display.letter", "é"), ValueError, "32-127"),
        (("display.letter", "x" * 33), ValueError, "32 bytes"),
        (((6, 0, 0), "text"), TypeError, "not str"),
    ],
)
def test_a_mistake_is_named(arguments, error, cause):
    with pytest.raises(error, match=cause):
        sysex.parameter_change(*arguments)


def test_what_only_acts_or_is_not_used_has_no_record():
    addresses = {record.address for record in emu.address_map() if record.model_id == 0x4C}
    assert (0, 0, 4) in addresses and addresses.isdisjoint({(0, 0, 5), (0, 0, 0x7D), (0, 0, 0x7E), (0, 0, 0x7F)})


def test_a_name_has_the_widest_range_of_any_model():
    assert sysex.parameter_change("part1.rcv_channel", 63) == bytes.fromhex("F0 43 10 4C 08 00 04 3F F7")
