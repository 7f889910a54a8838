"""What a program that plays songs on a device may ask of it, beyond what MIDI IN and MIDI OUT carry."""

import copy
from collections.abc import Callable, Collection, Iterable
from typing import TYPE_CHECKING

import attrs

from emu.device.core import Core
from emu.device.emulator import Emulator
from emu.memory.models import XG
from emu.memory.parameters import PAGE_BYTES
from emu.memory.work_area import LIVE
from emu.midi import performance
from emu.midi.firmware import Observer
from emu.midi.pins import Edits, Pins, Stored
from emu.midi.timeline import Event
from emu.midi.unit import Unit
from emu.panel import buttons

if TYPE_CHECKING:
    import numpy as np

    from emu.waves.song_font import SongFont


class HostPort:
    """The host's side of one device. Nothing may load a saved state into the device while it is in use."""

    def __init__(self, device: Emulator, song_font: "SongFont | None" = None) -> None:
        """With a song's own font, the device starts afresh."""
        self.device = device
        if song_font:
            device._core = Core(attrs.evolve(device._core.options, song_font=song_font))

    @property
    def unit(self) -> Unit:
        """The firmware's state, for reading: the RAM, the parts and what they hold."""
        return self.device._core.unit

    @property
    def has_cables(self) -> bool:
        return self.device._core.timeline.cables is not None

    @property
    def stolen_notes(self) -> int:
        """How many have been cut short or refused for want of elements, before they had died away."""
        engine = self.device._core.engine
        return int(engine.generator.record["stolen"]) if engine else 0

    def observe(self, observer: Observer | None, with_words: bool = False) -> None:
        """Tell one observer what each message does, in the thread that makes the device act on it."""
        firmware = self.device._core.firmware
        firmware.observer, firmware.with_words = observer, with_words

    def skip(self, events: Iterable[Event], frames: int = 0) -> None:
        """Act on messages with no sound, and then move time on by so many frames, which must be whole blocks."""
        with self.device._access() as core:
            core.timeline.skip(events)
            core.timeline.frame += frames
            core.timeline.rendered += frames
            core.unit.strike_held_keys()

    def rewind(self, earlier: bytes, channels: Collection[int]) -> None:
        """Put every setting back as it was in a copy of the RAM, and these channels' controllers. Edits stay."""
        with self.device._access() as core:
            core.timeline.deliver(core.timeline.frame)
            core.unit.rewind(earlier, channels)
            if core.firmware.pins:
                core.firmware.pins.hold()

    def cut_sound(self) -> None:
        """End every note at once, and let the effects ring."""
        with self.device._access() as core:
            core.unit.silence()

    def pin(self, edits: Edits, stored: Stored, dumps: bytes) -> list[bytes]:
        """Send some dumps, and hold the edits against scheduled messages. What is done at once is added to them."""
        with self.device._access() as core:
            core.firmware.pins = None
            self.device.send(dumps)
            core.firmware.pins = Pins(core.unit, edits, stored)
            return core.firmware.pins.hold()

    def solo(self, part: int | None) -> None:
        """Work the panel's solo: of a part, of none that this unit has, or with None to end it."""
        with self.device._access() as core, core.by_hand():
            buttons.solo(core.unit, core.panel.cursor, part)

    def render_into(self, room: "np.ndarray", frames: int, audio_in: "np.ndarray | None") -> "np.ndarray":
        """Render to the start of an array that is a block longer, which spares a copy."""
        return self.device._render(frames, audio_in, 1, room[None])[0]

    def load_sounds(self, numbers: Iterable[int]) -> None:
        """Start the engine and build these sounds, so that no render has to wait for them."""
        with self.device._access() as core:
            engine = core.start_engine()
            for number in numbers:
                engine.generator.load(number)

    def become(self, other: "HostPort", catch_up: Callable[[], None]) -> None:
        """Go on from where another device of this model stands, with the panel and the observer as they are here.

        `catch_up` is called first, once nothing more can be done to this one.
        """
        with self.device._access() as core:
            catch_up()
            other.show_panel_of(self)
            other.observe(core.firmware.observer, core.firmware.with_words)
            self.device._core = other.device._core

    def show_panel_of(self, other: "HostPort") -> None:
        """Turn the panel to another device's screen if that is like this one, and else to its part."""
        with other.device._access() as theirs, self.device._access() as core:
            if (theirs.ram.model, theirs.mode) == (core.ram.model, core.mode):
                core.panel.cursor = copy.copy(theirs.panel.cursor)
                core.ram.data[LIVE.performance_slot] = theirs.unit.performance_slot
            elif theirs.panel.cursor.part < core.ram.model.parts and core.mode != "performance":
                core.panel.cursor = attrs.evolve(theirs.panel.cursor, screen="play", item=0, store_slot=0)
            heard = [part.index for part in core.unit.parts if not core.ram.mutes[part.index]]
            core.panel.cursor.solo &= heard in ([core.panel.cursor.part], [])


def copy_battery_memory(source: Emulator, target: Emulator) -> bool:
    """Copy the native System block and the performances, holding each device for well under a block's time.

    Returns whether the target had anything else.
    """
    with source._access() as core:
        image = bytes(core.ram.data)
    with target._access() as core:
        changed = False
        for name, pages in core.ram.map.pages.items():
            if pages and core.ram.map.rows[name].table.model_id != XG:
                table = slice(pages[0].base, pages[-1].base + PAGE_BYTES)
                changed |= core.ram.data[table] != image[table]
                core.ram.data[table] = image[table]
        if changed:
            core.ram.data[LIVE.performance_slot] = image[LIVE.performance_slot]
            performance.apply(core.unit)
    return changed
