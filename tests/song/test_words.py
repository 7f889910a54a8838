"""Titles and lyrics."""

import subprocess
import sys

import pytest

import emu
from emu.song.song import load_song
from tests.support.songs import END, chunk, meta, smf, timed


def lyrics(data):
    return "".join(text for _, text in load_song(data).lyrics)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Éire café", "utf-8"),
        ("東方の曲", "utf-8"),
        ("平安のエイリアン", "cp932"),
        ("竹林", "cp932"),
        ("夜明けの川に霧がかかる。ボートは静かに港を出て、遠い島へ向かう", "euc-jp"),
        ("我们在河边唱一首歌", "gbk"),
        ("我們在河邊唱一首歌", "big5"),
        ("강가에서 부르는 노래", "euc-kr"),
        ("เพลงของแม่น้ำ", "cp874"),
        ("Händel, Grüße", "latin-1"),
        ("Canción", "latin-1"),
        ("Perché non è qui la città che più mi piace", "latin-1"),
        ("Don’t Stop", "cp1252"),
        ("Piosenka o rzece, która płynie wśród łąk", "cp1250"),
        ("Píseň o řece a větru", "cp1250"),
        ("Irmağın şarkısı", "cp1254"),
        ("Το τραγούδι του ποταμού", "cp1253"),
        ("Песня о тихой реке", "cp1251"),
        ("Песня о тихой реке", "koi8-r"),
    ],
)
def test_encodings_are_detected(text, encoding):
    data = text.encode(encoding)
    song = smf(meta(3, data) + "".join(meta(5, data[at : at + 3]) for at in range(0, len(data), 3)))
    assert (load_song(song).title, lyrics(song)) == (text, text)


def test_other_text_settles_a_short_title():
    verse = meta(5, "Утром мы идём к реке и поём".encode("koi8-r"))
    assert load_song(smf(meta(3, "Я".encode("koi8-r")) + verse)).title == "Я"


@pytest.mark.parametrize("header", [meta(7, b"$Lyrc:1:240:JP"), meta(5, b"{@LATIN}") + meta(5, b"{@JP}")])
def test_a_header_declares_the_encoding_and_the_user_overrides_it(header):
    song = smf(header + meta(3, b"\xb1") + meta(5, b"\xb2"))
    assert (load_song(song).title, lyrics(song), load_song(song, "cp1251").lyrics[0][1]) == ("ｱ", "ｲ", "І")


def test_an_encoding_may_be_given():
    song = smf(meta(3, "Да".encode("mac-cyrillic")))
    assert emu.inspect_file(song, encoding="Mac-Cyrillic")["title"] == "Да"
    for wrong in ("klingon", "hex", "utf-16"):
        with pytest.raises(ValueError, match="encoding"):
            emu.inspect_file(song, encoding=wrong)


def test_the_detector_is_loaded_only_for_text_that_needs_it():
    plain, russian = smf(meta(3, b"River") + meta(1, b"\xe9")), smf(meta(3, "Песня".encode("cp1251")))
    code = f"from emu.song.song import load_song as load; load({plain}).title; load({russian})"
    subprocess.run([sys.executable, "-c", f"{code}; import sys; sys.exit('chardet' in sys.modules)"], check=True)


@pytest.mark.parametrize("name", ["untitled", "Track 1", "Sequence-12", "<No Name>", "Tempo Track", ".", "", "無題"])
def test_a_placeholder_is_no_title(name):
    assert load_song(smf(meta(3, name.encode()))).title == ""


@pytest.mark.parametrize("name", ["1999", "Song for Guy", "Track of the Cat", "Tempo di valse"])
def test_a_title_like_a_placeholder_is_kept(name):
    assert load_song(smf(meta(3, name.encode()))).title == name


def test_the_title_of_a_karaoke_file_is_not_its_tracks_name():
    assert load_song(smf(meta(3, b"Piano"), meta(1, b"@TRiver") + meta(1, b"@TThe Singers"))).title == "River"
    assert load_song(smf(meta(3, b"Piano") + meta(5, "{@JP}{#Title=マーチ}{#}".encode("cp932")))).title == "マーチ"


def test_each_copyright_notice_is_given_once():
    first, second = meta(2, "© 1998 A. Müller\0".encode("cp1252")), meta(2, b"All rights\nreserved")
    assert load_song(smf(first + second, first)).copyright == "© 1998 A. Müller All rights reserved"
    assert load_song(smf("")).copyright == ""


def test_a_long_title_is_detected_by_itself():
    title = "夜明けの川に霧がかかる"
    assert load_song(smf(meta(3, title.encode()) + meta(1, "Arrangé par Hélène".encode("cp1252")))).title == title


def test_a_copyright_may_be_in_another_encoding_than_the_title():
    song = load_song(smf(meta(3, "川の歌".encode()) + meta(2, "2022 © Music Co., Ltd.".encode("cp1252"))))
    assert (song.title, song.copyright) == ("川の歌", "2022 © Music Co., Ltd.")


