"""Plays a song on as many units as its ports need."""

from collections import Counter

import attrs
import numpy as np

from emu.device.emulator import Emulator
from emu.memory.models import SAMPLE_RATE, find_model
from emu.play.options import RackOptions
from emu.play.routing import UnitSequence, is_note_on, start
from emu.play.staging import stage
from emu.play.tempo import with_tempo
from emu.song.codes import codes_of
from emu.song.song import Song

_WINDOW = 4096
"""Messages handed to a unit at a time, so that its queue does not hold a second copy of the song."""
_RELEASE = b"".join(bytes([0xB0 | channel, number, 0]) for channel in range(16) for number in (64, 66, 123))


class _Unit:
    def __init__(self, device: Emulator, sequence: UnitSequence) -> None:
        self.device, self.sequence, self.sent = device, sequence, 0

    def schedule(self, now: int, until: int) -> None:
        """Hand over the messages up to frame `until`. None beyond it, so that a paused song's device can be played."""
        sequence = self.sequence
        stop = int(sequence.frames.searchsorted(until, "right"))
        while self.sent < stop:
            window = slice(self.sent, min(self.sent + _WINDOW, stop))
            delays = np.maximum(sequence.frames[window] - now, 0).tolist()
            self.device.schedule(zip(delays, sequence.ports[window].tolist(), sequence.messages[window], strict=True))
            self.sent = window.stop

    def chase(self, frame: int) -> None:
        """Apply every setting before a frame at once, and strike the keys that are down there."""
        stop = int(np.searchsorted(self.sequence.frames, frame))
        down: Counter[tuple[int, int, int]] = Counter()
        latest = {}
        for port, message in zip(
            self.sequence.ports[self.sent : stop].tolist(), self.sequence.messages[self.sent : stop], strict=True
        ):
            if len(message) == 3 and message[0] < 0xA0:
                key = port, message[0] & 15, message[1]
                down[key] = down[key] + 1 if is_note_on(message) else max(down[key] - 1, 0)
                if is_note_on(message):
                    latest[key] = message
            else:
                self.device.send(message, port=port)
        for key in +down:
            self.device.send(latest[key], port=key[0])
        self.sent = stop


class Rack:
    """The song stops at `last_frame`, if that is given, and then every key and pedal is released.

    `options` has the model that plays, and `choices` says what "auto" chose. Where the song has been looped or sped up,
    those go by the `original`.
    """

    def __init__(
        self, song: Song, options: RackOptions, last_frame: int | None = None, original: Song | None = None
    ) -> None:
        self._staging = staging = stage(original or song, options, song)
        self.options = options = staging.options
        self.choices = staging.choices
        first = options.new_device()
        self.song, self.frame, self.parts_per_unit = song, 0, len(first.parts)
        self.length = round(song.seconds * SAMPLE_RATE)
        self.length = self.length if last_frame is None else min(self.length, last_frame)
        model = find_model(options.model)
        sequences = [with_tempo(each, song) if model.follows_tempo else each for each in staging.sequences]
        sequences = [_ended(sequence, self.length, model.ports) for sequence in sequences]
        self.devices = [first, *(options.new_device() for _ in sequences[1:])]
        self._units = [_Unit(device, sequence) for device, sequence in zip(self.devices, sequences, strict=True)]
        for unit in self._units:
            unit.device.send(options.battery)
            start(unit.device, unit.sequence.start_mode)
        self._mute(options)

    def _mute(self, options: RackOptions) -> None:
        parts = [part for device in self.devices for part in device.parts]
        if wrong := [number for number in (*options.solo, *options.mute) if not 1 <= number <= len(parts)]:
            raise ValueError(f"there is no part {wrong[0]}: this song plays on parts 1-{len(parts)}")
        if options.solo or options.mute:
            for device in self.devices:
                device.memory["native.mute_lock"] = 1
            for number, part in enumerate(parts, 1):
                part.muted = number in options.mute or (bool(options.solo) and number not in options.solo)

    def skip_to(self, frame: int, lead_in: int) -> None:
        """Move on to a frame. The last `lead_in` frames are really played, so that notes and tails arrive there."""
        if (chased := (frame - lead_in) // 64 * 64) > self.frame:
            for unit in self._units:
                unit.chase(chased)
            self.frame = chased
        while self.frame < frame:
            self.render(min(frame - self.frame, SAMPLE_RATE))

    def hurry_set_up(self) -> None:
        """Send the first unit, at once, whatever still comes before its first note."""
        unit = self._units[0]
        sequence, first_note = unit.sequence, unit.sequence.first_note
        if unit.sent < first_note < len(sequence.messages):
            for index in range(unit.sent, first_note):
                unit.device.send(sequence.messages[index], port=sequence.ports.item(index))
            unit.sent = first_note

    def render(
        self, frames: int, audio_in: np.ndarray | None = None, stems: bool = False, room: np.ndarray | None = None
    ) -> dict[str, np.ndarray]:
        """The next frames as "mix", and perhaps the stems. The input goes to the first unit.

        A lone mix may be put at the start of `room`, which must be a block longer.
        """
        result: dict[str, np.ndarray] = {}
        for number, unit in enumerate(self._units):
            unit.schedule(self.frame, self.frame + frames)
            heard = None if number else audio_in
            if stems:
                audio = unit.device.render_stems(frames, heard)
            elif room is not None and len(self._units) == 1:
                audio = {"mix": unit.device._render(frames, heard, 1, room[None])[0]}
            else:
                audio = {"mix": unit.device.render(frames, heard)}
            for name, samples in audio.items():
                if name.startswith("part"):
                    name = f"part{int(name[4:]) + number * self.parts_per_unit:02}"
                result[name] = result[name] + samples if name in result else samples
        self.frame += frames
        return result

    def summary(self) -> str:
        """What the song has asked for that the model or the mode lacks, in one line, or nothing."""
        missing = {name: model for device in self.devices for name, model in device.missing_features.items()}
        return self._staging.summary(missing)


def _ended(sequence: UnitSequence, last_frame: int, ports: int) -> UnitSequence:
    stop = int(np.searchsorted(sequence.frames, last_frame, "right"))
    return attrs.evolve(
        sequence,
        frames=np.append(sequence.frames[:stop], [last_frame] * ports),
        ports=np.append(sequence.ports[:stop], range(ports)),
        messages=sequence.messages[:stop] + [_RELEASE] * ports,
        codes=np.append(sequence.codes[:stop], codes_of([_RELEASE] * ports)),
    )
