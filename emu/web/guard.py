"""Keeps other sites and users from driving the server, and the page from running or fetching what is not its own."""

import re
import secrets

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)
"""At any port, so that an SSH tunnel works. Another name is another site's, even if it resolves to loopback."""
_POLICY = (
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'{socket}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


@web.middleware
async def refuse_other_sites(request: web.Request, handler: Handler) -> web.StreamResponse:
    """A browser names the site behind a request in Origin or Sec-Fetch-Site. Any site may link to the page itself."""
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host):
        raise web.HTTPForbidden(text="This server answers only as 127.0.0.1 or localhost.")
    own = f"http://{host}".lower()
    is_foreign = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if request.headers.get("Origin", own).lower() != own or (is_foreign and request.path != "/"):
        raise web.HTTPForbidden(text="This server answers only its own page.")
    return await handler(request)


def require_key(key: str, tickets: set[str]) -> Middleware:
    """Let in only those who have the key. A ticket gets it once, since any user can read a browser's command line."""

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        if (ticket := request.query.get("ticket", "")) in tickets:
            tickets.remove(ticket)
            raise web.HTTPFound(f"/?key={key}")
        has_key = secrets.compare_digest(ascii(request.query.get("key")), ascii(key))
        if not has_key and not request.path.endswith((".js", ".css", ".svg")):
            raise web.HTTPForbidden(text="Open the whole address that `mu50 web` printed, with its key.")
        return await handler(request)

    return check


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    host = request.headers.get("Host", "")
    socket = f" ws://{host}" if _LOOPBACK.fullmatch(host) else ""  # older Safaris leave it out of 'self'
    response.headers["Content-Security-Policy"] = _POLICY.format(socket=socket)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-cache"
