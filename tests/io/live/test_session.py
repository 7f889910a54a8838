import contextlib
import types

import emu
from emu.io.live.session import Session
from emu.io.live.sound_card import Health
from tests.support.live import until


def test_the_user_is_told_why_the_latency_rises():
    session, card = Session(emu.Emulator()), types.SimpleNamespace()
    card.health = Health(0.017)
    with contextlib.closing(session):
        session.use_output(card)
        for count, health in enumerate([Health(0.046, 1024), Health(0.070, 1024, underruns=1)], 1):
            card.health = health
            until(lambda count=count: len(session.notices) == count)
    assert list(session.notices) == [
        "the sound card takes 1024 frames at a time, so the latency is now 46 ms",
        "underrun 1, so the latency is now 70 ms",
        "1 underrun in all; try --latency 70",
    ]
