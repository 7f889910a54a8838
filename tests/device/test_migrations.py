"""A released state's fields reach their places in the present layout."""

from pathlib import Path

import numpy as np
import pytest

import emu
from emu.device.state import container
from tests.support.measure import between, cents, level, play

RELEASED = Path(__file__).with_name("released") / "format-1" / "mu80.state"


def input_peak(**memory):
    """Of A/D part 1, after loading the state with these fields of its memory changed."""
    fields, arrays = container.unpack(RELEASED.read_bytes())
    fields["memory"] |= memory
    device = emu.Emulator("mu80")
    device.load_state(container.pack(fields, arrays))
    return abs(device.render_stems(4096, 0.1 * np.sin(np.arange(4096) / 10))["ad1"][3000:]).max()


def test_the_ad_parts_keep_their_expression_and_mute():
    assert input_peak(**{"controllers33.expression": "3f"}) / input_peak() == pytest.approx(0.25, abs=0.01)
    assert input_peak(**{"panel1.muted": "00" * 32 + "0100"}) < 1e-4


def test_a_note_whose_sound_is_now_built_otherwise_rings_on_in_tune():
    """It was struck on the font's Saw Lead, and goes on with the synthesised one, which has other zones."""
    device = emu.Emulator(voicing="off")
    play(device, "B0 5B 00 C0 51 90 45 64")
    fields, arrays = container.unpack(device.save_state())
    fields["options"]["voicing"] = "auto"
    device.load_state(container.pack(fields, arrays))
    rest, fresh = between(play(device), 0.1), between(play(device, "B0 78 00 90 45 64", 1), 0.6)
    assert cents(rest) == pytest.approx(0, abs=8) and level(rest) == pytest.approx(level(fresh), abs=4)
