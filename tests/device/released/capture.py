"""Writes a busy state of each model, and what it goes on to do: `python capture.py FOLDER`, with a release installed.

The song is random but seeded: every part plays, on variation voices and edited kits, through every effect block.
"""

import hashlib
import json
import random
import sys
from pathlib import Path

import numpy as np

import emu

VOICES = [(0, 0, 0), (0, 40, 0), (0, 35, 25), (0, 0, 33), (0, 3, 48), (0, 64, 80), (0, 20, 38), (0, 32, 16)]
VOICES += [(0, 0, 61), (127, 0, 16), (64, 0, 34), (0, 65, 98), (0, 64, 89), (127, 0, 25), (0, 0, 30), (126, 0, 0)]
EFFECTS = {"chorus": "Celeste 1", "variation": "Delay L,C,R", "insertion1": "Overdrive", "insertion2": "Auto Wah"}
INSERTED_IN = {"variation": 2, "insertion1": 14, "insertion2": 23}


def busy(model):
    device, chance = emu.Emulator(model), random.Random(model)
    for block, name in EFFECTS.items():
        if f"{block}.type" in device.memory:
            device.memory[f"{block}.type"] = name
            if block in INSERTED_IN:
                device.memory[f"{block}.part"] = INSERTED_IN[block]
    for part in range(len(device.parts)):
        (port, channel), (msb, lsb, program) = divmod(part, 16), VOICES[part % 16]
        setup = [0xB0 | channel, 0, msb, 32, lsb, 10, chance.randrange(128), 93, 30, 74, chance.randrange(50, 80)]
        setup += [0xC0 | channel, program, 0xB0 | channel, 99, 0x18, 98, 38, 6, 66]
        device.send(bytes(setup), port=port)
        for _ in range(6):
            key, start = chance.randrange(36, 72), chance.randrange(44100)
            device.send(bytes([0x90 | channel, key, chance.randrange(60, 120)]), start, port)
            device.send(bytes([0x80 | channel, key, 0]), start + chance.randrange(2000, 14000), port)
    if model != "mu50":
        device.memory["multi_eq.gain2"], device.memory["ad1.volume"] = 70, 100
    device.render(16000, None if model == "mu50" else 0.02 * np.sin(np.arange(16000) / 9))
    return device


def outcome(device):
    """What a device holds, and the level in dB of each stem in each tenth of the next 0.6 s."""
    held = {"voices": [part.voice_name for part in device.parts], "elements": device.active_elements}
    stored = ("performance", "internal", "received")  # whose layout has changed: see capture_performances.py
    settings = sorted(each for each in device.memory.items() if not each[0].startswith(stored))
    held["settings"] = hashlib.sha256(repr(settings).encode()).hexdigest()
    stems = device.render_stems(26460)
    powers = {name: np.square(audio, dtype=float).reshape(6, -1).mean(axis=1) for name, audio in stems.items()}
    return held | {"levels": {name: np.round(10 * np.log10(each + 1e-9), 2).tolist() for name, each in powers.items()}}


if __name__ == "__main__":
    for name in sys.argv[2:] or ("mu50", "mu80", "mu90r"):
        played = busy(name)
        Path(sys.argv[1], f"{name}.state").write_bytes(played.save_state())
        Path(sys.argv[1], f"{name}.json").write_text(json.dumps(outcome(played)) + "\n")
