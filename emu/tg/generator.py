"""The tone generator as Python sees it: its state, the sounds that it has loaded, and its kernel."""

import numpy as np

from emu.kernel.cache import bind
from emu.kernel.records import LANES, allocate
from emu.memory.address_map import address_map
from emu.memory.catalogues.kits import keys_of
from emu.memory.catalogues.voices import Voice
from emu.memory.layout import PAGES, RAM
from emu.memory.models import LARGEST, Model
from emu.memory.ram import drum_defaults
from emu.tg import laws
from emu.tg.state import GENERATOR
from emu.waves.rom import WaveRom

KERNEL = "emu.tg.render"


class ToneGenerator:
    def __init__(
        self, model: Model, rom: WaveRom, polyphony: int, seed: int, journal: np.ndarray, buses: np.ndarray
    ) -> None:
        self.rom = rom
        self.record, self.ram = allocate(GENERATOR), allocate(RAM)
        self.state = self.record["state"]
        self.input = self.record["input"]
        self.record["polyphony"], self.record["cubic"] = polyphony, model.cubic_interpolation
        self.record["parts"], self.record["ad_parts"] = model.parts, model.ad_parts
        self.record["has_ad_mute"] = address_map(model).named("ad1.mute") is not None
        self.record["resonance_scale"] = model.resonance_scale
        self.state["random"] = seed % 256
        self._run = bind(KERNEL, self.record, self.ram, journal, buses)

    def render(self, first: int, blocks: int) -> None:
        """Play these blocks of the journal into the buses."""
        while (missing := self._run(first, blocks)) >= 0:
            self.load(missing)

    def load(self, number: int) -> None:
        zones, what = self.rom.sound(number).zones, self.rom.what(number)
        key = None if isinstance(what, Voice) else keys_of(what[0], LARGEST.generation).get(what[1])
        sound = self.record["sounds"][number]
        sound["defaults"]["words"] = np.frombuffer(drum_defaults(key), PAGES["drum"])["words"][0]
        sound["zones"], sound["zone_count"] = zones.ctypes.data, len(zones)
        sound["elements"], sound["is_drum"] = (what.elements, 0) if isinstance(what, Voice) else (1, 1)
        sound["kit"] = (0, 0) if isinstance(what, Voice) else (what[0].msb, what[0].program)
        sound["loaded"] = 1

    def move_voice(self, index: int, zones: np.ndarray, layer: int) -> int:
        """Give a voice the pitch, cutoff and gain of its note's zone in that layer, or silence it if there is none."""
        voice, lane = self.state["groups"][index // LANES], index % LANES
        note = self.state["notes"][voice["note"][lane]]
        key = 60 if note["is_drum"] else min(max(int(note["key"]) + int(note["first_shift"]), 0), 127)
        velocity = note["velocity"]
        holds = (zones["key_low"] <= key) & (key <= zones["key_high"])
        found = np.flatnonzero(holds & (zones["velocity_low"] <= velocity) & (velocity <= zones["velocity_high"]))
        voice["zone"][lane] = number = found[layer] if layer < len(found) else 0
        zone, settings = zones[number], zones[number]["settings"]
        key = zone["fixed_key"] if zone["fixed_key"] >= 0 else key
        pitch = settings["tune"] + (int(key) - int(zone["root_key"])) * settings["scale_tuning"]
        ratio = 2 ** np.clip((float(pitch) - float(voice["own_pitch"][lane])) / 1200, -8, 8)
        voice["own_pitch"][lane] = pitch
        voice["position"][lane] = min(voice["position"][lane] * ratio, zone["wave"]["end"])
        voice["own_cutoff"][lane] = voice["cutoff_target"][lane] = np.clip(settings["cutoff"], 1500, laws.OPEN_CUTOFF)
        octaves = laws.VELOCITY_OCTAVES[velocity] + (settings["attenuation"] + settings["resonance"] / 2) / 60.206
        gain = (layer < len(found)) * 2 ** -max(octaves, -5) * laws.OUTPUT_LEVEL / 2**30
        for field in ("gain", "target"):
            self.state["routes"][index][field] *= min(gain / max(voice["own_gain"][lane], 1e-30), 16)
        voice["own_gain"][lane] = gain
        return int(number)

    def voices(self, field: str) -> np.ndarray:
        """A copy of one field of the voices that sound."""
        count = int(self.state["voice_count"])
        return self.state["groups"][field][: -(-count // LANES)].flatten()[:count]

    def part_levels(self) -> np.ndarray:
        """For each part, the most that velocity (as a fraction) times envelope comes to."""
        notes, indices = self.state["notes"], self.voices("note")
        levels = np.zeros(LARGEST.parts)
        np.maximum.at(levels, notes["part"][indices], notes["velocity"][indices] / 127 * self.voices("envelope") ** 0.5)
        return levels
