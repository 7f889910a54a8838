"""Splitting, reading and comparing dumps, and the ranges of effect parameters."""

import pytest

import emu
from emu import sysex
from emu.memory.catalogues.effect_types import BLOCKS, effect_types_of
from emu.memory.models import find_model


def test_a_dumps_values_are_the_memory(model):
    device = emu.Emulator(model)
    device.memory["part2.detune"], device.memory["internal3.part2.detune"], device.memory["display.letter"] = 1, 2, "Hi"
    dump = device.dump(native=True)
    values = sysex.values(dump, model)
    assert b"".join(sysex.split(dump)) == dump
    assert values == {name: device.memory[name] for name in values}
    assert all(name.startswith(("display", "information", "received")) for name in device.memory.keys() - values.keys())


@pytest.mark.parametrize(("damage", "cause"), [(b"", "cut short"), (b"\0\xf7", "checksum"), (b"\x90", "cut off")])
def test_a_damaged_dump_is_not_read(damage, cause):
    with pytest.raises(ValueError, match=cause):
        sysex.values(sysex.bulk_dump((8, 0, 0x0B), [1])[:-2] + damage)


def test_devices_and_dumps_differ_by_name(model):
    plain, edited = emu.Emulator(model), emu.Emulator(model)
    edited.memory["part3.volume"], edited.memory["performance.name"] = 9, "Mine"
    expected = {"part3.volume": (100, 9), "performance.name": ("Grand+Strngs", "Mine".ljust(12))}
    assert emu.diff(plain, edited) == emu.diff(plain.dump(True), edited.dump(True)) == expected
    assert emu.diff(edited.dump(), plain) == {"part3.volume": (9, 100)}


def test_an_effect_parameter_out_of_its_types_range_is_stored_with_a_diagnostic():
    device = emu.Emulator()
    device.send(sysex.parameter_change("reverb.parameter1", 69) + sysex.parameter_change("reverb.parameter1", 127))
    device.send(sysex.bulk_dump("reverb.type", [1, 0, 70]))
    assert [each.reason for each in device.diagnostics] == [
        f"Reverb Time takes 0-69 under this type, not {value}, so it plays as 30 s" for value in (127, 70)
    ]
    device.diagnostics.clear()
    assert device.memory["reverb.parameter1"] == 70 and device.diagnostics == []


def test_each_types_defaults_are_in_its_ranges(model):
    for block in BLOCKS[: 3 if model == "mu50" else 4]:
        for code in effect_types_of(find_model(model), block):
            assert all(row.low <= row.default <= row.high for row in emu.effect_parameters(block, code, model)), code


@pytest.mark.parametrize("arguments", [("reverb", "Echo"), ("insertion", "Overdrive"), ("delay", "Echo")])
def test_a_type_that_the_block_lacks_is_refused(arguments):
    with pytest.raises(ValueError, match=arguments[0]):
        emu.effect_parameters(*arguments)
