"""Reading songs. Each damaged file must give the messages and times of its clean twin."""

import struct

import mido
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.song import limits
from emu.song.song import load_song
from emu.song.syx import load_syx
from tests.support.songs import END, GM_ON, NOTE, XG_ON, chunk, exclusive, header, meta, note, smf, timed

FIRST, SECOND = f"{exclusive(GM_ON)} {exclusive(XG_ON)} 00 B0 07 7F", NOTE
A, B = chunk(f"{FIRST} {END}"), chunk(f"{SECOND} {END}")
CLEAN = header(2) + A + B


def with_first(text):
    return header(2) + chunk(f"{text} {END}") + B


def one_track(body):
    return header(1) + b"MTrk" + len(body).to_bytes(4) + body


def long_event(start, body):
    size = len(body)
    return b"\0" + start + bytes([size >> 14 | 128, size >> 7 & 127 | 128, size & 127]) + body


DAMAGED = {
    "a data byte over 127": with_first(FIRST.replace("07 7F", "07 FF")),
    "a track cut in an event": header(2) + A + chunk(f"{SECOND} 00 90 3C"),
    "too few tracks": header(5) + A + B,
    "a byte over 127 in SysEx": with_first(FIRST.replace("7E 7F", "7E FF")),
    "a file cut between events": header(2) + A + chunk(f"{SECOND} {NOTE} {END}")[:-12],
    "data with no status": with_first(f"00 10 {FIRST}"),
}
HARMLESS = {
    "bytes after the last chunk": CLEAN + b"\x1a" * 50,
    "no end-of-track": header(2) + chunk(FIRST) + chunk(SECOND),
    "a length past the end": header(2) + A + chunk(f"{SECOND} {END}", size=2**32 - 1),
    **{f"its last {count} bytes missing": CLEAN[:-count] for count in (1, 2, 3, 4)},
    "bytes after end-of-track": header(2) + chunk(f"{FIRST} {END} 00 90 3C 64") + B,
    "too many tracks": header(1) + A + B,
    "a doubled F0": with_first(FIRST.replace("F0 05", "F0 06 F0")),
    "no closing F7": with_first(FIRST.replace("05 7E 7F 09 01 F7", "04 7E 7F 09 01")),
    "a short track length": header(2) + chunk(f"{FIRST} {END}", size=9) + B,
    "a long track length": header(2) + chunk(f"{FIRST} {END}", size=len(A) + 1) + B,
    "format 0 with two tracks": header(2, 0) + A + B,
    "MacBinary": bytes(128) + CLEAN,
    "junk between tracks": header(2) + A + b"\0\0\0" + B,
    "bare system bytes": with_first(f"00 F8 00 F2 01 02 {FIRST}"),
    "RMID": b"RIFF\0\0\0\0RMIDdata" + struct.pack("<I", len(CLEAN)) + CLEAN + b"\0LIST\4\0\0\0INFO",
    "XF chunks": header(2) + chunk("00", b"XFIH") + A + B + chunk(f"00 FF 05 02 82 A0 {END}", b"XFKM"),
    "an impossible key signature": with_first(f"00 FF 59 02 80 00 {FIRST}"),
    "two messages in one event": with_first(exclusive(f"{GM_ON} {XG_ON}") + "00 B0 07 7F"),
    "a message in an escape": with_first(FIRST.replace("F0 05", "F7 06 F0")),
    "split SysEx": with_first(FIRST.replace("F0 05 7E 7F", "F0 02 7E 7F 00 F7 03")),
    "SMPTE time": header(2, division=(256 - 24) << 8 | 8) + A + B,
    "a longer header": b"MThd\0\0\0\x08" + CLEAN[8:14] + b"\0\0" + A + B,
}


def events(data):
    song = load_song(data)
    return [(round(time, 6), message) for time, message in zip(song.times, song.messages, strict=True) if message]


@pytest.mark.parametrize("kind", DAMAGED | HARMLESS)
def test_it_reads_as_its_clean_twin(kind):
    data = (DAMAGED | HARMLESS)[kind]
    assert events(data) == events(CLEAN) and len(events(CLEAN)) == 5
    assert bool(load_song(data).repairs) == (kind in DAMAGED)


@pytest.mark.parametrize("between", [exclusive("F0 7E 7F 09 02 F7"), meta(1, b"text")])
def test_running_status_outlasts_sysex_and_meta_events(between):
    assert events(smf(f"00 90 3C 64 {between} 60 3C 00"))[-1] == (0.5, b"\x90\x3c\0")


def test_tempo_and_format_2():
    slow = meta(0x51, (2_000_000).to_bytes(3))
    assert [time for time, _ in events(smf(slow, NOTE))] == [0, 2]
    assert [time for time, _ in events(smf(slow + NOTE, NOTE, file_format=2))] == [0, 2, 2, 2.5]


