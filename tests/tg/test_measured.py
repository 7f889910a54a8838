"""Laws that others measured on an MU2000 or its firmware, and those that recordings of the MU80 show."""

import numpy as np
import pytest

import emu
from tests.support.fonts import NOISE, build, looped, timecents
from tests.support.measure import band, between, cents, cents_curve, level, levels, play

A440 = "90 45 64"


def steady(device, text=""):
    return between(play(device, f"{text} {A440}", 0.3), 0.1)


@pytest.mark.parametrize(("pan", "left", "right"), [(8, 3.6, -18.5), (16, 3.6, -11.6), (32, 2.8, -5.5), (56, 1, -0.9)])
def test_pan(dry, pan, left, right):
    audio, centre = steady(dry(), f"B0 0A {pan:02X}"), level(steady(dry()))
    assert [level(side) - centre for side in audio.T] == pytest.approx([left, right], abs=0.8)


@pytest.mark.parametrize(
    ("name", "values", "decibels"),
    [
        ("part1.volume", (8, 127), -45.9),
        ("system.master_volume", (88, 127), -5.9),
        ("part1.velocity_sense_depth", (32, 96), -15.1),
    ],
)
def test_levels(dry, name, values, decibels):
    low, high = (level(steady(dry(settings={name: value}))) for value in values)
    assert low - high == pytest.approx(decibels, abs=1.2)


@pytest.mark.parametrize(("value", "decibels"), [(52, -2.4), (76, 2.4)])
def test_part_eq_gain(dry, value, decibels):
    flat, changed = (level(play(dry("mu90r", {"part1.eq_bass_gain": each}), "90 09 64", 1)) for each in (64, value))
    assert changed - flat == pytest.approx(decibels, abs=0.3)


def test_vibrato_starts_at_the_centre_and_rises_every_time(dry):
    device = dry(settings={"part1.vibrato_depth": 96})
    for _ in range(2):
        curve = cents_curve(play(device, A440, 0.07))
        play(device, "80 45 00", 0.33)
        assert abs(curve[0]) < 20 and np.argmax(curve) / 44100 == pytest.approx(0.25 / 5.32, abs=0.005)


def test_the_mu80s_resonance_goes_half_as_far(dry):
    def peak(model, value):
        audio = play(dry(model), f"C0 {NOISE:02X} B0 4A 20 47 {value:02X} {A440}", 1)
        return band(audio, 1700, 2000) - band(audio, 100, 400)

    assert peak("mu80", 126) == pytest.approx(peak("mu50", 95), abs=0.1) and peak("mu50", 126) > peak("mu80", 126) + 4


def test_part_eq_leaves_drums_alone(dry):
    flat, part, key = (
        level(play(dry("mu90r", settings), "99 26 64", 0.2))
        for settings in ({}, {"part10.eq_treble_gain": 127}, {"drum1.38.eq_treble_gain": 127})
    )
    assert flat == part < key - 0.1


def device_with(tmp_path, **generators):
    path = tmp_path / "font.sf2"
    path.write_bytes(build({(0, 0): [looped(**generators)]}))
    device = emu.Emulator(soundfont=path, voicing="off")
    device.memory["part1.reverb_send"] = 0
    return device


@pytest.mark.parametrize(("value", "seconds"), [(32, 0.045), (48, 0.085), (63, 0.165), (64, 0.665), (80, 0.665)])
def test_vibrato_delay_is_a_ceiling_below_64_and_a_floor_above(tmp_path, value, seconds):
    device = device_with(tmp_path, vib_lfo_to_pitch=200, vib_lfo_delay=timecents(0.665))
    device.memory["part1.vibrato_delay"] = value
    curve = cents_curve(play(device, A440, 0.8))
    assert (np.argmax(abs(curve[882:]) > 20) + 882) / 44100 == pytest.approx(seconds, abs=0.01)


@pytest.mark.parametrize(
    ("name", "value", "envelope", "start", "end"),
    [
        ("attack", 81, {"mod_attack": timecents(0.02)}, 0.04, 0.55),  # 0.5 s, where its own would be over
        ("decay", 32, {"mod_decay": timecents(2), "mod_sustain": 1000}, 0.55, 0.02),
    ],
)
def test_the_parts_times_move_a_zones_pitch_envelope(tmp_path, name, value, envelope, start, end):
    device = device_with(tmp_path, mod_env_to_pitch=600, **envelope)
    device.memory[f"part1.eg_{name}_time"] = value
    curve = cents_curve(play(device, A440, 0.7))
    assert curve[round(start * 44100)] < 350 and curve[round(end * 44100)] > 550


def test_release_time_holds_a_zones_pitch_envelope(tmp_path):
    device = device_with(tmp_path, mod_env_to_pitch=600, mod_release=timecents(0.05))
    play(device, f"B0 48 7F {A440}", 0.1)
    assert cents(between(play(device, "80 45 00", 0.5), 0.3)) > 550


def test_a_resonant_filter_opens_only_as_far_as_the_chips(dry):
    audio = play(dry(), f"C0 {NOISE:02X} B0 4A 7F 47 7F {A440}", 1)
    assert band(audio, 7000, 7700) > band(audio, 100, 400) + 15 > band(audio, 15000, 16000) + 20


def test_a_drums_edits_go_as_far_as_the_firmwares(dry):
    """On its snare, a cutoff of 20 is at 940 Hz, and an attack of 20 takes 19 ms."""
    plain = play(dry(), "99 26 64", 0.3)
    dull, slow = (
        play(dry(settings={f"drum1.38.{name}": 20}), "99 26 64", 0.3) for name in ("filter_cutoff", "eg_attack_rate")
    )
    assert band(dull, 4300, 4500) - band(plain, 4300, 4500) == pytest.approx(40 * np.log10(940 / 4400), abs=3)
    rise = levels(slow, 0.002) - levels(plain, 0.002)
    assert 2 * np.argmax(rise > -0.5) == pytest.approx(19, abs=4)
