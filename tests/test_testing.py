"""What the strategies promise."""

import functools
import subprocess
import sys

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import emu
from emu import sysex, testing


@functools.cache
def records(model):
    return {(record.model_id, record.address): record for record in emu.address_map(model)}


@settings(max_examples=25)
@given(data=st.data())
def test_a_message_is_stored_whole_with_no_diagnostic(model, data):
    for strategy, request in (
        (testing.parameter_changes, sysex.parameter_request),
        (testing.bulk_dumps, sysex.dump_request),
    ):
        device, message = emu.Emulator(model), data.draw(strategy(model))
        _, address, _, _, model_id = sysex.parse(message)
        device.send(message + request(address, 0, model_id))
        assert device.receive() == [message] and not device.diagnostics
        assert request is sysex.dump_request or records(model)[model_id, address].writable


def test_they_reach_what_a_larger_model_adds():
    quickly = settings(max_examples=500, phases=[Phase.generate])
    assert find(testing.bulk_dumps("mu80"), lambda dump: sysex.parse(dump).address == (2, 0x40, 0), settings=quickly)


@settings(max_examples=25)
@given(testing.parameter_changes(prefix=("part1.", "reverb")), testing.bulk_dumps("mu2000", prefix="part"))
def test_a_prefix_keeps_to_its_names(change, dump):
    assert all(name.startswith(("part1.", "reverb")) for name in sysex.values(change)) and sysex.values(change)
    assert sysex.parse(dump).model_id == 0x4C and sysex.parse(dump).address[0] in (0x08, 0x0A)


@settings(max_examples=25)
@given(testing.bulk_dumps("mu2000", prefix="variation.type"))
def test_effect_parameters_are_in_the_ranges_of_the_type_that_is_sent(dump):
    values = sysex.values(dump)
    for row in emu.effect_parameters("variation", values["variation.type"], "mu2000"):
        assert row.low <= values.get(f"variation.parameter{row.number}", row.low) <= row.high


def test_a_prefix_of_nothing_and_a_chance_over_one_are_refused():
    with pytest.raises(ValueError, match="starts with 'insertion'"):
        testing.bulk_dumps(prefix="insertion")
    with pytest.raises(ValueError, match="drop"):
        testing.Faults(drop=10)


def test_an_unknown_model_is_refused_at_once():
    with pytest.raises(ValueError, match="mu50"):
        testing.parameter_changes("sc55")


def test_without_hypothesis_the_remedy_is_named():
    program = "import sys, emu; sys.modules['hypothesis'] = None; emu.testing.Faults(); emu.testing.bulk_dumps()"
    assert (
        "pip install hypothesis"
        in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    )
