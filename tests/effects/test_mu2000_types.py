"""What the MU2000's types do, against the figures of their parameters."""

import numpy as np
import pytest

import emu
from emu.memory.catalogues.effect_types import effect_types_of
from emu.memory.models import MU90R, MU2000
from emu.midi.clock import tempo_control
from tests.effects.bench import RATE, gain_at, impulse, inserted, noise, sine, through
from tests.support.measure import band, between, difference, level, levels, pitch, play, spectrum


def later(name, **parameters):
    return inserted(name, model="mu2000", **parameters)


def echoes_ms(audio, side=0):
    return (np.flatnonzero(abs(audio[:, side]) > 0.05) * 1000 / RATE).tolist()


def test_it_adds_54_types():
    added = {
        block: len(effect_types_of(MU2000, block)) - len(effect_types_of(MU90R, block))
        for block in ("reverb", "chorus", "variation", "insertion")
    }
    assert added == {"reverb": 6, "chorus": 6, "variation": 54, "insertion": 54}


@pytest.mark.parametrize(("model", "delay_ms"), [("mu90r", 715), ("mu2000", 1480)])
def test_its_delays_are_twice_as_long(model, delay_ms):
    device = inserted("Delay L,R", model=model, p1=14800, p5=64, p10=127)
    assert echoes_ms(through(device, impulse(1.6))) == pytest.approx([delay_ms], abs=0.1)


@pytest.mark.parametrize(
    ("tempo", "note", "delay_ms"), [(120, 11, 500), (100, 10, 450), (150, 6, 133.3), (60, 17, 1000)]
)
def test_a_tempo_delay_lasts_its_note_and_is_halved_where_that_would_not_fit(tempo, note, delay_ms):
    device = later("Tempo Delay", p1=note, p2=64, p4=84, p5=54, p10=127)
    device.send(tempo_control(tempo))
    audio = through(device, impulse(1.1))
    assert echoes_ms(audio, 0) + echoes_ms(audio, 1) == pytest.approx([delay_ms - 20, delay_ms], abs=0.1)


def test_the_tempo_outlasts_a_reset_and_follows_a_jittery_midi_clock():
    device = later("Tempo Cross", p1=11, p2=11, p3=64, p4=2, p10=127)
    settings = device.dump()
    jitter = np.random.default_rng(0).integers(0, 400, 120)
    device.schedule((round(tick * RATE * 60 / 90 / 24) + int(late), 0, b"\xf8") for tick, late in enumerate(jitter))
    device.render(2 * RATE)
    resumed = emu.Emulator("mu2000")
    resumed.load_state(device.save_state())
    heard = []
    for each in (device, resumed):
        each.render(2 * RATE)
        each.send(bytes.fromhex("F0 43 10 4C 00 00 7E 00 F7") + settings)
        heard.append(through(each, impulse(0.8)))
    assert echoes_ms(heard[0]) == pytest.approx([666.7], rel=0.005) and np.array_equal(*heard)


def test_slice_opens_on_the_sixteenths_from_the_song_position():
    device = later("Slice", p1=8, p2=50, p6=0)  # eighths, open for half
    device.send(b"\xf2\x01\x00", delay=2048 + 64)
    is_open = levels(through(device, sine(1000, 1.0)), 0.0625)[1::2] > -50
    assert is_open.tolist() == [False, True] * 4


@pytest.mark.parametrize("name", ["Tempo Flanger", "Tempo Phaser"])
def test_a_tempo_lfo_repeats_with_its_note_and_a_key_restarts_it(dry, name):
    device = later(name, p1=11)
    device.send(tempo_control(100))
    audio = through(device, sine(1000, 2.0))
    assert difference(between(audio, 0.6, 1.2), between(audio, 1.2, 1.8)) < -30

    def second_note(reset):
        settings = {"variation.type": name, "variation.part": 0, "variation.parameter5": reset}
        device = dry("mu2000", settings | {"variation.parameter2": 127})
        first = device.send(b"\x90\x45\x64") or device.render(64 * 400)
        play(device, "B0 78 00", 64 * 100 / RATE)
        return difference(first[8000:], play(device, "90 45 64", 64 * 400 / RATE)[8000:])

    assert second_note(1) < -30 and second_note(0) > -15


