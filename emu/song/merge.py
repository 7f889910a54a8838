"""Merges a file's tracks into one list of messages in order of time, each with its port."""

import re

import numpy as np

from emu.song import codes as code
from emu.song.track import Track

_LAST_PORT = 255
_SERIAL = re.compile(rb"\d{1,3}|\b[a-p]\b")
"""What tells "Port 1" from "Port 2", or "MU128 A" from "MU128 B"."""

_DESIGNATION, _EXCLUSION, _PROGRAM, _VOLUME, _SONG_LOOP = 110, 111, 112, 113, (118, 119)  # Extended MIDI's controllers
_GENERAL_MIDI, _LAST_CARD, _ALL_CARDS = 0, 9, 127
_MAIN_VOLUME = 7


def merge_tracks(tracks: list[Track], starts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[bytes]]:
    """Return the ticks, ports, codes and messages of tracks that begin at `starts`. At one tick, they go by track."""
    counts = [len(track.ticks) for track in tracks]
    ticks = np.frombuffer(b"".join(track.ticks for track in tracks), np.int64) + np.repeat(starts, counts)
    codes = np.frombuffer(b"".join(track.codes for track in tracks), np.int32)
    order = np.argsort(ticks, kind="stable")
    places = np.full_like(order, -1)
    if code.controllers(codes, _DESIGNATION).any():
        codes, is_played = _follow_extended_midi(codes, counts)
        order = order[is_played[order]]
    ports, turns = _message_ports(tracks), 2 * np.arange(len(order))
    offs, ons = _reversed_notes(ticks[order], ports[order], codes[order])
    turns[offs] = 2 * ons + 1  # the Note On stays behind any Program Change that came between them
    order = order[np.argsort(turns, kind="stable")]
    ticks, ports, codes = ticks[order], ports[order], codes[order]
    places[order] = np.arange(len(order))
    others = {
        place: message
        for first, track in zip(np.cumsum([0, *counts]).tolist(), tracks, strict=False)
        for index, message in track.others.items()
        if (place := places.item(first + index)) >= 0
    }
    return ticks, ports, codes, code.messages_of(codes, others)


def _follow_extended_midi(codes: np.ndarray, counts: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Return the tracks' codes as Apogee's Extended MIDI means them for General MIDI, and a mask of those to play.

    A song is taken for another kind, and left as it is, if its CC110 names no sound card or would leave it no notes.
    """
    tracks, values, is_struck = np.repeat(np.arange(len(counts)), counts), code.values(codes), code.note_ons(codes)

    def in_track_with(chosen: np.ndarray) -> np.ndarray:
        return np.isin(tracks, tracks[chosen])

    struck = np.append(0, np.cumsum(is_struck))
    is_early = struck[1:] == struck[np.cumsum([0, *counts])][tracks]  # before its track's first note
    designates, excludes = (code.controllers(codes, number) & is_early for number in (_DESIGNATION, _EXCLUSION))
    is_ours = (values == _GENERAL_MIDI) | (values == _ALL_CARDS)
    is_played = in_track_with(designates & is_ours) | ~in_track_with(designates)
    is_played &= ~in_track_with(excludes & (values == _GENERAL_MIDI))
    names_cards = designates.any() and (is_ours | (values <= _LAST_CARD))[designates].all()
    if not (names_cards and is_struck[is_played].any()):
        return codes, np.ones_like(is_played)

    programs, volumes = code.controllers(codes, _PROGRAM), code.controllers(codes, _VOLUME)
    is_played &= ~(in_track_with(programs) & (code.kinds(codes) == code.PROGRAM))
    is_played &= ~(in_track_with(volumes) & code.controllers(codes, _MAIN_VOLUME))
    is_played |= code.controllers(codes, _DESIGNATION, *_SONG_LOOP)  # `find_loop` reads these in any track
    codes = np.where(programs, (code.PROGRAM | code.channels(codes)) << 16 | values << 8, codes)
    return np.where(volumes, codes & 0xFF007F | _MAIN_VOLUME << 8, codes), is_played


def _message_ports(tracks: list[Track]) -> np.ndarray:
    """Return the port of each message, track by track. A track's port numbers win over its Device Names."""
    named = _number_names(tracks)
    ports, counts = [], []
    for track in tracks:
        changes = track.ports or [(index, named[name]) for index, name in track.device_names]
        starts = [start for start, _ in changes]
        # What a track sends before it names its port, if no time has passed, is for that port.
        is_prompt = bool(starts) and (starts[0] == 0 or track.ticks[starts[0] - 1] == 0)
        ports += [changes[0][1] if is_prompt else 0, *(port for _, port in changes)]
        counts += [stop - start for start, stop in zip([0, *starts], [*starts, len(track.ticks)], strict=True)]
    return np.repeat(np.array(ports, np.int16), counts)


def _number_names(tracks: list[Track]) -> dict[bytes, int]:
    """Give each Device Name the port number that goes with it in any track, and else the next that is free."""
    tracks = [track for track in tracks if track.device_names]
    ports = {track.device_names[0][1]: track.ports[0][1] for track in tracks if track.ports}
    playing = [track for track in tracks if min(track.codes, default=code.SYSEX << 16) < code.SYSEX << 16]
    names = list(dict.fromkeys(name for track in playing for _, name in track.device_names))
    if len({_SERIAL.sub(b"", name) for name in names}) == 1:
        names.sort(key=lambda name: [serial.rjust(3, b"0") for serial in _SERIAL.findall(name)])
    names += [name for track in tracks for _, name in track.device_names]
    free = iter(sorted(set(range(_LAST_PORT)) - set(ports.values())))
    for name in names:
        if name not in ports:
            ports[name] = next(free, _LAST_PORT)
    return ports


def _reversed_notes(ticks: np.ndarray, ports: np.ndarray, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find the notes of no length whose Note Off stands first, and return the indices of their offs and their ons.

    Programs that sort the events of a tick put every Note Off first. Played so, the note would hang. The Note Off must
    find no note down, on a key that has as many ons as offs. Some songs send a spare Note Off before every note, and
    those are left alone.
    """
    index, keys = code.notes_by_key(ports, codes)
    steps = 2 * code.note_ons(codes.take(index)).astype(np.int32) - 1
    firsts = np.flatnonzero(np.diff(keys, prepend=-1) != 0)
    sizes = np.diff(firsts, append=len(keys))
    down = np.cumsum(steps)
    down -= np.repeat(down[firsts] - steps[firsts], sizes)
    is_balanced = np.repeat(down[firsts + sizes - 1] == 0, sizes)
    offs = np.flatnonzero((down == -1) & (steps < 0) & is_balanced)
    offs = offs[(steps[offs + 1] > 0) & (ticks[index[offs]] == ticks[index[offs + 1]])]
    return index[offs], index[offs + 1]
