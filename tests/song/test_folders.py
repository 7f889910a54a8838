"""Finding songs in folders and zips."""

import io
import struct
import tracemalloc
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.song import zips
from emu.song.folders import find_songs, is_folder, songs_among
from emu.song.inputs import read_input
from emu.song.playlists import songs_to_play
from emu.song.zips import Zip


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def packed(*names, method=zipfile.ZIP_DEFLATED):
    """Each file holds its own name."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name in names:
            archive.writestr(name, name)
    return data.getvalue()


def found(*paths):
    songs, passed_over = find_songs(paths)
    return [(Path(path).as_posix(), Path(name).as_posix()) for path, name in songs], passed_over


def test_a_zip_is_a_folder():
    Path("a.ZIP").write_bytes(packed("disc 1/", "disc 1/b.mid", "C.KAR", "read.me", "__MACOSX/._C.KAR"))
    assert found("a.ZIP") == ([("a.ZIP/C.KAR", "C.KAR"), ("a.ZIP/disc 1/b.mid", "disc 1/b.mid")], 2)
    assert found("a.ZIP/disc 1/") == found("a.ZIP/disc 1/b.mid") == ([("a.ZIP/disc 1/b.mid", "b.mid")], 0)
    assert [is_folder(f"a.ZIP/{name}") for name in ("", "disc 1", "C.KAR", "read.me")] == [True, True, False, False]
    assert read_input("a.ZIP/disc 1/b.mid") == b"disc 1/b.mid"
    Path("list.m3u").write_text("a.ZIP\\disc 1\\B.mid\na.ZIP")
    assert list(map(read_input, songs_to_play(["list.m3u"]))) == [b"disc 1/b.mid", b"C.KAR", b"disc 1/b.mid"]
    Path("a.ZIP").write_bytes(packed("new.mid"))
    with pytest.raises(emu.EmuError, match="no such file"):
        read_input("a.ZIP/C.KAR")


def test_a_folder_gives_the_songs_of_its_zips_and_counts_what_it_passes_over():
    Path("all/real.zip").mkdir(parents=True)
    for name, data in {
        "a.zip": packed("b.mid", "b.txt"),
        "bad.zip": b"PK",
        "c.xws": b"",
        "real.zip/d.mid": b"",
    }.items():
        Path("all", name).write_bytes(data)
    assert found("all") == ([("all/a.zip/b.mid", "a/b.mid"), ("all/real.zip/d.mid", "real/d.mid")], 3)


def test_each_of_several_folders_keeps_its_name():
    for name in ("a.zip", "b.zip"):
        Path(name).write_bytes(packed("disc\\", "c.mid"))
    assert found("a.zip", "b.zip") == ([("a.zip/c.mid", "a/c.mid"), ("b.zip/c.mid", "b/c.mid")], 0)


def test_songs_sort_as_people_count():
    names = ["1.mid", "02.mid", "10.mid", "a.mid", "B.mid", "disc 2/9.mid", "disc 2 extra/1.mid", "disc 10/1.mid"]
    assert songs_among(sorted(names)) == names


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("../../a.mid", "a.mid"),
        ("/etc/a.mid", "etc/a.mid"),
        ("b\\..\\.. \\a.mid", "b/a.mid"),
        ("C:\\a.mid", "C_/a.mid"),
        ("con.mid", "_con.mid"),
        ("\x1b[2Ja\n.mid", "\ufffd[2Ja .mid"),
    ],
)
def test_a_name_stays_in_its_folder(written, name):
    archive = Zip(packed(written), "a.zip")
    assert archive.names == [name] and archive.read(name) == written.encode()


@pytest.mark.parametrize("written", [["a.mid", "../a.mid", "A.MID", "a-2.mid"], ["A.mid", "a.mid"]])
def test_names_that_come_out_alike_lose_no_song(written):
    archive = Zip(packed(*written), "a.zip")
    assert [archive.read(name).decode() for name in archive.names] == written


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("東方/ソナタの表.mid", "cp932"),
        ("Für Elise, Träumerei.mid", "cp850"),
        ("Песня.mid", "cp866"),
        ("é.mid", "utf-8"),
    ],
)
def test_a_name_in_an_undeclared_encoding(name, encoding):
    raw = name.encode(encoding)
    assert Zip(packed("x" * len(raw), "曲").replace(b"x" * len(raw), raw), "a.zip").names == [name, "曲"]


def with_field(offset, value, data=None):
    """A zip whose directory says something else of its one file."""
    data = bytearray(data or packed("a.mid"))
    struct.pack_into("<I", data, data.index(b"PK\1\2") + offset, value)
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (packed("a.mid")[:-30], "not a zip, or a damaged one"),
        (packed("a.mid", "b.mid", "c.mid"), "limit of 2 files"),
        (packed("a.mid", method=zipfile.ZIP_BZIP2), "other than Deflate"),
        (packed("a" * 21), "limit of 20 letters"),
        (with_field(8, 1), "password"),
        (with_field(24, 65 << 20), "limit of 64 MB"),
        (with_field(24, 2 << 30), "limit of 1 GB"),
        (with_field(24, 2), "damaged"),  # it unpacks to more than it says
        (with_field(24, 0), "empty"),
    ],
    ids=range(9),
)
def test_refusals(monkeypatch, data, cause):
    monkeypatch.setattr(zips, "MAX_FILES", 2)
    monkeypatch.setattr(zips, "_MAX_NAME_LETTERS", 20)
    with pytest.raises(emu.EmuError, match=cause):
        Zip(data, "a.zip").read("a.mid")


def test_no_more_is_unpacked_than_a_file_says_that_it_holds():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.mid", bytes(4 << 20))
    understated = Zip(with_field(24, 2, data.getvalue()), "a.zip")
    tracemalloc.start()
    try:
        with pytest.raises(emu.EmuError, match="damaged"):
            understated.read("a.mid")
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


TWO = packed("a.mid", "é/b.mid")


@settings(max_examples=100)
@given(st.dictionaries(st.integers(0, len(TWO) - 1), st.integers(0, 255), max_size=4))
def test_a_mutated_zip_is_read_or_refused(edits):
    try:
        archive = Zip(bytes(edits.get(place, byte) for place, byte in enumerate(TWO)), "a.zip")
        assert set(map(archive.read, archive.names)) <= {b"a.mid", "é/b.mid".encode()}
    except emu.EmuError as error:
        assert str(error).startswith("a.zip")
