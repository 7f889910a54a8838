"""Damaged and odd SoundFonts. Unless a case says otherwise, FluidSynth 2.3.1 was measured to play the same."""

import numpy as np
import pytest

import emu
from tests.support import fonts
from tests.support.measure import between, cents, level, levels, play
from tests.support.odd_fonts import END, INSTRUMENT, LOOPED, SAMPLE, SECTION, START, heard, odd_font

WHOLE_BANK = fonts.tones()
OCTAVE_UP, VELOCITY, COARSE_TUNE, ATTENUATION = (51, 12), 2, 51, 48


@pytest.fixture
def note(load, caplog):
    """Middle C twice on a font, over a whole bank so that nothing is lacking. Returns the first, and the warnings."""

    def note(**oddities):
        device = load(WHOLE_BANK, odd_font(**oddities))
        audio = play(device, "90 3C 7F", 1)
        play(device, "B0 20 01 C0 00 90 3C 7F", 0.01)
        return audio, [each.partition(".sf2: ")[2] for each in caplog.messages if ".sf2: " in each]

    return note


@pytest.mark.parametrize(
    ("oddities", "sections"),
    [
        ({"loop_end": 99999}, "b c"),
        ({"loop_end": END + 20}, "b c"),
        ({"loop_start": 100}, "a b"),
        ({"loop_start": START + 2 * SECTION, "loop_end": START + SECTION}, "b"),
        ({"loop_start": 0, "loop_end": 0}, "a b c"),
        ({"loop_start": 90000, "loop_end": 99999}, "a b c"),
        ({"zone": [LOOPED, (3, 3500), SAMPLE]}, "b c"),
        ({"zone": [LOOPED, (2, SECTION), (3, -SECTION), SAMPLE]}, "b"),
    ],
    ids=str,
)
def test_a_loop_is_repaired_with_one_warning(note, oddities, sections):
    audio, warnings = note(**oddities)
    assert heard(audio) == sections and np.ptp(levels(between(audio, 0.1), 40 / 44100)) < 1
    assert len(warnings) == 1 and "loops" in warnings[0]


@pytest.mark.parametrize(
    ("oddities", "sections"),
    [
        ({"loop_end": START + SECTION}, "a b c"),
        ({"zone": [(54, 2), SAMPLE], "loop_end": 99999}, "a b c"),
        ({"zone": [(1, 1900), SAMPLE]}, "a b c"),
        ({"zone": [(1, -SECTION), SAMPLE]}, "a b"),
        ({"zone": [(0, -1900), SAMPLE]}, "a b c"),
        ({"zone": [SAMPLE], "preset": [(0, SECTION), LOOPED, (58, 48), INSTRUMENT]}, "a b c"),
    ],
    ids=str,
)
def test_an_unlooped_zone_stays_inside_its_sample(note, oddities, sections):
    audio, warnings = note(**oddities)
    assert (heard(audio, 0), heard(audio), warnings) == (sections, "", [])


@pytest.mark.parametrize(
    ("oddities", "words"),
    [
        ({"zone": [LOOPED, SAMPLE, OCTAVE_UP]}, "generators"),
        ({"zone": [LOOPED, SAMPLE, (53, 7)]}, "generators"),
        ({"preset": [INSTRUMENT, OCTAVE_UP]}, "generators"),
        ({"modulators": [(0x1400 | VELOCITY, COARSE_TUNE, 12, 0, 0)]}, "unknown curve"),
        ({"modulators": [(VELOCITY, COARSE_TUNE, 12, 0, 1)]}, "unknown curve"),
        ({"modulators": [(127, COARSE_TUNE, 12, 0, 0), (VELOCITY, 0x8000, 100, 0, 0)]}, "linked"),
        ({"rate": 0}, "no rate"),
        ({"end": 99999}, "past the data"),  # FluidSynth drops the sample
        ({"zone": [LOOPED, (47, 0), (99, 5), SAMPLE]}, None),
        ({"zone": [LOOPED, (ATTENUATION, -9975), SAMPLE]}, None),
        ({"zone": [LOOPED, (ATTENUATION, 100), SAMPLE], "preset": [(ATTENUATION, -300), INSTRUMENT]}, None),
        ({"root_key": 255}, None),  # "unpitched", which the format plays from key 60
    ],
    ids=str,
)
def test_what_the_format_rules_out_changes_nothing(note, oddities, words):
    plain, (audio, warnings) = note()[0], note(**oddities)
    assert np.array_equal(audio, plain)
    assert [words in each for each in warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("oddities", "words"),
    [
        ({"kind": 0x8001}, "ROM"),
        ({"end": 100}, "sample is missing or empty"),
        ({"zone": [(53, 9)]}, "sample is missing or empty"),
        ({"preset": [(41, 9)]}, "instrument is missing"),
    ],
    ids=str,
)
def test_a_preset_that_cannot_be_played_gives_way_to_the_font_below(note, oddities, words):
    audio, warnings = note(**oddities)
    assert cents(audio) == pytest.approx(-900, abs=1) and len(warnings) == 1 and words in warnings[0]


def test_a_sample_that_cannot_be_decoded_is_silent_and_told(note):
    audio, warnings = note(kind=0x11)
    assert level(audio) < -200 and len(warnings) == 1 and "decoded" in warnings[0]


def test_a_modulator_of_pitch_and_its_twin_in_the_preset(note):
    audio, _ = note(modulators=[(VELOCITY, 59, -500, 0, 0)], preset_modulators=[(VELOCITY, 59, -200, 0, 0)])
    assert cents(between(audio, 0.3), 4410) == pytest.approx(-700, abs=1)


def test_an_archive_is_named_as_one(load):
    with pytest.raises(emu.EmuError, match="a zip archive; unpack it"):
        load(b"PK\3\4" + bytes(100)).render(64)
