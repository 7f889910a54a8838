"""The device's public face."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import attrs

from emu.device.arguments import MODE_ALIASES, VOICINGS, Fonts, font_paths, one_of, whole
from emu.device.core import Core, Options
from emu.device.views import Diagnostics, Display, Memory, Part, Sealed
from emu.memory.models import BLOCK_FRAMES, MAX_POLYPHONY, MODES, SAMPLE_RATE, find_model
from emu.midi import modes
from emu.midi.cables import TIMINGS
from emu.midi.diagnostics import Diagnostic
from emu.midi.dumps import dump
from emu.midi.frames import MidiData, as_bytes
from emu.storage.locks import new_lock

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike

_LONGEST_DELAY = 2**53


def _checked_delay(delay: int) -> int:
    frames = whole("delay", delay, 0)
    if frames > _LONGEST_DELAY:
        raise ValueError(f"a delay of {frames} frames is longer than the device can count")
    return frames


class Emulator(Sealed):
    """One sound module: MIDI goes in by `send`, and audio comes out of `render`.

    Args:
        model: "mu50", "mu80" and so on, in any letter case.
        soundfont: A path, or a list in which later fonts win. None is the font that is installed with the package.
        polyphony: The number of elements, up to 256, if not the model's.
        device_number: 0-15, or None for all.
        seed: Starts the random pan.
        fallback_voices: A voice that the model lacks plays as the basic one, where the hardware would be silent.
        voicing: "on" corrects the font's sounds toward the hardware's balance and tone, and "off" leaves them as their
            author made them. "auto" is on for the fonts that we know, and off for any other.
        timing: With "instant", a message acts as it is sent. With "hardware", each port's bytes arrive at 31,250 baud
            (14.112 frames each) as `render` moves time on, and a message within 50 ms of a reset gets a diagnostic.

    Any method may be called from any thread. A copy or a pickle of a device carries on exactly as the device does.

    >>> device = emu.Emulator("mu80")
    >>> device.send(bytes([0x90, 60, 100]))
    >>> device.render(44100).shape
    (44100, 2)
    >>> device
    <Emulator MU80: xg mode, 1.00 s rendered, 1 of 64 elements sounding>
    >>> slow = emu.Emulator(timing="hardware")
    >>> slow.send(bytes([0xB0, 7, 90]))
    >>> slow.memory["part1.volume"], len(slow.render(64)), slow.memory["part1.volume"]
    (100, 64, 90)
    """

    memory: Memory
    parts: tuple[Part, ...]
    display: Display

    def __init__(
        self,
        model: str = "mu50",
        soundfont: Fonts = None,
        polyphony: int | None = None,
        device_number: int | None = None,
        seed: int = 0,
        *,
        fallback_voices: bool = False,
        voicing: str = "auto",
        timing: str = "instant",
    ) -> None:
        profile = find_model(model)
        elements = profile.polyphony if polyphony is None else whole("polyphony", polyphony, 1, MAX_POLYPHONY)
        number = None if device_number is None else whole("device_number", device_number, 0, 15)
        options = Options(
            model=profile,
            soundfonts=font_paths(soundfont),
            polyphony=elements,
            device_number=number,
            seed=whole("seed", seed),
            fallback_voices=bool(fallback_voices),
            voicing=one_of("voicing", voicing, VOICINGS),
            timing=one_of("timing", timing, TIMINGS),
        )
        self._adopt(Core(options))

    def _adopt(self, core: Core) -> None:
        self._core = core
        self._lock = new_lock()
        self._last_port = core.options.model.ports - 1
        self.memory = Memory(self._access)
        self.parts = tuple(Part(self._access, index) for index in range(core.options.model.parts))
        self.display = Display(self._access)

    def __repr__(self) -> str:
        with self._access() as core:
            return (
                f"<{type(self).__name__} {core.options.model.name.upper()}: {core.mode} mode, "
                f"{core.timeline.frame / SAMPLE_RATE:.2f} s rendered, "
                f"{self.active_elements} of {core.options.polyphony} elements sounding>"
            )

    def __getstate__(self) -> tuple[dict[str, object], bytes, dict[str, object]]:
        """The options, the saved state, and any attributes that a subclass has added."""
        ours = ("_core", "_lock", "_last_port", "memory", "parts", "display")
        with self._access() as core:
            options = attrs.asdict(core.options, recurse=False) | {"model": core.options.model.name}
            return options, self.save_state(), {name: each for name, each in vars(self).items() if name not in ours}

    def __setstate__(self, state: tuple[dict, bytes, dict[str, object]]) -> None:
        from emu.device.state import fields as saved_state

        options, blob, added = state
        options = options | {"model": find_model(options["model"]), "soundfonts": font_paths(options["soundfonts"])}
        self._adopt(saved_state.load(Options(**options), blob))
        vars(self).update(added)

    @contextlib.contextmanager
    def _access(self) -> Iterator[Core]:
        with self._lock:
            yield self._core

    def send(self, data: MidiData, delay: int = 0, port: int = 0) -> None:
        """MIDI IN. Bad MIDI never raises: it is ignored, and `diagnostics` says why.

        Args:
            data: Bytes, in any fragments, or a `mido.Message`.
            delay: It acts so many frames from now.
            port: 0 for MIDI IN A, or 1 for B on a model with 32 parts.

        >>> device.send(bytes([0x90, 60, 100]))
        >>> device.send(bytes([0x80, 60, 0]), delay=emu.SAMPLE_RATE // 2)
        """
        data, port, delay = as_bytes(data), self._checked_port(port), _checked_delay(delay)
        with self._lock:
            core = self._core
            if delay:
                core.timeline.add((core.timeline.frame + delay, port, data))
            else:
                with core.by_hand():
                    core.timeline.send_now(data, port)

    def schedule(self, events: Iterable[tuple[int, int, MidiData]]) -> None:
        """A quicker `send` for many (delay in frames, port, data). None acts before the next `render` or `send`.

        >>> device.schedule((4410 * step, 0, bytes([0x99, 42, 100])) for step in range(16))
        """
        events = list(events)
        if events:
            delays, ports = [delay for delay, _, _ in events], [event[1] for event in events]
            for port in set(ports):
                self._checked_port(port)
            for delay in (min(delays), max(delays)) if set(map(type, delays)) == {int} else delays:
                _checked_delay(delay)
            messages = [data if type(data) is bytes else as_bytes(data) for _, _, data in events]
            with self._lock:
                now = self._core.timeline.frame
                self._core.timeline.add_all(list(zip([now + delay for delay in delays], ports, messages, strict=True)))

    def _checked_port(self, port: int) -> int:
        number = whole("port", port)
        if not 0 <= number <= self._last_port:
            ports = "ports 0 and 1" if self._last_port == 1 else f"ports 0 to {self._last_port}"
            has = ports if self._last_port else "only port 0"
            raise ValueError(f"there is no port {number}: the {self._core.options.model.name.upper()} has {has}")
        return number

    def receive(self) -> list[bytes]:
        """Drains MIDI OUT: one whole message each.

        >>> device.send(emu.sysex.parameter_request((0x08, 0x00, 0x0B)))
        >>> [reply.hex(" ") for reply in device.receive()]
        ['f0 43 10 4c 08 00 0b 64 f7']
        """
        with self._lock:
            replies = list(self._core.unit.replies)
            self._core.unit.replies.clear()
        return replies

    def render(self, frames: int, audio_in: "ArrayLike | None" = None) -> "np.ndarray":
        """The next frames, float32 (frames, 2) and not clipped. Only rendering moves time.

        Args:
            frames: How many, at `emu.SAMPLE_RATE`.
            audio_in: Floats, (frames,) or (frames, 2), for the A/D parts. They are heard 64 frames later.

        >>> device.render(512).shape
        (512, 2)
        """
        return self._render(frames, audio_in, 1)[0]

    def render_stems(self, frames: int, audio_in: "ArrayLike | None" = None) -> "dict[str, np.ndarray]":
        """`render`, as "mix" and the stems that sum to it: "part1"..., "ad1"..., "reverb", "chorus" and "variation".

        >>> device.render_stems(512)["part10"].shape
        (512, 2)
        """
        from emu.device.engine import stem_rows

        rows = stem_rows(self._core.options.model)
        audio = self._render(frames, audio_in, max(rows.values()) + 1)
        return {name: audio[row] for name, row in rows.items()}

    def _render(
        self, frames: int, audio_in: "ArrayLike | None", rows: int, room: "np.ndarray | None" = None
    ) -> "np.ndarray":
        """`room`, (rows, frames, 2) and a block longer, spares the host a copy. The result is the start of it."""
        with self._lock:  # a fork in the middle of an import would leave its child waiting for the rest
            import numpy as np

        frames = whole("frames", frames, 0)
        out = np.empty((rows, frames + BLOCK_FRAMES, 2), np.float32) if room is None else room
        heard = None if audio_in is None else self._checked_input(np.asarray(audio_in), frames)
        done = 0
        while done < frames:
            with self._lock:
                engine, timeline = self._core.start_engine(), self._core.timeline
                done += engine.take(out[:, done:], frames - done, None if heard is None else heard[done:])
                if done == frames and timeline.frame == timeline.rendered:
                    timeline.deliver(timeline.frame)
        return out[:, :frames]

    def _checked_input(self, audio: "np.ndarray", frames: int) -> "np.ndarray":
        import numpy as np

        if not self._core.options.model.ad_parts:
            raise ValueError("the MU50 has no A/D parts for audio_in; use model 'mu80' or 'mu90r'")
        if audio.shape not in ((frames,), (frames, 1), (frames, 2)) or audio.dtype.kind != "f":
            raise ValueError(
                f"audio_in must be floats of shape ({frames},) or ({frames}, 2), not {audio.dtype} {audio.shape}"
            )
        stereo = np.zeros((frames, 2), np.float32)
        columns = audio[:, None] if audio.ndim == 1 else audio
        stereo[:, : columns.shape[1]] = np.clip(np.nan_to_num(columns), -8, 8)
        return stereo

    def preload(self) -> None:
        """Load the kernels and every sound now, so that no later `render` compiles, decodes or reads a file.

        >>> device.preload()  # before an audio stream starts  # doctest: +SKIP
        """
        from emu.memory.catalogues.sounds import sounds_of

        numbers, rom = sounds_of(self._core.options.model), self._core.rom()
        for number in numbers:  # the slow part, outside the lock
            rom.sound(number, rom.room_ahead)
        with self._lock:
            for number in numbers:
                self._core.start_engine().generator.load(number)

    def dump(self, native: bool = False) -> bytes:
        """SysEx that rebuilds the XG memory and what each part plays. `native` adds System and the performances.

        It is bulk dumps, after a reset where the mode is TG300B, C/M or DOC. A part that does not play what its bank
        and program name has a few parameter changes too.

        >>> emu.Emulator().send(device.dump())
        """
        with self._lock:
            return b"".join(dump(self._core.unit, native))

    def save_state(self) -> bytes:
        """Everything, down to the notes in flight and the effects' tails, for `load_state`.

        >>> blob = device.save_state()
        """
        from emu.device.state import fields as saved_state

        with self._lock:
            return saved_state.save(self._core)

    def load_state(self, blob: bytes) -> None:
        """Resume from `save_state`. A damaged blob, or another model's or font's, raises and changes nothing.

        >>> emu.Emulator().load_state(device.save_state())
        """
        from emu.device.state import fields as saved_state

        if isinstance(blob, str | os.PathLike):
            raise TypeError(f"a saved state must be the bytes that save_state gave, not {type(blob).__name__}")
        if self._core.firmware.pins:
            raise ValueError("a Player's device cannot load a state; load it into an Emulator of your own")
        core = saved_state.load(self._core.options, bytes(memoryview(blob)))
        with self._lock:
            self._core = core

    def press(self, button: str) -> None:
        """Press a button of the front panel.

        They are play, edit, effect, util, mode, mute, enter, exit, part-, part+, select-, select+, value- and value+;
        and eq on a model with a Multi EQ.

        >>> device.press("part+")
        >>> device.display.part
        1
        """
        with self._lock, self._core.by_hand():
            self._core.panel.press(button)

    @property
    def mode(self) -> str:
        """xg, tg300b, cm, doc or performance. Assigning one, in any letter case, resets the device into it.

        "gs" stands for tg300b. "gm" acts as GM On does: it is XG mode, with bank select and NRPN turned off.

        >>> device.mode = "GS"
        >>> device.mode
        'tg300b'
        """
        return self._core.mode

    @mode.setter
    def mode(self, mode: str) -> None:
        mode = one_of("mode", mode, (*MODES, "gm"), MODE_ALIASES)
        with self._lock, self._core.by_hand():
            if mode == "gm":
                modes.gm_on(self._core.unit)
            else:
                modes.enter_mode(self._core.unit, mode)

    @property
    def active_elements(self) -> int:
        """How many were in use in the last block rendered.

        >>> device.active_elements
        0
        """
        with self._lock:
            return int(self._core.engine.generator.state["elements"]) if self._core.engine else 0

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The latest 256 messages ignored or repaired, oldest first: each a `frame`, `message` and `reason`.

        >>> device.send(emu.sysex.parameter_change((0x08, 0x00, 0x07), 99))
        >>> device.diagnostics[-1].message.hex(" ")
        'f0 43 10 4c 08 00 07 63 f7'
        >>> device.diagnostics.clear()
        """
        return Diagnostics(self._access)

    @property
    def missing_features(self) -> dict[str, str | None]:
        """What has been asked for that this model lacks, each with the smallest model that has it, if any.

        >>> device.send(emu.sysex.parameter_change((0x02, 0x40, 0x01), 70))
        >>> device.missing_features
        {'Multi EQ': 'mu80'}
        """
        with self._lock:
            return dict(self._core.unit.missing)
