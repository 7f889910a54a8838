"""The report on a song."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.trial import Trial
from emu.song.song import load_song
from tests.support import probe
from tests.support.songs import XG_ON, exclusive, meta, note, smf, timed

CHANNELS = st.sampled_from("019")
EVENTS = st.one_of(
    st.builds("9{} {} {}".format, CHANNELS, st.sampled_from(["05", "26", "3C"]), st.sampled_from(["00", "10", "70"])),
    st.builds("C{} {}".format, CHANNELS, st.sampled_from(["00", "03", "19"])),
    st.builds("B{} {} {}".format, CHANNELS, st.sampled_from(["00", "03", "06", "07", "62", "63"]), st.just("7F")),
    st.builds("B{} 00 {}".format, CHANNELS, st.sampled_from(["00", "05"])),
    st.builds("E{} 00 00".format, CHANNELS),
    st.sampled_from(["00 6D 40", "01 04 00", "00 35 00", "00 30 00", "01 0F 30"]).map("F0 43 10 4C 08 {} F7".format),
)


@settings(max_examples=40)
@given(st.lists(EVENTS, min_size=4, max_size=20))
def test_its_counts_are_those_of_sending_every_message(events):
    events = [XG_ON, *events, *(each for each in events * 2 if each < "C")]
    device, reasons, notes = emu.Emulator(), Counter(), Counter()
    for each in events:
        device._core.unit.diagnostics.clear()
        struck = [event.part for event in probe.played(device, each) if event.kind == "NOTE_ON"]
        notes.update((part, device.parts[part - 1].voice_name) for part in struck)
        reasons.update({diagnostic.reason for diagnostic in device.diagnostics})
    song = smf(timed(*((0, exclusive(each) if each > "F" else each) for each in events)))
    report, counted = emu.inspect_file(song, "mu50"), Counter()
    assert {each["reason"]: each["count"] for each in report["ignored"]} == reasons
    for each in report["voices"] + report["kits"]:
        counted[each["part"], each["name"]] += each["notes"]
    assert counted == notes


@settings(max_examples=30)
@given(st.lists(EVENTS, min_size=4, max_size=20))
def test_a_quick_trial_hears_the_notes_of_one_that_sends_everything(events):
    events = [XG_ON, *events, *(each for each in events * 2 if each < "C")]
    song = load_song(smf(timed(*((0, exclusive(each) if each > "F" else each) for each in events))))
    plan = Plan(song, Options("mu50"))
    quick, thorough = plan.trials[0], Trial(plan.sequences[0], plan.new_device(), with_ends=True)
    sounds = [Counter(note.sound for note in trial.notes for _ in range(note.count)) for trial in (quick, thorough)]
    assert sounds[0] == sounds[1] and (quick.lost_notes, quick.missing) == (thorough.lost_notes, thorough.missing)


def bends(at, count):
    return [(at, f"E{index % 2} 00 40") for index in range(count)]


@pytest.mark.parametrize(
    ("events", "passages"),
    [
        (bends(2, 50), []),
        (bends(2, 101), [(2, 2, 0.096)]),  # 100 messages of 3 bytes, at 320 microseconds a byte
        ([(2, "E0 00 40")] * 101, [(2, 2, 0.064)]),  # running status saves a third
        (bends(2, 101) + bends(3, 201) + bends(9, 101), [(2, 3, 0.192), (9, 9, 0.096)]),
        (bends(0, 500), []),  # the set-up has gone before the first note
        (bends(0, 1250), [(1, 1, 0.2)]),
    ],
)
def test_passages_too_dense_for_a_cable(events, passages):
    report = emu.inspect_file(smf(timed(*events, *note(1))))
    assert [(each["start"], each["end"], each["late_seconds"]) for each in report["too_dense"]] == passages


def test_each_port_has_a_cable_of_its_own():
    tracks = (timed((0, meta(0x21, bytes([port]))), *note(0), *bends(2, count)) for port, count in ((0, 50), (1, 101)))
    song = smf(*tracks)
    for model in ("mu50", "mu80"):
        passages = emu.inspect_file(song, model)["too_dense"]
        assert [(each["port"], each["late_seconds"]) for each in passages] == [(2, 0.096)]
