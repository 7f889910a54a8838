"""Finds the header and the tracks in a Standard MIDI File, whatever is around them and whatever their lengths say."""

import re
import struct

import attrs

from emu.errors import SongError
from emu.memory.datafiles import read_rows
from emu.song.limits import Budget
from emu.song.track import Track, read_track

_END_OF_TRACK = b"\xff\x2f\x00"
_CHUNK_NAME = re.compile(rb"[A-Za-z][A-Za-z0-9 ]{3}")
_OTHER_FORMATS = read_rows(__file__, "other_formats.tsv")


@attrs.frozen
class Smf:
    """The chunks of a Standard MIDI File. `repairs` tells of damage that a listener may notice."""

    format: int
    division: int
    tracks: list[Track]
    repairs: set[str]
    karaoke: list[tuple[int, int, bytes]]  # the texts of an XF file's own chunk for lyrics


def is_smf(data: bytes) -> bool:
    return b"MThd\0\0" in data and not data.startswith(b"PK\x03\x04")  # a zip may hold songs unpacked


def other_format(data: bytes, name: str) -> str:
    """Say what a file that was taken for a MIDI file is instead, and what to do. Return "" if that is not known."""
    for what, advice, extension, start in _OTHER_FORMATS:
        if name.lower().endswith(extension) and re.match(start.encode(), data[:256], re.DOTALL):
            return f"not a MIDI file but {what}; {advice}"
    return ""


def read_smf(data: bytes, name: str) -> Smf:
    """Read the bytes of a MIDI file, which errors call `name`."""
    if not is_smf(data):
        raise SongError(f"{name}: {other_format(data, name) or 'not a MIDI file'}")
    start = data.find(b"MThd\0\0")
    if start + 14 > len(data):
        raise SongError(f"{name}: the MIDI header is cut short")
    if data.startswith(b"RIFF") and data[start - 8 : start - 4] == b"data":
        size = int.from_bytes(data[start - 4 : start], "little")
        data = data[: start + size] if data.find(b"MTrk", start + size) < 0 and size >= 14 else data
    size, file_format, promised, division = struct.unpack_from(">IHHH", data, start + 4)
    if not division & (0xFF if division & 0x8000 else 0x7FFF):
        raise SongError(f"{name}: the MIDI header gives no time division")
    position = start + 8 + size if size >= 6 and data.startswith(b"MTrk", start + 8 + size) else start + 14
    budget = Budget(name)
    tracks = _read_tracks(data, position, budget)
    if not tracks:
        raise SongError(f"{name}: the MIDI file has no tracks")
    repairs = {repair for track in tracks for repair in track.repairs}
    if len(tracks) < promised:
        repairs.add(f"the file has only {len(tracks)} of its {promised} tracks")
    position = data.find(b"XFKM", data.rfind(b"MTrk"))
    karaoke = read_track(data[position + 8 : _chunk_end(data, position)], budget).texts if position >= 0 else []
    return Smf(file_format, division, tracks, repairs, karaoke)


def _chunk_end(data: bytes, position: int) -> int:
    return position + 8 + int.from_bytes(data[position + 4 : position + 8])


def _is_chunk(data: bytes, position: int) -> bool:
    if data.startswith(b"MTrk", position):
        return position + 8 <= len(data)
    return bool(_CHUNK_NAME.match(data, position)) and _chunk_end(data, position) <= len(data)


def _read_tracks(data: bytes, position: int, budget: Budget) -> list[Track]:
    tracks: list[Track] = []
    while position < len(data):
        if not _is_chunk(data, position):
            position = data.find(b"MTrk", position + 1) % (len(data) + 1)
            continue
        budget.spend("tracks")  # any other chunk counts as one too
        end = _chunk_end(data, position)
        if data.startswith(b"MTrk", position):
            missing, end = end - len(data), _track_end(data, position)
            track = read_track(data[position + 8 : end], budget)
            lost_events = missing > 1 + len(_END_OF_TRACK) if missing > 0 else track.ends_mid_event
            if lost_events and not track.has_end:
                track.repairs.add("a track is cut short, so its last notes may be missing")
            tracks.append(track)
        position = end
    return tracks


def _track_end(data: bytes, position: int) -> int:
    """Return where a track ends: where its length says, if that is believable, and else at the next track."""
    end = _chunk_end(data, position)
    following = data.find(b"MTrk\0", position + 8) % (len(data) + 1)
    swallows_next = following < end and data.endswith(_END_OF_TRACK, 0, following)
    if end <= len(data) and not swallows_next:
        if end == len(data) or _is_chunk(data, end) or data.endswith(_END_OF_TRACK, 0, end):
            return end
        if following >= end and data.find(_END_OF_TRACK, position + 8, following) < 0:
            return end
    return following
