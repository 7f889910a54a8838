"""The declarations against the manual, whose figures are typed out again here."""

import pytest

import emu
from emu import sysex
from emu.memory import value_tables
from emu.memory.address_map import address_map, declared_at
from emu.memory.catalogues.effect_types import effect_types_of
from emu.memory.catalogues.kits import keys_of, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50, MU90R, find_model
from tests.support.strategies import tables_of

CONTROLS = "40 40 40 00 00 00 "
PART = "02 00 00 00 00 01 01 00 40 08 00 64 40 40 40 00 7F 7F 00 28 00" + " 40" * 8
PART += " 40 40 40 0A 00 00 42 40 40 00 00 00"
PART_SWITCHES = "01 " * 17 + "40 " * 12 + CONTROLS * 2 + f"10 {CONTROLS} 11 {CONTROLS} 00 00 40 40 40 40 01 7F"


def dumped(device, address, model_id=0x4C):
    device.send(sysex.dump_request(bytes.fromhex(address), 0, model_id))
    return b"".join(sysex.parse(reply).data for reply in device.receive())


def test_no_two_parameters_overlap(model):
    seen = set()
    for page in (page for pages in tables_of(model) for page in pages):
        declared = [row for row in page.rows.table.parameters if row in page.rows.named.values()]
        for low in (row.low_address + offset for row in declared for offset in range(row.size)):
            place = page.rows.table.model_id, page.high, page.mid, low
            assert place not in seen and low < 128, place
            seen.add(place)


@pytest.mark.parametrize(
    ("address", "defaults"),
    [
        ("00 00 00", "00 04 00 00 7F 00 40"),
        ("01 00 00", b"MU50          \0\0".hex()),
        ("08 00 00", PART),
        ("08 09 00", "00 7F 00 00 09 01 01 02" + PART[23:]),
        ("08 0F 30", PART_SWITCHES),
        ("31 5B 00", "40 40 7F 00 40 7F 7F 7F 00 00 01 40 40 40 40 40"),
    ],
)
def test_defaults(address, defaults):
    assert dumped(emu.Emulator(), address) == bytes.fromhex(defaults)


def test_effect_and_native_defaults():
    memory = emu.Emulator().memory
    for low, defaults in {0x00: "01 00", 0x0C: "40 40", 0x20: "41 00", 0x2C: "40 40 00", 0x40: "05 00"}.items():
        assert memory.read((2, 1, low), len(defaults.split())) == bytes.fromhex(defaults)
    assert memory.read((2, 1, 0x56), 11) == bytes.fromhex("40 40 00 00 00 7F 40 40 40 40 40")
    assert memory.read((0, 0, 0), 10, 0x49) == bytes.fromhex("00 00 00 01 01 02 00 40 01 00")


@pytest.mark.parametrize(
    ("model", "model_id", "sizes"),
    [
        ("mu50", 0x4C, {"02 01 00": 0x0E, "02 01 10": 6, "02 01 20": 0x0F, "02 01 30": 6, "02 01 40": 0x21}),
        ("mu50", 0x4C, {"02 01 70": 6, "06 00 00": 0x20, "07 00 00": 0x30, "08 03 00": 0x29, "08 03 30": 0x3F}),
        ("mu50", 0x4C, {"30 0D 00": 0x10, "30 0C 00": 0, "32 24 00": 0, "08 10 00": 0, "08 00 01": 0, "02 40 00": 0}),
        ("mu50", 0x49, {"00 00 00": 0x0A, "09 00 00": 0x10, "30 7F 00": 0x10}),
        ("mu80", 0x4C, {"08 1F 00": 0x29, "33 24 00": 0x10, "10 01 00": 0x15, "10 01 30": 0x31, "03 01 00": 0}),
        ("mu90r", 0x4C, {"02 40 00": 0x15, "03 01 00": 0x12, "03 01 30": 0x14, "11 00 00": 1}),
    ],
)
def test_block_sizes(model, model_id, sizes):
    device = emu.Emulator(model)
    assert {address: len(dumped(device, address, model_id)) for address in sizes} == sizes


def test_the_catalogues_are_whole():
    assert len(voices_of(MU50, "xg")) == 480
    assert len(voices_of(MU50, "tg300b")) == 579
    assert [len(kits_of(*each)) for each in ((MU50, "xg"), (MU50, "tg300b"), (MU90R, "xg"))] == [11, 10, 20]
    assert sum(len(keys_of(kit, 1)) for kit in kits_of(MU50, "xg").values()) == 690
    counts = [len(effect_types_of(MU50, block)) for block in ("reverb", "chorus", "variation")]
    assert counts == [11 + 1, 11 + 1, 42 + 2]  # with No Effect, and Thru


def test_value_tables():
    assert [value_tables.LFO_FREQUENCY_HZ[n] for n in (1, 64, 127)] == pytest.approx([0.04, 2.69, 39.7], abs=0.01)
    assert [value_tables.REVERB_TIME_S[n] for n in (0, 18, 57, 69)] == [0.3, 2.1, 10, 30]
    assert [value_tables.EQ_FREQUENCY_HZ[n] for n in (8, 34, 60)] == [50, 1000, 20000]
    assert (value_tables.TABLES["DELAY_400_MS"][4], value_tables.TABLES["MODULATION_DELAY_MS"][127]) == (12.7, 50)


def test_an_address_is_found_without_the_map_as_with_it(model):
    whole = address_map(find_model(model))
    for page in (page for pages in whole.pages.values() for page in pages[:1] + pages[-1:]):
        for low in range(0, 128, 3):
            address = page.rows.table.model_id, page.high, page.mid, low
            found, declared = whole.at(*address), declared_at(whole.model, *address)
            assert (found and (found[0].name, found[0].index, found[1])) == (
                declared and (declared[0].name, declared[0].index, declared[1])
            )
