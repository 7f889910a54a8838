"""The live module in this process, on real sockets."""

import contextlib
import re
import time
from pathlib import Path

import mido
import pytest
import soundfile

import emu
from emu import sysex
from emu.io.live.message_log import MessageLog
from emu.io.live.server import Server, ServerOptions
from emu.play.options import Options
from tests.support.live import REQUEST, ask, connect, keep_from_the_users_jack, until
from tests.support.songs import XG_ON, gs


@pytest.fixture(autouse=True)
def on_its_own(monkeypatch, tmp_path):
    keep_from_the_users_jack(monkeypatch)
    monkeypatch.chdir(tmp_path)


@contextlib.contextmanager
def serving(device=None, **options):
    server = Server(device or emu.Emulator(), ServerOptions(tcp=("127.0.0.1", 0), **options))
    with contextlib.closing(server):
        server.start()
        server.port = int(re.search(r":(\d+)", server.title)[1])
        yield server
    server.raise_error()


def logged(log):
    return [line[50:] for line in log.take_lines()]


def test_clients_do_not_harm_one_another():
    with (
        serving() as server,
        connect(server.port) as good,
        connect(server.port) as flood,
        connect(server.port) as stalled,
    ):
        stalled.sendall(b"\xf0\x43\x10\x4c\x08")
        flood.setblocking(False)
        with contextlib.suppress(BlockingIOError):
            for _ in range(200):
                flood.send(sysex.parameter_request((8, 5, 0x0B)) * 1000)  # and never reads the replies
        assert ask(good, b"\xb0\x07\x05" + REQUEST)[0x0B] == 5
        assert ask(stalled, b"\x00\x0b\x06\xf7" + REQUEST)[0x0B] == 6


@pytest.mark.parametrize(
    "pieces",
    [
        [b"POST / HTTP/1.1\r\nContent-Length: 3\r\n\r\n"],
        [b"PO", b"ST", b" /a HTTP/1.1\r\n\r\n"],
        [b"GET /a HTTP/1.1\r\nUpgrade: websocket\r\n\r\n"],
        [b"A" * 5000 + b" / HTTP/1.1\r\n\r\n"],
        [b"\x16\x03\x01\x02\x00\x01"],
        [b"\x00\x03\x00\x08\x21\x12\xa4\x42"],
    ],
    ids=["HTTP", "in pieces", "WebSocket", "a long method", "TLS", "STUN"],
)
def test_a_web_page_is_cut_off_unheard(pieces):
    with serving() as server, connect(server.port) as page, connect(server.port) as late:
        with contextlib.suppress(ConnectionError):
            for piece in [*pieces[:-1], pieces[-1] + b"\xb0\x07\x05" + REQUEST]:
                page.sendall(piece)
                time.sleep(0.01)
            assert page.recv(1) == b""
        assert ask(late, b"\x3c\x40\x3c\x00" + REQUEST)[0x0B] == 100  # one that joins a stream partway is MIDI


def test_dumps_over_tcp_do_not_wait():
    """At the Bulk Out Interval, these would take five minutes."""
    with serving() as server, connect(server.port) as client:
        client.sendall(REQUEST * 2000)
        with client.makefile("rb") as replies:
            start = time.monotonic()
            assert all(replies.read(52).endswith(b"\xf7") and time.monotonic() < start + 60 for _ in range(2000))


def test_hardware_timing_keeps_the_interval_and_each_clients_replies(font):
    log, device = MessageLog(), emu.Emulator("mu50", font, timing="hardware")
    with serving(device, log=log) as server, connect(server.port) as first, connect(server.port) as second:
        start = time.monotonic()
        first.sendall(bytes.fromhex(XG_ON) + REQUEST * 3)
        assert ask(second, sysex.parameter_request((8, 0, 0x0B))) == bytes([100])
        assert [len(ask(first, b"")) for _ in range(3)] == [41] * 3
        assert time.monotonic() - start >= 2 * 0.150
        frame = device._core.timeline.frame
        assert len(ask(second, b"\xb0\x07\x05" * 500 + REQUEST)) == 41
        assert device._core.timeline.frame - frame >= 1500 / 3125 * 44100
    assert any(re.match(r"! sent \d+ ms after a reset", line) for line in logged(log))


