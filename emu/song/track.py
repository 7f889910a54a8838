"""Reads the events of one MIDI file track, repairing what it can."""

import re
from array import array

import attrs

from emu.song.codes import BEND, PROGRAM, code_of
from emu.song.runs import RUN, SHORTEST_RUN, decode_run

MAX_EVENTS = 5_000_000

TEXT, TRACK_NAME, LYRIC, MARKER, CUE_POINT = 1, 3, 5, 6, 7
_DEVICE_NAME, _PORT, _END_OF_TRACK, _TEMPO, _TIME_SIGNATURE, _SEQUENCER = 9, 0x21, 0x2F, 0x51, 0x58, 0x7F
_YAMAHA_PORT = b"\x43\x00\x01"
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_LONGEST_SPLIT_SYSEX = 8192
_CLAMP = bytes(min(byte, 127) for byte in range(256))


class TooManyEvents(Exception):
    pass


@attrs.define
class Track:
    ticks: "array[int]" = attrs.Factory(lambda: array("q"))
    codes: "array[int]" = attrs.Factory(lambda: array("i"))
    others: dict[int, bytes] = attrs.Factory(dict)  # SysEx and escapes, which a code cannot hold, by index
    ports: list[tuple[int, int]] = attrs.Factory(list)  # from which message on, and the port
    device_names: list[tuple[int, bytes]] = attrs.Factory(list)  # likewise
    tempos: list[tuple[int, int]] = attrs.Factory(list)  # the tick, and microseconds a beat
    meters: list[tuple[int, float]] = attrs.Factory(list)  # the tick, and quarter notes in a bar
    texts: list[tuple[int, int, bytes]] = attrs.Factory(list)  # the tick, the meta type, and the text
    length: int = 0  # in ticks
    events: int = 0
    size: int = 0  # the bytes that it took up
    repairs: set[str] = attrs.Factory(set)
    open_sysex: int = -1  # the index of a message that an F7 event may continue

    def add(self, tick: int, message: bytes) -> None:
        self.others[len(self.ticks)] = message
        self.ticks.append(tick)
        self.codes.append(code_of(message))


def read_track(data: bytes, allowance: int) -> Track:
    """`allowance` is how many events it may have."""
    track = Track()
    position = tick = status = count = 0
    next_look = 0  # for a run
    try:
        while count <= allowance:
            if position >= len(data):
                track.repairs.add("a track has no end-of-track")
                break
            if position >= next_look and status and not PROGRAM <= status < BEND:
                run = RUN.match(data, position)[0]  # type: ignore[index]
                next_look = position + len(run)
                if len(run) >= SHORTEST_RUN:
                    ticks, codes = decode_run(run, status)
                    track.ticks.frombytes((tick + ticks).tobytes())
                    track.codes.frombytes(codes.tobytes())
                    tick, status = track.ticks[-1], track.codes[-1] >> 16
                    position, count = next_look, count + len(codes)
                    continue
            count += 1
            delta = data[position]
            if delta < 0x80:
                position += 1
            else:
                delta, position = _number(data, position)
            byte = data[position]
            if byte >= 0xF0:
                position = _system_event(track, data, position, tick + delta)
                tick += delta
                if position < 0:
                    position = -position
                    break
                continue
            if byte >= 0x80:
                status, position = byte, position + 1
            elif not status:
                track.repairs.add("data with no status byte was skipped")
                position, tick = position + 1, tick + delta
                continue
            if PROGRAM <= status < BEND:
                first, second, position = data[position], 0, position + 1
            else:
                first, second, position = data[position], data[position + 1], position + 2
            if first | second > 0x7F:
                track.repairs.add("data bytes over 127 were clamped")
                first, second = min(first, 0x7F), min(second, 0x7F)
            tick += delta
            track.ticks.append(tick)
            track.codes.append(status << 16 | first << 8 | second)
        else:
            raise TooManyEvents
    except IndexError:
        track.repairs.add("a track is cut short")
    track.length, track.events, track.size = tick, max(count, len(track.ticks)), position
    _close_sysex(track)
    return track


def _number(data: bytes, position: int) -> tuple[int, int]:
    """A variable-length quantity, and the position after it."""
    value = 0
    for index in range(position, position + 5):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    raise IndexError


def _system_event(track: Track, data: bytes, position: int, tick: int) -> int:
    """Returns the position after it, negated if it ends the track."""
    status = data[position]
    if status not in (0xF0, 0xF7, 0xFF):
        track.repairs.add("system messages that a file may not hold were skipped")
        return position + 1 + _SYSTEM_DATA_BYTES.get(status, 0)
    kind = data[position + 1]
    if status == 0xFF and kind == _END_OF_TRACK:
        if position + 3 > len(data):
            track.repairs.add("a track is cut short")
        return -(position + 3)
    size, position = _number(data, position + 1 + (status == 0xFF))
    if position + size > len(data):
        raise IndexError
    body = data[position : position + size]
    if status != 0xFF:
        _exclusive(track, status, body, tick)
    elif kind == _TEMPO and size >= 3 and any(body[:3]):
        track.tempos.append((tick, int.from_bytes(body[:3])))
    elif (kind == _PORT and size == 1) or (kind == _SEQUENCER and size == 4 and body.startswith(_YAMAHA_PORT)):
        track.ports.append((len(track.ticks), body[-1]))
    elif kind == _DEVICE_NAME and (name := body.strip(b"\0 ").lower()):
        track.device_names.append((len(track.ticks), name))
    elif kind == _TIME_SIGNATURE and size >= 2 and body[0] and body[1] <= 6:
        track.meters.append((tick, 4 * body[0] / 2 ** body[1]))
    elif kind in (TEXT, TRACK_NAME, LYRIC, MARKER, CUE_POINT):
        track.texts.append((tick, kind, body))
    return position + size


def _close_sysex(track: Track) -> None:
    if track.open_sysex >= 0:
        track.repairs.add("a SysEx message had no closing F7")
    track.open_sysex = -1


def _exclusive(track: Track, status: int, body: bytes, tick: int) -> None:
    """An F0 event starts a message. An F7 event continues an open one, or else is any bytes at all."""
    if status == 0xF7 and track.open_sysex >= 0 and not body.startswith(b"\xf0"):
        body = track.others[track.open_sysex][1:-1][:_LONGEST_SPLIT_SYSEX] + body
        track.others[track.open_sysex], track.open_sysex = b"", -1
    elif status == 0xF7 and not body.endswith(b"\xf7") and not body.startswith(b"\xf0"):
        track.add(tick, body.replace(b"\xfe", b""))  # Active Sensing would cut the song off
        return
    elif status == 0xF0 and body.startswith(b"\xf0"):
        track.repairs.add("a SysEx message had its F0 doubled")
    _close_sysex(track)
    pieces = [piece.lstrip(b"\xf0") for piece in re.split(b"\xf7+(?=\xf0)", body.rstrip(b"\xf7"), maxsplit=4096)]
    for piece in pieces:
        if not piece.isascii():
            track.repairs.add("bytes over 127 inside SysEx were clamped")
            piece = (piece[:-1] + b"\0" if piece.endswith(b"\x80") else piece).translate(_CLAMP)  # a checksum of 128
        track.add(tick, b"\xf0" + piece + b"\xf7")
    if not body.endswith(b"\xf7"):
        track.open_sysex = len(track.ticks) - 1
