"""The page in Firefox. It needs no driver: a song moves on only as the page's worklet asks for its frames."""

import asyncio
import os

import aiohttp
import pytest

from tests.support import browser


def test_the_page_starts_and_plays(url):
    async def watch():
        async with aiohttp.ClientSession() as session, session.ws_connect(url.replace("/?", "/socket?")) as socket:
            for command in ("forget", "demo"):
                await socket.send_json({"do": command})
            await socket.send_json({"do": "reset?"})
            while not (await socket.receive_json()).get("notices"):
                pass
            with browser.firefox(url):
                while not 1 < (await socket.receive_json()).get("position", 0) < 10:
                    pass
            await socket.send_json({"do": "forget"})

    if not (browser.FIREFOX and browser.PULSEAUDIO):
        (pytest.fail if os.environ.get("MU50_REQUIRE_BROWSER") else pytest.skip)("needs Firefox and PulseAudio")
    asyncio.run(asyncio.wait_for(watch(), 240))
