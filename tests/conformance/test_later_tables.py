"""The blocks, presets and sizes of the MU80, MU90R and MU2000, and the native blocks of every model."""

import pytest

import emu
from emu.memory.models import find_model
from tests.support.probe import change, read, replies
from tests.support.songs import send

# The size of each block by its address. Nothing starts where the size is 0.
INTERNAL_49 = "30 00 00=16, 30 7F 20=49, 30 7F 70=6, 31 00 00=35, 34 7F 00=35, 35 00 00=0"
CURRENT_49 = "09 00 00=16, 09 00 20=49, 09 00 70=6, 09 01 00=38, 09 04 00=38, 09 05 00=0"
BLOCKS_59 = """09 00 00=36, 09 03 00=36, 09 04 00=0, 0B 00 00=24, 0B 00 20=40, 0B 00 70=6, 0B 01 00=0, 0C 00 00=15,
    0C 01 00=15, 30 00 00=34, 33 63 00=34, 34 00 00=0, 30 64 00=0, 40 00 00=24, 40 63 20=40, 40 63 70=6, 40 64 00=0,
    41 00 00=0, 50 00 00=15, 51 63 00=15, 50 64 00=0"""
BLOCKS = [
    ("mu50", "49", "09 01 00=38, 31 00 00=35, 09 00 70=0, 00 00 10=0, 00 00 11=0"),
    ("mu80", "49", f"00 00 00=10, 00 00 10=0, 00 00 11=0, {CURRENT_49}, {INTERNAL_49}"),
    ("mu80", "4C", "02 40 00=21, 03 00 00=18, 03 00 20=6, 03 00 30=0, 08 00 70=0, 0A 00 20=0, 11 00 00=0, 30 26 20=0"),
    ("mu80", "4C", "0A 00 10=0, 30 26 40=0, 30 26 50=0, 30 26 60=0, 10 02 00=0"),
    ("mu90r", "49", "00 00 00=10, 00 00 10=1, 00 00 11=1, 00 00 12=0, 00 00 14=0, 00 00 15=0, 0B 00 00=0"),
    ("mu90r", "59", f"{BLOCKS_59}, 0C 02 00=0, 52 00 00=0"),
    ("mu90r", "4C", "08 1F 70=4, 08 1F 74=12, 0A 1F 10=1, 0A 1F 20=2, 08 20 00=0, 03 02 00=0, 33 26 40=1"),
    ("mu2000", "49", "00 00 12=1, 00 00 13=0, 00 00 14=1, 00 00 15=1, 00 00 16=0, 0B 00 00=1, 0B 00 01=1"),
    ("mu2000", "59", "09 03 00=38, 33 63 00=34, 33 63 30=2, 60 00 00=100, 62 63 00=100, 63 00 00=0, 60 64 00=0"),
    ("mu90r", "59", "30 00 30=0, 60 00 00=0"),
    ("mu2000", "4C", "08 3F 00=41, 08 3F 30=63, 08 3F 70=4, 08 3F 74=12, 0A 3F 20=2, 08 40 00=0, 34 26 00=0"),
    ("mu2000", "4C", "03 03 00=18, 03 03 20=6, 03 03 30=20, 03 04 00=0, 10 01 00=21, 10 02 00=0"),
]


@pytest.mark.parametrize(("model", "model_id", "blocks"), BLOCKS, ids=range(len(BLOCKS)))
def test_each_block_has_its_size(model, model_id, blocks):
    device = emu.Emulator(model)
    for block in blocks.split(","):
        address, size = block.strip().split("=")
        sizes = [len(reply.split()) - 11 for reply in replies(device, f"F0 43 20 {model_id} {address} F7")]
        assert sum(sizes) == int(size), address


@pytest.mark.parametrize(
    ("model", "model_id", "address", "default", "highest"),
    [
        ("mu90r", "49", "00 00 10", 1, 1),
        ("mu2000", "49", "00 00 12", 1, 1),
        ("mu2000", "49", "0B 00 00", 0, 63),
        ("mu2000", "49", "0B 00 01", 0, 2),
        ("mu2000", "4C", "08 3F 04", 63, 63),
        ("mu2000", "4C", "03 03 0C", 127, 65),
        ("mu2000", "4C", "02 01 5B", 127, 65),
    ],
)
def test_a_later_parameter_has_its_default_and_its_range(model, model_id, address, default, highest):
    device = emu.Emulator(model)
    assert int(read(device, address, model_id), 16) == default
    for value, kept in ((0, 0), (highest, highest), (highest + 1, highest)):
        assert int(read(send(device, change(f"{address} {value:02X}", model_id)), address, model_id), 16) == kept


def test_the_end_of_a_performances_effect_block():
    lows = {f"variation_parameter{number}": 0x35 + 2 * i for i, number in enumerate((1, 2, 3, 4, 5, 10))}
    lows |= {f"reverb_parameter{number}": 0x21 + number for number in range(1, 6)}
    lows |= {f"chorus_parameter{number}": 0x2A + number for number in range(1, 6)}
    ends = ("return", "pan", "send_to_reverb", "send_to_chorus", "ac1_control_depth", "connection", "part")
    lows |= {f"variation_{name}": low for low, name in enumerate(ends, 0x41)} | {"insertion1_type": 0x48}
    named = emu.Emulator("mu80")._core.ram.map.page("performance").rows.named
    assert {name: named[name].low_address for name in lows} == lows


@pytest.mark.parametrize(
    ("number", "name", "bands"),
    [
        (0, "Flat", "64 12 7, 64 28 7, 64 34 7, 64 46 7, 64 52 7"),
        (1, "Jazz", "58 8 7, 66 16 3, 68 33 3, 60 44 5, 58 50 7"),
        (2, "Pops", "68 16 7, 60 24 20, 67 34 7, 60 40 20, 70 48 7"),
        (3, "Rock", "71 16 7, 68 20 7, 60 36 5, 68 41 10, 66 50 7"),
        (4, "Classic", "67 12 7, 68 24 7, 64 34 5, 66 50 7, 61 52 7"),
    ],
)
def test_each_multi_eq_preset(number, name, bands):
    memory = send(emu.Emulator("mu80"), change("02 40 01 34") + change(f"02 40 00 {number:02X}")).memory
    assert memory.text("multi_eq.type") == name
    assert ", ".join(" ".join(map(str, memory.read((2, 0x40, low), 3))) for low in range(1, 0x15, 4)) == bands


def test_each_models_size():
    """Parts, elements, drum setups, insertion blocks and A/D parts."""
    sizes = {"mu50": (16, 32, 2, 0, 0), "mu80": (32, 64, 4, 1, 2), "mu90r": (32, 64, 4, 2, 2)}
    for name, size in (sizes | {"mu2000": (64, 128, 4, 4, 2)}).items():
        model = find_model(name)
        assert (model.parts, model.polyphony, model.drum_setups, model.insertions, model.ad_parts) == size


def test_no_row_shares_an_address_or_takes_more_than_its_bytes_hold(model):
    for rows in emu.Emulator(model)._core.ram.map.rows.values():
        table = rows.table
        lows = [row.low_address + i for row in table.parameters if row.bit is None for i in range(row.size)]
        assert len(lows) == len(set(lows)) and max(lows) < 128, table.name
        for row in table.parameters if table.model_id else ():  # the work area is not sent by MIDI
            assert row.high < (128 if row.is_array else 128**row.size) and row.allows(row.default), row


def test_the_model_name_block_is_read_only(xg):
    for low in ("0E", "0F"):
        before = read(xg, f"01 00 {low}")
        assert read(send(xg, change(f"01 00 {low} 55")), f"01 00 {low}") == before
