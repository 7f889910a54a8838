"""The conventions that mark a loop."""

import pytest

from emu.song.song import load_song
from tests.support.songs import meta, note, smf, timed


def points(*events):
    loop = load_song(smf(timed(*note(0), *note(1.5), *note(3, 1), *events))).loop
    return loop and (loop.start, loop.end)


@pytest.mark.parametrize("kind", [6, 7])
@pytest.mark.parametrize(
    "names", ["loopStart|loopEnd", "LOOP_START|LOOP_END", "Loop Start\0|Loop End\0", "start loop|end loop", "[|]"]
)
def test_markers_in_any_spelling(kind, names):
    start, end = names.encode().split(b"|")
    assert points((1, meta(kind, start)), (2, meta(kind, end))) == (1, 2)


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([], None),
        ([(1, "B0 6F 00")], (1, 4)),
        ([(1, "B0 6E 00"), (1, "B0 6F 00")], None),  # Extended MIDI's track exclusion
        ([(1, "B0 74 00"), (2, "B0 75 7F")], (1, 2)),
        ([(1, "B0 76 00"), (2, "B0 77 7F")], (1, 2)),
        ([(1, "B0 02 00"), (1, "B1 02 00"), (3, "B0 04 00")], (1, 3)),
        ([(0, "B0 02 00"), (0.1, "B0 04 00")], None),  # set-up
        ([(1, "B0 02 00"), (2, "B0 02 00"), (3, "B0 04 00")], None),  # a breath controller
        ([(1, "B0 02 40"), (3, "B0 04 00")], None),
        ([(1, meta(1, b"loopStart")), (2, meta(1, b"loopEnd"))], (1, 2)),
        ([(1, meta(1, b"Loop")), (1, meta(6, b"Drum loop"))], None),
        ([(1, meta(6, b"Loop"))], (1, 4)),
        ([(2, meta(6, b"loopEnd"))], (0, 2)),
        ([(1, "B0 6F 00"), (2, meta(6, b"loopEnd"))], (1, 2)),
        ([(0.5, "B0 6F 00"), (1, meta(6, b"loopStart"))], (1, 4)),
        ([(3.5, meta(6, b"loopStart"))], None),  # no note is struck in it
    ],
)
def test_other_conventions(events, expected):
    assert points(*events) == expected
