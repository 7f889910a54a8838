"""The synth voices and drums that voicing plays in place of a font's, and the treble that it adds to cymbals."""

import numpy as np
import pytest

import emu
from emu.memory.catalogues.kits import all_kits, keys_of
from emu.memory.catalogues.voices import all_voices
from emu.memory.models import LARGEST
from emu.waves.cycles import HARMONICS, cycle
from emu.waves.recipes import own_recipes
from emu.waves.tone import doubled
from tests.support.measure import RATE, band, between, cents, level, pitch, play, spectrum

SAW_2, SQR_BASS, DANCE_KIT = "B0 20 06 C0 51", "B0 20 41 C0 26", "C9 1B"


def heard(message, seconds=0.5, font=None, voicing="auto"):
    device = emu.Emulator("mu90r", font, voicing=voicing)
    device.memory["reverb.return"] = 0
    return play(device, message, seconds)


def test_every_row_names_a_sound():
    keys = {key.name for kit in all_kits() for key in keys_of(kit, LARGEST.generation).values()}
    assert own_recipes("drums").keys() <= keys and own_recipes("voices").keys() <= {each.name for each in all_voices()}


@pytest.mark.parametrize("message", ["C0 26 90 28 64", "C0 59 90 3C 64", "C9 19 99 24 64"])
def test_every_voiced_font_gives_the_same_and_any_other_keeps_its_own(font, message):
    ours, fonts_own = heard(message), heard(message, font=font, voicing="off")
    assert np.array_equal(heard(message, font=font, voicing="on"), ours)
    assert np.array_equal(heard(message, font=font), fonts_own) and not np.array_equal(fonts_own, ours)
    assert not np.array_equal(heard(message, voicing="off"), ours)


@pytest.mark.parametrize("name", HARMONICS)
def test_a_cycle_fits_in_its_frames(name):
    assert all(0.2 < abs(cycle(name, count)).max() < 1 for count in (2, 9, 400))


@pytest.mark.parametrize("key", [33, 69, 96, 107])
def test_a_saw_is_in_tune_and_has_next_to_nothing_between_its_harmonics(key):
    audio, wanted = between(heard(f"{SAW_2} B0 4A 7F 90 {key:02X} 64", 1), 0.3), 440 * 2 ** ((key - 69) / 12)
    hertz, amplitudes = spectrum(audio)
    is_stray = abs(hertz - wanted * np.round(hertz / wanted)) > 20
    assert cents(audio, wanted) == pytest.approx(0, abs=1) and amplitudes[is_stray].max() < amplitudes.max() / 100


def test_brightness_opens_a_synth_bass_to_8_khz():
    """An unfiltered square wave's spectrum lies 40 dB lower in that octave than about its fundamental."""

    def treble(brightness):
        audio = between(heard(f"{SQR_BASS} B0 4A {brightness:02X} 90 24 7F", 0.1), 0.01)
        return band(audio, 4000, 8000) - band(audio, 40, 130)

    assert treble(127) > -46 and treble(64) < treble(127) - 15


def test_the_dance_kits_kick_falls_in_pitch_for_a_fifth_of_a_second():
    """A PLG100-XG's is at about 140 Hz after 30 ms and 60 Hz after 120, and is 25 dB down by 250."""
    audio = heard(f"{DANCE_KIT} 99 23 64")
    early, late = between(audio, 0.015, 0.045), between(audio, 0.09, 0.15)
    assert (pitch(early), pitch(late)) == pytest.approx((140, 60), rel=0.2)
    assert level(late) > level(early) - 10 and level(between(audio, 0.25, 0.3)) < level(early) - 25


@pytest.mark.parametrize("key", [49, 51, 57])
def test_the_default_fonts_cymbals_reach_the_top_octave(key):
    def top(voicing):
        audio = heard(f"99 {key:02X} 64", voicing=voicing)
        return band(audio, 11000, 16000) - band(audio, 4000, 8000)

    assert top("auto") > max(-15, top("off") + 6)


def test_added_treble_comes_and_goes_with_the_old():
    noise = np.fft.rfft(np.random.default_rng(0).standard_normal(RATE // 2))
    burst = np.fft.irfft(noise * (np.arange(len(noise)) < 4000)) * np.pad(np.hanning(RATE // 6), RATE // 6)
    result = np.stack([doubled(burst)] * 2, axis=1)
    assert band(result, 4500, 7500) > band(result, 500, 3500) - 6
    assert level(between(result, 0, 0.3)) < level(result) - 40 > level(between(result, 0.7))
