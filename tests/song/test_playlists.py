import os
from pathlib import Path

import pytest

import emu
from emu.song import playlists
from emu.song.playlists import songs_to_play

SONGS = ["music/a b.mid", "music/Sub/café.mid"]
LIST = "#EXTM3U\n#EXTINF:12,A\na b.mid\n\nSub/café.mid\n"


@pytest.fixture(autouse=True)
def music(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.makedirs("music/Sub")
    for song in SONGS:
        Path(song).touch()


def listed(data, encoding=None):
    Path("music/list.M3U").write_bytes(data if isinstance(data, bytes) else data.encode())
    return [Path(os.path.relpath(song)).as_posix() for song in songs_to_play(["music/list.M3U"], encoding)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", " \t\n"])
def test_however_it_is_saved(encoding, ending):
    assert listed(LIST.replace("\n", ending).encode(encoding)) == SONGS


@pytest.mark.parametrize("entry", [r"sub\CAFÉ.MID", '"Sub/café.mid"', "Sub/caf%C3%A9.mid", "Sub/cafe\u0301.mid", "Sub"])
def test_however_an_entry_is_spelt(entry):
    assert [os.path.samefile(song, SONGS[1]) for song in listed(entry)] == [True]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Песня о реке", "cp1251"), ("茉莉花", "gbk"), ("荒城の月", "cp932"), ("아리랑", "cp949")]
)
def test_a_list_in_its_systems_code_page(name, encoding):
    assert (
        listed(f"#EXTM3U\n#EXTINF:12,Unknown Artist\na b.mid\n{name}.mid\n".encode(encoding))[1] == f"music/{name}.mid"
    )


def test_a_given_encoding_is_that_of_m3u_but_not_of_m3u8():
    Path("music/inner.m3u8").write_bytes("Да.mid".encode())
    assert listed("Да.mid\ninner.m3u8".encode("mac-cyrillic"), "mac-cyrillic") == ["music/Да.mid"] * 2


def test_urls_repeats_gaps_and_other_lists():
    Path("inner.m3u8").write_text(SONGS[0])
    text = f"{Path(SONGS[1]).absolute().as_uri()}\n../inner.m3u8\ngone.mid\na b.mid"
    assert listed(text) == [SONGS[1], SONGS[0], "music/gone.mid", SONGS[0]]


def test_folders_and_songs_name_each_once():
    assert list(map(Path, songs_to_play([SONGS[0], "music", SONGS[1]]))) == list(map(Path, SONGS))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        pytest.param("a\n" * 100_001, "limit of 100,000", id="long"),
        pytest.param("a" + "\n" * 500_001, "limit of 500,000", id="many lines"),
        ("#EXTM3U\n", "no songs"),
        ("list.M3U", "includes itself"),
        (b"MThd\0\0\0\6", "not text"),
    ],
)
def test_a_bad_list_is_refused(data, cause):
    with pytest.raises(emu.EmuError, match=cause):
        listed(data)


def test_the_songs_in_a_lists_folders_count_towards_its_limit(monkeypatch):
    monkeypatch.setattr(playlists, "MAX_ENTRIES", 3)
    assert len(listed(".\nSub")) == 3
    with pytest.raises(emu.EmuError, match="limit of 3"):
        listed(".\n.")


def test_lists_nest_eight_deep():
    for depth in range(1, 9):
        Path(f"music/{depth}.m3u").write_text(f"{depth - 1}.m3u" if depth > 1 else "a b.mid")
    assert listed("7.m3u") == SONGS[:1]
    with pytest.raises(emu.EmuError, match="nested too deeply"):
        listed("8.m3u")
