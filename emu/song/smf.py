"""Finds the header and the tracks in a Standard MIDI File, whatever is around them and whatever their lengths say."""

import re
import struct

import attrs

from emu.errors import SongError
from emu.song.other_formats import other_format
from emu.song.track import LYRIC, MAX_EVENTS, TooManyEvents, Track, read_track

_MAX_CHUNKS = 70_000
_END_OF_TRACK = b"\xff\x2f\x00"
_CHUNK_NAME = re.compile(rb"[A-Za-z][A-Za-z0-9 ]{3}")


@attrs.frozen
class Smf:
    format: int
    division: int
    tracks: list[Track]
    repairs: set[str]
    karaoke: list[tuple[int, int, bytes]]  # the texts of an XF file's own chunk for lyrics


def is_smf(data: bytes) -> bool:
    return b"MThd\0\0" in data


def read_smf(data: bytes, name: str) -> Smf:
    repairs: set[str] = set()
    start = data.find(b"MThd\0\0")
    if start < 0:
        raise SongError(f"{name}: {other_format(data, name) or 'not a MIDI file'}")
    if start + 14 > len(data):
        raise SongError(f"{name}: the MIDI header is cut short")
    if data.startswith(b"RIFF") and data[start - 8 : start - 4] == b"data":
        size = int.from_bytes(data[start - 4 : start], "little")
        data = data[: start + size] if data.find(b"MTrk", start + size) < 0 and size >= 14 else data
    elif start:
        repairs.add("bytes before the header were skipped")
    size, file_format, promised, division = struct.unpack_from(">IHHH", data, start + 4)
    if not division & (0xFF if division & 0x8000 else 0x7FFF):
        raise SongError(f"{name}: the MIDI header gives no time division")
    position = start + 8 + size if size >= 6 and data.startswith(b"MTrk", start + 8 + size) else start + 14
    try:
        tracks = _read_tracks(data, position, repairs)
        karaoke = _karaoke_chunk(data, tracks)
    except TooManyEvents:
        raise SongError(f"{name}: more than the limit of {MAX_EVENTS:,} events") from None
    if not tracks:
        raise SongError(f"{name}: the MIDI file has no tracks")
    if len(tracks) != promised:
        repairs.add(f"the header counts the tracks as {promised}, but the file has {len(tracks)}")
    elif file_format == 0 and len(tracks) > 1:
        repairs.add("a format 0 file has several tracks, which play together")
    return Smf(file_format, division, tracks, repairs.union(*(track.repairs for track in tracks)), karaoke)


def _karaoke_chunk(data: bytes, tracks: list[Track]) -> list[tuple[int, int, bytes]]:
    """It stands after the tracks, and is read only if they have no lyrics."""
    position = data.find(b"XFKM", data.rfind(b"MTrk"))
    if position < 0 or any(kind == LYRIC for track in tracks for _, kind, _ in track.texts):
        return []
    return read_track(data[position + 8 : _chunk_end(data, position)], MAX_EVENTS).texts


def _chunk_end(data: bytes, position: int) -> int:
    return position + 8 + int.from_bytes(data[position + 4 : position + 8])


def _is_chunk(data: bytes, position: int) -> bool:
    if data.startswith(b"MTrk", position):
        return position + 8 <= len(data)
    return bool(_CHUNK_NAME.match(data, position)) and _chunk_end(data, position) <= len(data)


def _read_tracks(data: bytes, position: int, repairs: set[str]) -> list[Track]:
    tracks: list[Track] = []
    allowance = MAX_EVENTS
    for _ in range(_MAX_CHUNKS):
        if position >= len(data):
            return tracks
        if not _is_chunk(data, position):
            position = data.find(b"MTrk", position + 1) % (len(data) + 1)
            repairs.add(
                "bytes between tracks were skipped"
                if position < len(data)
                else "bytes after the last track were ignored"
            )
        elif not data.startswith(b"MTrk", position):
            position = _chunk_end(data, position)
        else:
            start, end = position + 8, _track_end(data, position, repairs)
            tracks.append(read_track(data[start:end], allowance))
            allowance -= tracks[-1].events
            position = end
            if start + tracks[-1].size < end and not tracks[-1].repairs & {"a track is cut short"}:
                repairs.add("bytes after a track's end were ignored")
    repairs.add(f"chunks after the first {_MAX_CHUNKS:,} were ignored")
    return tracks


def _track_end(data: bytes, position: int, repairs: set[str]) -> int:
    """Where its length says, if that is believable, and else at the next track or the next end-of-track."""
    end = _chunk_end(data, position)
    following = data.find(b"MTrk\0", position + 8) % (len(data) + 1)
    swallows_next = following < end and data.endswith(_END_OF_TRACK, 0, following)
    if end <= len(data) and not swallows_next:
        if end == len(data) or _is_chunk(data, end) or data.endswith(_END_OF_TRACK, 0, end):
            return end
        if following >= end and data.find(_END_OF_TRACK, position + 8, following) < 0:
            return end
    repairs.add("a track's length is wrong")
    return following
