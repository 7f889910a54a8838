"""Connects a song to devices: which unit and port each message goes to, and how each unit starts."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from emu.device.emulator import Emulator
from emu.errors import SongError
from emu.memory.models import SAMPLE_RATE
from emu.midi.clock import TEMPO_CONTROL, song_position, tempo_control
from emu.midi.modes import GM_ON
from emu.midi.timeline import Event
from emu.play.options import AUTO
from emu.song import codes as code
from emu.song.limits import MAX_EVENTS
from emu.song.song import Song

MAX_PORTS = 16
"""That play notes."""
_SETTING_COST, _RESET_COST = 50, 2500
"""How many events a Program Change or SysEx message counts as, and a reset, since they take as long."""
_MOST_BEATS = 100_000
"""Fourteen hours' worth at a usual tempo. After them the device counts on by itself."""

_RESET = re.compile(
    rb"\xf0(?:(?P<gm>\x7e.\x09\x01)|(?P<gm2>\x7e.\x09\x03)|(?P<xg>\x43[\x10-\x1f]\x4c\0\0[\x7e\x7f]\0)"
    rb"|(?P<tg300b>\x41.\x42\x12[\x40\0]\0\x7f[\0\x01])|(?P<doc>\x43\x73\x01\x14))",
    re.DOTALL,
)
_FOR_A_WHOLE_UNIT = re.compile(_RESET.pattern + rb"|\xf0\x43[\x10-\x1f]\x4c[\x02\x08]", re.DOTALL)
"""A reset, or XG's effects or parts, whose addresses are the same from every port."""
_FOR_A_LATER_PORT = re.compile(
    rb"\xf0\x43(?:[\x10-\x1f]\x4c|[\0-\x0f]\x4c..)\x08[\x10-\x3f]|\xf0\x41.\x42\x12[\x50\x51]", re.DOTALL
)


@attrs.frozen(eq=False)
class UnitSequence:
    """What one unit is sent."""

    start_mode: str | None  # None leaves that to the song's own reset; "auto" is for the Plan to settle
    frames: np.ndarray
    ports: np.ndarray
    messages: list[bytes]
    codes: np.ndarray
    length: int  # of the song
    first_note: int = attrs.field(init=False)  # its index, or the number of messages
    lanes: np.ndarray = attrs.field(init=False)  # each message's channel, counting on through the ports

    @first_note.default
    def _first_note(self) -> int:
        return int(np.append(code.note_ons(self.codes), True).argmax())

    @lanes.default
    def _lanes(self) -> np.ndarray:
        return (16 * self.ports + code.channels(self.codes)).astype(np.int16)

    @property
    def has_notes(self) -> bool:
        return self.first_note < len(self.messages)

    def events(self, first: int, stop: int) -> Iterator[Event]:
        frames, ports = self.frames[first:stop].tolist(), self.ports[first:stop].tolist()
        return zip(frames, ports, self.messages[first:stop], strict=True)

    def tempo_changes(self, among: slice) -> list[int]:
        """The places of the Tempo Controls in a run of the messages."""
        places = code.exclusives(self.codes[among])
        return [place for place in places if self.messages[among.start + place].startswith(TEMPO_CONTROL)]

    def only(self, chosen: np.ndarray) -> "UnitSequence":
        """The messages that a mask picks."""
        if chosen.all():
            return self
        messages = [self.messages[index] for index in np.flatnonzero(chosen).tolist()]
        arrays = {name: getattr(self, name)[chosen] for name in ("frames", "ports", "codes")}
        return attrs.evolve(self, messages=messages, **arrays)

    def merged(self, added: Sequence[Event], at: int | None = None) -> "UnitSequence":
        """With more messages, each before those that it has at the same frame, or else all before one index."""
        if not added:
            return self
        frames, ports, messages = zip(*added, strict=True)
        places = self.frames.searchsorted(frames) if at is None else [at] * len(added)
        order = np.insert(np.arange(len(self.messages)), places, np.arange(len(added)) + len(self.messages))
        everything = [*self.messages, *messages]
        return attrs.evolve(
            self,
            frames=np.append(self.frames, frames)[order],
            ports=np.append(self.ports, ports)[order],
            messages=[everything[index] for index in order.tolist()],
            codes=np.append(self.codes, code.codes_of(messages))[order],
        )

    def exclusives(self) -> dict[int, bytes]:
        """Its SysEx messages, by index."""
        return {index: self.messages[index] for index in code.exclusives(self.codes)}

    def resets(self) -> dict[int, str]:
        """The mode that each enters, by its index."""
        return {index: mode for index, message in self.exclusives().items() if (mode := reset_mode(message))}

    @property
    def opening_mode(self) -> str | None:
        """The mode of its first note. GM2 On does not settle that, since most models ignore it."""
        opening = [mode for index, mode in self.resets().items() if index < self.first_note and mode != "gm2"]
        return opening[-1] if opening else self.start_mode

    def kept_to(self, mode: str) -> "UnitSequence":
        """Without its resets into other modes."""
        kept = np.ones(len(self.codes), bool)
        kept[[index for index, entered in self.resets().items() if entered != mode]] = False
        return self.only(kept)


def reset_mode(message: bytes) -> str | None:
    """The start mode that a message enters, if it is a reset."""
    match = _RESET.match(message)
    return match.lastgroup if match else None


