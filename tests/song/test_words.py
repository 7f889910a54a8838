"""Titles and lyrics."""

import subprocess
import sys

import pytest

import emu
from emu.song.song import load_song
from tests.support.songs import END, chunk, meta, smf


def lyrics(data):
    return "".join(text for _, text in load_song(data).lyrics)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Éire café", "utf-8"),
        ("東方の曲", "utf-8"),
        ("平安のエイリアン", "cp932"),
        ("竹林", "cp932"),
        ("ｴﾝﾃﾞｨﾝｸﾞ", "cp932"),
        ("Theme ～ XG", "cp932"),
        ("夜明けの川に霧がかかる", "euc-jp"),
        ("我们在河边唱一首歌", "gbk"),
        ("我們在河邊唱一首歌", "big5"),
        ("강가에서 부르는 노래", "euc-kr"),
        ("เพลงของแม่น้ำ", "cp874"),
        ("Händel, Grüße", "latin-1"),
        ("Canción", "latin-1"),
        ("Perché non è qui", "latin-1"),
        ("Don’t Stop", "cp1252"),
        ("Piosenka o rzece, która płynie wśród łąk", "cp1250"),
        ("Píseň o řece a větru", "cp1250"),
        ("Irmağın şarkısı", "cp1254"),
        ("Το τραγούδι του ποταμού", "cp1253"),
        ("Песня о тихой реке", "cp1251"),
        ("Песня о тихой реке", "koi8-r"),
        ("Песня о тихой реке", "cp866"),
    ],
)
def test_encodings_are_detected(text, encoding):
    data = text.encode(encoding)
    song = smf(meta(3, data) + "".join(meta(5, data[at : at + 3]) for at in range(0, len(data), 3)))
    assert (load_song(song).title, lyrics(song)) == (text, text)


def test_other_text_settles_a_short_title_unless_that_is_utf_8():
    verse = meta(5, "Утром мы идём к реке и поём".encode("cp1251"))
    assert [load_song(smf(meta(3, "Да".encode(each)) + verse)).title for each in ("cp1251", "utf-8")] == ["Да", "Да"]


def test_an_encoding_may_be_given():
    song = smf(meta(3, "Да".encode("mac-cyrillic")))
    assert emu.inspect_file(song, encoding="Mac-Cyrillic")["title"] == "Да"
    for wrong in ("klingon", "hex", "utf-16"):
        with pytest.raises(ValueError, match="encoding"):
            emu.inspect_file(song, encoding=wrong)


def test_the_detector_is_loaded_only_for_text_that_needs_it():
    japanese, russian = smf(meta(3, "川の歌".encode("cp932"))), smf(meta(3, "Песня".encode("cp1251")))
    code = f"from emu.song.song import load_song as load; load({japanese}).title; load({russian})"
    subprocess.run([sys.executable, "-c", f"{code}; import sys; sys.exit('chardet' in sys.modules)"], check=True)


def test_karaoke_and_control_characters():
    song = smf("".join(meta(1, each) for each in (b"@KMIDI", b"@TA \x1b[2Jsong", b"\\La", b" la", b"/Lo")))
    assert (load_song(song).title, lyrics(song)) == ("A \ufffd[2Jsong", "\nLa la\nLo")


def test_an_xf_file_has_its_lyrics_in_a_chunk_of_their_own():
    karaoke = meta(7, b"$Lyrc:1:240:JP") + meta(5, "<櫻^".encode("cp932")) + meta(5, b"la/")
    assert lyrics(smf("") + chunk(karaoke + END, b"XFKM")) == "\n櫻 la\n"