def test_the_log_says_what_each_message_did():
    log = MessageLog()
    sent = f"C0 04 B0 07 50 03 01 F8 E0 00 00 {gs('40 11 19 20')} F0 43 10 4C 08 00 04 7F F7 90 3C 40 FA 91 3C B1 0A 00"
    with serving(log=log) as server, connect(server.port) as client:
        for message in sent.replace(" FA", "|FA").split("|"):
            ask(client, bytes.fromhex(message) + sysex.parameter_request((8, 0, 0x0B)))
    lines = logged(log)
    assert lines[:5] == [
        "A01 Program Change 5: E.Piano1",
        "A01 Volume (CC7) = 80",
        "A01 CC3 = 1",
        "! controller 3 has no function",
        "A01 Pitch Bend -8192",
    ]
    assert lines[lines.index("A01 Note On C3, velocity 64") + 1] == "! no part receives this channel"
    assert {"! system message FA has no function", "! message cut off by a status byte"} < set(lines)
    assert lines[lines.index("Parameter request for Part 1 Volume") + 1] == "> a reply of 9 bytes"


def test_a_sequencers_transport_reaches_a_model_that_follows_it():
    log = MessageLog()
    with serving(emu.Emulator("mu2000"), log=log) as server, connect(server.port) as client:
        ask(client, b"\xfa" + b"\xf8" * 5 + REQUEST)
        assert (server.device._core.unit.clock.running, server.device._core.unit.clock.count) == (True, 5)
    assert [line.split()[0] for line in logged(log)[:2]] == ["Start", "Dump"]


def test_a_log_that_is_not_read_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr("emu.io.live.message_log._MAX_ENTRIES", 10)
    log = MessageLog()
    with serving(log=log) as server, connect(server.port) as client:
        ask(client, b"\xb0\x07\x05" * 14 + REQUEST)
    assert log.take_lines()[10].startswith("5 messages were left out")


def test_a_midi_take_has_the_set_up_and_leaves_no_note_hanging():
    playing = Options(mode="gm", setup=[sysex.parameter_change((8, 0, 0x0B), 33)])
    with serving(playing=playing, records=["take.mid"]) as server, connect(server.port) as client:
        assert ask(client, b"\x90\x45\x64" + REQUEST)[0x0B] == 33
        server.close()
    kept = [bytes(each.bytes()) for each in mido.MidiFile("take.mid") if not each.is_meta]
    assert kept == [b"\xf0\x7e\x7f\x09\x01\xf7", *playing.setup, b"\x90\x45\x64", REQUEST, b"\x80\x45\0"]


def test_a_battery_that_cannot_be_saved_does_not_end_the_session(monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr("emu.io.live.server._SAVE_SECONDS", 0.02)
    with serving(battery="b") as server, connect(server.port) as client:
        with monkeypatch.context() as scanner:
            scanner.setattr("emu.storage.files._rename", refuse)
            server.device.memory["internal2.name"] = "Mine"
            until(lambda: "Access is denied; trying again" in server.warning)
        assert ask(client) and until(lambda: Path("b").exists() and b"Mine" in Path("b").read_bytes())


def test_a_note_waits_for_its_sound_and_holds_up_no_other_client(font, monkeypatch):
    monkeypatch.setattr("emu.waves.rom.WaveRom.is_loaded", lambda *_: bool(loaded))
    monkeypatch.setattr("emu.device.sound_loader.SoundLoader._load", lambda *_: time.sleep(0.01))
    device, loaded = emu.Emulator("mu50", font), []
    device.send(b"\x90\x45\x64\xb0\x78\0")
    device.render(64)
    with serving(device, records=["take.wav"]) as server, connect(server.port) as first, connect(server.port) as other:
        first.sendall(b"\x90\x45\x64\xb0\x07\x05")
        until(lambda: server.recordings[0].seconds)
        assert ask(other)[0x0B] == 100 and not device.active_elements
        loaded.append(True)
        until(lambda: device.active_elements and ask(other)[0x0B] == 5)


def test_a_take_and_the_battery_outlast_a_bug(font):
    device = emu.Emulator("mu50", font)
    with pytest.raises(RuntimeError, match="worker"), serving(device, records=["take.flac"], battery="b") as server:
        until(lambda: server.recordings[0].seconds)
        device.render = None
        until(lambda: server.is_over)
    assert soundfile.info("take.flac").frames >= server.recordings[0].seconds * 44100 - 1 and Path("b").read_bytes()


def test_the_battery_holds_whatever_the_device_number():
    for number, first in ((3, sysex.parameter_change((0, 0, 8), 6, 3, 0x49)), (5, b"")):
        with serving(emu.Emulator(device_number=number), battery="b") as server, connect(server.port) as client:
            assert ask(client, first + sysex.parameter_request((0, 0, 8), number, 0x49)) == b"\6"
