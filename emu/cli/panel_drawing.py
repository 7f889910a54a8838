"""The front panel's pictures, as styled text."""

import math
import os
import time

from rich.text import Text

from emu.device.emulator import Emulator
from emu.io.live.listening import Listening
from emu.io.live.server import Server
from emu.io.live.session import Session
from emu.io.live.sound_card import Health
from emu.memory.models import MODE_TITLES
from emu.play.playlist import Entry
from emu.song.text import clock_time, printable

BACKLIGHT, UNLIT_DOT = "#a6d63a", "#98c832"
_INKS = ("#3c5a16", "#1c2e08", "#182806", "#142205", "#101c04", "#0c1603", "#081002", "#000000")
"""By LCD Contrast."""
DIM, BRIGHT, ACCENT, AMBER = "#7d8590", "#e6edf3", "#a6d63a", "#f0b429"
RED, UNLIT_BAR = "#f85149", "#30363d"
_WARNING_SECONDS = 8

_GAUGES = {
    "volume": "VOL",
    "expression": "EXP",
    "filter_cutoff": "BRT",
    "pan": "PAN",
    "reverb_send": "REV",
    "chorus_send": "CHO",
    "variation_send": "VAR",
    "note_shift": "KEY",
}
_MODES = MODE_TITLES | {"performance": "PERFORM"}


def lcd(device: Emulator) -> Text:
    """Draw the LCD: two lines of letters, then the picture at two dots to a cell, beside the gauges."""
    ink, dots, gauges = _INKS[device.memory["native.lcd_contrast"]], device.display.bitmap, device.display.gauges
    text = Text(style=f"{ink} on {BACKLIGHT}", no_wrap=True)
    for line in device.display.text:
        text.append(" ".join(line) + "\n", "bold")
    for row, (name, label) in enumerate(_GAUGES.items()):
        text.append("\n")
        for upper, lower in zip(dots[2 * row], dots[2 * row + 1], strict=True):
            text.append("▀", f"{ink if upper else UNLIT_DOT} on {ink if lower else UNLIT_DOT}")
        value, filled = gauges[name], round(6 * gauges[name] / 127)
        text.append(f" {label} {'━' * filled}").append("━" * (6 - filled), "#86b42a")
        text.append(f"{value - 64:+4}" if name in ("filter_cutoff", "pan", "note_shift") else f"{value:4}")
    text.append("\n\n")
    for mode, title in _MODES.items():
        text.append(*(f" {title} ", f"bold {BACKLIGHT} on {ink}") if mode == device.mode else (f" {title}", "#7da826"))
    return text


def effects(device: Emulator, health: Health) -> Text:
    memory, text = device.memory, Text(no_wrap=True, overflow="crop")
    for block in ("reverb", "chorus", "variation"):
        is_inserted = block == "variation" and memory["variation.connection"] == 0
        where = f"part {memory.text('variation.part')}" if is_inserted else memory.text(f"{block}.return")
        text.append(f"{block.title():10}", DIM).append(f"{memory.text(f'{block}.type'):15.15}", BRIGHT)
        text.append(f"{where.lower().replace('db', 'dB'):>8}\n", DIM)
    text.append(f"{'Elements':10}", DIM).append(f"{device.active_elements:<3}", BRIGHT)
    if health.latency:
        underruns = f"{health.underruns} underrun{'s' * (health.underruns != 1)}"
        latency = f"{1000 * (health.latency + health.driver_latency):.0f} ms"
        text.append(f"{f'{latency}, {underruns}':>20}", AMBER if health.underruns else DIM)
    return text


