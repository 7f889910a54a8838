"""Writes docs/images/panel.svg: the front panel, part of the way through the demo."""

import asyncio
import re
from pathlib import Path

from emu import SAMPLE_RATE
from emu.cli.panel_app import PanelApp
from emu.io.live.player import Player
from emu.io.live.playlist import Playlist
from emu.play.rack import Rack, RackOptions
from emu.song.song import load_song

DOCS = Path(__file__).parents[1]


async def screenshot(seconds: float) -> str:
    song = load_song(DOCS.parent / "examples/demo.mid")
    player, rack = Player(Playlist([song.name]), RackOptions()), Rack(song, RackOptions())
    rack.render(round(seconds * SAMPLE_RATE))
    player.device, player.song, player.title, player.position = rack.devices[0], song, song.title, seconds
    app = PanelApp(player)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        picture = app.export_screenshot(title="mu50 play demo.mid")
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)  # they would be fetched from the web
    return picture.replace("<svg ", '<svg xml:space="preserve" ', 1).replace("Fira Code", "DejaVu Sans Mono, Menlo")


if __name__ == "__main__":
    (DOCS / "images/panel.svg").write_text(asyncio.run(screenshot(23.7)), encoding="utf-8")
