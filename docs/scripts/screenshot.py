"""Writes docs/images/panel.svg: the front panel, part of the way through the demo."""

import asyncio
import re
from pathlib import Path

from emu import SAMPLE_RATE
from emu.cli.panel_app import PanelApp
from emu.io.live.listening import Listening
from emu.play.jukebox import Jukebox
from emu.play.options import Options
from emu.play.playlist import Playlist

DOCS = Path(__file__).parents[1]


async def screenshot(seconds: float) -> str:
    jukebox = Jukebox(Playlist([str(DOCS.parent / "examples/demo.mid")]), Options())
    jukebox.play()
    jukebox.wait()
    jukebox.render(round(seconds * SAMPLE_RATE))
    session = Listening(jukebox)
    session.device, session.title = jukebox.rack.devices[0], jukebox.entry.title
    app = PanelApp(session)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        picture = app.export_screenshot(title="mu50 play demo.mid")
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)  # they would be fetched from the web
    return picture.replace("<svg ", '<svg xml:space="preserve" ', 1).replace("Fira Code", "DejaVu Sans Mono, Menlo")


if __name__ == "__main__":
    (DOCS / "images/panel.svg").write_text(asyncio.run(screenshot(23.7)), encoding="utf-8")
