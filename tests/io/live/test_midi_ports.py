"""Through a mido back end of our own. Real ports are in tests/cli/test_live.py."""

import contextlib
import sys
import time
import types

import mido
import pytest

import emu
from emu.io.live.port_plan import PortPlan
from emu.io.live.server import Server, ServerOptions
from emu.memory.models import MODELS
from tests.support.live import REQUEST, until


@pytest.fixture
def opened(monkeypatch):
    """The open ports, by the name that other programs would see."""
    ports = {}

    class Port(mido.ports.BaseIOPort):
        def _open(self, client_name=None, callback=None, **_):
            self.callback, self.sent = callback, []
            ports[f"{client_name}:{self.name}" if client_name else self.name] = self

        def _send(self, message):
            self.sent.append((time.monotonic(), message))

    devices = [{"name": name, "is_input": True, "is_output": True} for name in ("Loop 1", "Loop 10")]
    module = types.ModuleType("ports_for_a_test")
    vars(module).update(Input=Port, Output=Port, get_devices=lambda **_: devices)
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setenv("MIDO_BACKEND", module.__name__)
    return ports


@contextlib.contextmanager
def serving(plan, model="mu50"):
    with contextlib.closing(Server(emu.Emulator(model), ServerOptions(ports=plan))) as server:
        server.start()
        yield server


def test_each_of_the_largest_models_ports_is_made_under_one_name(opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    inputs = ["XG:IN", "XG:IN B", "XG:IN C", "XG:IN D"][: MODELS[-1].ports]
    with serving(PortPlan(client_name="XG"), MODELS[-1].name) as server:
        assert list(opened) == [*inputs, "XG:OUT"] and server.title == f"MIDI {', '.join(inputs)}, replies on XG:OUT"
        opened[inputs[-1]].callback(mido.Message("control_change", channel=15, control=7, value=9))
        until(lambda: server.device.memory[f"part{MODELS[-1].parts}.volume"] == 9)


def test_named_ports_keep_the_bulk_out_interval(opened):
    with serving(PortPlan(["Loop 1"], "p 10")):
        for _ in range(2):
            opened["Loop 1"].callback(mido.Message.from_bytes(REQUEST))
        until(lambda: len(opened["Loop 10"].sent) == 2)
    (first, _), (second, _) = opened["Loop 10"].sent
    assert second - first >= 0.150


def test_windows_is_told_of_a_loopback_driver(opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(emu.EmuError, match=r"loopback driver .* --midi-in"), serving(PortPlan()):
        pass
    with serving(PortPlan(["Loop 1"])) as server:
        assert server.title == "MIDI Loop 1"
    monkeypatch.setitem(sys.modules, "ports_for_a_test", None)
    with pytest.raises(emu.EmuError, match=r"no wheel for Python 3\.13"), serving(PortPlan()):
        pass
