"""`serve` and `play` as processes, on real sockets and, where JACK is installed, a real sound card and MIDI ports."""

import contextlib
import importlib.util
import json
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import mido.sockets
import numpy as np
import pytest
import soundfile

import emu
from emu import sysex
from tests.support.live import REQUEST, ask, connect, jack_keyboard, keep_from_the_users_jack, until
from tests.support.measure import cents
from tests.support.platforms import posix_only
from tests.support.songs import NOTE, meta, smf

pytestmark = posix_only

EXAMPLES = Path(__file__).parents[2] / "examples"
MU50 = [sys.executable, "-m", "emu"]


@pytest.fixture(autouse=True)
def on_its_own(monkeypatch, tmp_path):
    keep_from_the_users_jack(monkeypatch)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def jack(request, monkeypatch):
    if not (shutil.which("jackd") and importlib.util.find_spec("rtmidi")):
        (pytest.fail if os.environ.get("MU50_REQUIRE_JACK") else pytest.skip)("needs jackd2 and python-rtmidi")
    monkeypatch.setenv("MIDO_BACKEND", "mido.backends.rtmidi/UNIX_JACK")
    # In synchronous mode, a busy machine makes a cycle late and does not lose its MIDI.
    rate, period = getattr(request, "param", (44100, 256))
    command = f"jackd --no-realtime --sync -d dummy -r {rate} -p {period}".split()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        subprocess.run(["jack_wait", "-w", "-t", "20"], check=True, capture_output=True)
        yield server
        server.terminate()


