"""What the pages are told: everything when one connects, and then what has changed."""

import base64
from collections import deque

import attrs
import numpy as np

from emu.device.controls import Plain, describe_map
from emu.io.audio.limits import FORMATS
from emu.io.live.session import drained
from emu.memory.models import MODELS, SAMPLE_RATE
from emu.midi.firmware import Handled
from emu.play.options import START_MODE_TITLES, START_MODES
from emu.play.playlist import Entry, shown_name
from emu.song.folders import SONG_EXTENSIONS
from emu.web.deck import Deck

_REMEMBERED = 200
"""Of the present song's SysEx messages, for a page that connects after they came."""
_QUOTED_BYTES = 16


class Updates:
    def __init__(self, deck: Deck) -> None:
        self._deck, self._jukebox = deck, deck.jukebox
        self._state: Plain = {}
        self._ram = np.zeros(0, np.uint8)
        self._entry = deck.jukebox.entry
        self._sysex: deque[Plain] = deque(maxlen=_REMEMBERED)

    def everything(self) -> Plain:
        """As of the last `changes`."""
        constants: Plain = {"connected": True, "accepts": SONG_EXTENSIONS, "formats": list(FORMATS)}
        constants["models"] = [model.name for model in MODELS]
        constants["modes"] = [(mode, START_MODE_TITLES.get(mode, "Auto")) for mode in START_MODES]
        image = base64.b64encode(self._ram.data).decode()
        return {**self._state, **constants, "image": image, "history": list(self._sysex)}

    def changes(self, fonts: list[tuple[str, ...]], fetched: float | None) -> Plain:
        """`ram` is [offset, byte] pairs, but a new `map` comes with a whole `image`."""
        jukebox, before, shown = self._jukebox, self._state, self._deck.port.unit
        self._state = self._device_state() | self._player_state(fonts) | {"fetched": fetched}
        changes = {key: value for key, value in self._state.items() if key not in before or before[key] != value}
        if jukebox.entry is not self._entry:
            self._entry = jukebox.entry
            self._sysex.clear()
        old, self._ram = self._ram, np.array(shown.data, np.uint8)
        if "map" in changes or len(old) != len(self._ram):
            changes["image"] = base64.b64encode(self._ram.data).decode()
        elif len(offsets := np.flatnonzero(self._ram != old)):
            changes["ram"] = list(zip(offsets.tolist(), self._ram[offsets].tolist(), strict=True))
        if stream := [self._heard(*each) for each in drained(self._deck.heard)]:
            changes["stream"] = stream
        return changes

    def _heard(self, handled: Handled, seconds: float | None) -> Plain:
        """`seconds` is None for a message of the user's."""
        line: Plain = {"seconds": seconds, "port": handled.port, "data": list(handled.message[:_QUOTED_BYTES])}
        line |= {"words": handled.words, "ignored": handled.reasons, "replies": list(map(list, handled.replies))}
        if handled.message.startswith(b"\xf0"):
            self._sysex.append(line)
        return line

    def _device_state(self) -> Plain:
        deck = self._deck
        device, display = deck.device, deck.device.display
        picture = ["".join("01"[dot] for dot in row) for row in display.bitmap.tolist()]
        return {
            "map": describe_map(deck.model),
            "mode": device.mode,
            "lcd": {"text": display.text, "picture": picture, "gauges": display.gauges},
            "part": display.part,
            "levels": [round(level, 2) for level in display.levels],
            "voices": [part.voice_name for part in device.parts],
            "muted": [part.muted for part in device.parts],
            "solo": deck.soloed,
            "elements": device.active_elements,
            "polyphony": self._jukebox.rack.plan.settled.polyphony or deck.model.polyphony,
            "unit": self._jukebox.rack.ports.index(deck.port),
            "units": len(self._jukebox.rack.devices),
        }

    def _player_state(self, fonts: list[tuple[str, ...]]) -> Plain:
        jukebox, entry, playlist = self._jukebox, self._jukebox.entry, self._jukebox.playlist
        options, battery = jukebox.options, [dump.hex() for dump in jukebox.stored.values()]
        fonts += {options.soundfont} - set(fonts)  # one that was forgotten stays in use if the next fails
        return {
            "playlist": list(map(_listed, playlist.entries)),
            "song": jukebox.song and {"id": entry.id, "name": entry.name, "title": entry.title, **self._deck.facts},
            "work": {"id": entry.id, "edits": list(map(attrs.asdict, entry.edits)), "battery": battery},
            "duration": jukebox.player.duration,
            "position": round(jukebox.position, 1),
            "sung": round(jukebox.rack.song_position / SAMPLE_RATE, 1),
            "playing": jukebox.playing,
            "loop": playlist.repeat,
            "shuffled": playlist.is_shuffled,
            "speed": jukebox.player.speed,
            "ready": jukebox.is_ready,
            "loading": jukebox.wanted.id if jukebox.is_loading else None,
            "hushed": jukebox.cuts,
            "chosen": {"model": options.model, "mode": options.mode, "font": fonts.index(options.soundfont)},
            "fonts": [" + ".join(map(shown_name, stack)) or "Default" for stack in fonts],
            "newFont": options.soundfont != jukebox.rack.plan.options.soundfont,
        }


def _listed(entry: Entry) -> Plain:
    names = {"id": entry.id, "name": entry.name, "title": entry.title or entry.name, "seconds": entry.seconds}
    is_edited = any(each.values or each.muted or each.mode for each in entry.edits)
    return {**names, "problem": entry.problem.removeprefix(f"{entry.source}: "), "edited": is_edited}
