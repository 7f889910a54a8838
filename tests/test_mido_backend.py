"""mido's port contract."""

import os
import queue
import subprocess
import sys
import threading
import types
from pathlib import Path

import mido
import pytest

import emu
from emu import sysex
from emu.testing import Faults

BACKEND = mido.Backend("emu.mido_backend")
REQUEST = mido.Message.from_bytes(sysex.parameter_request("part1.volume"))
REPLY = mido.Message.from_bytes(sysex.parameter_change("part1.volume", 100))
PATIENCE = 30


@pytest.fixture
def port():
    with BACKEND.open_ioport("MU50") as port:
        port.device = emu.Emulator()
        yield port
        port.faults = None


def test_a_program_needs_only_the_variable():
    program = """
import sys, mido
with mido.open_output("UM-ONE MIDI 1") as out, mido.open_input("UM-ONE MIDI 1", callback=print) as replies:
    replies.callback = None
    out.send(mido.Message("sysex", data=[0x43, 0x30, 0x4C, 1, 0, 0]))
    print(mido.get_input_names(), bytes(replies.receive().data[6:11]), "numpy" in sys.modules)
left_open = mido.open_input(callback=print)
"""
    environment = os.environ | {"MIDO_BACKEND": "emu.mido_backend/MU80"}
    child = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert (child.stdout.strip(), child.stderr) == ("['MU80'] b'MU80 ' False", "")


def test_each_model_has_a_port(model):
    assert model.upper() in BACKEND.get_ioport_names()
    with BACKEND.open_ioport(model.upper()) as port:
        assert port.device.memory["information.model_name"].strip() == port.name == model.upper()


@pytest.mark.parametrize("options", [{"name": "SC-55"}, {"name": "MU50 B"}, {"virtual": True}])
def test_what_cannot_be_opened(options):
    with pytest.raises(OSError, match=r"choose from MU50, MU80|virtual"):
        BACKEND.open_output(**options)


def test_a_unit_outlives_its_ports_and_has_a_second_input():
    with BACKEND.open_output("MU80 B") as out:
        out.device = emu.Emulator("mu80")
        out.send(mido.Message("control_change", control=7, value=3))
        out.send(REQUEST)
    with BACKEND.open_input("MU80") as replies:
        assert replies.device.memory["part17.volume"] == 3 and replies.poll() is None


def test_every_input_hears_every_reply(port):
    with BACKEND.open_input() as other:
        assert port.poll() is None
        port.send(REQUEST)
        port.send(REQUEST)
        assert [port.receive(), port.poll(), port.poll()] == [REPLY, REPLY, None]
        assert list(other.iter_pending()) == [REPLY, REPLY]


def test_a_blocked_reader_wakes_for_a_reply_and_ends_with_the_port(port):
    heard = queue.Queue()
    reader = threading.Thread(target=lambda: [*map(heard.put, port), heard.put("ended")], daemon=True)
    reader.start()
    port.send(REQUEST)
    assert heard.get(timeout=PATIENCE) == REPLY
    port.close()
    assert heard.get(timeout=PATIENCE) == "ended"


def test_a_closed_port_gives_what_it_held_and_takes_nothing(port):
    port.send(REQUEST)
    port.close()
    assert (port.closed, port.poll(), port.poll()) == (True, REPLY, None)
    for action in (port.receive, lambda: port.send(REQUEST)):
        with pytest.raises(ValueError, match="closed port"):
            action()


def test_a_callback_has_its_own_thread_and_may_send_or_fail(port, capsys):
    heard, turns = queue.Queue(), iter(range(3))

    def callback(message):
        if next(turns) < 2:
            port.send(REQUEST)
            raise RuntimeError("a mistake")
        heard.put((message, threading.current_thread()))

    port.send(REQUEST)
    port.callback = callback
    message, thread = heard.get(timeout=PATIENCE)
    assert message == REPLY and thread is not threading.current_thread()
    with pytest.raises(ValueError, match="callback"):
        port.receive()
    port.close()
    assert not thread.is_alive() and capsys.readouterr().err.count("RuntimeError: a mistake") == 2


def test_a_callback_hears_replies_that_come_with_time(port, dry):
    heard = queue.Queue()
    port.device, port.callback = dry(timing="hardware"), heard.put
    port.send(REQUEST)
    port.device.render(128)
    assert heard.get(timeout=PATIENCE) == REPLY


def test_autoreset(port):
    with BACKEND.open_ioport(autoreset=True) as other:
        other.send(mido.Message("control_change", control=65, value=127))
        assert port.device.memory["part1.portamento_switch"] == 1
    assert port.device.memory["part1.portamento_switch"] == 0


def test_hardware_timing_follows_the_clock(port, monkeypatch):
    now = [0.0]
    monkeypatch.setattr("emu.mido_backend.time", types.SimpleNamespace(perf_counter=lambda: now[0]))
    port.device = device = emu.Emulator(timing="hardware")
    for wait, reasons in ((0.2, []), (0.0301, ["sent 30 ms after a reset, which takes a real unit 50 ms"])):
        port.send(mido.Message.from_bytes(sysex.parameter_change("system.xg_system_on", 0)))
        now[0] += wait
        port.send(REQUEST)
        assert port.poll() is None
        now[0] += 0.004
        assert port.poll() == REPLY and [each.reason for each in device.diagnostics] == reasons
    port.faults = Faults(delay=1)
    port.send(REQUEST)
    for wait, reply in ((0.004, None), (0.99, None), (0.02, REPLY)):
        now[0] += wait
        assert port.poll() == reply


def test_faults_come_at_their_chances_and_repeat_with_their_seed(port):
    def replies(faults):
        port.faults = faults
        for _ in range(200):
            port.send(mido.Message.from_bytes(sysex.dump_request((8, 0, 0))))
        return [bytes(each.bytes()) for each in port.iter_pending()]

    assert 120 < len(replies(Faults(drop=0.25))) < 180 and len(set(replies(None))) == 1
    assert replies(Faults(cut=0.5, seed=1)) == replies(Faults(cut=0.5, seed=1)) != replies(Faults(cut=0.5))
    for faults, cause in ((Faults(corrupt=1), "checksum"), (Faults(cut=1), "count|short|not a")):
        for reply in replies(faults):
            with pytest.raises(ValueError, match=cause):
                sysex.parse(reply)


def test_the_pytest_plug_in(tmp_path):
    tests = """
import sys
LOADED = {"emu", "mido"} & sys.modules.keys()
def test_it_is_light():
    assert not LOADED
def test_two_dumps(mu50_port):
    import emu
    mu50_port.device.memory["part2.volume"] = 9
    assert mu50_port.device.dump() == emu.Emulator().dump()
def test_it_is_fresh(mu50_port):
    assert mu50_port.device.memory["part2.volume"] == 100
"""
    (tmp_path / "test_it.py").write_text(tests)
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": str(Path(emu.__file__).parents[1])}
    command = [sys.executable, "-m", "pytest", "-p", "pytest_mu50"]
    out = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    assert "1 failed, 2 passed" in out and "part2.volume: 9 != 100" in out
