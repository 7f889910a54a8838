"""What "auto" chooses."""

import pytest

import emu
from emu.memory.models import MODELS
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.report import peak_elements
from emu.song.song import load_song
from tests.support.songs import GM_ON, GS_RESET, XG_ON, exclusive, gs, meta, note, smf, timed

LARGEST = MODELS[-1].name
RESET = (0, exclusive(XG_ON))


def planned(*tracks, model="mu50"):
    return Plan(load_song(smf(*(timed(*track) for track in tracks))), Options(model))


def chord(keys, length=1.0, gap=0.0, channel=0):
    return [each for key in range(keys) for each in note(1 + gap * key, length, 20 + key, channel)]


@pytest.mark.parametrize(
    ("events", "model", "reason"),
    [
        (note(1), "mu50", "MU50"),
        ([(0, exclusive("F0 43 10 4C 02 40 01 44 F7")), *note(1)], "mu80", "for Multi EQ"),
        ([(0, exclusive("F0 43 10 4C 08 00 72 44 F7")), *note(1)], "mu90r", "for part and drum EQ"),
        ([(0, exclusive("F0 43 10 49 00 00 12 00 F7")), *note(1)], "mu50", "MU50"),  # Voice Map: MU Basic
        ([(0, exclusive("F0 43 10 49 00 00 12 01 F7")), *note(1)], "mu2000", "for Voice Map"),
        ([(0, exclusive("F0 43 10 4C 08 00 07 04 F7")), *note(1)], "mu80", "for drum setups 3 and 4"),
        ([(0, exclusive("F0 43 10 4C 08 01 04 20 F7")), *note(1)], "mu2000", "for further ports"),
        (chord(65), "mu50", "MU50"),
        ([(0, "B0 00 30"), (0, "C0 00"), *note(1)], LARGEST, "for voice"),
        ([(0, "B1 00 30"), (0, "C1 00"), *note(1)], "mu50", "MU50"),  # it is never played
        ([(0, "B0 00 05"), (0, "C0 30"), *note(1)], "mu50", "MU50"),  # no model has it
    ],
)
def test_the_smallest_model_that_has_enough(events, model, reason):
    plan = planned([RESET, *events], model="Auto")
    assert plan.model.name == model and reason in plan.choices[0].text()


@pytest.mark.parametrize(
    ("events", "elements"),
    [
        (chord(33), 33),
        ([(0, "C0 03"), *chord(17)], 34),  # HnkyTonk has two
        (chord(40, 0.125, 0.125), 1),
        ([(0, "B0 40 7F"), *chord(40, 0.125, 0.125)], 40),
        ([(0, "B0 40 7F"), (3.5, "B0 40 00"), (3.6, "B0 40 7F"), *chord(40, 0.125, 0.125)], 20),
        (chord(40, 10, 0.125, channel=9), 2),  # drums die away
        ([(2, "B0 7B 00"), *chord(20, 9), *(each for key in range(21) for each in note(3, 1, 80 + key))], 21),
    ],
)
def test_the_elements_that_a_song_needs(events, elements):
    report = emu.inspect_file(smf(timed(RESET, *events)), "mu50")
    assert peak_elements(planned([RESET, *events])) == elements
    assert (f"{elements} elements" in report["summary"]) == (elements > 32)


def test_two_ports_share_one_unit():
    plan = planned([RESET, *note(1)], [(0, meta(0x21, b"\1")), *note(1)], model="auto")
    assert plan.model.name == "mu80" and len(plan.sequences) == 1


@pytest.mark.parametrize("model", ["auto", "mu80"])
@pytest.mark.parametrize(("more", "units"), [([], 2), ([(0, exclusive("F0 43 10 4C 08 10 0B 10 F7"))], 1)])
def test_ports_that_each_send_a_reset_do_not_wipe_each_other(model, more, units):
    """They share a unit only if the song addresses its later parts."""
    tracks = [RESET, (0, "C0 38"), *note(1)], [(0, meta(0x21, b"\1")), RESET, (0, "C0 20"), *more, *note(1)]
    notes = emu.played_notes(smf(*(timed(*track) for track in tracks)), model)
    assert [(note.part, note.voice) for note in notes] == [(1, "Trumpet"), (17, "Aco.Bass")]
    assert len(planned(*tracks, model=model).sequences) == units


def test_a_reset_on_one_port_does_not_wipe_what_another_has_sent():
    tracks = [(0, "C0 30"), *note(1)], [(0, meta(0x21, b"\1")), RESET, (0, "C0 38"), *note(1)]
    notes = emu.played_notes(smf(*(timed(*track) for track in tracks)))
    assert [(note.part, note.voice) for note in notes] == [(1, "Strings1"), (17, "Trumpet")]


def test_a_set_up_on_a_port_with_no_notes_is_heard():
    room = (0, exclusive("F0 43 10 4C 02 01 00 02 00 F7"))
    song = smf(timed(RESET, room, (0, "B0 07 64")), timed((0, meta(0x21, b"\1")), *note(1)))
    assert emu.inspect_file(song)["effects"][0]["type"] == "Room 1"


