"""The MIDI ports of `serve`, through mido. Where the system's own back end is not to be had, JACK's is tried."""

import contextlib
import functools
import os
import sys
from collections import deque
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from emu.errors import LiveError
from emu.io.live.native_libraries import close_within, quiet_stderr

if TYPE_CHECKING:
    import mido

CLIENT_NAME, _OUTPUT_NAME = "mu50", "OUT"
_CLOSE_SECONDS = 2
_NO_BACKEND = "no MIDI back end: install python-rtmidi, which is in the package's `live` extra"
_NO_WHEEL = "; on Windows it has no wheel for Python 3.13 or later, so use 3.12"
_NO_VIRTUAL_PORTS = (
    "no virtual MIDI port on Windows: install a loopback driver such as loopMIDI, and name its port with --midi-in"
)

Arrival = Callable[[int, bytes, float], None]
"""Takes the number of a port, bytes, and in how many seconds they are due. It is called in the system's thread."""


class PortPlan(NamedTuple):
    """Ports that are named are other programs' or hardware. The rest are made, as virtual ports."""

    inputs: Sequence[str] = ()  # for port A, port B and so on
    output: str | None = None
    client_name: str = CLIENT_NAME
    ports: int = 1  # the model's

    @property
    def own_inputs(self) -> list[str]:
        return ["IN", *(f"IN {chr(ord('A') + port)}" for port in range(1, self.ports))]


def backend() -> "mido.Backend":
    import mido

    chosen = os.environ.get("MIDO_BACKEND")
    for name in [chosen] if chosen else ["mido.backends.rtmidi", "mido.backends.rtmidi/UNIX_JACK"]:
        try:
            with quiet_stderr():
                candidate = mido.Backend(name, load=True)
                candidate.get_input_names()
        except ImportError:
            raise LiveError(_NO_BACKEND + _NO_WHEEL * (sys.platform == "win32")) from None
        except Exception:  # each back end has errors of its own
            continue
        return candidate
    raise LiveError("no MIDI system is running: load ALSA's sequencer (modprobe snd-seq), or start JACK")


def port_names() -> tuple[list[str], list[str]]:
    """The inputs and the outputs, as their users know them."""
    inputs, outputs = _ports_of(backend())
    return list(inputs), list(outputs)


def _ports_of(library: "mido.Backend") -> tuple[dict[str, str], dict[str, str]]:
    with quiet_stderr():
        return _by_own_name(library.get_input_names()), _by_own_name(library.get_output_names())


def _by_own_name(names: list[str]) -> dict[str, str]:
    """On Windows, RtMidi adds each port's place in the list to its name. That is kept only to tell twins apart."""
    own = [name.removesuffix(f" {place}") if sys.platform == "win32" else name for place, name in enumerate(names)]
    return {short if own.count(short) == 1 else name: name for short, name in zip(own, names, strict=True)}


def _find(wanted: str, ports: dict[str, str], kind: str) -> str:
    """A port's own name, given that, the back end's name for it, or a part of its own."""
    text = wanted.casefold()
    matches = (
        [own for own in ports if wanted == own]
        or [own for own in ports if text == own.casefold()]
        or [own for own in ports if wanted == ports[own]]
        or [own for own in ports if text in own.casefold()]
    )
    if len(matches) != 1:
        raise LiveError(f"{len(matches) or 'no'} MIDI {kind}s match {wanted!r}; see `mu50 list ports`")
    return matches[0]


def open_ports(plan: PortPlan, arrived: Arrival) -> "MidoPorts | JackPorts":
    """The plan's names may be parts of names."""
    if len(plan.inputs) > plan.ports:
        raise LiveError(f"this model has {plan.ports} MIDI IN, not {len(plan.inputs)}")
    library = backend()
    inputs, outputs = _ports_of(library)
    plan = plan._replace(
        inputs=[_find(name, inputs, "input") for name in plan.inputs],
        output=_find(plan.output, outputs, "output") if plan.output else None,
    )
    with quiet_stderr():
        if library.api == "UNIX_JACK":
            with contextlib.suppress(ImportError, OSError):  # RtMidi will do, but for the names
                return JackPorts(plan, arrived)
        return MidoPorts(library, plan, arrived)


