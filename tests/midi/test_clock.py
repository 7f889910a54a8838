"""MIDI clock, as far as the work area shows it. At 105 beats a minute a clock is 1,050 frames."""

import emu
from emu.midi.clock import page_of, song_position, tempo_control
from tests.support.probe import skip
from tests.support.songs import send


def held(ram, name):
    return ram.get(page_of(ram), name)


def tick(device, count, frames):
    for _ in range(count):
        send(skip(device, frames), "F8")
    return device._core.ram


def test_the_tempo_is_that_of_the_last_four_beats():
    device = emu.Emulator("mu2000")
    assert held(tick(device, 121, 1050), "beat") == round(60e6 / 105)
    assert held(tick(device, 96, 5250), "beat") == round(60e6 / 21)


def test_the_position_is_marked_on_each_beat():
    ram = tick(send(emu.Emulator("mu2000"), "FA"), 50, 1050)
    assert held(ram, "position") == 48


def test_song_position_counts_sixteenths_of_six_clocks():
    assert song_position(129) == bytes.fromhex("F2 01 01") and song_position(16383) == bytes.fromhex("F2 7F 7F")
    assert held(send(emu.Emulator("mu2000"), "F2 01 02")._core.ram, "position") == 257 * 6


def test_stop_holds_the_position_and_continue_goes_on_from_it():
    device = emu.Emulator("mu2000")
    assert held(tick(send(device, "F2 04 00"), 30, 1050), "position") == 24
    assert held(tick(send(device, "FB"), 25, 1050), "position") == 48
    assert held(tick(send(device, "FC"), 30, 1050), "position") == 48
    assert held(send(device, "FA")._core.ram, "position") == 0


def test_tempo_control_holds_the_microseconds_in_a_beat():
    assert tempo_control(100) == bytes.fromhex("F0 43 7E 01 00 24 4F 40 F7")
    device = emu.Emulator("mu2000")
    assert held(device._core.ram, "beat") == 500_000
    trace = device._core.unit.trace = []
    assert held(send(device, "F0 43 7E 01 00 24 4F 40 F7 FA")._core.ram, "beat") == 600_000
    assert trace == ["Tempo 100.0", "Start"]


def test_a_pause_in_the_clock_is_not_taken_for_a_slow_beat():
    device = emu.Emulator("mu2000")
    tick(device, 30, 1050)
    tick(device, 1, 44100)
    assert held(tick(device, 24, 2100), "beat") == round(60e6 / 52.5)
