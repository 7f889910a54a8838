"""Finds a song's loop points, by the conventions of game music. No standard gives any."""

import re
from collections import defaultdict
from collections.abc import Iterable

import attrs
import numpy as np

from emu.song.codes import controllers, note_ons, numbers, values
from emu.song.track import CUE_POINT, MARKER, TEXT, Text

_MAY_MARK = re.compile(rb"loop|[][]", re.IGNORECASE)
_PUNCTUATION = re.compile(rb"[^a-z\[\]]")
_MARKER_NAMES = (  # of a start and of an end, in lower case and with no spaces, digits or punctuation
    (
        (b"loopstart", b"loopbegin", b"loopin", b"startloop", b"beginloop", b"startofloop", b"looppoint"),
        (b"loopend", b"loopstop", b"loopout", b"endloop", b"stoploop", b"endofloop"),
    ),
    ((b"[",), (b"]",)),
    ((b"loop",), ()),
)
_CONTROLLER_PAIRS = ((118, 119), (116, 117))  # Extended MIDI's loop of a whole song; its loop of a track, and XMI's
_TRACK_DESIGNATION, _RPG_MAKER_START = 110, 111
_BREATH, _FOOT = 2, 4

Claim = tuple[list[float], list[float], str]
"""Where one convention marks starts and ends, and its name."""


@attrs.frozen
class Loop:
    """The stretch of a song that repeats."""

    start: float  # in seconds
    end: float
    source: str  # what marks it


def find_loop(texts: Iterable[Text], times: np.ndarray, codes: np.ndarray, whole: Loop) -> Loop | None:
    """Find the loop by the first convention whose points have a note between them. `whole` has any unmarked point."""
    chosen = np.flatnonzero(controllers(codes, _BREATH, _FOOT, *range(110, 120)))
    claims = _marked(texts) + (_controlled(times[chosen], codes[chosen]) if len(chosen) else [])
    starts = [(min(starts), source) for starts, _, source in claims if starts]
    ends = [(max(ends), source) for _, ends, source in claims if ends]
    struck = times[note_ons(codes)] if starts or ends else times[:0]
    for start, start_source in starts or [(whole.start, "")] * bool(ends):
        later = [(end, source) for end, source in ends if end > start]
        end, end_source = next((each for each in later if each[1] == start_source), [*later, (whole.end, "")][0])
        end = min(end, whole.end)
        if ((start <= struck) & (struck < end)).any():
            return Loop(start, end, " and ".join(dict.fromkeys(filter(None, (start_source, end_source)))))
    return None


def _marked(texts: Iterable[Text]) -> list[Claim]:
    """Find the points in markers and cue points. Plain text counts too, unless its word could as well be sung."""
    names = []
    for time, kind, text in texts:
        if kind not in (MARKER, CUE_POINT, TEXT) or not _MAY_MARK.search(text, 0, 64):
            continue
        name = _PUNCTUATION.sub(b"", text[:64].lower())
        if kind != TEXT or len(name) > len(b"[loop]"):
            names.append((time, name.strip(b"[]") or name))
    return [
        ([time for time, name in names if name in starts], [time for time, name in names if name in ends], "markers")
        for starts, ends in _MARKER_NAMES
    ]


def _controlled(times: np.ndarray, codes: np.ndarray) -> list[Claim]:
    """Find the points in a song's controllers."""
    sent: defaultdict[int, list[float]] = defaultdict(list)
    for number, time in zip(numbers(codes).tolist(), times.tolist(), strict=True):
        sent[number].append(time)
    claims = [(sent[start], sent[end], f"CC{start}/{end}") for start, end in _CONTROLLER_PAIRS]
    if not sent[_TRACK_DESIGNATION]:  # beside which, CC111 keeps a track from a sound card
        claims.append((sent[_RPG_MAKER_START], [], f"CC{_RPG_MAKER_START}"))
    # The Touhou games send each of these at one time only, as 0, and too far apart to be set-up.
    starts, ends = sent[_BREATH], sent[_FOOT]
    is_pair = len(set(starts)) == len(set(ends)) == 1 and ends[0] - starts[0] >= 1
    if is_pair and not values(codes[controllers(codes, _BREATH, _FOOT)]).any():
        claims.append((starts, ends, f"CC{_BREATH}/{_FOOT}"))
    return claims
