"""What the targets take from elsewhere than the fit. docs/voicing.md gives the evidence for each."""

import attrs
import numpy as np

import emu
from calibration.consensus import louder
from calibration.kinship import kin_of
from calibration.model import BY_BAND, KNOTS, Evidence, modes_of
from calibration.stems import only
from calibration.tables import Tables
from calibration.yardstick import SHORT_HOP, SHORT_WINDOW, short_powers
from emu.memory.catalogues.kits import all_kits, keys_of
from emu.memory.models import LARGEST
from emu.waves.recipes import own_drum
from emu.waves.voicing.targets import Target

FONT_WEIGHTS = {"TimGM6mb": (1, 3), "GeneralUser": (3.5, 3.5), "MuseScore General": (2.5, 2), "FluidR3": (3, 1.5)}
"""In the consensus of spectra, and of all else. TimGM6mb's samples lack treble, and the last two share their mix."""

_GAIN_DB = -0.5
"""Keeps all but the hottest songs under full scale."""
_WIDTH = 0.5
"""The fonts' stereo samples are wider than the units' voices."""
_PIANOS, _PIANO_DECAY = (0, 1, 3), 0.55
"""The firmware's middle C is 13 dB down after 1.9 s."""
_TRIMS = {"voice Shmoog": {"gain": np.array([-9.0])}}

# Peaks in dB of single notes on the MU2000's firmware, after XG On: bank MSB, program, key, velocity and peak.
NOTE_PEAKS = (
    *((0, 0, 60, 100, -22.5), (0, 48, 60, 100, -21.4), (0, 48, 62, 100, -20.6), (0, 80, 64, 100, -25.2)),
    *((0, 33, 40, 110, -18.5), (0, 34, 36, 127, -13.1), (0, 34, 60, 127, -17.5), (0, 76, 60, 127, -20.3)),
    *((0, 76, 84, 127, -19.8), (0, 97, 60, 127, -25.0), (0, 97, 84, 127, -28.0), (0, 96, 60, 127, -16.9)),
    *((0, 96, 84, 127, -18.7), (127, 0, 36, 110, -14.1), (127, 0, 38, 110, -13.2), (127, 0, 42, 110, -16.3)),
    *((127, 0, 46, 110, -17.7), (127, 0, 49, 110, -19.1), (127, 8, 36, 110, -15.4), (127, 8, 38, 110, -14.0)),
    *((127, 8, 42, 110, -22.8), (127, 16, 36, 110, -15.9), (127, 16, 38, 110, -15.3), (127, 16, 42, 110, -23.2)),
    *((127, 32, 36, 110, -15.0), (127, 32, 38, 110, -14.3), (127, 40, 36, 110, -15.5), (127, 40, 38, 110, -21.6)),
)
_PEAK_SPREAD_DB = 2.5
"""A peak says only so much about loudness, since our samples are not the unit's."""


def starting_point(agreed: Tables) -> Tables:
    def changed(program: int, target: Target) -> Target:
        decay = _PIANO_DECAY if program in _PIANOS else 1
        profiles = (attrs.evolve(each, width=each.width * _WIDTH, decay=each.decay * decay) for each in target.profiles)
        return Target(target.keys, tuple(louder(each, _GAIN_DB) for each in profiles))

    drums = {name: Target((), (louder(each.profiles[0], _GAIN_DB),)) for name, each in agreed.drums.items()}
    for key in (key for kit in all_kits() for key in keys_of(kit, LARGEST.generation).values()):
        if key.like and own_drum(key) == key.name:
            drums[key.name] = drums[key.like]
    return Tables({number: changed(number, each) for number, each in agreed.programs.items()}, drums, _TRIMS)


def note_evidence(font: str | None) -> Evidence:
    """What the single notes say of the targets in use. Their common level is the firmware's own, and says nothing."""
    notes = []
    for msb, program, key, velocity, peak in NOTE_PEAKS:
        device, sounds = emu.Emulator("mu2000", font, voicing="on"), []
        device.send(bytes([0xB0, 0, msb, 0xC0, program, 0x90, key, velocity]))
        with only(lambda number, sounds=sounds: not sounds.append(number)):
            audio = device.render(50000)
        powers = short_powers(np.pad(audio, ((SHORT_WINDOW, 0), (0, 0))), SHORT_HOP * np.arange(40)).sum(axis=0)
        kin = kin_of(sounds[0])
        notes.append((kin.curves + kin.trims, powers @ BY_BAND / powers.sum(), peak - 20 * np.log10(abs(audio).max())))
    groups = list(dict.fromkeys(group for own, _, _ in notes for group in own))
    design = np.array(
        [np.hstack([shares @ modes_of(group)[:KNOTS] * (group in own) for group in groups]) for own, shares, _ in notes]
    )
    design, lacks = (design - design.mean(axis=0)) / _PEAK_SPREAD_DB, np.array([lack for _, _, lack in notes])
    return Evidence(groups, design.T @ design, design.T @ lacks / _PEAK_SPREAD_DB)
