"""The LCD: two lines of 16 characters, a 16 by 16 picture, and the selected part's gauges."""

from collections.abc import Sequence
from typing import Annotated

import attrs

from emu.memory.bounds import Frame
from emu.memory.models import MODE_TITLES, SAMPLE_RATE
from emu.memory.performances import CURRENT, internal
from emu.memory.wording import label_text, value_text
from emu.memory.work_area import LIVE
from emu.midi.performance import SELECTION
from emu.midi.unit import Unit
from emu.panel import menus
from emu.panel.buttons import Cursor, selected_item

WIDTH = 16
MESSAGE_FRAMES = SAMPLE_RATE * 32 // 10

_GAUGES = ("volume", "filter_cutoff", "pan", "reverb_send", "chorus_send", "variation_send", "note_shift")


@attrs.define
class Messages:
    """What covers the screen for a while."""

    letters: Annotated[str, "[ -~]{0,32}"] = ""
    letters_until: Frame = 0
    bitmap_until: Frame = 0

    def show_letters(self, text: str, frame: int) -> None:
        """NULs at the start stand for the letters of a message that this one continues."""
        start = text.count("\0")
        earlier = self.letters.ljust(2 * WIDTH) if start and frame < self.letters_until else " " * 2 * WIDTH
        self.letters = earlier[:start] + text[start:] + earlier[len(text) :]
        self.letters_until = frame + MESSAGE_FRAMES


def text(unit: Unit, cursor: Cursor, messages: Messages, frame: int) -> tuple[str, str]:
    if frame < messages.letters_until:
        top, bottom = messages.letters[:WIDTH], messages.letters[WIDTH:]
    else:
        top, bottom = _screen(unit, cursor)
    return top.ljust(WIDTH)[:WIDTH], bottom.ljust(WIDTH)[:WIDTH]


def _ends(left: str, right: str) -> str:
    right = menus.fit(right, WIDTH - min(len(left), 4) - 1)
    return menus.fit(left, WIDTH - len(right) - 1).ljust(WIDTH - len(right)) + right


def _screen(unit: Unit, cursor: Cursor) -> tuple[str, str]:
    ram = unit.ram
    if cursor.screen == "mode":
        return "Sound Module", _ends("Mode", MODE_TITLES[unit.mode])
    if cursor.screen == "store":
        return f"Store as {cursor.store_slot + 1:03}?", ram.get_text(ram.map.page(internal(cursor.store_slot)), "name")
    item = selected_item(unit, cursor)
    label, value = label_text(ram, *item), value_text(ram, *item, ram.read(*item))
    if cursor.screen != "play":
        place = f"P{cursor.part + 1:02}" if cursor.screen == "edit" else menus.fit(item.page.title, 5)
        return menus.fit(label, WIDTH), _ends(place, value)

    state = "SOLO" if cursor.solo else "MUTE" if unit.ram.mutes[cursor.part] else ""
    if unit.mode == "performance":
        top = f"{unit.performance_slot + 1:03} {ram.get_text(ram.map.page(CURRENT), 'name')}"
        part = _ends(f"P{cursor.part + 1} {unit.parts[cursor.part].voice_name}", state)
        return top, part if item.parameter.name == "name" else _ends(label, value)
    top = _ends(f"{cursor.part + 1:02} {unit.parts[cursor.part].voice_name}", state)
    if item.parameter.name not in ("program_number", "bank_select_lsb"):
        return top, _ends(label, value)
    msb, lsb, program = (ram.get(item.page, name) for name in SELECTION)
    marks = " >" if item.parameter.name == "program_number" else "> "
    return top, f"{marks[0]}B{msb:03}/{lsb:03} {marks[1]}P{program + 1:03}"


def levels(unit: Unit, envelopes: Sequence[float]) -> list[float]:
    """Each part's meter, from 0 to 1: about its velocity times its volume and expression."""
    gains = (unit.ram.get(part.page, "volume") * unit.data[part.live + LIVE.expression] / 127**2 for part in unit.parts)
    rows = zip(envelopes, gains, unit.ram.mutes, strict=False)
    return [0.0 if is_muted else min(envelope * gain, 1.0) for envelope, gain, is_muted in rows]


def bitmap(
    unit: Unit, cursor: Cursor, messages: Messages, frame: int, meters: Sequence[float]
) -> Sequence[Sequence[bool]]:
    """The Display Bitmap while it lasts, and else the level bars. With 32 or 64 parts shown, they share bars."""
    if frame < messages.bitmap_until:
        data = unit.ram.page_bytes(unit.ram.map.pages["display_bitmap"][0])
        return [[bool(data[row + 16 * (x // 7)] >> 6 - x % 7 & 1) for x in range(16)] for row in range(16)]
    ram = unit.ram
    each = 1 << sum(ram.get(page, "parts_shown") for page in ram.map.pages["shown_parts"])
    shown = meters[cursor.part & -16 * each :]
    bars = [max(shown[each * bar : each * (bar + 1)]) for bar in range(16)]
    return [[level * 16 > 15.2 - row for level in bars] for row in range(16)]


def gauges(unit: Unit, cursor: Cursor) -> dict[str, int]:
    part = unit.parts[cursor.part]
    expression = unit.data[part.live + LIVE.expression]
    return {name: unit.ram.get(part.page, name) for name in _GAUGES} | {"expression": expression}
