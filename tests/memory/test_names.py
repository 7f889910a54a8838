"""Voices and kits are found by their ordinary names."""

import pytest
from pretty_midi.constants import INSTRUMENT_MAP

from emu.memory.catalogues.names import search
from emu.memory.models import MU50, MU2000


def test_each_general_midi_name_finds_its_basic_voice_first():
    """The names are another project's list, which misspells one."""
    for program, name in enumerate(INSTRUMENT_MAP):
        first = search(MU50, "xg", name.replace("Pad 8 (sweep)", "sweep pad").replace("Bagpipe", "bag pipe"))[0]
        assert (first.msb, first.lsb, first.program) == (0, 0, program), name


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("harp", "Harp"),
        ("PIANO", "GrandPno"),
        ("mellogrp", "MelloGrP"),
        ("brush drum", "BrushKit"),
        ("horn", "Fr.Horn"),
    ],
)
def test_the_best_match_comes_first(text, first):
    assert search(MU2000, "xg", text)[0].name == first


def test_no_words_find_everything_and_nonsense_finds_nothing():
    assert len(search(MU50, "xg")) == 480 + 11 and search(MU50, "xg", "piano zzz") == []
