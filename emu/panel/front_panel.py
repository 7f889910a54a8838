"""The panel's state, and how it answers a press or word from the firmware."""

from emu.panel import buttons, lcd
from emu.panel.machine import Machine


class FrontPanel:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.cursor = buttons.Cursor()
        self.messages = lcd.Messages()

    def press(self, name: str) -> None:
        button = buttons.button_named(self.machine, name)
        self.messages = lcd.Messages()
        buttons.press(self.machine, self.cursor, button)

    def notice(self, event: str, detail: str) -> None:
        if event in ("letter", "error"):
            self.messages.show_letters(detail, self.machine.frame)
        elif event == "bitmap":
            self.messages.bitmap_until = self.machine.frame + lcd.MESSAGE_FRAMES
        elif event == "button":
            self.press(detail)
        elif event == "part":
            buttons.select_part(self.machine, self.cursor, int(detail))
        elif event == "reset":
            cursor, self.messages = self.cursor, lcd.Messages()
            if detail:  # the screen to go to
                cursor.screen, cursor.item = detail, 0
            cursor.solo = cursor.solo and any(self.machine.ram.mutes)
            if self.machine.mode == "performance":
                cursor.part = 0
