"""What the pages are told: everything when one connects, and then what has changed."""

import base64
from collections import deque
from collections.abc import Iterator

import numpy as np

from emu.device.controls import Plain, describe_map
from emu.io.audio.limits import FORMATS
from emu.midi.firmware import Handled
from emu.song.folders import SONG_EXTENSIONS
from emu.web.choices import Choices
from emu.web.deck import Deck

_REMEMBERED = 200
"""Of the present song's SysEx messages, for a page that connects after they came."""
_QUOTED_BYTES = 16
_STARTING = "Starting the sound engine, which takes up to a minute the first time…"


class Updates:
    def __init__(self, deck: Deck, choices: Choices) -> None:
        self._deck, self._jukebox, self._choices = deck, deck.jukebox, choices
        self._state: Plain = {}
        self._ram = np.zeros(0, np.uint8)
        self._entry = deck.jukebox.entry
        self._sysex: deque[Plain] = deque(maxlen=_REMEMBERED)

    def everything(self) -> Plain:
        """As of the last `changes`."""
        constants = {"connected": True, "accepts": SONG_EXTENSIONS, "formats": list(FORMATS)}
        return {**self._state, **constants, "image": self._image(), "history": list(self._sysex)}

    def changes(self) -> Plain:
        """`ram` is [offset, byte] pairs, but a new `map` comes with a whole `image`."""
        jukebox, before, shown = self._jukebox, self._state, self._deck.port.unit
        self._state = self._device_state() | self._player_state()
        changes = {key: value for key, value in self._state.items() if key not in before or before[key] != value}
        if jukebox.entry is not self._entry:
            self._entry = jukebox.entry
            self._sysex.clear()
        old, self._ram = self._ram, np.array(shown.data, np.uint8)
        if "map" in changes or len(old) != len(self._ram):
            changes["image"] = self._image()
        elif len(offsets := np.flatnonzero(self._ram != old)):
            changes["ram"] = list(zip(offsets.tolist(), self._ram[offsets].tolist(), strict=True))
        if stream := self._stream():
            changes["stream"] = stream
        return changes

    def _image(self) -> str:
        return base64.b64encode(self._ram.tobytes()).decode()

    def _stream(self) -> list[Plain]:
        heard, stream = self._deck.heard, []
        while heard:
            handled, seconds = heard.popleft()
            lines = list(_lines(handled, seconds))
            stream += lines
            if handled.message.startswith(b"\xf0"):
                self._sysex += lines
        return stream

    def _device_state(self) -> Plain:
        deck = self._deck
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
            "polyphony": self._jukebox.rack.plan.settled.polyphony or deck.model.polyphony,
            "unit": deck.shown_unit,
            "units": len(self._jukebox.rack.devices),
        }

    def _player_state(self) -> Plain:
        jukebox, entry, wanted, song = self._jukebox, self._jukebox.entry, self._jukebox.wanted, None
        if entry is not jukebox.by_hand:
            names = {"id": entry.id, "name": entry.name, "title": entry.title or entry.name}
            song = {**names, "seconds": jukebox.player.duration, **self._deck.facts}
        loading = f"Loading {wanted.title or wanted.name}".strip() + "…"
        return {
            "playlist": [
                {"id": entry.id, "name": entry.name, "title": entry.title or entry.name, "seconds": entry.seconds}
                for entry in jukebox.playlist.entries
            ],
            "song": song,
            "position": round(jukebox.position, 1),
            "lyric": jukebox.lyric,
            "playing": jukebox.playing,
            "loop": jukebox.playlist.repeat,
            "loading": loading * jukebox.is_loading if jukebox.is_ready else _STARTING,
            "hushed": jukebox.cuts,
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
