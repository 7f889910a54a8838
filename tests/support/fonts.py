"""Builds SoundFonts."""

import io
import struct

import numpy as np
import soundfile

from tests.support.measure import phasor

GENERATORS = {
    "start": 0,
    "mod_lfo_to_pitch": 5,
    "vib_lfo_to_pitch": 6,
    "mod_env_to_pitch": 7,
    "cutoff": 8,
    "resonance": 9,
    "mod_lfo_to_volume": 13,
    "reverb": 16,
    "pan": 17,
    "mod_lfo_frequency": 22,
    "vib_lfo_delay": 23,
    "vib_lfo_frequency": 24,
    "mod_attack": 26,
    "mod_decay": 28,
    "mod_sustain": 29,
    "mod_release": 30,
    "delay": 33,
    "attack": 34,
    "hold": 35,
    "decay": 36,
    "sustain": 37,
    "release": 38,
    "instrument": 41,
    "keys": 43,
    "velocities": 44,
    "attenuation": 48,
    "coarse": 51,
    "fine": 52,
    "sample": 53,
    "modes": 54,
    "scale": 56,
    "exclusive": 57,
    "root": 58,
}
_TIME = np.arange(44100) / 44100
WAVES = {  # one second each, rooted on A440
    "sine": np.sin(2 * np.pi * 440 * _TIME),
    "saw": sum(np.sin(2 * np.pi * 440 * n * _TIME) / n for n in range(1, 40)) / 2,
    "noise": np.fft.irfft(phasor(np.random.default_rng(1).random(22051)) * (np.arange(22051) > 0)) * 45,
}
SINE, SAW, NOISE, PLUCK, DULL_NOISE = range(5)
"""The first programs of `tones`. The rest are sines."""


def timecents(seconds):
    return round(1200 * np.log2(seconds))


def cents(hertz):
    return round(1200 * np.log2(hertz / 8.176))


def chunk(name, data):
    return name.encode() + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)


def _tables(kind, owners, header):
    """`owners` is a list of lists of zones. A zone maps generators' names to amounts, and may have "modulators"."""
    headers, bags, generators, modulators = [], [], [], []
    for index, zones in enumerate([*owners, []]):
        headers.append(header(index, len(bags)))
        for zone in zones or [{}] * (index == len(owners)):
            bags.append(struct.pack("<HH", len(generators), len(modulators)))
            modulators += [struct.pack("<HHhHH", *each) for each in zone.get("modulators", [])]
            for name in sorted(zone.keys() - {"modulators"}, key=lambda name: name in ("sample", "instrument")):
                amount = zone[name][0] + 256 * zone[name][1] if isinstance(zone[name], tuple) else zone[name]
                generators.append(struct.pack("<Hh", GENERATORS[name], amount))
    names = ["phdr" if kind == "p" else "inst", kind + "bag", kind + "mod", kind + "gen"]
    tables = headers, bags, [*modulators, bytes(10)], [*generators, bytes(4)]
    return b"".join(chunk(name, b"".join(rows)) for name, rows in zip(names, tables, strict=True))


def _samples(waves, coding):
    data, low, headers = b"", b"", b""
    for name, wave in waves.items():
        start, frames = len(data) // 2, np.round(wave * 2**22).astype("<i4")
        if coding == "ogg":
            file = io.BytesIO()
            soundfile.write(file, wave / 2, 44100, format="ogg")
            places, data = (len(data), len(data) + len(file.getvalue()), 0, len(wave)), data + file.getvalue()
        else:
            places = (start, start + len(wave)) * 2
            data += (frames >> 8).astype("<i2").tobytes() + bytes(92)
            low += frames.astype("u1").tobytes() + bytes(46)
        headers += struct.pack("<20s5IBbHH", name.encode(), *places, 44100, 69, 0, 0, 17 if coding == "ogg" else 1)
    return chunk("smpl", data) + (chunk("sm24", low) if coding == "24" else b""), chunk("shdr", headers + bytes(46))


def build(presets, waves=WAVES, coding="16", preset_zone=None):
    """`presets` maps (bank, program) to an instrument's zones, whose "sample" names a wave. Waves are at half scale."""
    slots = [*presets, (0, 0)]
    instruments = [
        [zone | {"sample": list(waves).index(zone["sample"])} if "sample" in zone else zone for zone in zones]
        for zones in presets.values()
    ]
    samples, sample_headers = _samples(waves, coding)
    tables = _tables(
        "p",
        [[{"instrument": index, **(preset_zone or {})}] for index in range(len(presets))],
        lambda index, bag: struct.pack("<20s3H12x", b"Preset %d" % index, *slots[index][::-1], bag),
    ) + _tables("i", instruments, lambda index, bag: struct.pack("<20sH", b"Instrument", bag))
    lists = b"INFO" + chunk("ifil", b"\2\0\4\0"), b"sdta" + samples, b"pdta" + tables + sample_headers
    return chunk("RIFF", b"sfbk" + b"".join(chunk("LIST", each) for each in lists))


def looped(sample="sine", **generators):
    return {"sample": sample, "modes": 1, "release": timecents(0.1), **generators}


def tones():
    """Steady tones with nothing of their own, and a kit whose every key is a second of A440 sawtooth."""
    presets = {(0, program): [looped()] for program in range(128)}
    presets[0, SAW], presets[0, NOISE] = [looped("saw")], [looped("noise")]
    presets[0, PLUCK] = [looped(decay=timecents(5), sustain=1000, release=timecents(1))]
    presets[0, DULL_NOISE] = [looped("noise", cutoff=cents(1000))]
    presets[128, 0] = [{"sample": "saw", "scale": 0, "release": timecents(1)}]
    return build(presets)
