"""The front panel as a Textual app, in 80 by 24 cells. With less it shows the transport, and with more the playlist."""

import contextlib
import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Any, ClassVar

from rich.text import Text
from textual import events
from textual.app import App, ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from emu.cli import panel_drawing as draw
from emu.cli.console import PANEL_COLUMNS, PANEL_ROWS
from emu.io.live.listening import Listening
from emu.io.live.session import Session
from emu.play.playlist import REPEATS, Entry

_BUTTONS = {
    "up": "part-",
    "down": "part+",
    "left": "select-",
    "right": "select+",
    "enter": "enter",
    "escape": "exit",
    "-": "value-",
    "+": "value+",
    "=": "value+",
    "p": "play",
    "e": "edit",
    "f": "effect",
    "u": "util",
    "o": "mode",
    "m": "mute",
    "g": "eq",
}
_LIST_ROWS, _LIST_COLUMNS = 16, 32
_LIST_STEPS = {"up": -1, "down": 1, "pageup": -_LIST_ROWS, "pagedown": _LIST_ROWS}
_SEEK_SECONDS, _VOLUME_DB = 5, 2
_SLOWEST, _FASTEST, _SPEED_STEP = 0.25, 4, 0.05
_FRAMES_PER_SECOND = 15


def show_panel(session: Session) -> None:
    """Draw the panel on standard output, until the session ends or the terminal hangs up."""

    def watch_terminal() -> None:
        if not os.isatty(0):  # it has hung up, perhaps with no signal
            session.is_interrupted = True

    session.repeat(0.2, watch_terminal)
    with contextlib.ExitStack() as undo, contextlib.suppress(OSError):
        if sys.platform != "win32":  # elsewhere Textual draws on standard error, which may have been sent to a file
            screen = io.TextIOWrapper(io.BufferedWriter(_Screen(os.dup(sys.stdout.fileno()), "w")), "utf-8")
            undo.callback(setattr, sys, "__stderr__", sys.__stderr__)
            sys.__stderr__ = undo.enter_context(screen)  # type: ignore[misc]
        PanelApp(session).run()


