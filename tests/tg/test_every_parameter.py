"""Driven by the address map, so that no parameter can be stored and not heard."""

import re

import numpy as np
import pytest

from emu.memory.address_map import address_map
from emu.memory.models import find_model
from tests.support.measure import difference

INAUDIBLE = r"unused.*|output_select"  # there is one pair of outputs
CHANNEL = (
    "B0 00 00 20 20 C0 50 B0 20 00 C0 01 B0 01 60 10 60 11 60 07 70 0A 30 0B 70 65 00 64 01 06 50 63 01 62 63 06 42"
)
PHRASE = [
    f"{CHANNEL} E0 00 70 D0 60 90 3C 50 A0 3C 60 90 " + " ".join(f"{key:02X} 30" for key in range(0x3D, 0x48)),
    "90 3C 70 B0 42 7F 43 7F 90 4C 70 3C 00 3C 00 B0 7B 00",
    "B0 42 00 90 50 70 B0 40 7F 90 50 00",
    "B0 40 00",
]
DRUMS = ["99 26 70 28 30", "99 26 30", "89 26 00 26 00", ""]

# What a parameter needs around it.
CONTEXT = {
    r"part1.(dry_level|variation_send)|drum1.38.variation_send": {
        "variation.connection": 1,
        "variation.type": "Chorus 1",
        "part10.variation_send": 127,
    },
    r"drum1.38.(reverb|chorus)_send": {"part10.chorus_send": 127, "reverb.return": 64},
    r"part1.reverb_send": {"reverb.return": 64},
    r"part1.vibrato_delay": {"part1.vibrato_depth": 127},
    r"part1.portamento_time|part1.portamento_switch": {"part1.portamento_switch": 1, "part1.portamento_time": 40},
    r"part1.rcv_portamento": {"part1.portamento_time": 64},
    r"part1.pitch_eg_(attack|release)_time": {"part1.pitch_eg_initial_level": 0, "part1.pitch_eg_release_level": 0},
    r"part1.rcv_channel_after_touch": {"part1.cat_pitch_control": 70},
    r"part1.rcv_poly_after_touch": {"part1.pat_pitch_control": 70},
    r"part1.ac._controller_number": {"part1.ac1_pitch_control": 70, "part1.ac2_pitch_control": 70},
    r"part1.eq_.*_frequency": {"part1.eq_bass_gain": 127, "part1.eq_treble_gain": 127},
    r"drum1.38.eq_.*_frequency": {"drum1.38.eq_bass_gain": 127, "drum1.38.eq_treble_gain": 127},
    r"drum1.38.alternate_group": {"drum1.40.alternate_group": 127},
    r"drum1.38.key_assign": {"part10.key_on_assign": 2},
    r"drum1.38.velocity_lpf_cutoff_sense": {"drum1.38.filter_cutoff": 40},
}
# Parameters that the phrase would overwrite, or that need another, have their own.
PHRASES = {
    "bank_select_msb": ["F0 43 10 4C 08 00 03 00 F7 90 3C 64"],
    "bank_select_lsb": ["F0 43 10 4C 08 00 03 10 F7 90 3C 64"],
    "rcv_bank_select": ["B0 20 20 C0 10 90 3C 64"],
    "rcv_portamento": ["B0 41 7F 90 45 64"],
    "element_reserve": ["90 " + "3C 64 " * 20 + "99 " + " ".join(f"{key:02X} 64" for key in range(0x30, 0x50))],
    **{name: ["90 3C 64"] for name in ("program_number", "volume", "pan", "eg_attack_time", "part_mode")},
}
# Where neither end of its range will do. Bank 32 has a detuned organ, which differs even if every sample is a sine.
VALUES = {"bank_select_lsb": 32, "program_number": 1, "element_reserve": 20}


def names(model):
    tables = address_map(find_model(model)).pages
    pages = [*tables["system"], tables["part"][0], *tables["part_extension"][:1], tables["drum"][38 - 13]]
    rows = [(page, row) for page in pages for row in page.rows.named.values()]
    return [(model, page, row) for page, row in rows if row.stored and not re.fullmatch(INAUDIBLE, row.name)]


def heard(device, phrase):
    for turn, text in enumerate(phrase):
        device.send(bytes.fromhex(text), delay=4096 * turn)
    return device.render(4096 * len(phrase))


@pytest.mark.parametrize(
    ("model", "page", "row"),
    [each for model in ("mu50", "mu80", "mu90r", "mu2000") for each in names(model)],
    ids=lambda each: getattr(each, "name", each),
)
def test_it_is_heard(dry, model, page, row):
    name = f"{page.name}.{row.name}"
    context = next((each for pattern, each in CONTEXT.items() if re.fullmatch(pattern, name)), {})
    phrase = DRUMS if "drum" in name else PHRASES.get(row.name, PHRASE)
    reference = heard(dry(model, context, polyphony=32), phrase)
    values = [VALUES[row.name]] if row.name in VALUES else [row.high, row.low]
    changed = (heard(dry(model, context | {name: value}, polyphony=32), phrase) for value in values)
    assert np.any(reference) and any(difference(audio, reference) > -30 for audio in changed)
