"""An RMID's own font, title and encodings."""

import pickle
import struct

import numpy as np
import pytest

import emu
from emu.device.host_port import HostPort
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, sound_slots
from emu.song.song import load_song
from tests.support import dls, fonts
from tests.support.fonts import build, chunk, looped
from tests.support.measure import between, cents, level, play

XG_ON, GM_ON, GS_RESET = "F0 43 10 4C 00 00 7E 00 F7", "F0 7E 7F 09 01 F7", "F0 41 10 42 12 40 00 7F 00 41 F7"
SINE = {"sine": fonts.WAVES["sine"]}
OWN = {(0, 0): [looped(fine=10)], (0, 3): [looped(fine=20)], (9, 3): [looped(fine=30)]}
FONT = build(OWN | {(128, 5): [looped(keys=(105, 105), root=105, fine=40)]}, SINE)


def midi(*messages, meta=b""):
    """Each at once, and then half a second."""
    track = b""
    for message in map(bytes.fromhex, messages):
        track += b"\0" + (bytes([0xF0, len(message) - 1]) + message[1:] if message[0] == 0xF0 else message)
    track = meta + track + b"\x60\xff\x2f\0"
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 96) + b"MTrk" + struct.pack(">I", len(track)) + track


def rmid(song, font=FONT, offset=None, **fields):
    fields |= {} if offset is None else {"DBNK": struct.pack("<H", offset)}
    info = chunk("LIST", b"INFO" + b"".join(chunk(*each) for each in fields.items()))
    return chunk("RIFF", b"RMID" + chunk("data", song) + info + font)


@pytest.fixture
def detune(font):
    """Of the note, in cents. The font beneath has 0."""
    return lambda data, **options: cents(between(emu.render_file(data, soundfont=font, tail=0, **options), 0.05, 0.45))


@pytest.mark.parametrize("reset", [[], [XG_ON], [GS_RESET], [GM_ON]], ids=["none", "xg", "gs", "gm"])
@pytest.mark.parametrize(
    ("offset", "messages", "expected"),
    [
        (0, ["90 45 64"], 10),
        (0, ["C0 03", "90 45 64"], 20),
        (0, ["C0 07", "90 45 64"], 0),
        (5, ["90 45 64"], 0),
        (5, ["B0 00 05", "C0 03", "90 45 64"], 20),
        (5, ["B0 00 0E", "C0 03", "90 45 64"], 30),
        (5, ["B0 00 05", "C0 03", "B0 00 00", "C0 00", "90 45 64"], 0),
        (5, ["B9 00 05", "C9 05", "99 69 64"], 40),
        (0, ["C9 05", "99 69 64"], 40),
        (None, ["B0 00 01", "C0 03", "90 45 64"], 20),
        (None, ["C0 03", "90 45 64"], 20),
    ],
    ids=range(11),
)
def test_the_font_is_heard_in_the_banks_that_it_fills(detune, reset, offset, messages, expected):
    assert detune(rmid(midi(*reset, *messages), offset=offset)) == pytest.approx(expected, abs=3)


@pytest.mark.parametrize(("lsb", "expected"), [(9, 30), (1, 20)])
def test_an_xg_variation_is_the_fonts_own_or_is_made_from_its_voice(detune, lsb, expected):
    song = midi(XG_ON, f"B0 20 {lsb:02X}", "C0 03", "90 45 64")
    assert detune(rmid(song, offset=0)) == pytest.approx(expected, abs=3)


@pytest.mark.parametrize(
    "own",
    [
        build({(0, 0): [looped(fine=25)]}, SINE, "ogg"),
        dls.bank(dls.instrument(dls.region(dls.wsmp(fine=25)))),
    ],
    ids=["sf3", "dls"],
)
def test_other_kinds_of_font(detune, own):
    data = rmid(midi("B0 00 01", "C0 00", "90 45 64"), own)
    assert detune(data, model="auto") == pytest.approx(25, abs=3)
    report = emu.inspect_file(data)
    assert not report["missing_features"] and not report["repairs"]


def test_its_kit_keeps_its_places_and_exclusive_classes(font):
    hats = [looped(keys=(key, key), scale=0, pan=pan, exclusive=1) for key, pan in ((1, -500), (2, 500))]
    audio = emu.render_file(
        rmid(midi("B9 5B 00", "99 01 64", "99 02 64"), build({(128, 0): hats}, SINE)), soundfont=font, tail=0
    )
    left, right = between(audio, 0.2).T
    assert level(right) > level(left) + 60


def test_a_device_with_it_can_be_copied(font):
    device = HostPort(emu.Emulator(soundfont=font), load_song(rmid(midi(), offset=2)).font).device
    play(device, "B0 00 02 C0 03 90 45 64 C9 05 99 69 64", 0.05)
    twin = pickle.loads(pickle.dumps(device))
    assert np.array_equal(play(twin, "90 48 64", 0.05), play(device, "90 48 64", 0.05))
    assert twin.parts[0].voice_name == "Preset 1"
    with pytest.raises(emu.EmuError, match="another SoundFont"):
        emu.Emulator(soundfont=font).load_state(device.save_state())


def test_the_catalogues_leave_room_for_its_sounds():
    assert sound_slots()[FIRST_SONG_SOUND] == "song:0"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (rmid(midi("90 45 64"), FONT[:-40], 0), "font is left out: damaged SoundFont"),
        (rmid(midi("90 45 64"), offset=0)[:2000], "font is left out: damaged SoundFont"),
        (rmid(midi("90 45 64"), chunk("RIFF", b"DLS MTrk"), 0), "font is left out: damaged DLS bank"),
        (rmid(midi("C0 07", "90 45 64"), offset=300), "bank offset"),
    ],
    ids=range(4),
)
def test_damage_gets_one_line_and_the_song_plays(detune, data, words):
    (repair,) = load_song(data).repairs
    assert words in repair and detune(data) == pytest.approx(0, abs=3)


def test_chunks_in_another_order_or_of_the_wrong_length(detune):
    song, info = midi("90 45 64"), chunk("LIST", b"INFO" + chunk("DBNK", bytes(2)))
    backwards = chunk("RIFF", b"RMID" + FONT + info + chunk("data", song))
    assert detune(backwards) == pytest.approx(10, abs=3)
    assert detune(b"RIFF\0\0\0\0RMIDdata\xff\xff\xff\x7f" + song + info + FONT) == pytest.approx(10, abs=3)


def test_the_title_and_the_lyrics_have_their_own_encodings():
    words = b"\0\xff\x03\x05River\0\xff\x05\x02" + "да".encode("cp1251")
    fields = {"INAM": "Łódź\x1b".encode("cp1250") + b"\0", "IENC": b"Windows-1250\0", "MENC": b"windows-1251"}
    song = load_song(rmid(midi(meta=words), b"", **fields))
    assert (song.title, song.lyrics[0][1]) == ("Łódź\ufffd", "да")
    assert load_song(rmid(midi(meta=words), b"", INAM="曲".encode(), IENC=b"nonsense")).title == "曲"
    assert load_song(rmid(midi(meta=words), b"", INAM=b"")).title == "River"
    assert load_song(rmid(midi(meta=b"\0\xff\2\2Us"), b"", ICOP=b"Them\0")).copyright == "Them"
