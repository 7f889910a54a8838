"""A song: the messages of all its tracks, merged and timed in seconds."""

import bisect
import itertools
import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from emu.errors import SongError
from emu.song.codes import codes_of, note_ons
from emu.song.inputs import SongSource, read_source
from emu.song.limits import MAX_HOURS
from emu.song.loop_points import Loop, find_loop
from emu.song.merge import merge_tracks
from emu.song.rmid import read_rmid
from emu.song.smf import Smf, read_smf
from emu.song.text import clock_time
from emu.song.timing import Clock
from emu.song.track import Text
from emu.song.words import Words, find_words

if TYPE_CHECKING:
    from emu.waves.song_font import SongFont


@attrs.frozen(eq=False)
class Song:
    """A file's messages, text and loop points. `times`, `ports` and `codes` have an item for each message."""

    name: str
    times: np.ndarray
    ports: np.ndarray
    messages: list[bytes]
    seconds: float
    repairs: list[str] = attrs.Factory(list)  # damage that a listener may notice, in words
    words: Words = attrs.Factory(Words)
    tempos: list[tuple[float, float]] = attrs.Factory(list)  # from which time, and quarter notes a minute
    loop: Loop | None = None  # if it has loop points
    first_bar: float = 0.0  # the start of the bar that holds its first note
    codes: np.ndarray = attrs.field(default=attrs.Factory(lambda song: codes_of(song.messages), takes_self=True))
    font: "SongFont | None" = None  # an RMID's own

    @property
    def title(self) -> str:
        """The song's title, or "" if it has none or only a placeholder such as "untitled"."""
        return self.words.title

    @property
    def copyright(self) -> str:
        """The song's copyright notices as one line, or ""."""
        return self.words.copyright

    @property
    def lyrics(self) -> list[tuple[float, str]]:
        """Each sung syllable with its time in seconds. A newline starts or ends a line."""
        return self.words.lyrics

    def lyric_at(self, seconds: float) -> tuple[str, str]:
        """Return the line of lyrics at a time, in two parts: what has been sung, and what is to come."""
        lyrics = self.lyrics
        now = bisect.bisect(lyrics, seconds, key=lambda each: each[0])
        sung, coming = (
            "".join(text for _, text in part) for part in (lyrics[max(now - 40, 0) : now], lyrics[now : now + 40])
        )
        return sung.rpartition("\n")[2], (coming if sung else coming.lstrip("\n")).partition("\n")[0]

    @property
    def whole(self) -> Loop:
        """The whole song as a loop, but for any bars of set-up."""
        return Loop(self.first_bar, self.seconds, "")


def load_song(source: SongSource, encoding: str | None = None) -> Song:
    """Read a song. Its text is in `encoding` if that is given, and else as the file declares or as detected."""
    return parse_song(*read_source(source), encoding)


def parse_song(data: bytes, name: str, encoding: str | None = None) -> Song:
    """Read a song from the bytes of its file, which errors call `name`."""
    rmid = read_rmid(data)
    smf = read_smf(rmid.song, name)
    clock, repairs = Clock(smf), smf.repairs
    if clock.seconds > MAX_HOURS * 3600:
        raise SongError(f"{name}: it lasts {clock_time(math.ceil(clock.seconds))}, past the limit of {MAX_HOURS} hours")
    if clock.trimmed_seconds:
        repairs.add(f"{clock_time(math.ceil(clock.trimmed_seconds))} of silence at its end was trimmed")
    ticks, ports, codes, messages = merge_tracks(smf.tracks, clock.starts)
    times, (*texts, karaoke) = clock(ticks), _texts(smf, clock)
    is_struck = note_ons(codes)
    first_bar = clock.bar_of(int(ticks[is_struck.argmax()])) if is_struck.any() else 0.0
    font = rmid.open_font(name, ports, codes, repairs)
    return Song(
        name,
        times,
        ports,
        messages,
        clock.seconds,
        sorted(repairs),
        find_words(texts, karaoke, rmid, encoding),
        clock.tempos,
        find_loop(itertools.chain(*texts), times, codes, Loop(first_bar, clock.seconds, "")),
        first_bar,
        codes,
        font,
    )


def _texts(smf: Smf, clock: Clock) -> list[list[Text]]:
    """Return the texts of each track, timed in seconds, and last those of an XF file's karaoke chunk."""
    tracks = [*(track.texts for track in smf.tracks), smf.karaoke]
    starts = [*clock.starts.tolist(), 0]
    ticks = [start + tick for start, texts in zip(starts, tracks, strict=True) for tick, _, _ in texts]
    times = iter(clock(np.array(ticks, np.int64)).tolist())
    return [[(next(times), kind, body) for _, kind, body in texts] for texts in tracks]
