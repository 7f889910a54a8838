"""What holds for every type, driven by the catalogue."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.memory.catalogues.effect_types import effect_types_of
from emu.memory.models import MU90R, MU2000, find_model
from tests.effects.bench import RATE, inserted, noise, sine, through
from tests.support.measure import between, difference, level, play, roughness

LATER = effect_types_of(MU2000, "variation").keys() - effect_types_of(MU90R, "variation").keys()
TYPES = [each for each in effect_types_of(MU90R, "variation").values() if each.kind.parameters]
TYPES += [effect_types_of(MU2000, "variation")[code] for code in sorted(LATER)]
TURNTABLE = 0x75 << 7
BURSTS = (
    noise(0.8) * np.interp(np.arange(35280), [0, 4000, 6000, 16000, 16100, 20000], [3, 3, 0.02, 0.02, 3, 0])[:, None]
)
# Settings that are not heard until another is moved from its default.
WAKING = {"low_db": 76, "mid_db": 76, "high_db": 76, "feedback": 100, "feedback2": 100, "dry_wet": 80}
WAKING |= dict.fromkeys(("level1", "second_level", "mix_level", "low_level", "click_level", "input_level"), 100)
WAKING |= dict.fromkeys(("dyna_threshold", "aeg_min_level", "low_adjust"), 100)
# Where a type needs more, by parameter number: values to start from, and one to change to on the way.
STARTS = {
    "Comp+Distortion": {1: 2},
    "Slice": {2: 70, 4: 30, 5: 100, 8: 0, 10: 127},
    "Dual Rotor Speaker 1": {7: 127, 9: 30},
    "V Flanger": {5: 180},
    "Isolator": {6: 0},
    "Ring Modulator": {4: 30},
    "Auto Pan": {4: 3},
    "Auto Pan 2": {4: 3},
    "Digital Turntable": {1: 5, 9: 100, 11: 20},
    "Dynamic Phaser": {8: 10},
}
CHANGES = {"Talking Modulator": (1, 1), "Dual Rotor Speaker 1": (16, 1)}


def box_for(code, **parameters):
    return inserted(code, model="mu2000" if code in LATER else "mu90r", **parameters)


def change(number, value):
    """To the variation block. Number 0 is its type."""
    address = 0x40 + 2 * number if number <= 10 else 0x65 + number
    return emu.sysex.parameter_change((2, 1, address), divmod(value, 128) if number <= 10 else [value])


def every(test, types=TYPES):
    return pytest.mark.parametrize("effect", types, ids=lambda each: each.name)(test)


def every_list(test):
    """Of the MU2000's types, only those with a list of parameters that no earlier type has."""
    first = {id(each.kind.parameters): each for each in reversed(TYPES)}
    return every(test, [each for each in TYPES if each.code not in LATER or first[id(each.kind.parameters)] is each])