@contextlib.contextmanager
def running(line, until_it_says, status=0):
    """Gives the process, whose `said` is the line that it was waited for. Ctrl-C ends it, if nothing else has."""
    with subprocess.Popen(
        [*MU50, *shlex.split(line)], stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            child.said = next(line for line in child.stderr if until_it_says in line)
            yield child
        finally:
            is_in_background = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
            child.send_signal(signal.SIGTERM if is_in_background else signal.SIGINT)
            try:
                child.printed, child.last_said = child.communicate(timeout=60)
            finally:
                child.kill()
        assert child.returncode == status, child.last_said


def serving(options, status=0):
    return running(f"serve --tcp 0 {options}", "serving on", status)


def tcp_port(text):
    return int(re.search(r"TCP 127.0.0.1:(\d+)", text)[1])


def record_a_note(port, unfinished):
    """Returns once half a second of it is on the disk."""
    with connect(port) as client:
        ask(client, b"\xb0\x5b\0\x90\x45\x64" + REQUEST)
        until(lambda: os.path.getsize(unfinished) > 100 and np.count_nonzero(soundfile.read(unfinished)[0]) > 44100)


def holds_the_note(path):
    audio = soundfile.read(path)[0]
    return abs(cents(audio[np.flatnonzero(audio[:, 0])[0] :][2000:20000])) < 1


def converse(send, receive):
    for data in (b"\xb0\x5b\0", b"\xb0\x07\x70", b"\x90\x45\x64", REQUEST):
        send(mido.Message.from_bytes(data))
    deadline = time.monotonic() + 20
    while not (reply := receive()) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert sysex.parse(reply).data[0x0B] == 0x70
    time.sleep(0.5)


def test_a_mido_socket_and_a_client_that_drops_out(font):
    with serving(f"--no-audio --record playthrough.flac --soundfont {font} --log") as server:
        with connect(tcp_port(server.said)) as connection:
            client = mido.sockets.SocketPort("127.0.0.1", tcp_port(server.said), connection)
            converse(client.send, client.poll)
            connection.shutdown(socket.SHUT_RDWR)
        time.sleep(1)
    audio = soundfile.read("playthrough.flac")[0]
    assert cents(audio[abs(audio).argmax() // 2 :][:8000]) == pytest.approx(0, abs=1) and not audio[-4410:].any()
    assert re.search(r"TCP 1 +90 45 64 +A01 Note On A3, velocity 100\n", server.printed)


def test_a_take_outlasts_a_kill(font):
    with serving(f"--no-audio --record take.wav --record take.mid --soundfont {font}", -signal.SIGKILL) as server:
        record_a_note(tcp_port(server.said), "take.unfinished.wav")
        until(lambda: b"\x90\x45\x64" in Path("take.unfinished.mid").read_bytes())
        server.kill()
        server.wait()
    assert holds_the_note("take.unfinished.wav")
    assert [each.note for each in mido.MidiFile("take.unfinished.mid") if each.type == "note_on"] == [0x45]


@pytest.mark.parametrize(("columns", "signals"), [(80, 3), (80, 0), (79, 3)], ids=["panel", "no signal", "plain"])
def test_a_take_outlasts_its_terminal(font, monkeypatch, columns, signals):
    pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
    for name in ("COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, columns))
    command = [*MU50, "serve", "--tcp", "0", "--no-audio", "--record", "take.wav", "--soundfont", font]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ.copy()) as server:
        try:
            os.close(theirs)
            shown = ""
            while not re.search(r"127.0.0.1:\d+\D", shown):
                shown += os.read(ours, 65536).decode(errors="replace")
            assert ("TONE GENERATOR" in shown, "the panel needs 80 by 24" in shown) == (columns == 80, columns < 80)
            record_a_note(tcp_port(shown), "take.unfinished.wav")
            os.close(ours)
            for _ in range(signals):  # from the kernel and from the shell
                server.send_signal(signal.SIGHUP)
                time.sleep(0.02)
            server.wait(60)
        finally:
            server.kill()
    assert os.listdir() == ["take.wav"] and holds_the_note("take.wav")


@pytest.mark.parametrize("jack", [(48000, 256)], indirect=True)
def test_play_and_serve_end_with_the_jack_server(jack, font):
    Path("a.mid").write_bytes(smf(NOTE * 400))
    with (
        serving(f"--record take.wav --soundfont {font}", 1) as server,
        running(f"play a.mid --battery battery.syx --soundfont {font}", "playing", 1) as player,
    ):
        record_a_note(tcp_port(server.said), "take.unfinished.wav")
        jack.terminate()
        server.wait(60), player.wait(60)
    assert "server has ended" in server.last_said.splitlines()[-1] and holds_the_note("take.wav")
    assert "server has ended" in player.last_said.splitlines()[-1] and os.path.getsize("battery.syx")


@pytest.mark.parametrize("line", ["serve --port-name a:b", "serve --log --record -"])
def test_options_that_cannot_work(mu50, line):
    assert mu50(line).status == 2


def test_a_port_that_is_taken(mu50):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = mu50(f"serve --no-audio --tcp {taken.getsockname()[1]}")
    assert outcome.status == 1 and "in use" in outcome.err


@pytest.mark.parametrize(
    ("module", "line", "advice"),
    [("sounddevice", "play song.mid", "libportaudio2"), ("rtmidi", "serve --no-audio", "python-rtmidi")],
)
def test_a_missing_library_is_named(mu50, monkeypatch, module, line, advice):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, "mido.backends.rtmidi", raising=False)
    outcome = mu50(line)
    assert outcome.status == 1 and advice in outcome.err


@pytest.mark.parametrize("jack", [(48000, 1024)], indirect=True)
def test_virtual_ports_and_a_sound_card_with_a_long_period(jack, font):
    listed = subprocess.run([*MU50, "list", "ports", "--json"], capture_output=True, text=True)
    card = next(row["name"] for row in json.loads(listed.stdout) if "JACK" in row["name"])
    with serving(f"--record take.wav --soundfont {font} --device '{card}' --model mu80 --port-name XG") as server:
        assert server.said.endswith("MIDI XG:IN, XG:IN B, replies on XG:OUT\n")
        with jack_keyboard("XG:IN", "XG:OUT") as (send, poll):
            converse(send, poll)
            until(lambda: np.count_nonzero(soundfile.read("take.unfinished.wav")[0]) > 44100)
        latencies = (int(found[1]) for line in server.stderr if (found := re.search(r"latency is now (\d+)", line)))
        assert next(latency for latency in latencies if latency >= 3 * 1024 / 48)
    assert holds_the_note("take.wav")


def test_a_port_whose_active_sensing_stops_is_silenced(jack, font):
    with serving(f"--no-audio --record playthrough.wav --soundfont {font}"), jack_keyboard("mu50:IN") as (send, _):
        for message in mido.parse_all(bytes.fromhex("B0 5B 00 90 45 64 FE")):
            send(message)
        time.sleep(1.5)
    audio = soundfile.read("playthrough.wav")[0]
    assert abs(audio).max() > 0.01 and not audio[-11025:].any()


@pytest.mark.parametrize("jack", [(44100, 2048), (48000, 256)], indirect=True)
def test_play(jack):
    emu.Emulator().render(1)
    Path("a.mid").write_bytes(smf(meta(3, b"Tune") + "00 B0 5B 00" + NOTE * 3))
    start = time.monotonic()
    child = subprocess.run([*MU50, "play", "a.mid", "no.mid"], capture_output=True, text=True)
    assert time.monotonic() - start > 1.5 and child.returncode == 1
    assert [line for line in child.stderr.splitlines() if "latency" not in line] == [
        "mu50: playing a.mid: Tune",
        "mu50: no.mid: cannot read it: No such file or directory",
    ]


def test_the_audio_callback_example(jack):
    child = subprocess.run([sys.executable, EXAMPLES / "audio_callback.py"], capture_output=True, text=True)
    assert child.stdout == "4 elements are sounding\n", child.stderr
