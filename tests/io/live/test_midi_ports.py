"""Through a mido back end of our own. Real ports are in tests/cli/test_live.py."""

import contextlib
import sys
import time
import types

import mido
import pytest

import emu
from emu.io.live.midi_ports import PortPlan, port_names
from emu.io.live.server import Server, ServerOptions
from emu.memory.models import MODELS
from tests.support.live import REQUEST, until

ON_WINDOWS = ["loopMIDI Port", "loopMIDI Port 1", "Keys", "Keys"]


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

    def get_devices(**_):
        """On Windows, as RtMidi lists them: with their places, and the system's own synthesizer as the first output."""
        if sys.platform != "win32":
            return [{"name": name, "is_input": True, "is_output": True} for name in ("Loop 1", "Loop 10")]
        return [
            {"name": f"{name} {place}", "is_input": is_input, "is_output": not is_input}
            for is_input, names in ((True, ON_WINDOWS), (False, ["Microsoft GS Wavetable Synth", *ON_WINDOWS]))
            for place, name in enumerate(names)
        ]

    module = types.ModuleType("ports_for_a_test")
    vars(module).update(Input=Port, Output=Port, get_devices=get_devices)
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


def test_named_ports_keep_the_bulk_out_interval(opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    with serving(PortPlan(["Loop 1"], "p 10")):
        for _ in range(2):
            opened["Loop 1"].callback(mido.Message.from_bytes(REQUEST))
        until(lambda: len(opened["Loop 10"].sent) == 2)
    (first, _), (second, _) = opened["Loop 10"].sent
    assert second - first >= 0.150


def test_windows_ports_go_by_their_own_names(opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert port_names()[0] == ["loopMIDI Port", "loopMIDI Port 1", "Keys 2", "Keys 3"]
    with serving(PortPlan(["loopMIDI Port", "Keys 3"], "loopMIDI Port 1"), "mu80") as server:
        assert list(opened) == ["loopMIDI Port 0", "Keys 3", "loopMIDI Port 1 2"]
        assert server.title == "MIDI loopMIDI Port, Keys 3, replies on loopMIDI Port 1"


def test_on_macos_a_ports_own_name_tells_whose_it_is(opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with serving(PortPlan(client_name="XG")) as server:
        assert [port.name for port in opened.values()] == ["XG IN", "XG OUT"]
        assert server.title == "MIDI XG IN, replies on XG OUT"


def test_windows_is_told_of_a_loopback_driver(opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(emu.EmuError, match=r"loopback driver .* --midi-in"), serving(PortPlan()):
        pass
    with serving(PortPlan(["port 1"])) as server:
        assert server.title == "MIDI loopMIDI Port 1"
    monkeypatch.setitem(sys.modules, "ports_for_a_test", None)
    with pytest.raises(emu.EmuError, match=r"no wheel for Python 3\.13"), serving(PortPlan()):
        pass
