"""A song: the messages of all its tracks, merged and timed in seconds."""

import bisect
import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from emu.errors import SongError
from emu.song.codes import codes_of, messages_of, note_ons
from emu.song.inputs import MAX_HOURS
from emu.song.loop_points import Loop, find_loop
from emu.song.note_order import reversed_notes
from emu.song.ports import message_ports
from emu.song.rmid import read_rmid
from emu.song.smf import Smf, read_smf
from emu.song.sources import SongSource, read_source
from emu.song.timing import Clock, clock_time
from emu.song.track import Track
from emu.song.words import Text, Words, find_words

if TYPE_CHECKING:
    from emu.waves.song_font import SongFont


@attrs.frozen(eq=False)
class Song:
    name: str
    times: np.ndarray
    ports: np.ndarray
    messages: list[bytes]
    seconds: float
    repairs: list[str] = attrs.Factory(list)
    words: Words = attrs.Factory(Words)
    tempos: list[tuple[float, float]] = attrs.Factory(list)  # from which time, and quarter notes a minute
    loop: Loop | None = None  # if it has loop points
    first_bar: float = 0.0  # the start of the bar that holds its first note
    codes: np.ndarray = attrs.field(default=attrs.Factory(lambda song: codes_of(song.messages), takes_self=True))
    font: "SongFont | None" = None  # an RMID's own

    @property
    def title(self) -> str:
        return self.words.title

    @property
    def lyrics(self) -> list[tuple[float, str]]:
        return self.words.lyrics

    def lyric_at(self, seconds: float) -> tuple[str, str]:
        """The line being sung: what has been, and what is to come."""
        lyrics = self.lyrics
        now = bisect.bisect(lyrics, seconds, key=lambda each: each[0])
        sung, coming = (
            "".join(text for _, text in part) for part in (lyrics[max(now - 40, 0) : now], lyrics[now : now + 40])
        )
        return sung.rpartition("\n")[2], (coming if sung else coming.lstrip("\n")).partition("\n")[0]

    @property
    def whole(self) -> Loop:
        """All of it as a loop, but for any bars of set-up."""
        return Loop(self.first_bar, self.seconds, "")


def load_song(source: SongSource, encoding: str | None = None) -> Song:
    """`encoding` is that of its text, which is otherwise detected."""
    return parse_song(*read_source(source), encoding)


def parse_song(data: bytes, name: str, encoding: str | None = None) -> Song:
    rmid = read_rmid(data)
    smf = read_smf(rmid.song, name)
    clock, repairs = Clock(smf), set(smf.repairs)
    if clock.seconds > MAX_HOURS * 3600:
        raise SongError(f"{name}: it lasts {clock_time(math.ceil(clock.seconds))}, past the limit of {MAX_HOURS} hours")
    if clock.trimmed_seconds:
        silence = clock_time(math.ceil(clock.trimmed_seconds))
        repairs.add(f"an end-of-track {silence} after the last message was trimmed")
    ticks, ports, codes, messages = _merged(smf.tracks, clock.starts, repairs)
    times, texts = clock(ticks), _texts(smf, clock)
    is_struck = note_ons(codes)
    first_bar = clock.bar_of(int(ticks[is_struck.argmax()])) if is_struck.any() else 0.0
    words = find_words(texts, texts[: len(smf.tracks[0].texts)], encoding or rmid.song_encoding)
    if rmid.title:
        words = words.titled(rmid.title, encoding or rmid.title_encoding)
    font = rmid.open_font(name, ports, codes, repairs)
    return Song(
        name,
        times,
        ports,
        messages,
        clock.seconds,
        sorted(repairs),
        words,
        clock.tempos,
        find_loop(texts, times, codes, Loop(first_bar, clock.seconds, "")),
        first_bar,
        codes,
        font,
    )


def _merged(
    tracks: list[Track], starts: np.ndarray, repairs: set[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[bytes]]:
    """The ticks, ports, codes and messages. At one tick, an earlier track's come first."""
    counts = [len(track.ticks) for track in tracks]
    ticks = np.frombuffer(b"".join(track.ticks for track in tracks), np.int64) + np.repeat(starts, counts)
    order = np.argsort(ticks, kind="stable")
    ticks, ports = ticks[order], message_ports(tracks)[order]
    codes = np.frombuffer(b"".join(track.codes for track in tracks), np.int32)[order]

    offs, ons = reversed_notes(ticks, ports, codes)
    if len(offs):
        codes[offs], codes[ons] = codes[ons], codes[offs]
        repairs.add("notes of no length had their Note Off first")

    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    others = {
        places.item(first + index): message
        for first, track in zip(np.cumsum([0, *counts]).tolist(), tracks, strict=False)
        for index, message in track.others.items()
    }
    return ticks, ports, codes, messages_of(codes, others)


def _texts(smf: Smf, clock: Clock) -> list[Text]:
    """Track by track, and then those of an XF file's karaoke chunk."""
    starts = zip(clock.starts.tolist(), smf.tracks, strict=True)
    texts = [(start + tick, kind, body) for start, track in starts for tick, kind, body in track.texts] + smf.karaoke
    times = clock(np.array([tick for tick, _, _ in texts], np.int64)).tolist()
    return [(time, kind, body) for time, (_, kind, body) in zip(times, texts, strict=True)]
