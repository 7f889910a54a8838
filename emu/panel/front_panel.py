"""The panel's state, and how it answers a press or word from the firmware."""

from emu.midi.timeline import Timeline
from emu.panel import buttons, lcd


class FrontPanel:
    def __init__(self, timeline: Timeline) -> None:
        self.unit, self._timeline = timeline.firmware.unit, timeline
        self.cursor = buttons.Cursor()
        self.messages = lcd.Messages()

    def press(self, name: str) -> None:
        button = buttons.button_named(self.unit, name)
        self.messages = lcd.Messages()
        buttons.press(self.unit, self.cursor, button)

    def notice(self, event: str, detail: str) -> None:
        if event in ("letter", "error"):
            self.messages.show_letters(detail, self._timeline.rendered)
        elif event == "bitmap":
            self.messages.bitmap_until = self._timeline.rendered + lcd.MESSAGE_FRAMES
        elif event == "button":
            self.press(detail)
        elif event in ("down", "up"):
            buttons.work_later_switch(self.unit, self.cursor, detail, event == "down")
        elif event == "part":
            buttons.select_part(self.unit, self.cursor, int(detail))
        elif event == "reset":
            cursor, self.messages = self.cursor, lcd.Messages()
            if detail:  # the screen to go to
                cursor.screen, cursor.item = detail, 0
            cursor.solo = cursor.solo and any(self.unit.ram.mutes)
            if self.unit.mode == "performance":
                cursor.part = 0
