"""How a song is played: its start mode, ports, span and tail."""

import numpy as np
import pytest

import emu
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.rack import Rack
from emu.song.song import load_song
from tests.support.measure import between, cents, level
from tests.support.songs import GS_RESET, NOTE, XG_ON, exclusive, gs, meta, smf

DRY = "00 B0 5B 00 "


@pytest.mark.parametrize(
    ("events", "chosen", "mode", "part10"),
    [
        ("00 B9 00 00 00 C9 00", "auto", "xg", "StandKit"),  # GM, where Bank Select is not received
        ("00 B9 00 7E 00 C9 00", "auto", "xg", "SFX Kit1"),
        ("00 B9 00 00 00 C9 00", "xg", "xg", "GrandPno"),
        (exclusive(gs("40 00 04 7F")), "auto", "tg300b", "StandKit"),
        (exclusive(GS_RESET), "auto", "tg300b", "StandKit"),
        (exclusive(GS_RESET), "xg", "xg", "StandKit"),
        (exclusive(GS_RESET) + exclusive(XG_ON), "auto", "xg", "StandKit"),
        (exclusive(XG_ON), "cm", "cm", "C/M Kit"),
    ],
)
def test_start_mode(events, chosen, mode, part10):
    rack = Rack(Plan(load_song(smf(events)), Options("mu50", mode=chosen)))
    rack.render(64)
    assert (rack.devices[0].mode, rack.devices[0].parts[9].voice_name) == (mode, part10)


@pytest.mark.parametrize("port_b", [meta(0x21, b"\1"), meta(0x7F, b"\x43\0\1\1"), meta(0x21, b"\5")])
def test_ports_are_never_merged(font, model, port_b):
    song = smf(DRY + NOTE, f"{port_b} {DRY} 00 E0 00 00 60 90 45 64 60 80 45 00")
    audio = emu.render_file(song, model, font)
    assert [cents(between(audio, at, at + 0.3)) for at in (0.1, 0.65)] == pytest.approx([0, -200], abs=1)


def test_the_tail(font):
    held = smf("00 B0 5B 7F 00 40 7F 00 90 45 7F 60 90 48 7F")
    audio = emu.render_file(held, soundfont=font)
    assert 1.5 < len(audio) / 44100 < 4 and level(between(audio, 0.7, 0.9)) > -50 > level(audio[-2048:]) + 30
    assert len(emu.render_file(held, tail=0.25)) == 33075
    endless = smf(exclusive("F0 43 10 4C 02 01 02 45 F7") + NOTE)
    faded, whole = emu.render_file(endless), emu.render_file(endless, tail=10)
    assert len(faded) / 44100 == pytest.approx(10.5, abs=0.05)
    assert level(between(faded, 9.95, 10.05)) - level(between(whole, 9.95, 10.05)) == pytest.approx(-6, abs=1)


def test_a_span_is_that_part_of_the_whole():
    song = smf(f"00 C0 30 {NOTE * 6}")
    assert np.array_equal(emu.render_file(song, start=1.01, end=2), between(emu.render_file(song), 1.01, 2))


def test_starting_late_applies_earlier_settings_and_held_keys(font):
    song = smf(f"{DRY} 00 E0 00 00 00 90 45 64 81 9C 00 80 45 00")
    audio = emu.render_file(song, soundfont=font, start=100, end=101)
    assert cents(audio) == pytest.approx(-200, abs=1) and level(audio) > -40


def test_a_song_stands_still_while_its_device_is_rendered_alone():
    rack = Rack(Plan(load_song(smf("60 B0 07 11 60 07 22")), Options()))
    rack.render(emu.SAMPLE_RATE * 3 // 4)
    rack.devices[0].render(emu.SAMPLE_RATE)
    assert rack.devices[0].memory["part1.volume"] == 0x11
    rack.render(emu.SAMPLE_RATE // 2)
    assert rack.devices[0].memory["part1.volume"] == 0x22
