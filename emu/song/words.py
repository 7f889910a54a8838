"""A song's title, copyright and lyrics. They are decoded only when asked for, since that may need the detector."""

import codecs
import functools
import re

import attrs

from emu.song.lyrics import Syllables, sung_syllables, without_markup
from emu.song.rmid import Rmid
from emu.song.text import IN_SONGS, detect_encoding, printable
from emu.song.track import COPYRIGHT, CUE_POINT, LYRIC, TEXT, TRACK_NAME, Text

_LONGEST_LINE = 1024
_SHORT_LINE = 24
"""In bytes. So short a title tells the detector too little, and it is shown the song's other text as well."""
_CONTROL_BYTES = bytes(range(32)).replace(b"\n", b"")
_XF_HEADER = b"$Lyrc:"
_DECLARATION = re.compile(rb"(?:\$Lyrc:[^:]*:[^:]*:|\{@)(\w+)")  # XF's and RP-026's
_DECLARED = {b"JP": "cp932", b"B5": "cp950", b"CY": "koi8-r", b"L1": "cp1252", b"LATIN": "cp1252"}
_TITLE_TAG = re.compile(r"\{#title=([^}]*)", re.IGNORECASE)
_PLACEHOLDER = (
    r"(untitled|unnamed|unknown|no ?(name|title)|(new |default )?(song|seq(uence)?|project)( name| title)?|title|name"
    r"|(midi |tempo |conductor |control |master )?(track|trk)|tempo|conductor|master|(system )?set-?up|staff|midi"
    r"|(soft )?karaoke|words|lyrics|winjammer demo|sans titre|senza titolo|sin título|unbenannt|ohne titel|spur|piste"
    r"|無題|名称未設定|タイトル|曲名|トラック)[\s#_-]*\d*"
)


@attrs.frozen
class Words:
    """The text of a song, as bytes until it is asked for."""

    titles: list[bytes] = attrs.Factory(list)  # the best first
    notices: bytes = b""
    syllables: Syllables = attrs.Factory(list)
    context: bytes = b""  # all but the notices, which a publisher may have added in another encoding
    encoding: str | None = None  # if the user or the file names it
    is_xf: bool = False
    info: "Words | None" = None  # an RMID's title and copyright, which have an encoding of their own

    @functools.cached_property
    def title(self) -> str:
        has_tags = any(b"{#" in body for _, body in self.syllables)
        tagged = _TITLE_TAG.findall("".join(self._sung))[:1] if has_tags else []
        titles = [
            self.info.title if self.info else "",
            *map(_one_line, tagged),
            *(self._line(each, self.context) for each in self.titles),
        ]
        return next((title for title in titles if not _is_placeholder(title)), "")

    @functools.cached_property
    def copyright(self) -> str:
        return (self.info and self.info.copyright) or self._line(self.notices, self.notices)

    @functools.cached_property
    def lyrics(self) -> list[tuple[float, str]]:
        shown = without_markup(self._sung, self.is_xf)
        return [(time, text) for (time, _), text in zip(self.syllables, shown, strict=True) if text]

    @functools.cached_property
    def _sung(self) -> list[str]:
        encoding = self._encoding_of(b"".join(body for _, body in self.syllables))
        decoder = codecs.getincrementaldecoder(encoding)("replace")  # a letter may be split between two syllables
        return [decoder.decode(body) for _, body in self.syllables]

    def _line(self, line: bytes, context: bytes) -> str:
        encoding = self._encoding_of(context if len(line) <= _SHORT_LINE and not line.isascii() else line)
        return _one_line(line.replace(b"\0", b"").decode(encoding, "replace"))

    def _encoding_of(self, text: bytes) -> str:
        return self.encoding or detect_encoding(text.translate(None, _CONTROL_BYTES), IN_SONGS)


def find_words(tracks: list[list[Text]], karaoke: list[Text], rmid: Rmid, encoding: str | None) -> Words:
    """Gather the words from a song's tracks, its XF karaoke chunk and its RMID fields. `encoding` overrides theirs."""
    texts = [text for track in (*tracks, karaoke) for text in track]
    titles = [body[2:] for _, kind, body in texts if kind == TEXT and body.startswith(b"@T")][:1]  # then the artist
    titles += [body for _, kind, body in tracks[0] if kind == TRACK_NAME][:1]
    notices = b" ".join(dict.fromkeys(body.strip(b"\0 ") for _, kind, body in texts if kind == COPYRIGHT))
    syllables = (in_chunk := sung_syllables([karaoke])) or sung_syllables(tracks)
    is_xf = bool(in_chunk) or any(kind == CUE_POINT and body.startswith(_XF_HEADER) for _, kind, body in texts)

    sung = {body for _, body in syllables}  # one alone may hold half a letter
    lines = dict.fromkeys(body for _, kind, body in texts if kind not in (LYRIC, COPYRIGHT) and body not in sung)
    context = b"\n".join([*lines, b"".join(body for _, body in syllables)])

    name, notice = rmid.text(b"INAM"), rmid.text(b"ICOP")
    info = Words([name], notice, [], name, encoding or rmid.encoding(b"IENC"))
    encoding = encoding or rmid.encoding(b"MENC") or _declared_encoding(texts)
    return Words(titles, notices, syllables, context, encoding, is_xf, info)


def _declared_encoding(texts: list[Text]) -> str | None:
    """Return the encoding that an XF header or an RP-026 tag names. Latin gives way to any other that is named too."""
    headers = (_DECLARATION.match(body) for _, kind, body in texts if kind in (CUE_POINT, LYRIC))
    names = {header[1].upper() for header in headers if header}
    return next((encoding for name, encoding in _DECLARED.items() if name in names), None)


def _one_line(text: str) -> str:
    return printable(text[:_LONGEST_LINE]).strip()


def _is_placeholder(title: str) -> bool:
    """Tell whether a title is only what a sequencer calls any song or track, or has no letter or digit."""
    return not any(map(str.isalnum, title)) or bool(re.fullmatch(_PLACEHOLDER, title.lower().strip("<>[]() ")))
