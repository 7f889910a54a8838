"""States that a release saved go on as they did on that release."""

import json
import math
import shutil
from pathlib import Path

import pytest

import emu
from emu.cli.main import run
from emu.io.live.battery import Battery
from tests.device.released import capture_performances
from tests.device.released.capture import INSERTED_IN, outcome

RELEASED = Path(__file__).with_name("released")
STATES = sorted([*RELEASED.glob("format-*/*.state"), *RELEASED.glob("layout-*/*.state")])
REBUILT = {"Wind": 13, "SFX Kit1": 6, "FastResB": 6, "Horn Pad": 9, "S.Strngs": 4}
"""How many dB a voice may have moved. Sound effects stood far above the recordings', and synth voices have new waves.
Horn Pad has one more layer, which a ringing note goes without.
A recipe's layers are now matched with their phases, so those at one pitch come out up to 3 dB quieter."""
REFITTED = 3.5
"""Any other voiced sound, whose target has been fitted again: the fit expects about this much of one."""


def overall(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels))


@pytest.mark.parametrize("path", STATES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_busy_state_opens_whole(path):
    """Every setting is exact. The effects start afresh and the sounds are today's, so each is only about as loud."""
    device, expected = emu.Emulator(path.stem), json.loads(path.with_suffix(".json").read_text())
    device.load_state(path.read_bytes())
    got = outcome(device)
    levels, expected_levels = got.pop("levels"), expected.pop("levels")
    assert got == expected and levels.keys() == expected_levels.keys()
    effects = {"mix": 2, "reverb": 4, "chorus": 3} | {f"part{part + 1}": 12 for part in INSERTED_IN.values()}
    tolerances = {f"part{part}": REBUILT.get(voice, REFITTED) for part, voice in enumerate(got["voices"], 1)} | effects
    for name in levels:
        assert overall(levels[name]) == pytest.approx(overall(expected_levels[name]), abs=tolerances.get(name, 0.05)), (
            name
        )


def assert_plays_as_released(played, model):
    """Every setting is exact, and the levels are as near as today's effects and sounds leave them."""
    expected = json.loads((RELEASED / f"performances-1/{model}.json").read_text())
    for name, each in played.items():
        for voice, level, released in zip(
            each["voices"], each.pop("levels"), expected[name].pop("levels"), strict=True
        ):
            assert level == pytest.approx(released, abs=REBUILT.get(voice, REFITTED)), (name, voice)
        assert each == expected[name], name


def test_edited_performances_in_a_state_play_as_they_did(model):
    device = emu.Emulator(model)
    device.load_state((RELEASED / f"performances-1/{model}.state").read_bytes())
    assert_plays_as_released(capture_performances.outcome(device), model)


def test_edited_performances_in_a_battery_play_as_they_did(model, tmp_path):
    device, path = emu.Emulator(model), shutil.copy(RELEASED / f"performances-1/{model}.battery", tmp_path)
    battery = Battery(path, device)
    battery.load(device)
    device.memory["native.mute_lock"] = 1
    battery.save(device)  # in today's layout, which must not be moved again
    Battery(path, device := emu.Emulator(model)).load(device)
    device.mode = "performance"
    assert_plays_as_released(capture_performances.outcome(device), model)
    assert device.memory["native.lcd_contrast"] == 5


def test_edited_performances_in_a_dump_play_as_they_did_once_it_is_written_again(model, tmp_path):
    old, new, again = RELEASED / f"performances-1/{model}.syx", tmp_path / "new.syx", tmp_path / "again.syx"
    for source, target in ((old, new), (new, again)):
        assert run(["dump", str(source), "--native", "-o", str(target)]) == 0
    device = emu.Emulator(model)
    device.send(new.read_bytes())
    device.mode = "performance"
    assert_plays_as_released(capture_performances.outcome(device), model)
    assert again.read_bytes() == new.read_bytes()


def test_what_the_unit_cannot_store_moves_with_its_performance_until_the_real_field_is_written():
    device = emu.Emulator("mu2000")
    device.load_state((RELEASED / "performances-1/mu2000.state").read_bytes())
    released = json.loads((RELEASED / "performances-1/mu2000.json").read_text())["internal6"]["settings"]
    names = [*(f"part{part}.bend_pitch_control" for part in range(1, 5)), "insertion1.ac1_control_depth"]
    assert len({released[name] for name in names}) > 2 and released[names[-1]] != 64

    def recalled(slot):
        device.send(bytes([0xC0, slot]))
        return [device.memory[name] for name in names]

    def surplus_blocks():
        return [each[7] for each in emu.sysex.split(device.dump(native=True)) if each[3:7] == b"\x59\0\x58\x7f"]

    assert set(surplus_blocks()) >= set(capture_performances.SLOTS) and 1 not in surplus_blocks()
    assert recalled(5) == [released[name] for name in names]
    assert recalled(1) == [66, 66, 66, 66, 64]
    device.memory["internal6.bend_pitch_control"] = 70
    assert recalled(5) == [70, 70, 70, 70, released[names[-1]]]
    device.send(emu.Emulator("mu2000").dump(native=True))
    device.mode = "performance"
    assert recalled(5) == [66, 66, 66, 66, 64]
    assert surplus_blocks() == []