def start(device: Emulator, mode: str | None) -> None:
    if mode == "gm":
        device.send(GM_ON)
    elif mode is not None and mode not in (AUTO, device.mode):
        device.mode = mode


def ports_per_unit(song: Song, most: int) -> int:
    """Ports share a unit unless one's set-up would undo another's, and the song addresses no part beyond 16."""
    played = units_played(song, 1)
    exclusives = code.exclusives(song.codes) if played[1:] else []
    if any(_FOR_A_LATER_PORT.match(song.messages[index]) for index in exclusives):
        return most
    exclusives = [index for index in exclusives if song.ports[index] in played]
    setting_up = {song.ports.item(index) for index in exclusives if _FOR_A_WHOLE_UNIT.match(song.messages[index])}
    first_note = code.note_ons(song.codes).argmax() if exclusives else 0
    last_reset = max((i for i in exclusives if i < first_note and reset_mode(song.messages[i])), default=0)
    wiped = set(song.ports[:last_reset][song.codes[:last_reset] < code.SYSEX << 16].tolist()).intersection(played)
    return 1 if len(setting_up | wiped) > 1 else most


def route(song: Song, ports: int, mode: str = AUTO, setup: Sequence[bytes] = ()) -> list[UnitSequence]:
    """Make one sequence for each unit that plays a note, and at least one. Ports are never merged."""
    frames, length = np.round(song.times * SAMPLE_RATE).astype(np.int64), round(song.seconds * SAMPLE_RATE)
    played = np.flatnonzero(np.bincount(song.ports[song.codes < code.SYSEX << 16]))
    if len(units_played(song, 1)) > MAX_PORTS:
        raise SongError(f"{song.name}: it plays on more than the limit of {MAX_PORTS} ports")
    units = units_played(song, ports) or [played[0] // ports if len(played) else 0]
    is_unheard = (song.codes >= code.SYSEX << 16) & ~np.isin(song.ports // ports, units)
    for_all = ~np.isin(song.ports, played) | is_unheard | (len(played) <= 1)  # SysEx on a port that nothing plays on
    whole = UnitSequence(None, frames, np.where(for_all, 0, song.ports % ports), song.messages, song.codes, length)
    if (costs(song) * np.where(for_all, len(units), 1)).sum() > MAX_EVENTS:
        raise SongError(f"{song.name}: its resets and other messages come to over the limit of {MAX_EVENTS:,} events")
    return [_started(whole.only(for_all | (song.ports // ports == unit)), mode, setup) for unit in units]


def costs(song: Song) -> np.ndarray:
    """What each message counts as, against the limit on events."""
    each = np.where(np.isin(code.kinds(song.codes), (code.PROGRAM, code.SYSEX)), _SETTING_COST, 1)
    each[[index for index in code.exclusives(song.codes) if reset_mode(song.messages[index])]] = _RESET_COST
    return each


def units_played(song: Song, ports_per_unit: int) -> list[int]:
    """List the numbers of the units that get a note."""
    return np.flatnonzero(np.bincount(song.ports[code.note_ons(song.codes)] // ports_per_unit)).tolist()


def _started(sequence: UnitSequence, mode: str, setup: Sequence[bytes]) -> UnitSequence:
    """Give it its start mode, and put the set-up after its opening resets."""
    sequence = _with_one_opening(sequence if mode == AUTO else sequence.kept_to(mode))
    start_mode = None if mode == AUTO and sequence.opening_mode else mode
    last_reset = max((index for index in sequence.resets() if index < sequence.first_note), default=-1)
    frame = sequence.frames.item(last_reset) if last_reset >= 0 else 0
    return attrs.evolve(sequence.merged([(frame, 0, each) for each in setup], last_reset + 1), start_mode=start_mode)


def _with_one_opening(sequence: UnitSequence) -> UnitSequence:
    """Where ports share a unit and each opens with a reset, drop those that would undo what another port has sent."""
    kept, resets = np.ones(len(sequence.codes), bool), list(sequence.resets())
    for port in set(sequence.ports[resets].tolist()) - set(sequence.ports[resets[:1]].tolist()):
        first_note = np.append(code.note_ons(sequence.codes) & (sequence.ports == port), True).argmax()
        kept[[index for index in resets if index < first_note and sequence.ports[index] == port]] = False
    return sequence.only(kept)


def with_tempo(sequence: UnitSequence, song: Song) -> UnitSequence:
    """Tell a device that has tempo effects the tempo, and where each beat falls, so that a seek leaves it in step."""
    tempos = [(time, tempo) for time, tempo in song.tempos if time <= song.seconds]
    if not tempos:
        return sequence
    starts, rates = np.array(tempos).T
    edges = np.append(starts, song.seconds)
    beats = np.append(0, np.cumsum(np.diff(edges) * rates / 60))
    whole_beats = range(min(int(beats[-1]) + 1, _MOST_BEATS))
    frames = np.round(np.append(starts, np.interp(whole_beats, beats, edges)) * SAMPLE_RATE).astype(int).tolist()
    added = [tempo_control(rate) for rate in rates.tolist()] + [song_position(4 * beat) for beat in whole_beats]
    return sequence.merged(sorted(zip(frames, [0] * len(added), added, strict=True), key=lambda event: event[0]))
