"""Loops, fades and the playback tempo."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.play.looping import looped
from emu.play.options import RackOptions
from emu.play.playthrough import Playthrough, Span
from emu.play.staging import stage
from emu.song.song import load_song
from tests.support.measure import between, cents, level
from tests.support.songs import GM_ON, GS_RESET, XG_ON, exclusive, gs, meta, note, smf, timed

START, END = (1, meta(6, b"loopStart")), (2, meta(6, b"loopEnd"))
DRY = (0, "B0 5B 00")


def song(*events):
    return load_song(smf(timed(*events)))


def play(loaded, font=None, **span):
    chunks = Playthrough(loaded, RackOptions(soundfont=font), Span(**span)).chunks()
    return np.concatenate([chunk["mix"] for chunk in chunks])


def sent(loaded, status):
    pairs = zip(loaded.times.round(6).tolist(), loaded.messages, strict=True)
    return [(time, message[1]) for time, message in pairs if message[:1] == bytes([status])]


def test_the_opening_plays_once_and_the_ending_after_the_last_pass():
    twice = looped(song(*note(0, key=1), START, *note(1, 1, key=2), END, *note(2, key=3)), 2)
    assert sent(twice, 0x90) == [(0, 1), (1, 2), (2, 2), (3, 3)]
    assert [message[0] for message in twice.messages if message] == [0x90, 0x80] * 4 and twice.seconds == 3.25


def test_a_looped_song_is_the_song_written_out():
    """So there is no gap, the reverb rings over the seam, and the set-up is not sent again."""
    setup = (0, exclusive(XG_ON)), (0, exclusive("F0 43 10 4C 02 01 00 01 01 F7")), (0, "B0 5B 7F")
    once = song(*setup, *note(2, 0.5), *note(2.75, 0.25, key=72))
    written_out = song(*setup, *(each for at in (2, 3, 4) for each in (*note(at, 0.5), *note(at + 0.75, 0.25, key=72))))
    assert np.array_equal(play(once, loops=3), play(written_out))


def test_a_whole_song_loops_from_its_first_bar_and_not_its_first_note():
    assert sent(looped(song(*note(0.5, 1.5)), 2), 0x90) == [(0.5, 69), (2.5, 69)]
    waltz = song((0, meta(0x58, b"\3\2\x18\x08")), *note(2, 1))
    assert sent(looped(waltz, 2), 0x90) == [(2, 69), (3.5, 69)]


def test_notes_across_the_points_keep_their_lengths():
    events = *note(0.75, 0.5, key=1), START, *note(1.75, 0.5, key=1), (1.5, "90 02 64"), END
    assert sent(looped(song(*events), 2), 0x80) == [(1.25, 1), (2, 2), (2.25, 1), (3.25, 1)]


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
    device, states = emu.Emulator(), []
    for message in stage(looped(song(*events, START, *note(1), END), 3), RackOptions()).sequences[0].messages:
        device.send(message)
        if message == b"\x90\x45\x64":
            unit = device._core.unit
            states.append((device.dump(), bytes(unit.data[unit.parts[0].live :][:13])))
    assert states[0] == states[1] == states[2]


def test_lyrics_and_tempos_repeat():
    slow = (1.5, meta(0x51, (1_000_000).to_bytes(3)))
    twice = looped(song(START, (1, meta(5, b"la")), *note(1), slow, END), 2)
    assert twice.lyrics == [(1, "la"), (2.5, "la")]
    assert np.allclose(twice.tempos, [(0, 120), (1, 120), (1.5, 60), (2.5, 120), (3, 60)])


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


def test_the_tempo_moves_time_and_not_pitch(font):
    audio = play(song(DRY, *note(2, 2)), font, tempo=2, tail=0)
    assert len(audio) == 2 * 44100 and not between(audio, 0, 0.99).any()
    assert cents(between(audio, 1.2, 1.8)) == pytest.approx(0, abs=1)


@pytest.mark.parametrize(
    ("span", "error", "words"),
    [
        ({"loops": 0}, ValueError, "1 or more"),
        ({"loops": 1.5}, TypeError, "must be an int"),
        ({"loops": 10**30}, emu.EmuError, "6 hours"),
        ({"fade": -1}, ValueError, "fade must be"),
        ({"start": "0:12"}, TypeError, "start must be a number of seconds"),
        ({"start": None}, TypeError, "start must be a number of seconds"),
    ],
)
def test_mistakes(span, error, words):
    with pytest.raises(error, match=words):
        play(song(*note(0)), **span)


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
    thrice = looped(once, 3, 1.5 * fades)
    sequences = stage(once, RackOptions(), thrice).sequences
    assert all((np.diff(each.frames) >= 0).all() and len(each.frames) == len(each.messages) for each in sequences)
    loop, struck = once.loop or once.whole, [time for time, _ in sent(once, 0x90)]
    inside = sum(loop.start <= time < loop.end for time in struck)
    assert fades or sum(each.messages.count(b"\x90\x45\x64") for each in sequences) == len(struck) + 2 * inside
