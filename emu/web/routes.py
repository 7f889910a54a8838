"""What the server answers: the page's own files, its socket, and songs, set-ups and audio going in and out."""

import asyncio
import tempfile
import time
from pathlib import Path

import attrs
from aiohttp import WSMsgType, web
from aiohttp.typedefs import Handler

from emu.device.arguments import one_of
from emu.device.controls import describe_rows, describe_sounds
from emu.errors import EmuError
from emu.io.audio.encoders import Encoding
from emu.memory.models import MODES, find_model
from emu.play.playlist import Entry, Upload, shown_name
from emu.render.files import Output
from emu.song.limits import check_size
from emu.song.syx import load_syx
from emu.web.commands import Commands
from emu.web.download import render_entry
from emu.web.studio import Studio
from emu.web.tab import Tab

STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Not left to `mimetypes`, which on Windows may call a script plain text."""
_LONGEST_COMMAND = 1 << 16
_PIECE = 1 << 18
_TURN_SECONDS = 0.002


@web.middleware
async def explain_mistakes(request: web.Request, handler: Handler) -> web.StreamResponse:
    """The page shows the text."""
    try:
        return await handler(request)
    except (EmuError, ValueError) as error:
        raise web.HTTPBadRequest(text=str(error)) from None


class Routes:
    def __init__(self, studio: Studio) -> None:
        self._studio, self._jukebox = studio, studio.jukebox
        self._rendering = asyncio.Lock()
        files = (path for path in STATIC.rglob("*") if path.suffix in _TYPES)
        self._files = {f"/{path.relative_to(STATIC).as_posix()}": path for path in files} | {"/": STATIC / "index.html"}

    def table(self) -> list[web.RouteDef]:
        return [
            *(web.get(address, self._file) for address in self._files),
            web.get("/socket", self._socket),
            web.get("/api/rows", self._rows),
            web.get("/api/sounds", self._sounds),
            web.post("/api/songs", self._add_song),
            web.get("/api/audio", self._audio, allow_head=False),
            web.get("/api/setup", self._save_setup),
            web.post("/api/setup", self._load_setup),
        ]

    async def _file(self, request: web.Request) -> web.Response:
        path = self._files[request.path]
        return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        socket, tab = web.WebSocketResponse(compress=False, max_msg_size=_LONGEST_COMMAND), Tab()
        await socket.prepare(request)
        self._studio.join(tab)
        work = (self._obey(socket, tab), tab.deliver(socket), tab.overflowed.wait())
        tasks = [asyncio.ensure_future(each) for each in work]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            done.pop().result()
        finally:
            for task in tasks:
                task.cancel()
            self._studio.leave(tab)
            if request.transport:  # a polite close would wait for a page that has stalled
                request.transport.abort()
        return socket

    async def _obey(self, socket: web.WebSocketResponse, tab: Tab) -> None:
        commands = Commands(self._studio, tab)
        turn_ends = 0.0
        async for message in socket:
            if message.type is WSMsgType.TEXT:
                commands.obey(message.data)
            if time.monotonic() > turn_ends:  # a flood must not shut the other pages out
                await asyncio.sleep(0)
                turn_ends = time.monotonic() + _TURN_SECONDS

    async def _rows(self, request: web.Request) -> web.Response:
        model, table = find_model(request.query.get("model", "")), request.query.get("table", "")
        types = list(map(int, request.query.get("types", "").split(",")))
        return web.json_response(await asyncio.to_thread(describe_rows, model, table, types))

    async def _sounds(self, request: web.Request) -> web.Response:
        model, mode = find_model(request.query.get("model", "")), one_of("mode", request.query.get("mode", ""), MODES)
        return web.json_response(await asyncio.to_thread(describe_sounds, model, mode))

    async def _add_song(self, request: web.Request) -> web.Response:
        entry = Entry(*await _upload(request))
        await asyncio.to_thread(entry.load, self._jukebox.options.encoding)
        self._studio.add(entry)
        return web.json_response({"id": entry.id})

    async def _audio(self, request: web.Request) -> web.StreamResponse:
        jukebox = self._jukebox
        entry = self._studio.find(int(request.query.get("id", "")))
        is_on_deck = jukebox.entry is entry
        muted = [number for number, is_muted in enumerate(self._studio.deck.muted, 1) if is_muted and is_on_deck]
        encoding = Encoding(request.query.get("format", "wav"))
        options = attrs.evolve(jukebox.options, mute=muted)
        with tempfile.TemporaryDirectory(prefix="mu50-") as folder:
            async with self._rendering:
                path = await render_entry(entry, options, Output(encoding), Path(folder))
            response = web.StreamResponse(headers={"Content-Disposition": "attachment"})
            response.content_length = path.stat().st_size
            await response.prepare(request)
            with path.open("rb") as file:
                while piece := file.read(_PIECE):
                    await response.write(piece)
                    await asyncio.sleep(0)
        return response

    async def _save_setup(self, _: web.Request) -> web.Response:
        await self._studio.deck.loaded()
        return web.Response(body=self._studio.deck.device.dump(), headers={"Content-Disposition": "attachment"})

    async def _load_setup(self, request: web.Request) -> web.Response:
        name, data = await _upload(request)
        messages, repairs = await asyncio.to_thread(load_syx, Upload(data, name))
        await self._studio.deck.loaded()
        self._studio.deck.send(b"".join(messages), 0)  # in one piece, so that only what it changes in all is pinned
        self._studio.wake()
        sent = f"{len(messages):,} message{'s' * (len(messages) != 1)} sent"
        return web.Response(text=f"{name}: {'; '.join([sent, *repairs])}")


async def _upload(request: web.Request) -> tuple[str, bytes]:
    name, data = shown_name(request.query.get("name", "")), bytearray()
    check_size(request.content_length or 0, name)
    async for piece in request.content.iter_chunked(_PIECE):
        data += piece
        check_size(len(data), name)
    return name, bytes(data)