@pytest.mark.parametrize(("name", "apart"), [("Distortion", False), ("Stereo Distortion", True)])
def test_only_the_stereo_drives_keep_the_sides_apart(name, apart):
    audio = through(later(name), np.stack([sine(220, 0.3), 0 * sine(220, 0.3)], axis=1))
    assert (level(audio[:, 1]) < level(audio[:, 0]) - 60) == apart


@pytest.mark.parametrize("name", ["Overdrive+Delay", "Comp+Distortion+Delay", "Wah+Distortion+Delay"])
def test_a_chain_echoes_the_clipped_sound(name):
    unfed = {"p4": 64, "p5": 127} if name == "Overdrive+Delay" else {"p2": 64, "p3": 127}
    audio = through(later(name, p1=3000, **unfed), np.pad(sine(220, 0.1), (0, RATE // 2)))[:, 0]
    assert difference(between(audio, 0.02, 0.1), between(audio, 0.32, 0.4)) < -40
    assert band(audio, 650, 670) > band(audio, 210, 230) - 25


def test_the_horn_gathers_speed_at_its_own_pace():
    device = later("Dual Rotor Speaker 1", p2=20, p4=88, p6=10, p9=127)
    device.memory["variation.parameter16"] = 1
    audio = through(device, sine(4000, 3))[:, 0]
    swing = 10 ** (levels(between(audio, 1), 1 / 441) / 20)
    assert np.argmax(abs(np.fft.rfft(swing - swing.mean(), 44100))) / 100 == pytest.approx(5.72, abs=0.1)


def test_the_ring_modulator_gives_sum_and_difference():
    audio = through(later("Ring Modulator", p1=98), sine(3000, 0.3))
    assert band(audio, 1990, 2010) == pytest.approx(band(audio, 3990, 4010), abs=0.5)
    assert band(audio, 2990, 3010) < band(audio, 1990, 2010) - 60


@pytest.mark.parametrize(("muted", "hertz"), [(5, 60), (6, 800), (7, 10000)])
def test_the_isolator_is_flat_but_for_a_muted_band(muted, hertz):
    flat, cut = (through(later("Isolator", **{"p6": 0} | each), impulse(0.3)) for each in ({}, {f"p{muted}": 1}))
    assert [gain_at(flat, each) for each in (60, 250, 800, 2500, 10000)] == pytest.approx([0] * 5, abs=0.3)
    assert gain_at(cut, hertz) < -30


def test_the_multiband_compressor_squeezes_only_its_types_bands():
    def rise(hertz):
        soft, loud = (through(later("Multiband Compressor", p1=1), sine(hertz, 0.4, peak)) for peak in (0.04, 0.4))
        return level(between(loud, 0.2)) - level(between(soft, 0.2))

    assert [rise(70), rise(8000)] == pytest.approx([5, 20], abs=1.5)


def test_lo_fi_folds_a_tone_about_its_sampling_frequency():
    audio = through(later("Lo-Fi", p1=9, p4=60, p5=0, p8=0), sine(3410, 0.3))
    assert pitch(audio) == pytest.approx(4410 - 3410, abs=2)


@pytest.mark.parametrize(("direction", "sign"), [(0, 1), (1, -1)])
def test_the_dynamic_filter_moves_with_the_level(direction, sign):
    def treble(scale):
        audio = between(through(later("Dynamic Filter", p8=direction, p10=127), scale * noise(0.5)), 0.25)
        return band(audio, 3000, 5000) - band(audio, 40, 80)

    assert sign * (treble(1) - treble(0.02)) > 20


@pytest.mark.parametrize(("vowel", "formant"), [(0, 750), (1, 280), (4, 480)])
def test_the_talking_modulator_has_its_vowels_first_formant(vowel, formant):
    hertz, amplitudes = spectrum(
        np.pad(through(later("Talking Modulator", p1=vowel, p3=0), impulse(0.2))[:, 0], (8820, 0))
    )
    low = hertz < 1.3 * formant
    assert hertz[np.argmax(amplitudes[low])] == pytest.approx(formant, rel=0.08)
