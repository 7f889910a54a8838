"""A song's title and lyrics. They are decoded only when asked for, since that may need a detector."""

import codecs
import functools
import re
from collections.abc import Iterable

import attrs

from emu.song.detection import ENOUGH_BYTES, SHIFT_JIS, encoding_of, is_valid
from emu.song.text import printable
from emu.song.track import CUE_POINT, LYRIC, TEXT, TRACK_NAME

Text = tuple[float, int, bytes]
"""A time in seconds, a meta event's type, and its text."""

_LONGEST_TITLE = 1024
_XF_HEADER = b"$Lyrc:"
_DECLARES_JAPANESE = re.compile(rb"\$Lyrc:.*:JP\b|\{@JP\}", re.IGNORECASE)
_LANGUAGE_TAG = re.compile(rb"\{@\w+\}")
_LINE_BREAK = re.compile(r"^[\\/]|[\r\n]+")
_XF_MARKS = str.maketrans({"/": "\n", "<": "\n", "^": " "})


@attrs.frozen(slots=False)
class Words:
    raw_title: bytes = b""
    syllables: list[tuple[float, bytes]] = attrs.Factory(list)
    context: bytes = b""  # the song's other text, which helps to tell the encoding
    encoding: str | None = None  # if the user gave it
    is_xf: bool = False
    title_encoding: str | None = None  # if it is not the rest's

    def titled(self, raw_title: bytes, encoding: str | None) -> "Words":
        """With a title from outside the song."""
        raw_title = raw_title[:_LONGEST_TITLE]
        return attrs.evolve(self, raw_title=raw_title, title_encoding=encoding or encoding_of(raw_title, self.context))

    @functools.cached_property
    def title(self) -> str:
        encoding = self.title_encoding or self._encoding_of(self.raw_title)
        return printable(self.raw_title.decode(encoding, "replace")).strip()

    @functools.cached_property
    def lyrics(self) -> list[tuple[float, str]]:
        """Syllables, with a newline where a line starts or ends."""
        encoding = self._encoding_of(b"".join(body for _, body in self.syllables))
        decoder = codecs.getincrementaldecoder(encoding)("replace")  # a letter may be split between two syllables
        return [(time, self._laid_out(decoder.decode(body))) for time, body in self.syllables]

    def _encoding_of(self, data: bytes) -> str:
        if self.encoding:
            return self.encoding
        if not is_valid(data, "utf-8") and _DECLARES_JAPANESE.search(self.context):
            return SHIFT_JIS
        return encoding_of(data, self.context)

    def _laid_out(self, syllable: str) -> str:
        lines = _LINE_BREAK.split(syllable.translate(_XF_MARKS) if self.is_xf else syllable)
        return "\n".join(map(printable, lines))


def find_words(texts: list[Text], first_track: Iterable[Text], encoding: str | None) -> Words:
    """A .kar file keeps both title and lyrics in text events: @T for the title, and \\ or / before a line."""
    plain = [(time, body) for time, kind, body in texts if kind == TEXT]
    titles = [body[2:] for _, body in plain if body.startswith(b"@T")]
    is_karaoke = bool(titles) or any(body.startswith(b"@K") for _, body in plain)
    titles += [body for _, kind, body in first_track if kind == TRACK_NAME]

    sung = [(time, body) for time, body in plain if not body.startswith(b"@")] if is_karaoke else []
    sung = sung or [(time, body) for time, kind, body in texts if kind == LYRIC]
    syllables = [(time, _LANGUAGE_TAG.sub(b"", body.strip(b"\0"))) for time, body in sung]
    syllables.sort(key=lambda each: each[0])

    headers = [body for _, kind, body in texts if kind == CUE_POINT and body.startswith(_XF_HEADER)]
    lines = [body for _, kind, body in texts if kind != LYRIC and not is_karaoke and not body.isascii()]
    context = b"\n".join([*headers, *titles, *lines, b"".join(body for _, body in sung)]).replace(b"\0", b"")
    title = titles[0][:_LONGEST_TITLE].strip(b"\0") if titles else b""
    return Words(title, syllables, context[:ENOUGH_BYTES], encoding, bool(headers))
