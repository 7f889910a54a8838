"""A released state's fields reach their places in the present layout."""

from pathlib import Path

import numpy as np
import pytest

import emu
from emu.device.state import container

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
