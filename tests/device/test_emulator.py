import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from tests.support.measure import difference
from tests.support.songs import send
from tests.support.strategies import messages


def busy(model="mu50"):
    device = emu.Emulator(model)
    device.memory["variation.connection"], device.memory["part1.pan"] = 1, 0
    send(device, "B0 5D 40 5E 40 01 40 C0 30")
    for turn in range(20):
        device.send(bytes([0x90, 48 + turn, 100, 0x99, 35 + turn, 90, 0xE0, 0, 60 + turn]), delay=777 * turn + 1)
    return device


@settings(max_examples=15)
@given(st.lists(st.integers(0, 3000) | st.sampled_from([1, 63, 64, 65]), max_size=25))
def test_the_audio_is_the_same_however_it_is_asked_for(model, sizes):
    pieces, signal = busy(model), np.random.default_rng(0).random((sum(sizes) + 9000, 2))
    whole, edges = busy(model), np.cumsum([0, *sizes, 9000])
    for device in (whole, pieces) * (model != "mu50"):
        device.memory["ad1.volume"] = 50

    def render(device, start, end):
        return device.render(end - start, None if model == "mu50" else signal[start:end])

    cut = [render(pieces, start, end) for start, end in zip(edges, edges[1:], strict=False)]  # noqa: RUF007
    assert np.array_equal(np.concatenate(cut), render(whole, 0, edges[-1]))


@pytest.mark.parametrize(("delay", "first"), [(0, 0), (1, 64), (64, 64), (65, 128)])
def test_a_message_acts_at_the_next_block(dry, delay, first):
    device = dry()
    device.send(b"\x90\x45\x64", delay=delay)
    audio = device.render(256)
    assert (audio.dtype, audio.shape) == (np.float32, (256, 2))
    assert np.flatnonzero(audio[:, 0])[0] // 64 * 64 == first


def test_stems_sum_to_the_mix(model):
    stems = busy(model).render_stems(20000)
    mix = stems.pop("mix")
    assert difference(sum(stems.values()), mix) < -120 and difference(busy(model).render(20000), mix) < -120


@given(data=st.data())
def test_any_midi_gives_finite_audio(model, data):
    device = busy(model)
    for message in data.draw(st.lists(messages(model), min_size=20, max_size=40)):
        device.send(message)
        assert abs(device.render(300)).max() < 50


def test_devices_share_nothing():
    first, second = busy(), busy()
    send(busy(), "B0 07 00").render(5000)
    assert np.array_equal(first.render(9000), second.render(9000))


def test_send_from_another_thread(dry):
    device = dry()
    sender = threading.Thread(target=lambda: [device.send(bytes([0x90, 60, n % 2 * 99])) for n in range(1, 20001)])
    sender.start()
    while sender.is_alive():
        device.render(256)
    device.render(44100)
    assert device.active_elements == 0 and not device.diagnostics


@pytest.mark.parametrize(
    ("action", "error", "cause"),
    [
        (lambda: emu.Emulator("mu100"), ValueError, "mu50, mu80"),
        (lambda: emu.Emulator(polyphony=257), ValueError, "256"),
        (lambda: emu.Emulator(soundfont="nowhere.sf2"), emu.EmuError, "nowhere.sf2"),
        (lambda: emu.Emulator().send("90 3C 64"), TypeError, "bytes"),
        (lambda: emu.Emulator().send(b"", port=1), ValueError, "port"),
        (lambda: emu.Emulator().render(-1), ValueError, "frames"),
        (lambda: emu.Emulator().render(4, np.zeros(4)), ValueError, "no A/D"),
        (lambda: emu.Emulator("mu80").render(4, np.zeros(5)), ValueError, "shape"),
        (lambda: emu.Emulator().memory["part17.volume"], KeyError, "part17"),
        (lambda: emu.Emulator().memory.read((8, 0, 0x29)), KeyError, "08 00 29"),
        (lambda: emu.Emulator().memory.__setitem__("part1.volume", 128), ValueError, "0-127"),
        (lambda: setattr(emu.Emulator(), "mode", "gs"), ValueError, "tg300b"),
    ],
)
def test_mistakes_are_named(action, error, cause):
    with pytest.raises(error, match=cause):
        action()
