"""What the Effect Type List's names and descriptions say of how each type is built."""

from emu.memory.catalogues.effect_types import Algorithm, effect_types_of
from emu.memory.models import MU2000

CLIPPERS = {"Amp": "Amp Simulator", "V Dist": "Amp Simulator", "Overdrive": "Overdrive", "Dist": "Distortion"}


def kinds():
    return {each.name: each.kind for each in effect_types_of(MU2000, "variation").values()}


def having(setting):
    return {name: kind.fixed[setting] for name, kind in kinds().items() if setting in kind.fixed}


def test_a_type_has_the_clipper_that_its_name_says():
    types = kinds()
    for name, kind in types.items():
        plain = next((plain for word, plain in CLIPPERS.items() if word in name), None)
        shape = kind.fixed["driven"] - 1 if "driven" in kind.fixed else kind.fixed.get("shape", 0)
        assert shape == types[plain].fixed["shape"] if plain else "driven" not in kind.fixed, name


def test_the_types_that_are_named_wah_have_one():
    wahs = {name for name, kind in kinds().items() if kind.algorithm == Algorithm.WAH or kind.fixed.get("wah") == 1}
    assert wahs == {name for name in kinds() if "Wah" in name}


def test_a_wah_with_a_sensitivity_follows_the_input():
    for name, kind in kinds().items():
        if "Wah" in name:
            assert kind.fixed.get("by_touch", 0) == any(row.label == "Sensitivity" for row in kind.parameters.values())


def test_every_two_way_rotary_has_the_same_speaker():
    assert len({kind.fixed.get("shape") for name, kind in kinds().items() if "2-Way" in name}) == 1


def test_every_celeste_has_the_same_taps():
    shapes = having("shape")
    assert {shapes[f"Celeste {number}"] for number in (1, 2, 3, 4)} == {1} and "Chorus 1" not in shapes


def test_mono_and_stereo():
    inputs = having("stereo_input")
    assert set(inputs.values()) == {0} and {"3-Band EQ", "Phaser 1"} <= inputs.keys()
    assert not {"2-Band EQ", "Phaser 2", "Echo", "Cross Delay"} & inputs.keys()
    assert having("stereo_drive") == {name: 1 for name in kinds() if name.startswith("Stereo")}


def test_a_delay_that_can_pass_715_ms_has_the_long_lines():
    for name, kind in kinds().items():
        if any(row.unit == "ms" and row.high > 7150 for row in kind.parameters.values()):
            assert kind.fixed["long_lines"] == 1, name
