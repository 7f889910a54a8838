"""Serves the browser panel on loopback until it is interrupted."""

import asyncio
import contextlib
import os
import secrets
import signal
import socket
import sys
from collections.abc import Callable

from aiohttp import web

from emu.errors import LiveError
from emu.web import guard
from emu.web.routes import Routes
from emu.web.store import work_of
from emu.web.studio import Studio

HOST = "127.0.0.1"
_SWITCH_SECONDS = 0.0002
"""How long a thread that reads a song may keep the interpreter from the audio."""


def listen(port: int, or_any: bool = False) -> socket.socket:
    """Port 0 is any that is free."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        if or_any:
            return listen(0)
        raise LiveError(f"cannot listen on {HOST}:{port}: {os.strerror(error.errno or 0)}; try --port 0") from None


def serve(studio: Studio, listener: socket.socket, announce: Callable[[str, str], None]) -> None:
    """`announce` is given the page's URL, and another that works only once."""
    address, ticket = f"http://{HOST}:{listener.getsockname()[1]}/", secrets.token_hex()
    routes = Routes(studio)
    checks = [guard.refuse_other_sites, guard.require_key(studio.store.key, {ticket}), routes.explain_mistakes]

    async def run() -> None:
        _cancel_on_interrupt()
        application = web.Application(middlewares=checks)
        application.on_response_prepare.append(guard.add_headers)
        application.add_routes(routes.table())
        runner = web.AppRunner(application, access_log=None, handler_cancellation=True, shutdown_timeout=0.05)
        await runner.setup()
        try:
            await web.SockSite(runner, listener).start()
            announce(f"{address}?key={studio.store.key}", f"{address}?ticket={ticket}")
            await asyncio.gather(studio.run(), studio.keep_saving())
        finally:
            await runner.cleanup()

    sys.setswitchinterval(_SWITCH_SECONDS)
    with contextlib.suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(run())
    studio.store.save(work_of(studio.jukebox))


def _cancel_on_interrupt() -> None:
    """A signal that would raise KeyboardInterrupt in any task that happened to be running ends this one instead."""
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    for number in signal.valid_signals():
        if task and signal.getsignal(number) is signal.default_int_handler:
            signal.signal(number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(task.cancel))