class _Screen(io.FileIO):
    """A terminal whose writes never fail. A failure would end Textual's writing thread, and it would wait for ever."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


class PanelApp(App[None]):
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [("q", "quit"), ("ctrl+c", "quit")]
    CSS = f"""
    Screen {{ background: #14171c; align: center middle; overflow: hidden; }}
    Static {{ text-wrap: nowrap; text-overflow: ellipsis; }}
    #case {{ width: {PANEL_COLUMNS}; height: {PANEL_ROWS}; padding: 0 1; }}
    #heading {{ height: 1; }}
    #middle {{ height: 18; }}
    #left {{ width: 36; }}
    #lcd {{ width: 35; height: 14; padding: 1 2 0 2; background: {draw.BACKLIGHT}; }}
    #effects {{ height: 4; padding: 0 1; }}
    #parts {{ width: 42; height: 18; }}
    #playlist {{ width: 1fr; height: 18; }}
    #transport {{ height: 2; }}
    #keys {{ height: 3; }}
    #case.wide {{ width: {PANEL_COLUMNS + _LIST_COLUMNS}; }}
    #case.small {{ width: 100%; height: 100%; padding: 0; }}
    .small #middle {{ display: none; }}
    .small #keys {{ dock: top; height: 1; }}
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._pointed: Entry | None = None  # a song, while the keys work the playlist
        self._drawn: dict[str, Text] = {}

    def compose(self) -> ComposeResult:
        with Vertical(id="case"):
            yield Static(id="heading")
            with Horizontal(id="middle"):
                with Vertical(id="left"):
                    yield Static(id="lcd")
                    yield Static(id="effects")
                yield Static(id="parts")
                yield Static(id="playlist")
            yield Static(id="transport")
            yield Static(id="keys")

    def on_mount(self) -> None:
        self.redraw()
        self.set_interval(1 / _FRAMES_PER_SECOND, self.redraw)
        self.set_timer(1, gc.freeze)  # the widgets last, and a collection that searched them would hold up the sound

    @property
    def _has_eq(self) -> bool:
        return "multi_eq.type" in self.session.device.memory

    def redraw(self) -> None:
        session, device, (columns, rows) = self.session, self.session.device, self.size
        if session.is_over:
            self.exit()
        is_small = columns < PANEL_COLUMNS or rows < PANEL_ROWS
        is_wide = not is_small and isinstance(session, Listening) and columns >= PANEL_COLUMNS + _LIST_COLUMNS
        width = columns if is_small else PANEL_COLUMNS - 2 + _LIST_COLUMNS * is_wide
        pictures = {"heading": draw.heading(session), "transport": draw.transport(session, width)}
        pictures |= {"lcd": draw.lcd(device), "effects": draw.effects(device, session.health)}
        pictures["keys"] = draw.keys(*self._key_rows(is_small))
        if is_wide or self._pointed is None:
            pictures["parts"] = draw.parts(device)
        if isinstance(session, Listening) and (is_wide or self._pointed is not None):
            pictures["playlist"] = draw.playlist(session, self._pointed, _LIST_ROWS)
        self.query("#case").set_class(is_small, "small").set_class(is_wide, "wide")
        for widget in self.query(Static):
            picture = pictures.get(widget.id or "")
            widget.display = picture is not None
            if picture is not None and picture != self._drawn.get(widget.id or ""):
                self._drawn[widget.id or ""] = picture
                widget.update(picture, layout=False)

    def _key_rows(self, is_small: bool) -> list[dict[str, str]]:
        session = self.session
        transport = {"space": "pause", ",.": "seek", "b n": "song"} if isinstance(session, Listening) else {}
        if is_small:
            return [{"q": "quit", **transport, f"{PANEL_COLUMNS}x{PANEL_ROWS}": "for the panel"}]
        screens = {"p": "play", "e": "edit", "f": "effect", "u": "util", "o": "mode", "m": "mute/solo"}
        screens |= {"g": "eq"} if self._has_eq else {}
        listening = {"9 0": f"volume {session.volume_db:+} dB"}
        if isinstance(session, Listening):
            songs = session.jukebox.playlist
            listening |= {"[ ]": f"tempo {session.jukebox.player.speed:.0%}", "l": "list"}
            listening |= {"s": f"shuffle {'on' if songs.is_shuffled else 'off'}", "r": f"repeat {songs.repeat}"}
        moving = {"↑↓": "part", "←→": "select", "-+": "value"}
        return [screens | {"enter": "", "esc": "exit"}, listening, moving | transport | {"q": "quit"}]

    def on_key(self, event: events.Key) -> None:
        session, character = self.session, event.character or ""
        button = _BUTTONS.get(event.key) or _BUTTONS.get(character)
        if isinstance(session, Listening) and self._works_playlist(session, event.key):
            pass
        elif button and (button != "eq" or self._has_eq):
            session.device.press(button)
        elif character in ("9", "0"):
            session.change_volume(_VOLUME_DB if character == "0" else -_VOLUME_DB)
        elif isinstance(session, Listening) and (action := _transport_keys(session).get(character)):
            action()
        self.redraw()

    def _works_playlist(self, session: Listening, key: str) -> bool:
        """Apply a key to the playlist, and return whether it was one of the playlist's."""
        if self._pointed is None:
            self._pointed = session.jukebox.entry if key == "l" else None
            return key == "l"
        if key in _LIST_STEPS:
            order = session.jukebox.playlist.order
            self._pointed = order[min(max(order.index(self._pointed) + _LIST_STEPS[key], 0), len(order) - 1)]
        elif key == "enter":
            session.choose(self._pointed)
        elif key in ("l", "escape"):
            self._pointed = None
        else:
            return False
        return True


def _transport_keys(session: Listening) -> dict[str, Callable[[], None]]:
    jukebox, songs = session.jukebox, session.jukebox.playlist

    def speed_up(step: float) -> None:
        jukebox.player.speed = min(max(round(jukebox.player.speed + step, 2), _SLOWEST), _FASTEST)

    return {
        " ": session.toggle_pause,
        ",": lambda: jukebox.seek(jukebox.position - _SEEK_SECONDS),
        ".": lambda: jukebox.seek(jukebox.position + _SEEK_SECONDS),
        "b": lambda: jukebox.skip(-1),
        "n": lambda: jukebox.skip(1),
        "[": lambda: speed_up(-_SPEED_STEP),
        "]": lambda: speed_up(_SPEED_STEP),
        "s": lambda: songs.toggle_shuffle(jukebox.entry),
        "r": lambda: jukebox.set_repeat(REPEATS[(REPEATS.index(songs.repeat) + 1) % len(REPEATS)]),
    }
