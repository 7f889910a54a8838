"""What the server answers and refuses, asked without a browser."""

import asyncio
import http.client
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

import aiohttp
import pytest
from aiohttp import test_utils, web

from emu.web import guard
from emu.web.routes import STATIC
from emu.web.studio import DEMO
from tests.support.songs import NOTE, smf

ROOT = Path(__file__).parents[2]
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


@pytest.fixture
def ask(url):
    def ask(path, headers=None, body=None, key=None):
        path += "?&"["?" in path] + (urlsplit(url).query if key is None else key)
        connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    return ask


def test_it_listens_on_loopback_and_sends_a_policy(url, ask):
    assert urlsplit(url).hostname == "127.0.0.1"
    for path, status, kind in (("/", 200, "text/html"), ("/js/main.js", 200, "text/javascript"), ("/no", 404, "text/")):
        response = ask(path)
        assert response.status == status and response.headers["Content-Type"].startswith(kind)
        policy = response.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_another_site_is_refused(ask, headers):
    assert ask("/socket", UPGRADE | headers).status == 403
    assert ask("/api/setup", headers).status == 403
    assert ask("/api/songs", headers, smf(NOTE)).status == 403


def test_its_own_page_is_let_in_by_either_name_and_from_a_link(url, ask):
    assert ask("/socket", UPGRADE | {"Origin": url.partition("/?")[0]}).status == 101
    assert ask("/socket", UPGRADE | {"Host": "localhost:9", "Origin": "http://localhost:9"}).status == 101
    assert ask("/", {"Sec-Fetch-Site": "cross-site"}).status == 200


@pytest.mark.parametrize("path", ["/../routes.py", "/js/../../routes.py", "/%2e%2e/data/demo.mid", "/js/"])
def test_it_serves_only_the_pages_own_files(ask, path):
    assert ask(path).status == 404


@pytest.mark.parametrize(
    ("path", "headers", "body", "words"),
    [
        ("/api/songs?name=a/b/notes.zip", {}, b"words", "notes.zip: not a zip"),
        ("/api/font?name=a.sf2", {}, b"words", "a.sf2: not a"),
        ("/api/font?name=a.sf2", {"Content-Length": str(2 << 30)}, b"", "a.sf2: dropped files may take 1,024 MB"),
        ("/api/songs?name=b.mid", {}, iter([bytes(1 << 20)] * 64 + [b"!"]), "b.mid: larger than the limit of 64 MB"),
        ("/api/songs?name=a.mid", {"Content-Length": str(65 << 20)}, b"", "a.mid: larger than the limit of 64 MB"),
        ("/api/setup?name=a.syx", {}, b"F0 4G", "a.syx: line 1: '4G' is not a hex byte"),
        ("/api/song?format=wav", {}, None, "no song is loaded"),
        ("/api/rows?model=mu50&table=reverb&types=0,0", {}, None, "the MU50 has no table"),
        ("/api/sounds?model=mu51&mode=xg", {}, None, "unknown model"),
    ],
)
def test_a_mistake_is_answered_in_words(ask, path, headers, body, words):
    response = ask(path, headers, body)
    assert response.status == 400 and response.body.decode().startswith(words)


@pytest.mark.parametrize("key", ["", "key=", "key=%C3%A9", "key=" + "0" * 32, "ticket="])
def test_without_the_key_there_are_only_scripts_and_styles(ask, key):
    for path in ("/", "/socket", "/api/setup", "/api/song"):
        assert ask(path, UPGRADE, key=key).status == 403
    assert ask("/api/songs?name=a.js", body=smf(NOTE), key=key).status == 403


def test_a_ticket_gets_the_key_once():
    check, request = guard.require_key("secret", {"once"}), test_utils.make_mocked_request("GET", "/?ticket=once")
    with pytest.raises(web.HTTPFound) as first:
        asyncio.run(check(request, None))
    with pytest.raises(web.HTTPForbidden):
        asyncio.run(check(request, None))
    assert first.value.location == "/?key=secret"


def test_a_bad_command_gets_a_notice_and_the_socket_lives_on(url):
    commands = ["{", "3", "[" * 9999, '{"do": "obey"}', '{"do": "seek"}', '{"do": "seek", "seconds": NaN}']
    commands += [
        '{"do": "midi", "data": 9}',
        '{"do": "midi", "data": [144, 60, 1], "port": 9}',
        '{"do": "typed", "text": "9"}',
    ]
    commands += ['{"do": "choose", "font": "font.sf2"}', '{"do": "choose", "font": -1}', '{"do": "mute", "part": 99}']
    commands += ['{"do": "edit", "id": 1, "edits": [{"values": {"a": 1}, "muted": [], "mode": null}], "dumps": []}']

    async def notices():
        async with aiohttp.ClientSession() as session, session.ws_connect(url.replace("/?", "/socket?")) as socket:
            for command in commands:
                await socket.send_str(command)
                while not (news := await socket.receive_json(timeout=120)).get("notices"):
                    pass
                yield news["notices"][0]

    async def gather():
        return [notice async for notice in notices()]

    assert "font must be an int, not str" in asyncio.run(gather())


def test_the_wheel_has_the_page_and_the_demo():
    package_data = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]
    packed = {path for pattern in package_data["*"] for path in STATIC.parent.glob(pattern)}
    assert packed >= {DEMO, *STATIC.rglob("*.*")}
    assert DEMO.read_bytes() == (ROOT / "examples/demo.mid").read_bytes(), "run examples/make_demo.py"