DELTAS = st.sampled_from([0, 1, 127, 128, 16383, 16384, 2097152])
STATUSES = st.sampled_from([0x80, 0x91, 0xA2, 0xB3, 0xB3, 0xEF])


@settings(max_examples=30)
@given(st.lists(st.tuples(DELTAS, STATUSES, st.integers(1, 127), st.integers(1, 90)), min_size=1, max_size=6))
def test_long_runs_of_events_read_as_mido_wrote_them(stretches):
    track, tick, expected = mido.MidiTrack(), 0, []
    for number, (delta, status, value, count) in enumerate(stretches):
        messages = [bytes([status, key, value]) for key in range(count)] + [bytes([0xC0, 5])] * (value % 2)
        for index, message in enumerate(messages):
            tick += (step := delta if index == number else index % 3)
            track.append(mido.Message.from_bytes(message, time=step))
            expected.append((tick / 20000, message))
    assert events(mido.MidiFile(ticks_per_beat=10000, tracks=[track])) == expected


@pytest.mark.parametrize(("end", "seconds"), [(30.5, 30.5), (31, 0.5), (7 * 3600, 0.5)])
def test_a_stray_end_of_track_is_trimmed(end, seconds):
    stray = timed(*note(0, 0.5), (end, meta(6, b"The end")))
    song = load_song(smf(NOTE, stray))
    assert song.seconds == seconds and bool(song.repairs) == (seconds != end)
    assert load_song(smf(stray, NOTE, file_format=2)).seconds == seconds + 0.5


@pytest.mark.parametrize(
    ("written", "played"),
    [
        ("00 80 45 00 00 90 45 64 10 90 45 64 10 80 45 00", "90 80 90 80"),
        ("00 90 45 64 10 80 45 00 00 90 45 64 10 80 45 00", "90 80 90 80"),  # one note ends as the next starts
        ("00 80 45 00 00 90 45 64 10 80 45 00", "80 90 80"),  # a spare Note Off
    ],
)
def test_a_note_of_no_length_starts_before_it_ends(written, played):
    assert bytes(message[0] for message in load_song(smf(written)).messages) == bytes.fromhex(played)


def test_such_a_note_keeps_the_program_that_was_chosen_for_it():
    song = load_song(smf("00 80 3C 00 00 C0 03 00 90 3C 64"))
    assert [message[0] for message in song.messages] == [0xC0, 0x90, 0x80]


@pytest.mark.parametrize(
    ("tracks", "ports"),
    [
        ([b"Port 1", b"Port 2", b"PORT 1 \0"], [0, 1, 0]),
        ([b"Port 10", b"Port 9"], [1, 0]),
        ([b"MU128 B", b"MU128 A"], [1, 0]),
        ([b"Synth", b"Piano", None], [0, 1, 0]),
        ([(b"Synth", 2), b"Piano", b"Synth"], [2, 0, 2]),
    ],
)
def test_device_names_are_ports(tracks, ports):
    def named(name):
        if isinstance(name, tuple):
            return named(name[0]) + meta(0x21, bytes(name[1:]))
        return meta(9, name) if name else ""

    song = load_song(smf(meta(9, b"Conductor"), *(named(each) + "00 90 45 64" for each in tracks)))
    assert song.ports.tolist() == ports


def test_f5_selects_a_port_for_the_rest_of_its_track():
    song = load_song(smf("00 C0 01 00 F7 02 F5 02 00 C0 02 00 F7 06 C0 03 F5 01 C0 04 00 F7 02 F5 03", "01 C0 05"))
    assert [(port, message[1]) for port, message in zip(song.ports, song.messages, strict=True)] == [
        (0, 1), (1, 2), (1, 3), (0, 4), (0, 5),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("opening", "is_played"),
    [
        ("00 B1 6E 00", True),
        ("00 B1 6E 7F", True),
        ("00 B1 6E 07", False),
        ("00 B1 6E 09", False),  # the last card
        ("00 B1 6E 0A", True),
        ("00 B1 6E 07 00 B1 6E 00", True),
        ("00 B1 6E 7F 00 B1 6F 00", False),
        ("00 B1 6E 7F 00 B1 6F 07", True),
        ("00 B1 6F 00", True),  # RPG Maker's loop
        ("00 B1 6E 40", True),  # no sound card: a knob
        ("00 91 40 64 00 B1 6E 07", True),  # too late to be a designation
    ],
)
def test_extended_midi_chooses_the_tracks_for_general_midi(opening, is_played):
    messages = load_song(smf(f"{opening} {exclusive(XG_ON)} 00 91 45 64", exclusive(GM_ON) + NOTE)).messages
    assert (b"\x91\x45\x64" in messages) == (bytes.fromhex(XG_ON) in messages) == is_played
    assert b"\x90\x45\x64" in messages and bytes.fromhex(GM_ON) in messages


