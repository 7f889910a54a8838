"""`mu50 web` as a command. The page and the server have their tests in tests/web."""

import signal
import socket
import subprocess
import sys
import urllib.request

import pytest

from tests.support import browser


def test_a_mistake_gets_one_line(mu50, monkeypatch, tmp_path):
    for name, value in browser.data_in(tmp_path).items():
        monkeypatch.setenv(name, value)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = mu50(f"web --no-browser --port {taken.getsockname()[1]}")
    assert busy.status == 1 and busy.err.startswith("mu50: cannot listen on 127.0.0.1:") and not busy.out
    missing = mu50("web --no-browser gone.mid")
    assert missing.status == 1 and missing.err.startswith("mu50: gone.mid: cannot read it")
    no_font = mu50("web --no-browser --soundfont song.mid")
    assert no_font.status == 1 and "song.mid" in no_font.err and not no_font.out


@pytest.mark.skipif(sys.platform == "win32", reason="it cannot be sent Ctrl-C")
def test_it_prints_its_address_first_and_ends_quietly(dry):
    dry().render(1)
    with browser.server(stderr=subprocess.PIPE) as server:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server.url) as page:
            assert b"<title>mu50</title>" in page.read()
        server.send_signal(signal.SIGTERM)
        assert server.communicate() == ("", "mu50: the page is at that address until Ctrl-C\n")
    assert server.returncode == 0


def test_only_running_it_imports_the_server():
    code = "import sys; from emu.cli.main import run; run(['web', '--help']); sys.exit('aiohttp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], stdout=subprocess.DEVNULL).returncode == 0