def parts(device: Emulator) -> Text:
    """Draw the sixteen parts of the selected part's port."""
    memory, levels, selected = device.memory, device.display.levels, device.display.part
    text = Text(" Pt Voice     Prg Vol Pan Rev Level", DIM, no_wrap=True, overflow="crop")
    for index in range(selected & ~15, (selected & ~15) + 16):
        name, part = f"part{index + 1}", device.parts[index]
        silent = part.muted or memory.text(f"{name}.rcv_channel") == "Off"
        text.append(f"\n{'▸' if index == selected else ' '}{index + 1:2} ", ACCENT if index == selected else DIM)
        text.append(f"{part.voice_name:9.9}", DIM if silent else f"bold {ACCENT}" if index == selected else BRIGHT)
        text.append(f"{memory[f'{name}.program_number'] + 1:4}{memory[f'{name}.volume']:4} ")
        text.append(f"{memory.text(f'{name}.pan'):>3.3}{memory[f'{name}.reverb_send']:4} ")
        meter = "■" * math.ceil(12 * levels[index] - 0.2)
        green, amber = ("", "muted") if part.muted else (meter[:9], meter[9:])
        text.append(green, ACCENT).append(amber, AMBER)
    return text


def heading(session: Session) -> Text:
    model = session.device.memory["information.model_name"].strip()
    text = Text(no_wrap=True, overflow="ellipsis").append(model, f"bold {BRIGHT}").append(" TONE GENERATOR  ", DIM)
    return text.append(printable(session.title), AMBER)


def playlist(session: Listening, pointed: Entry | None, rows: int) -> Text:
    """Draw the songs around the one pointed at, or else around the one that plays."""
    playing, order = session.jukebox.wanted, session.jukebox.playlist.order
    place = order.index(pointed or playing) if (pointed or playing) in order else 0
    first = max(min(place - rows // 2, len(order) - rows), 0)
    text = Text(" Playlist" + "  ↑↓ move  enter play" * (pointed is not None), DIM, no_wrap=True, overflow="ellipsis")
    for number, song in enumerate(order[first : first + rows], first + 1):
        mark, colour = ("✗", RED) if song.problem else ("▶", ACCENT) if song is playing else (" ", BRIGHT)
        text.append(f"\n{mark}", colour).append(f"{number:{len(str(len(order))) + 1}} ", DIM)
        text.append(song.name, colour + " reverse" * (song is pointed))
    return text


def transport(session: Session, width: int) -> Text:
    """Draw the song's position or the recordings, and under them a recent warning, the lyric or the latest remark."""
    text = Text(no_wrap=True, overflow="ellipsis")
    if isinstance(session, Listening):
        text.append(_position(session, width))
    elif isinstance(session, Server):
        for recording in session.recordings:
            name = printable(os.path.basename(recording.path))
            text.append("● ", RED).append(f"{name} {clock_time(recording.seconds)}  ", BRIGHT)
        text.append(f"xruns in the driver: {session.health.xruns}" * bool(session.health.xruns), DIM)
    text.append("\n")
    if time.monotonic() - session.warned_at < _WARNING_SECONDS:
        return text.append(printable(session.warning), AMBER)
    sung, coming = session.jukebox.lyric if isinstance(session, Listening) else ("", "")
    if sung or coming:
        return text.append(sung, f"bold {AMBER}").append(coming, BRIGHT)
    diagnostics = [] if isinstance(session, Listening) else session.device.diagnostics
    return text.append(printable(diagnostics[-1].reason if diagnostics else session.remark), DIM)


def _position(session: Listening, width: int) -> Text:
    text, jukebox, songs = Text(), session.jukebox, session.jukebox.playlist
    entry, position, duration = jukebox.entry, jukebox.position, jukebox.player.duration
    if entry is jukebox.by_hand:
        return text
    start = f"{'paused' if session.paused else '▶'} {clock_time(position)} "
    ending = f" {clock_time(duration)}  {songs.order.index(entry) + 1}/{len(songs.order)}"
    skipped = f"  {songs.failures} skipped" * bool(songs.failures)
    room = max(width - len(start) - len(ending) - len(skipped), 0)
    done = min(round(room * position / max(duration, 1e-3)), room)
    text.append(start, BRIGHT).append("━" * done, ACCENT).append("━" * (room - done), UNLIT_BAR)
    return text.append(ending, DIM).append(skipped, AMBER)


def keys(*rows: dict[str, str]) -> Text:
    text = Text(no_wrap=True, overflow="crop")
    for row in rows:
        for key, action in row.items():
            text.append(key, f"bold {BRIGHT}").append(f" {action}  ", DIM)
        text.rstrip()
        text.append("\n")
    text.rstrip()
    return text
