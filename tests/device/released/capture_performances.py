"""Writes edited performances of each model, in every form that a user can keep, and what they play.

`python -m tests.device.released.capture_performances FOLDER`, with a release installed.
"""

import json
import random
import sys
from pathlib import Path

import numpy as np

import emu

SLOTS = (0, 5, 63)
VOICES = [(0, 0, 48), (0, 40, 0), (0, 35, 25), (0, 64, 80), (64, 0, 34), (0, 20, 38)]
EFFECTS = {"reverb_type": "Room 2", "chorus_type": "Flanger 1", "variation_type": "Rotary Speaker"}
LEFT_ALONE = ("switch", "limit", "bank_select", "program_number", "type", "parameter", "rcv_", "connection", "_part")
HEARD = ("system.", "reverb.", "chorus.", "variation.", "insertion", "multi_eq.", *(f"part{n}." for n in range(1, 5)))


def edited(model):
    """In Performance mode, with the current performance and three stored ones edited in nearly every field."""
    device, chance = emu.Emulator(model), random.Random(model)
    rows = [each for each in emu.address_map(model) if each.name in device.memory and each.model_id != 0x4C]
    device.mode = "performance"
    for owner in ("performance", *(f"internal{slot + 1}" for slot in SLOTS)):
        device.memory[f"{owner}.name"] = f"Mine {owner[-2:]}"
        for name, effect in EFFECTS.items():
            device.memory[f"{owner}.{name}"] = effect
        for row in rows:
            is_number = isinstance(row.default, int) and row.writable
            if row.name.startswith(f"{owner}.") and is_number and not any(word in row.name for word in LEFT_ALONE):
                device.memory[row.name] = min(max(row.default + chance.randint(-9, 9), row.low), row.high)
        for part in range(1, 5):
            page, (msb, lsb, program) = f"{owner}.part{part}", chance.choice(VOICES)
            chosen = {"switch": int(part != 3), "bank_select_msb": msb, "bank_select_lsb": lsb}
            for name, value in (chosen | {"program_number": program, "note_limit_low": 12 * part}).items():
                device.memory[f"{page}.{name}"] = value
    device.memory["native.lcd_contrast"] = 5
    return device


def playing(device):
    """The XG settings that the performance in use gives, its voices, and the level in dB of each part of a chord."""
    settings = {name: device.memory[name] for name in device.memory if name.startswith(HEARD)}
    device.send(bytes([0xB0, 120, 0, 0x90, 60, 100, 67, 90]))
    stems = device.render_stems(22016)
    powers = [np.square(stems[f"part{part}"], dtype=float).mean() for part in range(1, 5)]
    levels = np.round(10 * np.log10(np.add(powers, 1e-9)), 2).tolist()
    return {"settings": settings, "voices": [part.voice_name for part in device.parts[:4]], "levels": levels}


def outcome(device):
    """Of the current performance, and of each stored one once it is recalled."""
    played = {"current": playing(device)}
    for slot in SLOTS:
        device.send(bytes([0xC0, slot]))
        played[f"internal{slot + 1}"] = playing(device) | {"name": device.memory["performance.name"]}
    return played


if __name__ == "__main__":
    from emu.io.live.battery import Battery

    for name in ("mu50", "mu80", "mu90r", "mu2000"):
        unit, stem = edited(name), f"{sys.argv[1]}/{name}"
        Path(f"{stem}.state").write_bytes(unit.save_state())
        Path(f"{stem}.syx").write_bytes(unit.dump(native=True))
        Battery(f"{stem}.battery", unit).save(unit)
        Path(f"{stem}.json").write_text(json.dumps(outcome(unit)) + "\n")
