"""What a page may ask for over its socket: `{"do": "seek", "seconds": 30}` calls the "seek" of its `Commands`."""

import json
import time
from collections.abc import Callable

from emu.device.arguments import one_of, real, whole
from emu.errors import EmuError
from emu.play.options import MAX_SECONDS
from emu.play.playlist import REPEATS
from emu.song.syx import typed_messages
from emu.web.store import read_battery, read_edits
from emu.web.studio import DEMO, Studio, in_background
from emu.web.tab import Tab


class Commands:
    def __init__(self, studio: Studio, tab: Tab) -> None:
        self._studio, self._tab = studio, tab
        jukebox, deck, find = studio.jukebox, studio.deck, studio.find
        self._actions: dict[str, Callable[..., object]] = {
            "want": lambda frames: tab.want(whole("frames", frames, 0, 2**53)),
            "listen": lambda: setattr(tab, "claimed", time.perf_counter()),
            "midi": lambda data, port=0: tab.play(bytes(iter(data)), port, deck),
            "typed": self._send_typed,
            "audition": lambda data: in_background(deck.audition, bytes(iter(data))),
            "unit": lambda unit: setattr(deck, "unit", whole("unit", unit, 0)),
            "select": lambda part: deck.select(whole("part", part, 0, deck.model.parts - 1)),
            "mute": lambda part: deck.mute(whole("part", part, 0, deck.model.parts - 1)),
            "solo": lambda part: deck.solo(whole("part", part, 0, deck.model.parts - 1)),
            "edit": lambda id, edits, dumps: jukebox.replace_edits(find(id), read_edits(edits), read_battery(dumps)),
            "play": lambda id=None: jukebox.play(id and find(id)),
            "demo": lambda: jukebox.play(*studio.add([str(DEMO)])),
            "pause": jukebox.pause,
            "seek": lambda seconds: jukebox.seek(real("the position", seconds, 0, MAX_SECONDS, "seconds")),
            "skip": lambda by: jukebox.skip(whole("by", by, -1, 1)),
            "cancel": jukebox.cancel,
            "speed": lambda speed: setattr(jukebox.player, "speed", speed),
            "loop": lambda what: jukebox.set_repeat(one_of("loop", what, REPEATS)),
            "shuffle": lambda: jukebox.playlist.toggle_shuffle(jukebox.wanted),
            "move": lambda id, place: jukebox.playlist.move(find(id), whole("place", place, 0, 2**31)),
            "remove": lambda ids: studio.remove(set(ids)),
            "forget": studio.forget,
            "choose": studio.choose,
            "fetch": lambda: in_background(studio.fetch_font),
        }

    def obey(self, text: str) -> None:
        """Whatever is wrong with a command goes back to its page as a notice."""
        try:
            given = dict(json.loads(text))
            if (name := given.pop("do", None)) not in self._actions:
                raise ValueError("there is no such command")
            if name != "want":
                self._studio.wake()
            self._actions[name](**given)
        except (EmuError, TypeError, ValueError, KeyError, RecursionError) as error:
            self._tab.tell(notices=[str(error)])
        self._studio.supply_soon()

    def _send_typed(self, text: str) -> None:
        messages, problems = typed_messages(str(text))
        self._actions["midi"](b"".join(messages))
        self._tab.tell(notices=problems)