def far_end(parameter, now):
    if parameter.unit == "deg":  # its ends meet
        return next(each for each in (parameter.high // 4, parameter.high // 3) if each != now)
    return (
        parameter.low if parameter.setting == "ratio" or now - parameter.low >= parameter.high - now else parameter.high
    )


@every_list
def test_each_parameter_is_heard(effect):
    rows = effect.kind.parameters
    start = {number: effect.defaults[number - 1] for number in rows}
    start |= {number: min(WAKING[row.setting], row.high) for number, row in rows.items() if row.setting in WAKING}
    start |= {number: 5 for number, row in rows.items() if row.setting == "drive"}
    start |= {number: 1 for number, row in rows.items() if effect.name == "Noise Gate" and row.unit == "ms"}
    start |= {number: min(start[number], 1000) for number, row in rows.items() if row.unit == "ms"}
    start |= {number: 8 for number, row in rows.items() if row.setting.startswith("beats")}
    start |= STARTS.get(effect.name, {})

    def render(values):
        device = box_for(effect.code, **{f"p{number}": value for number, value in values.items()})
        if effect.name in CHANGES:
            device.send(change(*CHANGES[effect.name]), delay=12000)
        return through(device, BURSTS)

    def is_heard(audio):
        """In any tenth of a second."""
        pairs = zip(np.split(audio, 8), np.split(reference, 8), strict=True)
        return any(difference(a, b) > -30 and level(a - b) > -90 for a, b in pairs)

    reference = render(start)
    assert not [row.label for n, row in rows.items() if not is_heard(render(start | {n: far_end(row, start[n])}))]


@every_list
def test_nothing_clicks_when_a_parameter_or_the_type_changes(effect):
    """Against a steady tone through the same effect, since distortion has edges of its own."""
    worst, start = {}, {"p1": 0} if effect.code == TURNTABLE else {}  # whose Click Density is just that
    for number, row in [*effect.kind.parameters.items(), (0, None)]:
        device, tone = box_for(effect.code, **start), sine(220, 0.7) * np.minimum(np.arange(30870) / 4000, 1)
        message = change(number, far_end(row, effect.defaults[number - 1]) if row else 0x40 << 7)
        device.send(message, delay=16000)
        audio, after = through(device, tone), box_for(effect.code, **start)
        after.send(message)
        steady = max(roughness(audio[:13000]), roughness(through(after, tone)))
        worst[row.label if row else "type"] = roughness(audio) - max(steady + 6, -45)
    assert not {label: excess for label, excess in worst.items() if excess > 0}


@pytest.fixture(scope="module")
def phrase():
    def render(program, code):
        device = emu.Emulator("mu2000" if code in LATER else "mu90r", voicing="off")
        device.send(b"\xb0\x20\x7f")  # the same voices on both
        device.memory["part1.reverb_send"], device.memory["variation.type"], device.memory["variation.part"] = (
            0,
            code,
            0,
        )
        chords = ["30 64 37 64 40 64", "34 64 3C 64", "2D 64 39 64 3C 64 40 64"]
        return level(np.concatenate([play(device, f"C0 {program:02X} B0 7B 00 90 {each}", 0.6) for each in chords]))

    return lambda code: np.mean([render(program, code) for program in (0, 16, 27, 33, 48)])


@every
def test_an_inserted_effect_leaves_a_part_near_its_loudness(phrase, effect):
    """Voice Cancel is meant to remove it, and the Isolator a band.

    The unit's drives are quieter, and its V Distortion, EQs, rotary and wahs louder.
    """
    lowest = -20 if effect.name == "Voice Cancel" else -15 if effect.kind.algorithm.name == "DISTORTION" else -6
    if "Wah+" in effect.name or "driven" in effect.kind.fixed or effect.name == "Isolator":
        lowest = -15
    highest = {"EQ": 5, "ROTARY_SPEAKER": 7, "WAH": 9}.get(effect.kind.algorithm.name, 3)
    if effect.name.startswith("V Distortion"):
        lowest, highest = 0, 6
    assert lowest < phrase(effect.code) - phrase(0) < highest


def test_every_block_of_every_model_plays_its_types(model, dry):
    """The insertion blocks share theirs out, and the MU2000 plays only those that it adds."""
    profile = find_model(model)
    for block in ("reverb", "chorus", "variation", *(f"insertion{n + 1}" for n in range(profile.insertions))):
        connect = {"reverb": {"reverb.return": 64}, "chorus": {"part1.chorus_send": 127}}.get(
            block, {f"{block}.part": 0}
        )
        shared = effect_types_of(MU90R, block.rstrip("1234")) if profile is MU2000 else {}
        types = [each for code, each in effect_types_of(profile, block.rstrip("1234")).items() if code not in shared]
        plain = play(dry(model), "C0 01 B0 49 51 90 45 64", 0.6)
        for effect in types[int(block[-1]) - 1 :: profile.insertions] if block[-1].isdigit() else types:
            audio = play(dry(model, connect | {f"{block}.type": effect.code}), "C0 01 B0 49 51 90 45 64", 0.6)
            assert (difference(audio, plain) > -40) == bool(effect.kind.parameters), (block, effect.name)


BYTE = st.sampled_from([0, 1, 127]) | st.integers(0, 127)


@settings(max_examples=150)
@given(
    st.sampled_from([each.code for each in TYPES]) | st.integers(0, 0x3FFF),
    st.lists(st.lists(BYTE, min_size=16, max_size=16), min_size=1, max_size=4),
    st.lists(st.sampled_from([0, 0, 0, 3, 127]), min_size=10, max_size=10),
)
def test_any_bytes_give_bounded_sound_that_dies_away(code, changes, high_bytes):
    device = box_for(code)
    for values in changes:
        for number, value in enumerate(values, 1):
            device.memory[f"variation.parameter{number}"] = value + 128 * [*high_bytes, *[0] * 6][number - 1]
        assert abs(through(device, noise(0.1) * 5)).max() < 100
    early, late = (device.render(4 * RATE) for _ in range(2))
    assert abs(early).max() < 100
    assert code == TURNTABLE or level(between(late, 2)) < max(level(early) - 0.1, -120)


@every
def test_tails_reach_true_silence(effect):
    """But for the turntable's surface noise."""
    device = box_for(effect.code)
    through(device, noise(0.1))
    assert any(not device.render(RATE).any() for _ in range(60)) == (effect.code != TURNTABLE)
