"""What the server answers: the page's own files, its socket, and songs, set-ups and audio going in and out."""

import asyncio
import contextlib
import tempfile
import time
from collections.abc import AsyncIterator
from pathlib import Path

import attrs
from aiohttp import WSMsgType, web
from aiohttp.typedefs import Handler

from emu.device.arguments import one_of
from emu.device.controls import describe_rows, describe_sounds
from emu.errors import EmuError, SongError
from emu.io.audio.encoders import Encoding
from emu.io.edited_song import write_edited_song
from emu.io.fonts.places import SUFFIXES
from emu.memory.models import MODES, find_model
from emu.play.options import AUTO
from emu.play.plan import model_for
from emu.play.playlist import shown_name
from emu.render.files import Job, Output
from emu.render.job import render_job
from emu.song.folders import find_songs
from emu.song.limits import check_size
from emu.song.syx import load_syx
from emu.storage.files import writing
from emu.waves.formats.opening import open_font
from emu.web.commands import Commands
from emu.web.download import in_process
from emu.web.studio import Studio
from emu.web.tab import Tab

STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Not left to `mimetypes`, which on Windows may call a script plain text."""
_LONGEST_COMMAND = 1 << 22  # it may hold all of a song's edits
_LONGEST_SETUP = 50_000
_PIECE = 1 << 18
_TURN_SECONDS = 0.002


class Routes:
    def __init__(self, studio: Studio) -> None:
        self._studio, self._jukebox, self._deck, self._store = studio, studio.jukebox, studio.deck, studio.store
        self._rendering = asyncio.Lock()
        files = (path for path in STATIC.rglob("*") if path.suffix in _TYPES)
        self._files = {f"/{path.relative_to(STATIC).as_posix()}": path for path in files} | {"/": STATIC / "index.html"}

    @web.middleware
    async def explain_mistakes(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """The page shows the text."""
        try:
            return await handler(request)
        except (EmuError, ValueError) as error:
            raise web.HTTPBadRequest(text=self._store.shorten(str(error))) from None

    def table(self) -> list[web.RouteDef]:
        return [
            *(web.get(address, self._file) for address in self._files),
            web.get("/socket", self._socket),
            web.get("/api/rows", self._rows),
            web.get("/api/sounds", self._sounds),
            web.post("/api/songs", self._add_songs),
            web.post("/api/font", self._add_font),
            web.get("/api/song", self._download, allow_head=False),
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
        return web.json_response(await asyncio.to_thread(describe_sounds, model, mode, request.query.get("text", "")))

    @contextlib.asynccontextmanager
    async def _upload(self, request: web.Request, is_font: bool = False) -> AsyncIterator[str]:
        """Keep the request's body among the dropped files, and give its path. It goes again if that raises."""
        name, store = shown_name(request.query.get("name", "")), self._store
        if is_font != name.lower().endswith(SUFFIXES):
            raise ValueError(f"{name}: a font's name, and no other, ends in {', '.join(SUFFIXES)}")
        check_size(0 if is_font else request.content_length or 0, name)
        store.check_room(name, request.content_length or 0)
        with store.receive(name) as take, writing(name):
            async for piece in request.content.iter_chunked(_PIECE):
                check_size(0 if is_font else take.file.tell() + len(piece), name)
                store.check_room(name, len(piece))
                take.file.write(piece)
            take.commit()
        try:
            yield take.path
        except BaseException:
            store.sweep([take.path], [])
            raise

    async def _add_songs(self, request: web.Request) -> web.Response:
        """A song, or a zip of them."""
        async with self._upload(request) as path:
            entries = self._studio.add([song for song, _ in (await asyncio.to_thread(find_songs, [path])).songs])
        return web.json_response({"id": entries[0].id})

    async def _add_font(self, request: web.Request) -> web.Response:
        async with self._upload(request, is_font=True) as path:
            await asyncio.to_thread(open_font, path)  # which refuses what is no font
        self._studio.use_font(path)
        return web.Response()

    async def _download(self, request: web.Request) -> web.StreamResponse:
        """The song that is heard, with its edits, as audio or as a MIDI file."""
        await self._deck.loaded()
        rack, song, kind = self._jukebox.rack, self._jukebox.entry.source, request.query.get("format", "wav")
        if not song:
            raise SongError("no song is loaded")
        with tempfile.TemporaryDirectory(prefix="mu50-") as folder:
            path = Path(folder, "song")
            async with self._rendering:
                if kind == "mid":
                    await in_process(write_edited_song, song, str(path), rack.plan.settled, rack.edits)
                else:
                    files = Output(Encoding(kind), edits=tuple(rack.edits), stored=b"".join(rack.stored.values()))
                    await in_process(render_job, Job(song, str(path)), rack.plan.settled, files)
            response = web.StreamResponse(headers={"Content-Disposition": "attachment"})
            response.content_length = path.stat().st_size
            await response.prepare(request)
            with path.open("rb") as file:
                while piece := file.read(_PIECE):
                    await response.write(piece)
                    await asyncio.sleep(0)
        return response

    async def _save_setup(self, _: web.Request) -> web.Response:
        await self._deck.loaded()
        return web.Response(body=self._deck.device.dump(), headers={"Content-Disposition": "attachment"})

    async def _load_setup(self, request: web.Request) -> web.Response:
        """On "auto" it is sent to a model that has what it asks for. From then on, the model follows the edits."""
        async with self._upload(request) as path:
            messages, repairs = await asyncio.to_thread(load_syx, path)
            if len(messages) > _LONGEST_SETUP:
                raise SongError(f"{path}: more than the limit of {_LONGEST_SETUP:,} messages in a set-up")
        self._store.sweep([path], [])
        needed, jukebox, deck = await asyncio.to_thread(model_for, tuple(messages)), self._jukebox, self._deck
        await deck.loaded()
        if is_too_small := jukebox.options.model == AUTO and needed.generation > deck.model.generation:
            jukebox.reload(attrs.evolve(jukebox.options, model=needed.name))
            await deck.loaded()
        deck.send(b"".join(messages), 0)  # in one piece, so that only what it changes in all is pinned
        if is_too_small:
            jukebox.reload(attrs.evolve(jukebox.options, model=AUTO))
        self._studio.wake()
        lacks = [f"some of it needs the {needed.name.upper()}"] * (needed.generation > deck.model.generation)
        return web.json_response({"sent": len(messages), "notes": repairs + lacks})
