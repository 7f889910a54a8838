"""Any blob either plays, or raises EmuError and changes nothing."""

import hashlib
import pickle
import random
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.device.state import container
from tests.device.tampering import FIELDS, busy_device, plays_or_is_refused, with_edited_arrays, with_edited_fields
from tests.support.measure import play

CHANCES = st.integers().map(random.Random)


@pytest.fixture(scope="module")
def saved(dry):
    device = dry(settings={"reverb.return": 64, "variation.type": "Phaser 1", "variation.part": 0})
    play(device, "90 3C 64 40 64 99 26 64", 0.01)
    return container.unpack(device.save_state())


def test_no_field_of_the_kernels_state_is_left_unsaved_by_accident(saved):
    """A field declared without bounds is not saved. `words` is another view of the fields beside it."""
    assert FIELDS.keys() - saved[1].keys() == {"tg.groups.address", "tg.groups.low_address", "tg.notes.setup.words"}
    assert saved[1].keys() - FIELDS.keys() == {"ahead", "input_ahead"}


@settings(max_examples=2)
@given(CHANCES)
def test_what_a_device_saves_loads_and_saves_alike(font, model, chance):
    blob, twin = busy_device(chance, model, font).save_state(), emu.Emulator(model, font)
    twin.load_state(blob)
    assert twin.save_state() == blob


@settings(max_examples=12)
@given(CHANCES)
def test_edited_arrays(dry, saved, chance):
    plays_or_is_refused(dry(), container.pack(saved[0], with_edited_arrays(chance, saved[1])))


@settings(max_examples=25)
@given(CHANCES)
def test_edited_fields(dry, saved, chance):
    plays_or_is_refused(dry(), container.pack(with_edited_fields(chance, saved[0] | {"engine": None}), {}))


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("tg.voice_count", 10**6, "tg.voice_count must be from 0 to 1024"),
        ("tg.voice_count", 2, "must count the voices"),
        ("tg.note_limit", 2, "must be past every note"),
        ("tg.elements", 0, "must count the notes"),
        ("tg.notes.part", 16, "from 0 to 15, not 16"),
        ("tg.notes.setup.eq_bass_frequency", 127, "from 4 to 40"),
        ("tg.groups.own_pitch", np.nan, "not nan"),
        ("dsp.reverb.work.loops.damping", 2, "damping"),
        ("dsp.reverb.work.position", 127, "whole number of blocks"),
        ("dsp.reverb.work.tone.low.now", 1.5, "stable"),
        ("dsp.inserts.type", -1, "dsp.inserts.type"),
        ("dsp.reverb.wanted_type", 0, "must_clear"),
        ("dsp.eq_bands.gain_db", 100, "from -12 to 12"),
    ],
)
def test_an_array_that_is_out_of_bounds_is_named(dry, saved, name, value, cause):
    fields, arrays = saved
    small = {key: each for key, each in arrays.items() if not key.endswith(".memory")}
    with pytest.raises(emu.EmuError, match=cause):
        dry().load_state(container.pack(fields, small | {name: np.full_like(arrays[name], value)}))


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"frame": "0"}, "frame must be a whole number"),
        ({"rendered": 10**6}, "rendered must be the end of the block"),
        ({"model": "\x1b[2J"}, "model must be"),
        ({"waiting": [[0, 1, ""]]}, "waiting must be for ports that the model has"),
        ({"waiting": [[0, 200, ""]]}, r"waiting\[0\]\[1\] must be a whole number from 0 to 127"),
        ({"parsers": [{"running_status": 0, "partial": "b007ff"}]}, "partial must be well formed"),
        ({"memory": {"panel1.muted": "00"}}, "must hold"),
        ({"memory": {"controllers1.hold": "ff"}}, "controllers1.hold"),
        ({"memory": {"4C 08 00 00": "20" * 128}}, "for Rcv Channel"),
        ({"surprise": 1}, "unknown field 'surprise'"),
    ],
)
def test_a_field_that_is_out_of_bounds_is_named(dry, saved, edit, cause):
    with pytest.raises(emu.EmuError, match=cause) as caught:
        dry().load_state(container.pack(saved[0] | {"engine": None} | edit, {}))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        b"",
        b"[]",
        b"[" * 100_000,
        b'{"arrays": 1}',
        b'{"arrays": [{"name": "a", "dtype": "O", "shape": []}]}',
        b'{"arrays": [{"name": "a", "dtype": "<f4", "shape": [1e999]}]}',
        b'{"arrays": [{"name": "a", "dtype": "<f4", "shape": [99999999999, 99999999999]}]}',
    ],
    ids=range(7),
)
def test_a_body_that_is_no_state(text):
    body = zlib.compress(text + b"\0")
    with pytest.raises(emu.EmuError, match="damaged"):
        emu.Emulator().load_state(b"MU50SAVE\1\0\0\0" + hashlib.sha256(body).digest() + body)


def test_an_effect_that_runs_away_starts_again(dry, saved):
    """Each of these is within its bounds, but a phaser with such a coefficient grows without end."""
    fields, arrays = saved
    device, name = dry(), "dsp.inserts.work.phaser.coefficients.last"
    device.load_state(container.pack(fields, arrays | {name: arrays[name] + 1000}))
    assert 0.01 < abs(device.render(4000)).max() < 1
