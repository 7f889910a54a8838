"""Loops and fades."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.memory.work_area import LIVE
from emu.midi.dumps import dump
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.player import chunks
from emu.play.rack import Rack
from emu.song.song import load_song
from tests.support.measure import between, level
from tests.support.songs import GM_ON, GS_RESET, XG_ON, exclusive, gs, meta, note, smf, timed

START, END = (1, meta(6, b"loopStart")), (2, meta(6, b"loopEnd"))
DRY = (0, "B0 5B 00")


def song(*events):
    return load_song(smf(timed(*events)))


def play(loaded, font=None, **options):
    return np.concatenate([chunk["mix"] for chunk in chunks(Rack(Plan(loaded, Options(soundfont=font, **options))))])


def heard(loaded, hear=lambda unit, handled: handled, **options):
    """What `hear` makes of each message that the devices get."""
    rack, results = Rack(Plan(loaded, Options(tail=0, **options))), []
    for port in rack.ports:
        port.observe(lambda handled, unit=port.unit: results.append(hear(unit, handled)))
    while rack.frame <= rack.length:
        rack.render(44100)
    return results


def sent(loaded, status, **options):
    """To the nearest eighth of a second."""
    messages = (each for each in heard(loaded, **options) if each.message[0] == status)
    return [(round(each.frame / 44100 * 8) / 8, each.message[1]) for each in messages]


def test_the_opening_plays_once_and_the_ending_after_the_last_pass():
    once = song(*note(0, key=1), START, *note(1, 1, key=2), END, *note(2, key=3))
    assert sent(once, 0x90, loops=2) == [(0, 1), (1, 2), (2, 2), (3, 3)]
    assert [each.message[0] for each in heard(once, loops=2) if each.message[0] < 0xA0] == [0x90, 0x80] * 4
    assert len(play(once, loops=2, tail=0)) == 3.25 * 44100


def test_a_looped_song_is_the_song_written_out():
    """So there is no gap, the reverb rings over the seam, and the set-up is not sent again."""
    setup = (0, exclusive(XG_ON)), (0, exclusive("F0 43 10 4C 02 01 00 01 01 F7")), (0, "B0 5B 7F")
    once = song(*setup, *note(2, 0.5), *note(2.75, 0.25, key=72))
    written_out = song(*setup, *(each for at in (2, 3, 4) for each in (*note(at, 0.5), *note(at + 0.75, 0.25, key=72))))
    assert np.array_equal(play(once, loops=3), play(written_out))


def test_a_whole_song_loops_from_its_first_bar_and_not_its_first_note():
    assert sent(song(*note(0.5, 1.5)), 0x90, loops=2) == [(0.5, 69), (2.5, 69)]
    waltz = song((0, meta(0x58, b"\3\2\x18\x08")), *note(2, 1))
    assert sent(waltz, 0x90, loops=2) == [(2, 69), (3.5, 69)]


def test_notes_across_the_points_keep_their_lengths():
    events = *note(0.75, 0.5, key=1), START, *note(1.75, 0.5, key=1), (1.5, "90 02 64"), END
    assert sent(song(*events), 0x80, loops=2) == [(1.25, 1), (2, 2), (2.25, 1), (3.25, 1)]


@pytest.mark.parametrize(
    ("before", "inside"),
    [
        ([], ["E0 00 00", "B0 40 7F", "B0 07 10", "B0 0B 10", "B0 4A 10", "B0 00 00", "B0 20 29", "C0 30"]),
        (["B0 20 29", "C0 30", "B0 07 20"], ["B0 20 00", "C0 05", "B0 07 10"]),
        (["B0 0B 10", "E0 00 00"], ["B0 79 00"]),
        ([], ["B0 65 00", "B0 64 00", "B0 06 0C", "B0 63 01", "B0 62 20", "B0 06 10"]),
        (["B0 63 01", "B0 62 20", "B0 06 10"], ["B0 06 20", "B0 62 21", "B0 06 30"]),
        (
            [exclusive("F0 43 10 4C 02 01 40 06 00 F7"), exclusive("F0 43 10 4C 02 01 42 10 00 F7")],
            [exclusive("F0 43 10 4C 02 01 40 41 00 F7")],
        ),
        (["B9 63 1A", "B9 62 26", "B9 06 10"], ["C9 19", "B9 62 28", "B9 06 20"]),
        ([exclusive("F0 43 10 4C 08 00 03 21 F7")], ["C0 05", exclusive("F0 43 10 4C 08 00 11 20 F7")]),
        ([], ["B0 65 00", "B0 64 01", "B0 06 0C", "B0 26 0C", "B0 64 02", "B0 06 30", "B0 10 30", "D0 30"]),
        ([exclusive(GS_RESET), "B0 00 08", "C0 18"], ["B0 00 00", "C0 00", exclusive(gs("40 1A 15 02"))]),
        (["C0 30", "B0 07 20"], [exclusive(GM_ON)]),
        (["C0 30", "B0 07 20"], [exclusive(GM_ON), "90 01 01"]),
    ],
    ids=range(12),
)
def test_each_pass_starts_with_the_same_settings(before, inside):
    events = [(0, each) for each in (exclusive(XG_ON), *before)] + [(1.5, each) for each in inside]

    def state(unit, handled):
        part, is_start = unit.parts[0], handled.message == b"\x90\x45\x64"
        return is_start and (b"".join(dump(unit, False)), part.playing, unit.data[LIVE.bend :][:13], part.nrpn_lsb)

    first, *later = filter(None, heard(song(*events, START, *note(1), END), state, loops=3))
    assert later == [first, first]


def test_each_pass_starts_at_the_same_tempo():
    def beat(unit, handled):
        return bytes(unit.data[LIVE.beat :][:4]) if handled.message[0] == 0x90 else None

    slow = (1.5, meta(0x51, (1_000_000).to_bytes(3)))
    looped = song(START, *note(1), slow, *note(1.75, 0.125), END)
    quick, slower, *again = filter(None, heard(looped, beat, loops=2, model="mu2000"))
    assert again == [quick, slower] and quick != slower


def test_a_loop_counts_what_its_messages_cost():
    resets = [each for step in range(8) for each in ((1 + step / 8, exclusive(XG_ON)), *note(1 + step / 8, 0.1))]
    with pytest.raises(emu.EmuError, match="limit of 5,000,000 events"):
        play(song(START, *resets, END), loops=1000)


def test_a_fade_runs_on_into_the_loop(font):
    audio = play(song(DRY, START, *note(1, 1), END), font, loops=2, fade=2)
    assert len(audio) == 5 * 44100 and not audio[-1].any()
    full = level(between(audio, 2.45, 2.55))
    assert level(between(audio, 3.45, 3.55)) - full == pytest.approx(40 * np.log10(0.75), abs=0.2)
    assert level(between(audio, 4.45, 4.55)) - full == pytest.approx(40 * np.log10(0.25), abs=0.2)


@pytest.mark.parametrize(("span", "seconds"), [({}, 2), ({"end": 1.5}, 1.5)])
def test_a_fade_ends_a_song_that_does_not_loop(font, span, seconds):
    held = song(DRY, *note(0, 2))
    faded, plain = play(held, font, fade=1, **span), play(held, font, **span)
    assert len(faded) == seconds * 44100 and np.array_equal(faded[:-44100], plain[: len(faded) - 44100])
    assert level(faded[-2000:]) < level(faded[-50000:-48000]) - 50


@pytest.mark.parametrize(
    ("span", "error", "words"),
    [
        ({"loops": 0}, ValueError, "1 or more"),
        ({"loops": 1.5}, TypeError, "must be an int"),
        ({"loops": 10**30}, emu.EmuError, "6 hours"),
        ({"loops": float("inf")}, ValueError, "only in a Player"),
        ({"fade": -1}, ValueError, "fade must be"),
        ({"start": "0:12"}, TypeError, "start must be a number of seconds"),
        ({"start": None}, TypeError, "start must be a number of seconds"),
    ],
)
def test_mistakes(span, error, words):
    with pytest.raises(error, match=words):
        emu.render_file(smf(timed(*note(0))), **span)


EVENTS = st.sampled_from(
    [
        "90 45 64",
        "80 45 00",
        "99 26 64",
        "B0 40 7F",
        "C9 19",
        "E0 00 00",
        exclusive(GS_RESET),
        START[1],
        END[1],
        "B0 6F 00",
    ]
)


@settings(max_examples=30)
@given(st.lists(st.lists(st.tuples(st.integers(0, 3), EVENTS), max_size=6), min_size=2, max_size=2), st.booleans())
def test_any_song_loops_in_order_and_loses_no_note(tracks, fades):
    once = load_song(smf(timed(*tracks[0]), timed((0, meta(0x21, b"\1")), *tracks[1])))
    loop, struck = once.loop or once.whole, once.times[once.codes == 0x904564]
    inside = sum(loop.start <= time < loop.end for time in struck)
    notes = [time for time, _ in sent(once, 0x90, loops=3, fade=1.5 * fades)]
    assert len(notes) >= 3 * inside if fades else len(notes) == len(struck) + 2 * inside