class MidoPorts:
    is_lost = False

    def __init__(self, library: "mido.Backend", plan: PortPlan, arrived: Arrival) -> None:
        has_virtual_ports = sys.platform != "win32"
        if not plan.inputs and not has_virtual_ports:
            raise LiveError(_NO_VIRTUAL_PORTS)
        self._arrived = arrived
        self._inputs: list[mido.ports.BaseInput] = []
        self._output: mido.ports.BaseOutput | None = None
        # CoreMIDI shows other programs a port's name alone, without its client's.
        prefix, client = (f"{plan.client_name} ", "") if sys.platform == "darwin" else ("", f"{plan.client_name}:")
        self.input_names = list(plan.inputs) or [client + prefix + name for name in plan.own_inputs]
        self.output_name = plan.output
        virtual, (inputs, outputs) = {"virtual": True, "client_name": plan.client_name}, _ports_of(library)
        try:
            for port, name in enumerate(plan.inputs or plan.own_inputs):
                name, options = (inputs.get(name, name), {}) if plan.inputs else (prefix + name, virtual)
                self._inputs.append(
                    library.open_input(name, callback=functools.partial(self._receive, port), **options)
                )
                if rtmidi := getattr(self._inputs[-1], "_rt", None):  # mido has it drop Active Sensing, with no option
                    rtmidi.ignore_types(sysex=False, timing=False, active_sense=False)
            if plan.output:
                self._output = library.open_output(outputs.get(plan.output, plan.output))
            elif has_virtual_ports:
                self._output = library.open_output(prefix + _OUTPUT_NAME, **virtual)
                self.output_name = client + prefix + _OUTPUT_NAME
        except (OSError, NotImplementedError, ValueError) as error:
            self.close()
            advice = "" if plan.inputs else "; name an existing one, or a loopback driver's, with --midi-in"
            raise LiveError(f"cannot open a MIDI port: {error}{advice}") from None

    def _receive(self, port: int, message: "mido.Message") -> None:
        self._arrived(port, bytes(message.bytes()), 0.0)

    def send(self, reply: bytes) -> bool:
        import mido

        if self._output:
            self._output.send(mido.Message.from_bytes(reply))
        return True

    def close(self) -> None:
        with quiet_stderr():
            for port in filter(None, [*self._inputs, self._output]):
                port.close()


class JackPorts:
    """All in one client. RtMidi makes a client for each port, and JACK renames all but the first."""

    def __init__(self, plan: PortPlan, arrived: Arrival) -> None:
        import jack

        self._arrived = arrived
        self._replies: deque[bytes] = deque()
        self.is_lost = False
        try:
            self._client = jack.Client(plan.client_name, no_start_server=True)
        except jack.JackError:
            raise LiveError(f"JACK refuses a client named {plan.client_name!r}") from None
        try:
            self._inputs = [self._client.midi_inports.register(name) for name in plan.own_inputs]
            self._output = self._client.midi_outports.register(_OUTPUT_NAME)
            self._rate = self._client.samplerate
            self._client.set_process_callback(self._process)
            self._client.set_shutdown_callback(self._shut_down)
            self._client.activate()
            for source, port in zip(plan.inputs, self._inputs, strict=False):
                self._client.connect(source, port)
            if plan.output:
                self._client.connect(self._output, plan.output)
        except jack.JackError as error:
            self.close()
            raise LiveError(f"cannot open a MIDI port: {error}") from None
        self.input_names = [*plan.inputs, *(port.name for port in self._inputs[len(plan.inputs) :])]
        self.output_name: str | None = plan.output or self._output.name

    def _process(self, _frames: int) -> None:
        """A period's messages come together, each with its place in the period."""
        for number, port in enumerate(self._inputs):
            for frame, data in port.incoming_midi_events():
                self._arrived(number, bytes(data), frame / self._rate)
        self._output.clear_buffer()
        while self._replies and len(self._replies[0]) <= self._output.max_event_size:
            self._output.write_midi_event(0, self._replies.popleft())

    def _shut_down(self, _status: object, _reason: str) -> None:
        self.is_lost = True

    def send(self, reply: bytes) -> bool:
        """Returns False if it cannot yet."""
        if len(self._replies) >= 64:
            return False
        self._replies.append(reply)
        return True

    def close(self) -> None:
        close_within(_CLOSE_SECONDS, self._client.close)
