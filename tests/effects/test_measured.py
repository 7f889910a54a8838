"""Figures that others measured on an MU2000 or its firmware. docs/fidelity.md credits them."""

import numpy as np
import pytest

import emu
from tests.effects.bench import RATE, gain_at, impulse, inserted, reverb_time, sine, through
from tests.support.measure import analytic, between, level, play, spectrum


def piano_through(name):
    """Middle C for half a second: its first 0.3 s, and a tenth of a second from 0.4 s after its release, in dB."""
    device = emu.Emulator("mu90r")
    device.memory["part1.reverb_send"], device.memory["insertion1.type"], device.memory["insertion1.part"] = 0, name, 0
    audio = np.concatenate([play(device, "90 3C 64", 0.5), play(device, "80 3C 00", 0.5)])
    return level(between(audio, 0, 0.3)), level(between(audio, 0.9))


@pytest.mark.parametrize(
    ("name", "decibels"), [("Delay L,C,R", -18.3), ("Delay L,R", -22.5), ("Echo", -32.1), ("Cross Delay", -22.2)]
)
def test_an_inserted_delays_echoes(name, decibels):
    """Echo's repeats overlap, and add in a phase that depends on the piano's tuning."""
    (thru, _), (note, echo) = piano_through("Thru"), piano_through(name)
    assert note - thru == pytest.approx(0, abs=1) and echo - thru == pytest.approx(
        decibels, abs=5.5 if name == "Echo" else 3
    )


@pytest.mark.parametrize(
    ("name", "decibels"),
    [("Overdrive", -7.1), ("Rotary Speaker", 4.9), ("Auto Pan", -3.3), ("Ambience", -3.0), ("Phaser 1", -2.4)],
)
def test_an_inserted_effects_level(name, decibels):
    assert piano_through(name)[0] - piano_through("Thru")[0] == pytest.approx(decibels, abs=2.5)


@pytest.mark.parametrize(("value", "dry", "wet"), [(1, 1, 0), (32, 1, 0.242), (64, 1, 1), (96, 0.242, 1), (127, 0, 1)])
def test_a_delays_dry_wet_is_squared_and_both_are_whole_at_64(value, dry, wet):
    def gains(value):
        return through(inserted("Delay L,R", p1=1000, p5=64, p10=value), impulse(0.2))[[0, 4410], 0] / 0.5

    assert gains(value) / (1, gains(127)[1]) == pytest.approx([dry, wet], abs=0.002)


def test_any_other_dry_wet_keeps_the_power():
    def gains(value):
        return through(inserted("Ambience", p1=100, p10=value), impulse(0.1))[[0, 441], 0] / 0.5

    assert 20 * np.log10(gains(32) / (1, gains(127)[1])) == pytest.approx([-0.7, -8.5], abs=0.05)


@pytest.mark.parametrize(("damp", "share"), [(10, 1), (4, 12 / 18), (1, 0.5)])
def test_feedback_and_high_damp(damp, share):
    audio = through(inserted("Echo", p1=1000, p2=1, p5=damp, p8=0, p10=127), impulse(0.3))[:, 0]
    assert audio[8820:8823] / audio[4410] == pytest.approx(-0.961 * np.array([share, 1 - share, 0]), abs=0.001)


def test_delay_l_r_shares_its_feedback_between_two_taps():
    audio = through(inserted("Delay L,R", p1=100, p3=1000, p4=1500, p5=127, p10=127), impulse(0.2))[:, 0]
    assert audio[[4851, 7056]] / audio[441] == pytest.approx([0.48, 0.48], abs=0.002)


def test_the_cross_delay_takes_both_inputs_on_the_side_selected():
    left, right = (through(inserted("Cross Delay", p4=0, p10=127), np.outer(impulse(0.2), x)) for x in np.eye(2))
    assert np.array_equal(left, right) and level(left[:, 1]) > level(left[:, 0]) + 100


@pytest.mark.parametrize(
    ("name", "settings", "milliseconds"),
    [
        ("Chorus 1", {"p2": 54, "p3": 64}, 9.9),
        ("Flanger 1", {"p2": 127, "p3": 64}, 11.6),
        ("Tremolo", {"p2": 0, "p3": 127}, 2.9),
    ],
)
def test_how_far_a_tap_sweeps(name, settings, milliseconds):
    """A steady tone's phase follows the delay, which shows too that each side has just one tap."""
    audio = through(inserted(name, p1=24, p10=127, **settings), sine(500, 1.5))
    for side in audio.T:
        wave = between(analytic(side) * np.exp(-2j * np.pi * 500 * np.arange(len(side)) / RATE), 0.2, 1.3)
        assert np.ptp(np.unwrap(np.angle(wave))) / np.pi == pytest.approx(milliseconds, rel=0.02)


def test_a_chorus_feeds_back_less_than_a_flanger():
    def ratio(name):
        audio = through(inserted(name, p2=0, p3=127, p4=50, p10=127), impulse(0.1))[:, 0]
        return audio[330:550].sum() / audio[110:330].sum()

    assert (ratio("Chorus 1"), ratio("Flanger 1")) == pytest.approx((0.723, 0.961), abs=0.002)


