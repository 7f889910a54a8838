"""Connects a song to devices: which unit and port each message goes to, and how each unit starts."""

import functools
import itertools
import re
from collections.abc import Sequence

import attrs
import numpy as np

from emu.device.emulator import Emulator
from emu.memory.models import SAMPLE_RATE
from emu.play.start_modes import AUTO
from emu.song import codes as code
from emu.song.song import Song

GM_ON = bytes.fromhex("F0 7E 7F 09 01 F7")

_RESET = re.compile(
    rb"\xf0(?:(?P<gm>\x7e.\x09\x01)|(?P<gm2>\x7e.\x09\x03)|(?P<xg>\x43[\x10-\x1f]\x4c\0\0[\x7e\x7f]\0)"
    rb"|(?P<tg300b>\x41.\x42\x12[\x40\0]\0\x7f[\0\x01])|(?P<doc>\x43\x73\x01\x14))",
    re.DOTALL,
)


@attrs.frozen(eq=False, slots=False)
class UnitSequence:
    """What one unit is sent."""

    start_mode: str | None  # None leaves that to the song's own reset; "auto" is for `staging.stage` to settle
    frames: np.ndarray
    ports: np.ndarray
    messages: list[bytes]
    codes: np.ndarray

    @functools.cached_property
    def first_note(self) -> int:
        """Its index, or the number of messages."""
        return int(np.append(code.note_ons(self.codes), True).argmax())

    @property
    def has_notes(self) -> bool:
        return self.first_note < len(self.messages)

    @functools.cached_property
    def lanes(self) -> np.ndarray:
        """Each message's channel, counting on through the ports."""
        return (16 * self.ports + code.channels(self.codes)).astype(np.int16)

    def only(self, chosen: np.ndarray) -> "UnitSequence":
        """The messages that a mask picks."""
        if chosen.all():
            return self
        messages = [self.messages[index] for index in np.flatnonzero(chosen).tolist()]
        return UnitSequence(self.start_mode, self.frames[chosen], self.ports[chosen], messages, self.codes[chosen])

    def with_messages(self, added: Sequence[bytes], after: list[int]) -> "UnitSequence":
        """With these on the first port after each of some indices, of which -1 is the start."""
        if not added:
            return self
        places = np.repeat(after, len(added)) + 1
        messages = self.messages[: after[0] + 1]
        for index, following in itertools.pairwise([*after, len(self.messages)]):
            messages += [*added, *self.messages[index + 1 : following + 1]]
        return UnitSequence(
            self.start_mode,
            np.insert(self.frames, places, np.append(0, self.frames)[places]),
            np.insert(self.ports, places, 0),
            messages,
            np.insert(self.codes, places, np.tile(code.codes_of(added), len(after))),
        )

    def exclusives(self) -> dict[int, bytes]:
        """Its SysEx messages, by index."""
        return {index: self.messages[index] for index in np.flatnonzero(self.codes == code.SYSEX << 16).tolist()}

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


def is_note_on(message: bytes) -> bool:
    return len(message) == 3 and message[0] >> 4 == 9 and message[2] > 0


def reset_mode(message: bytes) -> str | None:
    """The start mode that a message enters, if it is a reset."""
    match = _RESET.match(message)
    return match.lastgroup if match else None


def start(device: Emulator, mode: str | None) -> None:
    if mode == "gm":
        device.send(GM_ON)
    elif mode is not None and mode not in (AUTO, device.mode):
        device.mode = mode


def route(song: Song, ports_per_unit: int, mode: str = AUTO, setup: Sequence[bytes] = ()) -> list[UnitSequence]:
    """One sequence for each unit that plays a note, and at least one. Ports are never merged."""
    frames = np.round(song.times * SAMPLE_RATE).astype(np.int64)
    played = np.flatnonzero(np.bincount(song.ports[song.codes < code.SYSEX << 16]))
    if len(played) <= 1:
        return [_started(UnitSequence(None, frames, np.zeros_like(song.ports), song.messages, song.codes), mode, setup)]
    for_all = ~np.isin(song.ports, played)  # SysEx on a port that nothing plays on
    whole = UnitSequence(None, frames, np.where(for_all, 0, song.ports % ports_per_unit), song.messages, song.codes)
    units = units_played(song, ports_per_unit) or [played[0] // ports_per_unit]
    return [_started(whole.only(for_all | (song.ports // ports_per_unit == unit)), mode, setup) for unit in units]


def units_played(song: Song, ports_per_unit: int) -> list[int]:
    """The numbers of those that get a note."""
    return np.flatnonzero(np.bincount(song.ports[code.note_ons(song.codes)] // ports_per_unit)).tolist()


def _started(sequence: UnitSequence, mode: str, setup: Sequence[bytes]) -> UnitSequence:
    """With its start mode, and with the set-up after its opening resets."""
    if mode != AUTO:
        sequence = sequence.kept_to(mode)
    start_mode = None if mode == AUTO and sequence.opening_mode else mode
    last_reset = max((index for index in sequence.resets() if index < sequence.first_note), default=-1)
    return attrs.evolve(sequence.with_messages(setup, after=[last_reset]), start_mode=start_mode)
