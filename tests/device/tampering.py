"""Saved states of busy devices, and edits to them with a fresh checksum.

`make fuzz` runs this file with the kernels' bounds checks on. The property tests run a little of it without them.
"""

import argparse
import collections
import copy
import random
import time

import numpy as np

import emu
from emu.device.state import container
from emu.effects import state as effects
from emu.kernel.records import bounds_of, leaves
from emu.memory.catalogues.effect_types import BLOCKS, block_of, effect_types_of
from emu.memory.models import MODELS, MODES, find_model
from emu.tg import state as tg

FIELDS = dict([*leaves(np.zeros(0, tg.STATE), "tg."), *leaves(np.zeros(0, effects.STATE), "dsp.")])
WILD_NUMBERS = [-1, 0, 1, 2, 63, 64, 127, 128, 255, 1000, 2**15, 2**31 - 1, -(2**31), 2**63, 10**30]
WILD_FLOATS = [0.5, -1e30, 1e30, float("inf"), float("nan")]
WILD_JSON = [
    *WILD_NUMBERS,
    *WILD_FLOATS,
    None,
    True,
    "",
    "ff",
    "7f" * 128,
    "eq",
    "store",
    "\x1b[2J",
    [],
    [[]],
    {},
    {"": 0},
]


def busy_device(chance, model, soundfont=None):
    """Notes in flight through every effect block, with parameters at their extremes, and messages half way in."""
    device = emu.Emulator(model, soundfont, timing=chance.choice(["instant", "instant", "hardware"]))
    device.mode = chance.choice([*MODES, "xg", "xg"])
    memory = device.memory
    for page in (*BLOCKS[:3], *(f"insertion{n + 1}" for n in range(find_model(model).insertions))):
        memory[f"{page}.type"] = chance.choice(list(effect_types_of(find_model(model), block_of(page))))
        for number in chance.sample(range(1, 17), 8):
            name = f"{page}.wide_parameter{number}"
            name = name if name in memory else f"{page}.parameter{number}"
            memory[name] = chance.choice([0, 127, chance.randrange(128)])
        if f"{page}.part" in memory:
            memory[f"{page}.part"] = chance.randrange(2)
    memory["part1.chorus_send"] = 127
    for _ in range(40):
        address = chance.choice([(8, 0), (8, 1), (8, 9), (0x30, 38), (0, 0), (2, 0x40)])
        low = chance.randrange(0x4F, 0x78) if chance.random() < 0.5 else chance.randrange(0x0C, 0x29)
        device.send(
            emu.sysex.parameter_change(
                (*address, low if address[0] == 8 else low % 21), chance.choice([0, 76, 88, 127])
            )
        )
    device.render(16384 * bool(device._core.timeline.cables))
    for _ in range(12):
        channel, key = chance.choice([0, 1, 9]), chance.choice([38, 49, chance.randrange(128)])
        controller = [0xB0 | channel, chance.choice([1, 16, 64, 65, 66, 67, 84]), chance.randrange(128)]
        device.send(bytes([*controller, 0x90 | channel, key, 127]), chance.randrange(1500))
        device.send(bytes([0x80 | channel, key, 0]), chance.randrange(4000))
    device.render(chance.randrange(1500, 2500))
    device.send(bytes.fromhex("FE FA F8 90 40 40 F0 43 30 4C 08 00 0B F7 B0 03 00 F0 43 10"))
    device.press(chance.choice(["edit", "effect", "part+", "mute"]))
    return device


def with_edited_fields(chance, fields):
    """One value anywhere in the JSON is replaced or removed, or one byte of the RAM is changed."""
    fields = holder = copy.deepcopy(fields)
    if chance.random() < 0.3:
        name = chance.choice(
            [name for name in fields["memory"] if name[:5] in ("4C 00", "4C 02", "4C 03", "4C 08") or "1." in name]
        )
        data = bytearray.fromhex(fields["memory"][name])
        data[chance.randrange(len(data))] = chance.choice([0, 1, 100, 126, 127, 128, 255])
        fields["memory"][name] = data.hex()
        return fields
    while True:
        key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (holder[key] and isinstance(holder[key], dict | list) and chance.random() < 0.85):
            break
        holder = holder[key]
    if chance.random() < 0.1:
        del holder[key]
    else:
        holder[key] = chance.choice(WILD_JSON)
    return fields


def with_edited_arrays(chance, arrays):
    """Either one field gets a wild value, or many go to their bounds together, which is harder on the kernels."""
    arrays, is_wild = dict(arrays), chance.random() < 0.3
    counted = ("note", "state", "part", "voices", "elements", "sound", "voice_count", "note_limit", "position")
    checked_together = (*counted, "type", "wanted_type", "must_clear", "wanted", "now")
    names = [name for name in arrays if is_wild or name.rpartition(".")[2] not in checked_together]
    for name in chance.sample(names, 1 if is_wild else chance.choice([5, 50, 200])):
        low, high = bounds_of(FIELDS[name]) if name in FIELDS else (-8, 8)
        values = (
            [*WILD_NUMBERS, *WILD_FLOATS, low - 1, high + 1] if is_wild else [low, high, max(low, 0), (low + high) / 2]
        )
        with np.errstate(all="ignore"):
            value = np.array(chance.choice(values), float).astype(arrays[name].dtype)
        arrays[name] = np.array(arrays[name])
        arrays[name].reshape(-1)[:: chance.choice([1, 1, 2])] = value
    return arrays


def plays_or_is_refused(device, blob):
    """Returns whether it plays."""
    core = device._core
    try:
        device.load_state(blob)
    except emu.EmuError as error:
        assert device._core is core and str(error).isprintable() and len(str(error)) < 300
        return False
    audio = [device.render(200)]
    device.send(bytes.fromhex("4C 08 00 0B 7F F7 90 3C 7F 40 00 99 26 7F B0 06 40 40 00 C1 01 F8"))
    audio += [device.render(2000), *device.render_stems(100).values()]
    for button in ("select+", "value+", "enter"):
        device.press(button)
    assert all(np.isfinite(each).all() for each in audio) and all(line.isprintable() for line in device.display.text)
    assert device.display.bitmap.shape == (16, 16) and device.display.gauges and device.dump()
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seconds", type=float, default=240, help="of processor time, after compiling")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    emu.Emulator().render(1)
    end, seed, counts = time.process_time() + options.seconds, options.seed, collections.Counter()
    while time.process_time() < end:
        chance = random.Random(seed)
        device = busy_device(chance, chance.choice([*MODELS, MODELS[-1], MODELS[-1]]).name)
        fields, arrays = container.unpack(device.save_state())
        blobs = {"as saved": container.pack(fields, arrays)}
        blobs |= {f"fields {n}": container.pack(with_edited_fields(chance, fields), arrays) for n in range(2)}
        blobs |= {f"arrays {n}": container.pack(fields, with_edited_arrays(chance, arrays)) for n in range(6)}
        for name, blob in blobs.items():
            try:
                plays = plays_or_is_refused(device, blob)
                assert plays or name != "as saved"
                counts[f"{name.split()[0]} {'played' if plays else 'refused'}"] += 1
            except Exception as error:
                print(f"seed {seed}, {name}: {error!r}", flush=True)
                counts["failed"] += 1
        seed += 1
    print(dict(sorted(counts.items())))
    return counts["failed"]


if __name__ == "__main__":
    raise SystemExit(bool(main()))