def test_extended_midi_for_one_other_card_still_plays():
    assert b"\x90\x45\x64" in load_song(smf(f"00 B0 6E 07 {NOTE}")).messages


def test_cc112_and_cc113_replace_their_own_tracks_programs_and_volumes():
    def played(opening):
        song = smf(f"{opening} 00 C2 01 00 B2 70 38 00 B2 71 50 00 B2 07 10", f"00 C0 02 00 B0 07 20 {NOTE}")
        return b"".join(load_song(song).messages[:-2]).hex(" ").upper()

    assert played("00 B2 6E 7F") == "B2 6E 7F C2 38 B2 07 50 C0 02 B0 07 20"
    assert played("") == "C2 01 B2 70 38 B2 71 50 B2 07 10 C0 02 B0 07 20"
    assert played("00 92 40 64 00 B2 6E 7F") == f"92 40 64 B2 6E 7F {played('')}"


def test_extended_midi_takes_the_songs_loop_from_a_track_that_is_not_played():
    other_card = timed((0, "B1 6E 07"), (0.5, "B1 76 00"), (1.5, "B1 77 7F"))
    loop = load_song(smf(other_card, NOTE * 4)).loop
    assert (loop.start, loop.end) == (0.5, 1.5)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: b"song", "not a MIDI file"),
        (lambda: b"<!DOCTYPE html>", "a web page; download"),
        (lambda: b"PK\3\4", "a zip; name a song in it"),
        (lambda: b"PK\3\4" + CLEAN, "a zip"),
        (lambda: b"Rar!", "an archive; unpack"),
        (lambda: CLEAN[:10], "cut short"),
        (lambda: header(1), "no tracks"),
        (lambda: smf(NOTE, division=0), "time division"),
        (lambda: smf(timed(*note(6 * 3600))), "it lasts 6:00:01, past the limit of 6 hours"),
        (lambda: CLEAN + bytes(64 << 20), "64 MB"),
        (lambda: one_track(b"\0\x90\0\0" + bytes(15_000_000)), "5,000,000 events"),
        (lambda: one_track(b"\0\xc0\0" + bytes(2_000_000)), "1,000,000 events of mixed kinds"),
        (lambda: header(1) + chunk(END) * 10_001, "10,000 tracks"),
        (lambda: one_track(long_event(b"\xf0", b"\1\xf7\xf0" * 200_001)), "200,000 SysEx messages"),
        (lambda: one_track(long_event(b"\xf7", b"\xc0" + bytes(200_000))), "200,000 SysEx messages"),
        (lambda: one_track(long_event(b"\xf7", b"\xf5\1" * 200_001)), "200,000 SysEx messages"),
        (lambda: one_track(long_event(b"\xf0", bytes(2_000_001))), "2,000,000 bytes"),
        (lambda: CLEAN + b"XFKM\0\xff\0\0" + long_event(b"\xff\5", bytes(1_000_001)) * 2, "2,000,000 bytes"),
    ],
    ids=range(18),
)
def test_refusals(data, cause):
    with pytest.raises(emu.EmuError, match=cause):
        load_song(data())


def test_a_syx_file_has_a_songs_limits():
    with pytest.raises(emu.EmuError, match="2,000,000 bytes"):
        load_syx(b"\xf0\1\xf7" * 700_000)


def test_a_song_may_reach_its_limits():
    assert load_song(smf(timed(*note(6 * 3600 - 1, 1)))).seconds == 6 * 3600
    limits.check_size(64 << 20, "song")


@pytest.mark.parametrize(
    "holding", [lambda count: smf(meta(1, b"") * (count - 1)), lambda count: b"\xf0\1\xf7" * count]
)
def test_meta_events_and_a_syx_files_messages_count_towards_the_limits(monkeypatch, holding):
    monkeypatch.setitem(limits._LIMITS, "SysEx messages and meta events", 5)
    load_syx(holding(5))
    with pytest.raises(emu.EmuError, match="limit of 5 SysEx messages"):
        load_syx(holding(6))


RICH = smf(meta(0x51, b"\7\xa1\x20") + meta(0x21, b"\1") + meta(5, b"\x82\xa0") + FIRST, meta(3, b"Title") + NOTE * 3)


@settings(max_examples=250)
@given(st.lists(st.tuples(st.integers(0, len(RICH)), st.integers(0, 3), st.binary(max_size=3)), min_size=1, max_size=5))
def test_a_mutated_song_plays_or_is_refused(edits):
    data = bytearray(RICH)
    for place, size, new in edits:
        data[place : place + size] = new
    try:
        assert np.isfinite(emu.render_file(data, end=0.1, tail=0)).all()
    except emu.EmuError as error:
        assert str(error).startswith("song: ")
