"""What the pages are told: everything when one connects, and then what has changed."""

import base64
from collections import deque
from collections.abc import Iterator

import numpy as np

from emu.device.controls import Plain, describe_map
from emu.device.monitor import Handled
from emu.io.audio.limits import FORMATS
from emu.song.folders import SONG_EXTENSIONS
from emu.web.choices import Choices
from emu.web.jukebox import Jukebox

_REMEMBERED = 200
"""Of the present song's SysEx messages, for a page that connects after they came."""
_QUOTED_BYTES = 16
_STARTING = "Starting the sound engine, which takes up to a minute the first time…"


class News:
    def __init__(self, jukebox: Jukebox, choices: Choices) -> None:
        self._jukebox, self._choices = jukebox, choices
        self._state: Plain = {}
        self._ram = np.zeros(0, np.uint8)
        self._entry = jukebox.cue.entry
        self._sysex: deque[Plain] = deque(maxlen=_REMEMBERED)

    def everything(self) -> Plain:
        """As of the last `changes`."""
        constants = {"connected": True, "accepts": SONG_EXTENSIONS, "formats": list(FORMATS)}
        return {**self._state, **constants, "image": self._image(), "history": list(self._sysex)}

    def changes(self) -> Plain:
        """`ram` is [offset, byte] pairs, but a new `map` comes with a whole `image`."""
        jukebox, before = self._jukebox, self._state
        self._state = self._device_state() | self._player_state()
        changes = {key: value for key, value in self._state.items() if key not in before or before[key] != value}
        if jukebox.cue.entry is not self._entry:
            self._entry = jukebox.cue.entry
            self._sysex.clear()
        old, self._ram = self._ram, np.array(jukebox.deck.ram, np.uint8)
        if "map" in changes:
            changes["image"] = self._image()
        elif len(offsets := np.flatnonzero(self._ram != old)):
            changes["ram"] = list(zip(offsets.tolist(), self._ram[offsets].tolist(), strict=True))
        if stream := self._stream():
            changes["stream"] = stream
        return changes

    def _image(self) -> str:
        return base64.b64encode(self._ram.tobytes()).decode()

    def _stream(self) -> list[Plain]:
        heard, stream = self._jukebox.deck.heard, []
        while heard:
            handled, seconds = heard.popleft()
            lines = list(_lines(handled, seconds))
            stream += lines
            if handled.message.startswith(b"\xf0"):
                self._sysex += lines
        return stream

    def _device_state(self) -> Plain:
        deck = self._jukebox.deck
        device, display = deck.device, deck.device.display
        muted = [part.muted for part in device.parts]
        picture = ["".join("01"[dot] for dot in row) for row in display.bitmap.tolist()]
        return {
            "map": describe_map(deck.model),
            "mode": device.mode,
            "lcd": {"text": display.text, "picture": picture, "gauges": display.gauges},
            "part": display.part,
            "levels": [round(level, 2) for level in display.levels],
            "voices": [part.voice_name for part in device.parts],
            "muted": muted,
            "solo": muted.index(False) if muted.count(False) == 1 else None,
            "elements": device.active_elements,
            "polyphony": deck.polyphony,
            "unit": deck.unit,
            "units": len(deck.devices),
        }

    def _player_state(self) -> Plain:
        jukebox, cue, playthrough = self._jukebox, self._jukebox.cue, self._jukebox.deck.playthrough
        song = None
        if cue.entry and cue.song:
            names = {"id": cue.entry.id, "name": cue.entry.name, "title": cue.song.title or cue.entry.name}
            song = {**names, "seconds": jukebox.seconds, **cue.about}
        return {
            "playlist": [
                {"id": entry.id, "name": entry.name, "title": entry.title or entry.name, "seconds": entry.seconds}
                for entry in jukebox.playlist.entries
            ],
            "song": song,
            "position": round(jukebox.position, 1),
            "lyric": playthrough.song.lyric_at(playthrough.position) if playthrough else ("", ""),
            "playing": jukebox.playing,
            "loop": jukebox.loop,
            "loading": jukebox.loading if jukebox.is_ready else jukebox.loading and _STARTING,
            "hushed": jukebox.hushes,
            "choices": self._choices.offered,
            "chosen": self._choices.of(jukebox.options),
        }


def _lines(handled: Handled, seconds: float | None) -> Iterator[Plain]:
    """The message's line in the stream, and one for each reply."""
    yield {
        "source": "in" if seconds is None else "song",
        "seconds": round(seconds or 0, 2),
        "port": handled.port,
        "data": list(handled.message[:_QUOTED_BYTES]),
        "words": handled.words,
        "ignored": handled.reasons,
    }
    for reply in handled.replies:
        yield {"source": "out", "port": 0, "data": list(reply), "words": ["Reply"], "ignored": []}