def sung(kind, text, *opening):
    """A track with a syllable every half second, parted by bars in `text`."""
    syllables = [(index / 2, meta(kind, each.encode())) for index, each in enumerate(text.split("|"), 1)]
    return timed(*((0, each) for each in opening), *syllables)


KAR, XF, PIANO = meta(1, b"@KMIDI KARAOKE FILE"), meta(7, b"$Lyrc:1:0:"), meta(1, b"Piano, by J. Smith")
VERSE = "\\Ri|ver |runs |by|/Wil|low |leans |low"
SHOWN = "\nRiver runs by\nWillow leans low"


@pytest.mark.parametrize(
    ("tracks", "shown"),
    [
        ([KAR, sung(1, VERSE), PIANO], SHOWN),
        ([sung(1, VERSE, KAR, PIANO)], SHOWN),
        ([PIANO, sung(1, VERSE)], SHOWN),
        ([sung(1, "Ri|ver |runs |by |Wil|low |leans |low")], "River runs by Willow leans low"),
        ([KAR + PIANO, sung(5, VERSE)], SHOWN),
        ([sung(5, "By J. Smith"), sung(5, VERSE), sung(5, VERSE), sung(1, VERSE, KAR)], SHOWN),
        ([KAR + PIANO, PIANO], ""),
        ([sung(1, "Am |G/B |C |F |Dm |E7 |Am |G ")], ""),
        ([sung(1, "|".join(["here comes a verse "] * 9))], ""),
        ([sung(1, "Ri|ver |runs |by |Wil|low |leans ")], ""),  # too few to tell from remarks
        ([sung(1, "/川|の|歌|だ|/山|の|歌|だ")], "\n川の歌だ\n山の歌だ"),
        ([meta(5, b"By ") + meta(5, b"J. ") + meta(5, b"Smith"), sung(5, "la|la")], "lala"),
        ([sung(5, "XFhd:1999/01/01:JP|XFln:JP:River|la")], "la"),
    ],
    ids=range(13),
)
def test_one_track_is_sung(tracks, shown):
    assert lyrics(smf(*tracks)) == shown


@pytest.mark.parametrize(
    ("header", "written", "shown"),
    [
        (XF, "<>Ri|ver%|run^|(on)/|a\\/b", "\nRiver run (on)\na/b"),
        ("", "<Ri|ver^|run/|on", "\nRiver run\non"),
        (XF, "川(か|わ)|の|歌[う|た]/", "川の歌\n"),
        ("", "川[かわ]|の|歌\r", "川の歌\n"),
        ("", "{@LATIN}|{#Artist=Us}|{#}|Ri[ree]|ver\\r|\\[run\\]\\n", "River\n[run]\n"),
        ("", "Ri|ver\\r|run", "River\nrun"),
        ("", "<Solo>|\\ri|ver |[x2] |100% |and/or\r\n", "<Solo>\nriver [x2] 100% and/or\n"),
        (XF, "Ri|ver%|run", "River run"),  # only the header says that this is XF
        (XF, "川%|の", "川の"),
        ("", "{@LATIN}|Ri\\tver", "Ri ver"),
        ("", "ラ(ら)|ラ", "ラ(ら)ラ"),  # only a kanji has a reading
        ("", "Ri\x1b[2J|ver", "Ri\ufffd[2Jver"),
    ],
    ids=range(12),
)
def test_markup_is_not_shown(header, written, shown):
    assert lyrics(smf(header + sung(5, written))) == shown


def test_a_syllable_keeps_its_time_when_a_ruby_spans_others():
    assert load_song(smf(XF + sung(5, "川[か|わ]|の"))).lyrics == [(0.5, "川"), (1.5, "の")]


def test_the_line_at_a_time_is_split_where_the_singer_is():
    song = load_song(smf(sung(5, VERSE)))
    assert [song.lyric_at(seconds) for seconds in (0, 1, 2.5, 9)] == [
        ("", "River runs by"),
        ("River ", "runs by"),
        ("Wil", "low leans low"),
        ("Willow leans low", ""),
    ]


def test_karaoke_and_control_characters():
    song = smf("".join(meta(1, each) for each in (b"@KMIDI", b"@TA \x1b[2Jsong", b"\\La", b" la", b"/Lo")))
    assert (load_song(song).title, lyrics(song)) == ("A \ufffd[2Jsong", "\nLa la\nLo")


def test_an_xf_files_karaoke_chunk_wins_over_its_tracks():
    karaoke = meta(7, b"$Lyrc:1:240:JP") + meta(5, "<櫻^".encode("cp932")) + meta(5, b"la/")
    assert lyrics(smf(sung(5, VERSE)) + chunk(karaoke + END, b"XFKM")) == "\n櫻 la\n"
