"""The voices and kits that are made from the default General MIDI font."""

import functools

import numpy as np
import pytest

import emu
from emu.memory.catalogues.kits import keys_of, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50, MU90R
from tests.support import fonts
from tests.support.measure import band, between, difference, levels, play, spectrum

VOICES = voices_of(MU90R, "xg")


def note(slot, font=None):
    device = emu.Emulator("mu90r", font, voicing="off")
    device.send(bytes([0xB0, 91, 0, 0, slot[0], 32, slot[1], 0xC0, slot[2]]))
    struck = play(device, "90 3C 64", 0.01)
    assert device.active_elements == VOICES[slot].elements
    steps = [("", 1.5), ("80 3C 00", 0.2), ("B0 78 00 90 3C 30", 0.1), ("B0 78 00 07 40 90 3C 7F", 0.1)]
    return np.concatenate([struck, *(play(device, *step) for step in steps)])


@functools.lru_cache(4)
def basic(program):
    return note((0, 0, program))


def loudest(audio):
    return levels(audio, 0.1).max()


@pytest.mark.parametrize("program", range(128))
def test_each_variation_has_a_sound_of_its_own_near_its_basic_voices_level(program):
    heard = {"basic": basic(program)}
    for slot in (slot for slot in VOICES if slot[0] == 0 and slot[1] and slot[2] == program):
        audio = note(slot)
        assert loudest(audio) - loudest(basic(program)) == pytest.approx(0, abs=6), VOICES[slot].name
        assert not [name for name, other in heard.items() if difference(audio, other) < -30], VOICES[slot].name
        heard[VOICES[slot].name] = audio


def test_variations_are_in_tune(font):
    """On a font of sines, the strongest partial is the key's, or an octave, a fifth or a fourth from it."""
    wrong = {}
    for slot in (slot for slot in voices_of(MU50, "xg") if slot[0] == 0 and fonts.DULL_NOISE < slot[2] < 96):
        hertz, amplitudes = spectrum(between(note(slot, font), 0.1, 1), 1 << 17)
        cents = 1200 * np.log2(hertz[np.argmax(amplitudes)] / 261.63)
        if min(abs((cents - interval + 600) % 1200 - 600) for interval in (0, 500, 700)) > 20:
            wrong[VOICES[slot].name] = round(cents)
    assert not wrong


def test_every_sfx_voice_sounds():
    assert not [VOICES[slot].name for slot in VOICES if slot[0] == 64 and not -55 < loudest(note(slot)) < -20]


@pytest.mark.parametrize("mode", ["xg", "tg300b", "cm", "doc"])
def test_every_drum_key_sounds_and_ends(mode):
    device, wrong = emu.Emulator("mu90r"), []
    device.mode = mode
    device.memory["reverb.return"] = 0
    for (bank, program), kit in kits_of(MU90R, mode).items():
        device.send(bytes([0xB9, 0, bank, 0xC9, program]))
        keys = keys_of(kit, MU90R.generation)
        for key in keys:
            play(device, "B9 78 00", 0.02)
            if not -62 < 20 * np.log10(abs(play(device, f"99 {key:02X} 64", 0.6)).max() + 1e-9) < -6:
                wrong.append((kit.name, key, keys[key].name))
        device.send(bytes([0x99, *(byte for key in keys for byte in (key, 100))]) + b"\xb9\x7b\0")
        assert any(not device.render(44100).any() for _ in range(30)), kit.name
    assert not wrong


def treble(key):
    audio = np.pad(play(emu.Emulator(), f"B9 5B 00 99 {key:02X} 64", 0.15), ((6000, 0), (0, 0)))
    return band(audio, 1000, 8000) - band(audio, 30, 300)


def test_the_low_keys_follow_the_xg_map():
    """A surdo, and a bass drum where a GS kit has its metronome, which XG has on 21 and 22."""
    assert max(treble(14), treble(33)) < -20 and min(treble(21), treble(22)) > 0
