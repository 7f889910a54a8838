"""The effect types that the MU90 and the MU2000 add, against the lists published for those models.

In `later_effects.tsv` a parameter is number:least:greatest:scale. `later_values.tsv` has the scales that are tables.
"""

import re
from pathlib import Path

import pytest

from emu.memory.catalogues.effect_types import effect_types_of
from emu.memory.models import MU80, MU2000


def rows_of(name):
    return [line.split("\t") for line in Path(__file__).with_name(name).read_text("utf-8").splitlines()[1:]]


LISTS = {code: rest for codes, *rest in rows_of("later_effects.tsv") for code in codes.split()}
TABLES = {
    scale: dict(enumerate(map(float, values.split()), int(first)))
    for scale, first, values in rows_of("later_values.tsv")
}
FORMULAS = {
    "value/10": lambda data: data / 10,
    "value*3": lambda data: data * 3,
    "(value-64)*3": lambda data: (data - 64) * 3,
    **{f"value-{centre}": lambda data, centre=centre: data - centre for centre in (6, 16, 64, 100, 127)},
}


def kind_of(code, model=MU2000):
    msb, lsb = bytes.fromhex(code)
    return effect_types_of(model, "variation")[msb << 7 | lsb].kind


def listed(code):
    for each in LISTS[code][1].split():
        number, low, high, scale = each.split(":")
        yield int(number), int(low), int(high), scale


def number_in(text):
    return float(re.match(r"[-+]?[\d.]+", text)[0])


def test_each_type_has_its_parameters_with_their_ranges():
    for code in LISTS:
        ranges = {number: (row.low, row.high) for number, row in kind_of(code).parameters.items()}
        wanted = {number: (low, high) for number, low, high, _ in listed(code)}
        if code.startswith("41"):  # the MU80's list gives a chorus LFO AM Depth, which the MU2000's leaves out
            wanted[14] = 0, 127
        assert ranges == wanted, code


def test_each_parameter_follows_its_scale():
    for code in LISTS:
        for number, low, high, scale in listed(code):
            row = kind_of(code).parameters[number]
            for data in range(low, min(high, 200) + 1):
                where = code, number, data
                if scale == "tempo":
                    assert round(row.value(data) * 480) == TABLES[scale][data], where
                elif scale == "sampling_frequency":  # printed to two or three figures
                    assert abs(number_in(row.text(data)) / TABLES[scale][data] - 1) < 0.025, where
                    assert round(44100 / row.value(data)) == number_in(row.text(data)), where
                elif scale == "modulation_phase":  # printed in whole degrees
                    assert abs(row.value(data) - TABLES[scale][data]) <= 0.5, where
                elif scale in TABLES:
                    assert row.value(data) == TABLES[scale][data], where
                elif scale in FORMULAS:
                    assert number_in(row.text(data)) == FORMULAS[scale](data), where
                elif scale == "resolution":
                    assert (row.value(data), row.text(data)) == (2**data, f"1/{2**data}"), where


def test_a_feedback_stays_below_unity_and_rests_in_the_middle():
    for effect in effect_types_of(MU2000, "variation").values():
        for row in effect.kind.parameters.values():
            if row.setting.startswith("feedback"):
                assert 0.7 < row.value(row.high) == -row.value(row.low) < 1, effect.name


def test_the_control_depths_move_the_listed_parameter():
    wanted = {code: int(controlled) for code, (controlled, _) in LISTS.items() if controlled != "?"}
    assert {code: kind_of(code).controlled for code in wanted} == wanted


@pytest.mark.parametrize(
    ("codes", "number"),
    [
        ("0100 0500 0600 0700 0800 0900 1400 4100 4200 4300 4400 4800", 10),
        ("4500 4600 4700 4900 4A00 4B00", 1),
        ("4E00", 3),
        ("5200", 2),
        ("4C00 4D00", 0),
    ],
)
def test_the_control_depths_of_the_older_types(codes, number):
    assert {kind_of(code, MU80).controlled for code in codes.split()} == {number}


@pytest.mark.parametrize(
    ("code", "numbers", "longest"),
    [
        ("0500", (1, 2, 3, 4), 14860),
        ("0600", (1, 2, 3, 4), 14860),
        ("0700", (1, 3, 6, 7), 7430),
        ("0800", (1, 2), 7430),
    ],
)
def test_the_mu2000_has_longer_delays(code, numbers, longest):
    assert {kind_of(code).parameters[number].high for number in numbers} == {longest}


def test_types_of_different_msbs_are_different_effects():
    """And so are the types that the list names apart within one, such as Distortion+Delay and Overdrive+Delay."""
    names = {}
    for effect in effect_types_of(MU2000, "variation").values():
        kind = effect.kind
        key = kind.algorithm, tuple(sorted(kind.parameters.items())), tuple(sorted(kind.fixed.items()))
        names.setdefault(key, set()).add(re.sub(r"^(GM|FB) | [1-4SML]$", "", effect.name))
    assert [each for each in names.values() if len(each) > 1] == []