def test_an_inserted_parts_volume_follows_its_effect(dry):
    loud, soft = (
        play(dry(settings={"variation.type": "Overdrive", "variation.part": 0}), f"B0 0B {value} 90 45 64", 0.2)
        for value in ("7F", "3F")
    )
    assert soft == pytest.approx(loud / 4, abs=1e-6) and level(loud) > -50


@pytest.mark.parametrize(("name", "third"), [("Distortion", -12), ("Overdrive", -10), ("Amp Simulator", -11)])
def test_a_drive_makes_only_odd_harmonics(name, third):
    hertz, amplitudes = spectrum(between(through(inserted(name), sine(220)), 0.3))
    harmonics = 20 * np.log10([amplitudes[abs(hertz - 220 * n) < 10].max() / amplitudes.max() for n in (2, 3, 4)])
    assert max(harmonics[0], harmonics[2]) < -86 and harmonics[1] == pytest.approx(third, abs=3)


@pytest.mark.parametrize(
    ("name", "parameter"), [("Overdrive", "p5"), ("Amp Simulator", "p4"), ("V Distortion Soft", "p5")]
)
def test_a_drives_output_level_is_linear(name, parameter):
    half, whole = (level(through(inserted(name, model="mu2000", **{parameter: n}), sine(220))) for n in (50, 100))
    assert whole - half == pytest.approx(6, abs=0.1)


@pytest.mark.parametrize("name", ["V Distortion Hard", "V Distortion Soft"])
@pytest.mark.parametrize("program", [27, 33], ids=["guitar", "bass"])
def test_v_distortion_leaves_a_part_in_the_mix(name, program):
    """Three recordings have such a part about as loud as it would be with no effect."""

    def through_type(name):
        device = emu.Emulator("mu2000")
        device.memory["insertion1.type"], device.memory["insertion1.part"] = name, 0
        return level(play(device, f"C0 {program:02X} 90 28 64 2F 64", 0.5))

    assert through_type(name) - through_type("Thru") == pytest.approx(0, abs=7)  # it goes by the voiced level


def driven(peak, **parameters):
    """The gain of a drive with flat tone controls, in dB."""
    audio = through(inserted("Distortion", p3=64, p4=60, p8=64, **parameters), sine(500, 0.8, peak))
    return level(between(audio, 0.6)) - level(sine(500, 0.2, peak))


def test_drive_is_made_up_for_as_far_as_10_and_edge_leaves_a_small_signal_alone():
    least, *others = (driven(0.002, p1=drive, p11=edge) for drive, edge in [(0, 127), (0, 0), (10, 60), (20, 127)])
    assert np.subtract(others, least) == pytest.approx([0, 0, 40 * np.log10(2.809 / 1.576)], abs=0.1)


def test_an_inserted_drive_has_a_gate():
    assert driven(0.0005) < driven(0.002) - 40


def wah_peak(name, **parameters):
    response = through(inserted(name, p7=64, **parameters), impulse(0.5) * 1e-3) * 1e3
    hertz = np.fft.rfftfreq(1 << 17, 1 / RATE)[abs(np.fft.rfft(response[:, 0], 1 << 17)).argmax()]
    return hertz, gain_at(response, hertz)


@pytest.mark.parametrize(("value", "hertz"), [(0, 52.7), (32, 268.5), (64, 1096.6), (96, 3209.8), (124, 6977)])
def test_a_wahs_cutoff(value, hertz):
    assert wah_peak("Auto Wah", p2=0, p3=value, p4=60)[0] == pytest.approx(hertz, rel=0.02)
    assert wah_peak("Touch Wah", p1=0, p2=value, p3=60)[0] == pytest.approx(hertz, rel=0.02)


@pytest.mark.parametrize(("resonance", "decibels"), [(10, 6.5), (20, 12.5)])
def test_a_wahs_peak_gain(resonance, decibels):
    assert wah_peak("Auto Wah", p2=0, p3=64, p4=resonance)[1] == pytest.approx(decibels, abs=0.3)


@pytest.mark.parametrize(("hertz", "is_swept"), [(220, False), (280, True), (1900, True), (2400, False)])
def test_auto_wah_sweeps_only_upward(hertz, is_swept):
    """From 32, at a depth of 64, it goes from 268 Hz to value 80, which is 1,950 Hz."""
    audio = through(inserted("Auto Wah", p1=12, p2=64, p3=32, p4=40, p7=64), sine(hertz, 2.5, 0.01))
    most = 20 * np.log10(abs(analytic(audio))[4410:-4410].max() / 0.01)
    assert (most > 18.5 - 1.5) == is_swept


def test_hall_1_dies_sooner_than_its_2_1_seconds():
    assert 1.66 < reverb_time(through(inserted("Hall 1", p10=127), impulse(3))) < 1.92


def test_choosing_a_chorus_type_restarts_its_lfo():
    def after(seconds):
        device = inserted("Flanger 1")
        through(device, sine(441, seconds))
        device.memory["variation.type"] = "Chorus 1"
        return between(through(device, sine(441)), 0.5)

    assert level(after(64 * 100 / RATE) - after(64 * 700 / RATE)) < -70
