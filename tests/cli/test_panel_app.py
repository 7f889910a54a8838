import asyncio
import contextlib
import time

import emu
from emu.cli import panel_drawing
from emu.cli.panel_app import PanelApp
from emu.io.live.listening import Listening
from emu.io.live.sound_card import Health, Output
from emu.memory.models import MODELS
from emu.play.jukebox import Jukebox
from emu.play.options import Options
from emu.play.playlist import Playlist
from tests.support.songs import NOTE, meta, smf


class StrainedCard(Output):
    health = Health(0.036, 1024, 3, driver_latency=0.01)


def test_keys_work_the_panel_and_the_transport(tmp_path, font):
    paths = [tmp_path / f"first{'-' * 50}.mid", tmp_path / "gone.mid", tmp_path / "third.mid"]
    for path in paths[::2]:
        path.write_bytes(smf(meta(3, b"[bold]" + path.stem.encode()) + NOTE * 400))
    player, card = Listening(Jukebox(Playlist(map(str, paths)), Options(soundfont=font))), StrainedCard()
    player.device.render(1)
    app = PanelApp(player)

    async def shows(pilot, *texts):
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            await pilot.pause(0.05)
            screen = "\n".join(strip.text for strip in app.screen._compositor.render_strips())
            if all(text in screen for text in texts):
                return True
        raise AssertionError(screen)

    async def drive():
        async with app.run_test(size=(80, 24)) as pilot:
            assert await shows(pilot, "[bold]first", "G r a n d P n o", "16 GrandPno", "Hall 1", "q quit", "▶ 0:")
            await pilot.press("space", "down", "+", *"." * 12)
            assert await shows(pilot, "paused 1:", "0 2   B r i t e P n o", "46 ms, 3 underruns")
            await pilot.press("n")
            assert await shows(pilot, "third", "3/3  1 skipped", "skipped gone.mid: cannot read it")
            await pilot.press("9", "]", "r", "l")
            assert await shows(pilot, "volume -2 dB", "tempo 105%", "repeat all", "✗ 2 gone.mid", "▶ 3 third.mid")
            await pilot.press("pageup", "enter", "l", "s")
            assert await shows(pilot, "[bold]first", "▶ 0:", "16 GrandPno", "shuffle on")
            await pilot.resize_terminal(120, 30)
            assert await shows(pilot, "16 GrandPno", " 1 first---")
            await pilot.resize_terminal(30, 5)
            assert await shows(pilot, "q quit", "▶ 0:")

    with contextlib.closing(player):
        player.start(card)
        asyncio.run(drive())
    assert player.error is None


def test_the_last_port_of_the_largest_model_is_drawn():
    device = emu.Emulator(MODELS[-1].name)
    device.press("part-")
    lines = panel_drawing.parts(device).plain.splitlines()
    assert len(lines) == 17 and lines[-1].startswith(f"▸{MODELS[-1].parts} GrandP")
    assert max(map(len, panel_drawing.lcd(device).plain.splitlines())) <= 31