def test_a_voice_that_no_model_has_is_not_left_silent():
    song = smf(timed(RESET, (0, "B0 00 05"), (0, "C0 30"), *note(0)))
    assert not emu.render_file(song, "mu50").any() and emu.render_file(song, "auto").any()


def picks(channel, msb, lsb, program):
    return [(0, f"B{channel:X} 00 {msb:02X}"), (0, f"B{channel:X} 20 {lsb:02X}"), (0, f"C{channel:X} {program:02X}")]


def beat(channel):
    return [each for step, key in enumerate((36, 42, 38, 42, 49, 51)) for each in note(1 + step / 4, 0.1, key, channel)]


def tune(channel=0):
    return [each for step in range(8) for each in note(1 + step / 4, 0.1, 60 + step, channel)]


CUTOFF = [(0, "B0 63 01"), (0, "B0 62 20"), (0, "B0 06 10")]
GS_DRUMS_ON_11 = (0, exclusive(gs("40 1A 15 02")))


@pytest.mark.parametrize(
    ("events", "mode"),
    [
        (picks(0, 0, 0, 24), "gm"),
        (picks(0, 8, 0, 24), "tg300b"),  # Ukulele, which XG would silence
        (picks(0, 0, 41, 48), "xg"),  # Orchstr2
        ([*picks(0, 0, 41, 48), (3, exclusive(GM_ON))], "xg"),  # a reset at the end is no start
        ([*picks(0, 0, 41, 48), *picks(9, 0, 0, 0)], "xg"),  # without that bank select, which would be a piano
        ([*picks(0, 0, 41, 48), *picks(9, 64, 0, 0)], "gm"),
        ([*picks(0, 0, 41, 48), *picks(1, 5, 0, 0), *tune(1)], "gm"),  # and here silence part 2
        (picks(0, 121, 0, 48), "gm"),
        ([(0, exclusive("F0 7E 7F 09 03 F7")), *picks(0, 121, 0, 48)], "gm"),  # the MU50 ignores GM2 On
        (CUTOFF, "xg"),
        ([*CUTOFF, *picks(9, 0, 0, 0)], "xg"),
        ([*picks(10, 127, 0, 0), *beat(10)], "xg"),
        (picks(0, 127, 0, 88), "tg300b"),  # no kit has that number, but a voice of the C/M map has
        ([*picks(0, 127, 0, 0), *picks(9, 0, 0, 0)], "tg300b"),
        ([GS_DRUMS_ON_11, *beat(10)], "tg300b"),
        ([(0, exclusive("F0 43 10 4C 02 01 00 04 00 F7"))], "xg"),
    ],
)
def test_a_song_with_no_reset_starts_in_the_mode_that_honours_most(events, mode):
    assert planned([*events, *tune(), *beat(9)]).sequences[0].start_mode == mode


def test_an_xg_song_may_move_its_drums_from_channel_10():
    plan = planned([*picks(10, 127, 0, 0), *beat(10), *picks(9, 0, 0, 48), *tune(9)])
    assert plan.choices == [("start", (), "xg")] and not plan.findings()


def test_a_second_unit_follows_the_reset_on_the_first_port():
    plan = planned([(0, exclusive(GS_RESET)), *tune()], [(0, meta(0x21, b"\1")), *tune()])
    assert [each.start_mode for each in plan.sequences] == [None, "tg300b"] and not plan.choices


@pytest.mark.parametrize(
    ("reset", "events", "part", "mode"),
    [
        (XG_ON, [*picks(9, 0, 0, 0), *beat(9)], 10, "gm"),
        (XG_ON, [*picks(9, 0, 0, 16), *beat(9), *picks(0, 8, 0, 24), *tune()], 10, "tg300b"),
        (GM_ON, [*picks(10, 127, 0, 0), *beat(10)], 11, "xg"),
        (GS_RESET, [*picks(10, 127, 0, 0), *beat(10)], 11, "xg"),
        (GM_ON, [GS_DRUMS_ON_11, *beat(10)], 11, "tg300b"),
        (XG_ON, [GS_DRUMS_ON_11, *beat(10)], 11, "tg300b"),
    ],
)
def test_drums_of_another_standard_get_advice_that_works(reset, events, part, mode):
    song = smf(timed((0, exclusive(reset)), *events))
    advice = f"drums on part {part} play on a melodic voice (try --mode {mode})"
    assert emu.inspect_file(song, "mu50")["summary"].endswith(advice)
    mended = emu.inspect_file(song, "mu50", mode)
    assert part in [each["part"] for each in mended["kits"]] and not mended["summary"]


@pytest.mark.parametrize(
    ("reset", "events"),
    [
        (XG_ON, [*picks(9, 0, 0, 48), *tune(9)]),
        (XG_ON, [*picks(9, 0, 0, 33), *beat(9)]),  # a bass, on the same keys
        (GS_RESET, [*picks(0, 127, 0, 0), *tune()]),
        (GM_ON, [*picks(9, 0, 0, 0), *beat(9)]),
    ],
)
def test_what_is_meant_to_be_melodic_gets_none(reset, events):
    assert not planned([(0, exclusive(reset)), *events]).findings()
