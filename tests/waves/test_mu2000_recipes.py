"""The voices and kits that the MU2000 adds, made from the default font."""

import hashlib

import numpy as np

import emu
from emu.memory.catalogues.kits import keys_of, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU90R, MU2000
from tests.support.measure import levels, play


def test_every_voice_has_a_sound_of_its_own():
    device, heard, wrong = emu.Emulator("mu2000", voicing="off"), {}, {}
    for slot in sorted(voices_of(MU2000, "xg").keys() - voices_of(MU90R, "xg").keys()):
        voice = voices_of(MU2000, "xg")[slot]
        play(device, "B0 78 00", 0.02)
        audio = play(device, f"B0 5B 00 00 {slot[0]:02X} 20 {slot[1]:02X} C0 {slot[2]:02X} 90 3C 64", 0.6)
        twin = heard.setdefault((slot[0] or slot[2], hashlib.sha256(audio).digest()), voice)
        if twin is not voice or not -58 < levels(audio, 0.05).max() < -15:
            wrong[voice.name] = twin.name, round(levels(audio, 0.05).max())
    assert not wrong


def test_every_drum_key_sounds_and_ends():
    device, wrong = emu.Emulator("mu2000"), []
    device.memory["reverb.return"] = 0
    for slot in sorted(kits_of(MU2000, "xg").keys() - kits_of(MU90R, "xg").keys()):
        kit = kits_of(MU2000, "xg")[slot]
        device.send(bytes([0xB9, 0, kit.msb, 0xC9, kit.program]))
        keys = keys_of(kit, MU2000.generation)
        for note in (note for note, key in keys.items() if key.since == MU2000.generation):
            play(device, "B9 78 00", 0.02)
            if not -62 < 20 * np.log10(abs(play(device, f"99 {note:02X} 64", 0.4)).max() + 1e-9) < -6:
                wrong.append((kit.name, note, keys[note].name))
        device.send(bytes([0x99, *(byte for key in keys for byte in (key, 100))]) + b"\xb9\x7b\0")
        assert any(not device.render(44100).any() for _ in range(30)), kit.name
    assert not wrong
