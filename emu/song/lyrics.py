"""Finds what is sung in a song, and takes out the markup of .kar files, Yamaha's XF and the MMA's RP-026."""

import itertools
import re
import statistics

from emu.song.text import printable
from emu.song.track import LYRIC, TEXT, Text

Syllables = list[tuple[float, bytes]]
"""Each one's time in seconds, and its text."""

_KAR_HEADER = re.compile(rb"@[KVILT]")
_HEADERS = (b"@", b"XFhd:", b"XFln:")
_LINE_MARKS = (b"\\", b"/")
_FEWEST_SYLLABLES, _LONGEST_SYLLABLE = 8, 8

# These are matched in the whole of the lyrics, with a NUL between syllables, since a ruby may span several. They
# are slow to compile, so that is left until a song has lyrics.
_ESCAPE = r"\\(?P<escaped>[^\0])"
_TAG = r"\{[@#][^}\0]*\}?"
_RUBY = r"\[[^][/\r\n]{0,80}\]"
_KANA = r"[\0\u3041-\u30ff\uff66-\uff9f]{1,80}"
_READING = rf"(?<=[\u3005\u4e00-\u9fff])\0?(?:\({_KANA}\)|\[{_KANA}\]?)"
_KAR = rf"(?P<line>(?<![^\0])[\\/]+|[\r\n]+)|{_READING}"
_RP_026 = rf"{_ESCAPE}|(?P<line>(?<![^\0])/|[\r\n]+)|{_TAG}|{_RUBY}|{_READING}"
_XF = rf"{_ESCAPE}|(?P<line>[/<\r\n]+)|(?P<space>\^|%(?=\0?[!-~]))|[>%]|{_TAG}|{_RUBY}|{_READING}"
_ONLY_IN_XF = re.compile(r"\^\0|[^\0]/\0|\0<(?![^\0<>]+>)")
_ONLY_IN_RP_026 = re.compile(r"\{[@#]|\\[rn]\0")
_ESCAPES = {"r": "\n", "n": "\n", "t": " "}


def sung_syllables(tracks: list[list[Text]]) -> Syllables:
    """Return the lyric events or karaoke text of the one track that has words at the most moments."""
    is_kar = any(kind == TEXT and _KAR_HEADER.match(body) for texts in tracks for _, kind, body in texts)
    choices = [_karaoke_text(_of_kind(texts, TEXT), is_kar) for texts in tracks]
    choices += [_of_kind(texts, LYRIC) for texts in tracks]
    return max(choices, key=lambda syllables: len({time for time, body in syllables if body.strip(b"\\/\r\n ")}))


def without_markup(syllables: list[str], is_xf: bool) -> list[str]:
    """Return each syllable as it is shown, with a newline where a line starts or ends."""
    if not syllables:
        return []
    text = "\0" + "\0".join(syllables) + "\0"
    markup = _XF if is_xf or _ONLY_IN_XF.search(text) else _RP_026 if _ONLY_IN_RP_026.search(text) else _KAR
    shown = re.sub(markup, _shown, text).split("\0")[1 : len(syllables) + 1]
    return ["\n".join(map(printable, syllable.split("\n"))) for syllable in shown]


def _shown(mark: re.Match[str]) -> str:
    if mark.lastgroup == "escaped":
        return _ESCAPES.get(mark["escaped"], mark["escaped"])
    return {"line": "\n", "space": " "}.get(mark.lastgroup or "", "\0" * mark[0].count("\0"))


def _of_kind(texts: list[Text], wanted: int) -> Syllables:
    return [
        (time, body.replace(b"\0", b""))
        for time, kind, body in texts
        if kind == wanted and body.strip(b"\0") and not body.startswith(_HEADERS)
    ]


def _karaoke_text(texts: Syllables, is_kar: bool) -> Syllables:
    """Return a track's text events if they are sung, and are not names, credits, chords or remarks."""
    if not is_kar and len(texts) < _FEWEST_SYLLABLES:
        return []
    sung = list(itertools.dropwhile(lambda each: each[0] == 0 and not each[1].startswith(_LINE_MARKS), texts))
    if sung and sung[0][1].startswith(_LINE_MARKS):
        texts = sung  # what stands before the first line is credits
    lines = sum(body.startswith(_LINE_MARKS) for _, body in texts)
    if is_kar and lines:
        return texts
    if len({time for time, _ in texts}) < _FEWEST_SYLLABLES:
        return []
    word_ends = sum(body != body.strip() and body.islower() for _, body in texts)
    is_short = statistics.median(len(body) for _, body in texts) <= _LONGEST_SYLLABLE
    return texts if is_kar or (is_short and (lines >= 2 or 5 * word_ends >= len(texts))) else []
