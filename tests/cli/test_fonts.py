"""`mu50 fonts`. Every download is from a server on loopback."""

import hashlib
import http.server
import os
import socket
import threading
from pathlib import Path

import pytest

from emu.cli.settings import read_settings
from emu.io.fonts import places
from emu.io.fonts.download import OFFERS
from tests.support import dls
from tests.support.fonts import WAVES, build, chunk, looped


def font_of(*slots):
    return build({slot: [looped()] for slot in slots}, waves={"sine": WAVES["sine"]})


def with_comment(font, comment):
    return chunk("RIFF", b"sfbk" + chunk("LIST", b"INFO" + chunk("ICMT", comment)) + font[12:])


FREE_FONT = with_comment(font_of((0, 0)), b"Use it freely.\x1b[2J\r\nBut play in tune.\0")


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(max(len(FREE_FONT), len(self.server.body))))
        self.end_headers()
        self.wfile.write(self.server.body)

    def do_CONNECT(self):
        self.server.asked.append(self.path)
        self.send_error(403)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Our own folder, on a machine with no other fonts and no proxies, and with nothing on offer."""
    monkeypatch.setenv("MU50_CONFIG", str(tmp_path / "config/settings.toml"))
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "data")
    monkeypatch.setattr(places, "_usual_places", list)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "nothing.invalid")  # or the system's proxies would count
    offer = OFFERS["generaluser"]._replace(url="", size=len(FREE_FONT), sha256=hashlib.sha256(FREE_FONT).hexdigest())
    monkeypatch.setitem(OFFERS, "generaluser", offer)
    return tmp_path / "data/fonts"


def offer_at(url):
    OFFERS["generaluser"] = OFFERS["generaluser"]._replace(url=url)


@pytest.fixture
def server(home):
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.status, server.body, server.asked = 200, FREE_FONT, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        offer_at(f"{server.url}/font")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def dead_address():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{bound.getsockname()[1]}"


def test_install_shows_the_licence_and_makes_it_the_default(mu50, server, home):
    status, out, _ = mu50("fonts install GeneralUser")
    assert status == 0 and "Use it freely." in out and "\nBut play in tune.\n" in out and "\x1b" not in out
    assert [path.read_bytes() for path in home.iterdir()] == [FREE_FONT]
    assert "GeneralUser.sf2 0:0" in mu50("list voices").out
    assert "already" in mu50("fonts install generaluser").err and server.asked == ["/font"]


def test_install_mends_a_damaged_copy_and_leaves_a_choice_alone(mu50, server, home):
    home.mkdir(parents=True)
    (home / "GeneralUser.sf2").write_bytes(FREE_FONT[:-1])
    mu50("fonts use timgm6mb")
    assert "fonts use generaluser" in mu50("fonts install generaluser").err
    assert (home / "GeneralUser.sf2").read_bytes() == FREE_FONT and "TimGM6mb" in read_settings().fonts[0]


@pytest.mark.parametrize(
    ("status", "body", "words"),
    [
        (404, b"", "answered 404"),
        (200, FREE_FONT[:5000], "only 5,000 of its"),
        (200, FREE_FONT[::-1], "SHA-256"),
        (200, FREE_FONT + b"more", "SHA-256"),
    ],
    ids=range(4),
)
def test_a_failed_download_leaves_nothing(mu50, server, home, status, body, words):
    server.status, server.body = status, body
    outcome = mu50("fonts install generaluser")
    assert (outcome.status, outcome.err.count("\n")) == (1, 1) and words in outcome.err
    assert not list(home.iterdir()) and not read_settings().fonts


def test_an_interrupted_download_leaves_nothing(mu50, server, home, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("emu.cli.console.show_progress", interrupt)
    assert mu50("fonts install generaluser").status == 130 and not list(home.iterdir())


def test_offline_it_says_where_the_file_is(mu50, dead_address):
    offer_at(f"http://{dead_address}/font")
    status, _, err = mu50("fonts install generaluser")
    assert status == 1 and f"Get http://{dead_address}/font" in err and "mu50 fonts use" in err


@pytest.mark.parametrize(("scheme", "asked", "status"), [("http", "http://{}/font", 0), ("https", "{}", 1)])
def test_a_proxy_is_honoured(mu50, server, dead_address, monkeypatch, scheme, asked, status):
    offer_at(f"{scheme}://{dead_address}/font")
    monkeypatch.setenv(f"{scheme}_proxy", server.url)
    assert mu50("fonts install generaluser").status == status and server.asked == [asked.format(dead_address)]


def test_list_use_and_reset(mu50, home):
    def listed():
        return [line.rpartition("  ")[0].split() for line in mu50("fonts").out.splitlines()[1:]]

    home.mkdir(parents=True)
    (home / "Broken.sf2").write_bytes(b"junk")
    (home / "Xg.sf2").write_bytes(font_of((0, 0), (0, 1), (40, 0), (41, 0), (127, 0), (128, 16)))
    Path("mine.dls").write_bytes(dls.bank(dls.instrument(dls.region())))
    xg, default = ["Xg", "SF2", "0.1", "MB", "2/128", "4/480", "2/11"], ["TimGM6mb", "SF2", "6.0", "MB", "128/128"]
    assert listed() == [xg, ["1", *default, "128/480", "8/11"]]
    assert "Broken.sf2: not a SoundFont" in mu50("fonts list").err

    assert "lacks 126 of the 128" in mu50("fonts use xg mine.dls").err
    assert [row[:3] for row in listed()] == [["1", "Xg", "SF2"], default[:3], ["2", "mine", "DLS"]]
    assert "mine.dls 0:0" in mu50("list voices").out
    assert mu50("fonts reset").status == 0 and "mine.dls" not in mu50("list voices").out


@pytest.mark.parametrize(
    ("name", "words"), [("song.mid", "not a SoundFont"), ("nothing", "fonts list"), ("generaluser", "fonts install")]
)
def test_use_refuses_what_is_no_font_and_keeps_the_choice(mu50, name, words):
    mu50("fonts use TimGM6mb.sf2")
    before, (status, _, err) = read_settings(), mu50(f"fonts use {name}")
    assert (status, err.count("\n")) == (1, 1) and words in err and read_settings() == before


def test_use_says_when_the_environment_wins(mu50, monkeypatch):
    monkeypatch.setenv("MU50_SOUNDFONT", "other.sf2")
    assert "MU50_SOUNDFONT is set" in mu50("fonts use timgm6mb").err
