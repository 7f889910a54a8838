import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import emu
from tests.support.measure import between, level, pitch, play
from tests.support.songs import send


def in_flight(model):
    """Notes, tails, a queued message, half of another, and a reply that waits."""
    device = emu.Emulator(model)
    device.memory["variation.type"], device.memory["variation.part"] = "Flanger 1", 0
    play(device, "B0 5D 40 20 28 C0 00 90 30 64 3C 50 99 31 64", 0.3001)
    device.send(b"\x80\x30\x00\x90\x48\x70", delay=5000)
    return send(device, "90 40 64 F0 43 30 4C 08 00 0B F7 F0 43 10 4C 08")


def carry_on(device):
    return play(device, "00 0B 50 F7", 0.5).tobytes() + b"".join(device.receive()) + device.dump()


def test_it_resumes_bit_for_bit(model):
    device, twin = in_flight(model), emu.Emulator(model)
    twin.load_state(device.save_state())
    assert carry_on(twin) == carry_on(device)


def test_in_another_process():
    script = f"""
import sys, emu
from {__name__} import carry_on
device = emu.Emulator()
device.load_state(sys.stdin.buffer.read())
sys.stdout.buffer.write(carry_on(device))
"""
    device = in_flight("mu50")
    child = subprocess.run([sys.executable, "-c", script], input=device.save_state(), capture_output=True, check=True)
    assert child.stdout == carry_on(device)


def test_it_carries_the_mode_and_the_performances(model):
    device, twin = emu.Emulator(model), emu.Emulator(model)
    device.mode, device.memory["internal9.name"] = "performance", "Mine"
    twin.load_state(device.save_state())
    assert (twin.mode, twin.dump(native=True)) == ("performance", device.dump(native=True))


def test_a_state_that_does_not_fit_is_refused_and_changes_nothing(font):
    device, blob = in_flight("mu50"), in_flight("mu50").save_state()
    bad = {
        "not a saved": b"",
        "checksum": blob[:-9] + bytes([blob[-9] ^ 1]) + blob[-8:],
        "damaged": blob[:1000],
        "version 99": blob[:8] + b"\x63" + blob[9:],
        "MU80": emu.Emulator("mu80").save_state(),
        "another SoundFont": emu.Emulator(soundfont=font).save_state(),
    }
    for cause, data in bad.items():
        with pytest.raises(emu.EmuError, match=cause):
            device.load_state(data)
    assert carry_on(device) == carry_on(in_flight("mu50"))


def test_format_1_still_opens():
    """It was saved 0.2 s into A440 on the clarinet, through an inserted Delay L,R of 300 ms, with a note off queued."""
    device = emu.Emulator()
    device.load_state(Path(__file__).with_name("format-1.state").read_bytes())
    assert (device.parts[0].voice_name, device.memory.text("variation.parameter1")) == ("Clarinet", "300 ms")
    audio = device.render(44100)
    assert pitch(between(audio, 0, 0.09)) == pytest.approx(3 * 440, rel=0.01)  # its strongest partial
    echo, gap = level(between(audio, 0.3, 0.39)), level(between(audio, 0.2, 0.29))
    assert echo > gap + 12 and np.isfinite(audio).all() and device.active_elements == 0
