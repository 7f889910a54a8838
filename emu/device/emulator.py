"""The device's public face."""

import contextlib
import operator
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from emu.device.core import Core, Options
from emu.device.views import Display, Memory, Part
from emu.errors import SoundFontError
from emu.memory.models import MAX_POLYPHONY, MODES, find_model
from emu.midi.diagnostics import Diagnostic
from emu.midi.frames import as_bytes
from emu.midi.parameter_messages import dump

if TYPE_CHECKING:
    import numpy as np

FontPath = str | os.PathLike[str]
Fonts = FontPath | Sequence[FontPath] | None

_LONGEST_DELAY = 2**53


def _whole(name: str, value: Any, low: int, high: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an int, not {type(value).__name__}") from None
    if not low <= number <= high:
        raise ValueError(
            f"{name} must be {low} or more, not {number}"
            if number < low
            else f"{name} must be {high} or less, not {number}"
        )
    return number


def font_paths(soundfont: Fonts) -> tuple[str, ...]:
    fonts = () if soundfont is None else [soundfont] if isinstance(soundfont, str | os.PathLike) else soundfont
    paths = tuple(map(os.fsdecode, fonts))
    if missing := [path for path in paths if not os.path.exists(path)]:
        raise SoundFontError(f"{missing[0]}: no such SoundFont")
    return tuple(map(os.path.abspath, paths))


class Emulator:
    """One MU50, MU80 or MU90R.

    `soundfont` is a path, or a list in which later fonts win. `polyphony` is the number of elements, up to 256, if not
    the model's. `device_number` is 0-15, or None for all. `seed` starts the random pan. With `fallback_voices`, a voice
    that the model lacks plays as the basic one, where the hardware would be silent.

    Any method may be called from any thread.
    """

    def __init__(
        self,
        model: str = "mu50",
        soundfont: Fonts = None,
        polyphony: int | None = None,
        device_number: int | None = None,
        seed: int = 0,
        *,
        fallback_voices: bool = False,
    ) -> None:
        profile = find_model(model)
        elements = profile.polyphony if polyphony is None else _whole("polyphony", polyphony, 1, MAX_POLYPHONY)
        number = None if device_number is None else _whole("device_number", device_number, 0, 15)
        options = Options(profile, font_paths(soundfont), elements, number, operator.index(seed), bool(fallback_voices))
        self._core = Core(options)
        self._lock = threading.RLock()
        self._last_port = profile.ports - 1
        self.memory = Memory(self._access)
        self.parts = tuple(Part(self._access, index) for index in range(profile.parts))
        self.display = Display(self._access)

    @contextlib.contextmanager
    def _access(self) -> Iterator[Core]:
        with self._lock:
            yield self._core

    def send(self, data: Any, delay: int = 0, port: int = 0) -> None:
        """MIDI IN: bytes, in any fragments, or a `mido.Message`. It acts now, or `delay` frames from now."""
        data, port = as_bytes(data), _whole("port", port, 0, self._last_port)
        delay = _whole("delay", delay, 0, _LONGEST_DELAY)
        with self._lock:
            core = self._core
            if delay:
                core.timeline.add((core.timeline.frame + delay, port, data))
            else:
                core.catch_up()
                core.firmware.feed(data, port)

    def schedule(self, events: Iterable[tuple[int, int, bytes]]) -> None:
        """A quicker `send` for many (delay, port, bytes). None of them acts before the next `render` or `send`."""
        events = list(events)
        if events:
            delays, ports, messages = zip(*events, strict=True)
            for name, values, most in (("delay", delays, _LONGEST_DELAY), ("port", ports, self._last_port)):
                _whole(name, sum(values), -_LONGEST_DELAY * len(values), _LONGEST_DELAY * len(values))
                _whole(name, min(values), 0, most)
                _whole(name, max(values), 0, most)
            messages = messages if set(map(type, messages)) == {bytes} else tuple(map(as_bytes, messages))
            with self._lock:
                now = self._core.timeline.frame
                self._core.timeline.add_all(list(zip([now + delay for delay in delays], ports, messages, strict=True)))

    def receive(self) -> list[bytes]:
        """Drains MIDI OUT: one whole message each."""
        with self._lock:
            replies = list(self._core.unit.replies)
            self._core.unit.replies.clear()
        return replies

    def render(self, frames: int, audio_in: Any = None) -> "np.ndarray":
        """The next frames, float32 (frames, 2) and not clipped. Only rendering moves time.

        `audio_in`, (frames,) or (frames, 2), feeds the A/D parts of an MU80 or MU90R, and is heard 64 frames later.
        """
        return self._render(frames, audio_in, 1)[0]

    def render_stems(self, frames: int, audio_in: Any = None) -> "dict[str, np.ndarray]":
        """`render`, as "mix" and the stems that sum to it: "part1"..., "ad1"..., "reverb", "chorus" and "variation"."""
        from emu.device.engine import stem_rows

        rows = stem_rows(self._core.options.model)
        audio = self._render(frames, audio_in, max(rows.values()) + 1)
        return {name: audio[row] for name, row in rows.items()}

    def _render(self, frames: int, audio_in: Any, rows: int) -> "np.ndarray":
        import numpy as np

        out = np.empty((rows, _whole("frames", frames, 0, _LONGEST_DELAY), 2), np.float32)
        heard = None if audio_in is None else self._checked_input(np.asarray(audio_in), frames)
        done = 0
        while done < frames:
            with self._lock:
                timeline = self._core.timeline
                done += self._core.start_engine().take(timeline, out[:, done:], None if heard is None else heard[done:])
                if done == frames and timeline.frame == timeline.rendered:
                    timeline.deliver(timeline.frame)
        return out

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
        """Load the kernels and every sound now, so that no later `render` compiles, decodes or reads a file."""
        from emu.memory.sounds import sounds_of

        rom, numbers = self._core.rom(), sounds_of(self._core.options.model)
        for number in numbers:  # the slow part, outside the lock
            rom.sound(number)
        with self._lock:
            for number in numbers:
                self._core.start_engine().generator.load(number)

    def dump(self, native: bool = False) -> bytes:
        """Bulk dumps that rebuild the XG memory. `native` adds the native System block and all the performances."""
        with self._lock:
            return b"".join(dump(self._core.unit, native))

    def save_state(self) -> bytes:
        """Everything, down to the notes in flight and the effects' tails."""
        from emu.device import saved_state

        with self._lock:
            return saved_state.save(self._core)

    def load_state(self, blob: bytes) -> None:
        """Resume from `save_state`. A damaged blob, or another model's or font's, raises and changes nothing."""
        from emu.device import saved_state

        core = saved_state.load(self._core.options, bytes(memoryview(blob)))
        with self._lock:
            self._core = core

    def press(self, button: str) -> None:
        """play, edit, effect, util, mode, mute, enter, exit, part-, part+, select-, select+, value-, value+; and eq."""
        with self._lock:
            self._core.catch_up()
            self._core.panel.press(button)

    @property
    def mode(self) -> str:
        """xg, tg300b, cm, doc or performance. Assigning one resets the device into it."""
        return self._core.mode

    @mode.setter
    def mode(self, mode: str) -> None:
        if mode not in MODES:
            raise ValueError(f"unknown mode {mode!r}; choose from {', '.join(MODES)}")
        with self._lock:
            self._core.catch_up()
            self._core.enter_mode(mode)

    @property
    def active_elements(self) -> int:
        """How many were in use in the last block rendered."""
        with self._lock:
            return int(self._core.engine.generator.state["elements"]) if self._core.engine else 0

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The latest 256 messages ignored or repaired, oldest first: each a `frame`, `message` and `reason`."""
        with self._lock:
            return list(self._core.unit.diagnostics)

    @property
    def missing_features(self) -> dict[str, str | None]:
        """What has been asked for that this model lacks, each with the smallest model that has it, if any."""
        with self._lock:
            return dict(self._core.unit.missing)
