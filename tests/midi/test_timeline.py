"""Messages that wait for their time."""

import emu
from tests.support.probe import skip
from tests.support.songs import send


def volume(frame, value):
    return frame, 0, bytes([0xB0, 7, value])


def test_they_wait_in_order_of_time_and_then_of_sending():
    timeline = emu.Emulator()._core.timeline
    timeline.add(volume(200, 3))
    timeline.add_all([volume(300, 1), volume(100, 9), volume(200, 2)])
    timeline.add(volume(200, 1))
    order = [volume(100, 9), volume(200, 3), volume(200, 2), volume(200, 1), volume(300, 1)]
    assert timeline.waiting == order and timeline.next_data == order[0][2]
    assert timeline.upcoming(200, 9) == order[:4] and timeline.upcoming(200, 2) == order[:2]
    timeline.drop(200)
    timeline.add(volume(250, 5))
    assert timeline.waiting == [volume(250, 5), volume(300, 1)]


def test_each_acts_when_it_is_due_and_the_blocks_to_the_next_are_counted():
    device = emu.Emulator()
    timeline = device._core.timeline
    timeline.add_all([volume(0, 1), volume(1, 2), volume(130, 3)])
    assert (timeline.deliver(0), device.memory["part1.volume"]) == (1, 1)
    assert (timeline.deliver(1), device.memory["part1.volume"]) == (3, 2)
    assert timeline.waiting == [volume(130, 3)]


def test_active_sensing_falls_due_after_300_ms():
    device = send(skip(emu.Emulator(), 64), "FE")
    assert device._core.timeline.deliver(64) == 207  # 13,230 frames
