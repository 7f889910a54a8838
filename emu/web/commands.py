"""What a page may ask for over its socket: `{"do": "seek", "seconds": 30}` calls `do_seek`."""

import json

from emu.device.arguments import one_of, real, whole
from emu.errors import EmuError
from emu.play.playlist import REPEATS
from emu.song.limits import MAX_HOURS
from emu.song.syx import typed_messages
from emu.web.studio import Studio
from emu.web.tab import Tab


class Commands:
    def __init__(self, studio: Studio, tab: Tab) -> None:
        self.studio, self.jukebox, self.deck, self.tab = studio, studio.jukebox, studio.deck, tab

    def obey(self, text: str) -> None:
        """Whatever is wrong with a command goes back to its page as a notice."""
        try:
            given = dict(json.loads(text))
            action = getattr(self, f"do_{given.pop('do', None)}", None)
            if not action:
                raise ValueError("there is no such command")
            if action != self.do_want:
                self.studio.wake()
            action(**given)
        except (EmuError, TypeError, ValueError, RecursionError) as error:
            self.tab.tell(notices=[str(error)])
        self.studio.supply_soon()

    def do_want(self, frames: int) -> None:
        """Audio up to so many frames since the page connected."""
        self.tab.want(whole("frames", frames, 0, 2**53))

    def do_listen(self) -> None:
        self.studio.claim(self.tab)

    def do_midi(self, data: list[int], port: int = 0) -> None:
        deck = self.deck
        self.tab.play(bytes(iter(data)), whole("port", port, 0, deck.model.ports - 1), deck)

    def do_typed(self, text: str) -> None:
        messages, problems = typed_messages(str(text))
        self.do_midi(list(b"".join(messages)))
        self.tab.tell(notices=problems)

    def do_select(self, part: int) -> None:
        self.deck.select(whole("part", part, 0, self.deck.model.parts - 1))

    def do_mute(self, part: int) -> None:
        muted, index = self.deck.muted, self._in_rack(part)
        muted[index] = not muted[index]
        self.deck.mute(muted)

    def do_solo(self, part: int) -> None:
        """Mutes every other part or, if that is so already, none."""
        muted, index = self.deck.muted, self._in_rack(part)
        others = [each != index for each in range(len(muted))]
        self.deck.mute([False] * len(muted) if muted == others else others)

    def _in_rack(self, part: int) -> int:
        deck = self.deck
        return deck.shown_unit * deck.model.parts + whole("part", part, 0, deck.model.parts - 1)

    def do_unit(self, unit: int) -> None:
        self.deck.unit = whole("unit", unit, 0, len(self.jukebox.rack.devices) - 1)

    def do_play(self, id: int | None = None) -> None:
        self.jukebox.play(None if id is None else self.studio.find(id))

    def do_demo(self) -> None:
        self.jukebox.play(self.studio.demo())

    def do_pause(self) -> None:
        self.jukebox.pause()

    def do_seek(self, seconds: float) -> None:
        self.jukebox.seek(real("the position", seconds, 0, MAX_HOURS * 3600, "seconds"))

    def do_skip(self, by: int) -> None:
        self.jukebox.skip(whole("by", by, -1, 1))

    def do_loop(self, what: str) -> None:
        self.jukebox.set_repeat(one_of("loop", what, REPEATS))

    def do_remove(self, ids: list[int]) -> None:
        self.jukebox.remove([entry for entry in self.jukebox.playlist.entries if entry.id in set(ids)])

    def do_choose(self, model: str | None = None, mode: str | None = None, font: int | None = None) -> None:
        self.jukebox.reload(self.studio.choices.applied(self.jukebox.options, model, mode, font))
