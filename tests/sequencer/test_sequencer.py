"""The kernel that plays plain messages is held to the firmware, and two threads to one."""

import random

import numpy as np
import pytest

import emu
from emu.device import engine
from emu.midi.firmware import Firmware

PLAIN_CONTROLLERS = (1, 5, 7, 10, 11, 64, 71, 72, 73, 74, 91, 93, 94)
SWITCHES = ("note_message", "control_change", "pitch_bend", "channel_after_touch", "volume", "pan", "hold1")
SWITCHES += ("expression", "modulation")


def plain_message(rng):
    channel, value = rng.choice([0, 1, 9]), rng.choice([0, 127, rng.randrange(128), rng.randrange(128)])
    key = rng.choice([60, 61, rng.randrange(128)])
    control = [0xB0 | channel, rng.choice(PLAIN_CONTROLLERS), value]
    notes = [[0x90 | channel, key, value], [0x80 | channel, key, value]]
    return bytes(rng.choice([*notes, *notes, control, control, [0xD0 | channel, value], [0xE0 | channel, key, value]]))


def setting(rng):
    """One that changes what a plain message does."""
    name, value = rng.choice(
        [
            (f"rcv_{rng.choice(SWITCHES)}", rng.randrange(2)),
            ("rcv_channel", rng.choice([0, 1, 9, 127])),
            (rng.choice(["note_limit_low", "note_limit_high"]), rng.randrange(128)),
            (rng.choice(["velocity_limit_low", "velocity_limit_high"]), rng.randrange(1, 128)),
            ("ac1_controller_number", rng.choice(PLAIN_CONTROLLERS)),
            ("portamento_switch", 1),
            ("part_mode", rng.randrange(4)),
        ]
    )
    return emu.sysex.parameter_change(f"part{rng.choice([1, 2, 3, 10])}.{name}", value)


def other_message(rng):
    texts = ["B0 54 30", "B0 43 7F", "B0 79 00", "B0 00 30 C0 01", "B0 00 00 C0 00", "C9 19", "B1 03 00", "A0 3C 40"]
    texts += ["90", "3C 40", "90 3C", "90 3C 80", "90 3C 40 3E 40", "D0 01 02", "C0 01 02", "F0 7E 7F 09 01 F7", "F8"]
    texts += ["F0 43 10 4C 00 00 7E 00 F7", "F0 43 10 4C 10 00 04 00 F7", "F0 43 30 4C 08 00 0B F7"]
    return bytes.fromhex(rng.choice(texts))


def song(seed, ports=1, count=900):
    rng, frame = random.Random(seed), 0
    for _ in range(count):
        frame += rng.choice([0, 1, 63, 64, 200])
        (make,) = rng.choices([plain_message, setting, other_message], [30, 1, 1])
        yield frame, rng.randrange(ports), make(rng)


@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_does_what_the_firmware_would(dry, model, seed):
    quick, slow = dry(model), dry(model)
    slow._core.firmware.observer = lambda handled: slow._core.unit.replies.extend(handled.replies)
    for device in (quick, slow):
        device.schedule(song(seed, len(device.parts) // 16))
    for frames in (9000, 20001, 33000):
        assert np.array_equal(quick.render(frames), slow.render(frames))
    assert quick.diagnostics == slow.diagnostics and quick.save_state() == slow.save_state()


def test_plain_messages_do_not_reach_the_firmware(dry, monkeypatch):
    device, rng, fed = dry(), random.Random(0), []
    messages = [each for each in (plain_message(rng) for _ in range(500)) if each[0] != 0x99]
    monkeypatch.setattr(Firmware, "feed", lambda self, data, port: fed.append(data))
    device.schedule((100 + 30 * place, 0, message) for place, message in enumerate(messages))
    assert device.render(20000).any() and not fed


def test_more_messages_than_a_journal_holds(dry):
    device = dry(settings={f"part{number}.rcv_channel": 0 for number in range(2, 5)})
    device.schedule((place // 2, 0, bytes([0xB0, 64, 127 * (place % 2)])) for place in range(40000))
    device.schedule([(19999, 0, b"\xb0\x40\x00"), (20000, 0, b"\x90\x45\x64")])
    assert np.flatnonzero(device.render(21000)[:, 0])[0] // 64 == 313


@pytest.mark.parametrize("method", ["render", "render_stems"])
def test_two_threads_give_the_audio_of_one(font, monkeypatch, method):
    def play(spare):
        monkeypatch.setattr(engine, "has_spare_core", lambda: spare)
        device = emu.Emulator("mu80", font)
        device.memory["variation.part"], device.memory["part1.pan"] = 0, 0
        device.schedule(song(1, count=1500))
        return getattr(device, method)(100_001, np.linspace(0, 1, 100_001))

    np.testing.assert_equal(play(True), play(False))


def test_a_device_goes_on_after_an_interrupted_render(dry, monkeypatch):
    def interrupt(number):
        raise KeyboardInterrupt

    device, fresh = dry(), dry(settings={"part1.volume": 50})
    device.render(64)
    device.schedule([(0, 0, b"\x90\x45\x64"), (5000, 0, b"\xb0\x07\x32")])
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(device._core.engine.generator, "load", interrupt)
        device.render(10000)
    for each in (device, fresh):
        each.send(b"\x90\x45\x64")
    assert abs(device.render(4000)).max() == pytest.approx(abs(fresh.render(4000)).max(), rel=0.01)
