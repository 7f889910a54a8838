"""MIDI ports through mido. Where the system's own back end is not to be had, JACK's is tried."""

import contextlib
import functools
import os
import sys
from typing import TYPE_CHECKING

from emu.errors import LiveError
from emu.io.live.native_libraries import quiet_stderr
from emu.io.live.port_plan import OUTPUT_NAME, Arrival, PortPlan, Ports

if TYPE_CHECKING:
    import mido

_NO_VIRTUAL_PORTS = (
    "no virtual MIDI port on Windows: install a loopback driver such as loopMIDI, and name its port with --midi-in"
)


def backend() -> "mido.Backend":
    import mido

    chosen = os.environ.get("MIDO_BACKEND")
    for name in [chosen] if chosen else ["mido.backends.rtmidi", "mido.backends.rtmidi/UNIX_JACK"]:
        try:
            with quiet_stderr():
                candidate = mido.Backend(name, load=True)
                candidate.get_input_names()
        except ImportError:
            raise LiveError(_no_backend()) from None
        except Exception:  # each back end has errors of its own
            continue
        return candidate
    raise LiveError("no MIDI system is running: load ALSA's sequencer (modprobe snd-seq), or start JACK")


def _no_backend() -> str:
    advice = "no MIDI back end: install python-rtmidi, which is in the package's `live` extra"
    if sys.platform == "win32":
        advice += "; on Windows it has no wheel for Python 3.13 or later, so use 3.12"
    return advice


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
    """The back end's name for a port, given its own name, that name, or a part of its own."""
    text = wanted.casefold()
    matches = (
        [name for own, name in ports.items() if wanted == own]
        or [name for own, name in ports.items() if text == own.casefold()]
        or [name for name in ports.values() if wanted == name]
        or [name for own, name in ports.items() if text in own.casefold()]
    )
    if len(matches) != 1:
        raise LiveError(f"{len(matches) or 'no'} MIDI {kind}s match {wanted!r}; see `mu50 list ports`")
    return matches[0]


def open_ports(plan: PortPlan, arrived: Arrival) -> Ports:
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
                from emu.io.live.jack_ports import JackPorts

                return JackPorts(plan, arrived)
        ports = _MidoPorts(library, plan, arrived)
    ports.input_names = [next((own for own in inputs if inputs[own] == name), name) for name in ports.input_names]
    ports.output_name = next((own for own in outputs if outputs[own] == ports.output_name), ports.output_name)
    return ports


class _MidoPorts:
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
        own_inputs = [prefix + name for name in plan.own_inputs]
        self.input_names = list(plan.inputs) or [client + name for name in own_inputs]
        self.output_name = plan.output
        virtual = {"virtual": True, "client_name": plan.client_name}
        try:
            for port, name in enumerate(plan.inputs or own_inputs):
                callback = functools.partial(self._receive, port)
                self._inputs.append(library.open_input(name, callback=callback, **({} if plan.inputs else virtual)))
                _hear_active_sensing(self._inputs[-1])
            if plan.output:
                self._output = library.open_output(plan.output)
            elif has_virtual_ports:
                self._output = library.open_output(prefix + OUTPUT_NAME, **virtual)
                self.output_name = client + prefix + OUTPUT_NAME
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


def _hear_active_sensing(port: "mido.ports.BaseInput") -> None:
    """mido has RtMidi drop it, and offers no option."""
    if rtmidi := getattr(port, "_rt", None):
        rtmidi.ignore_types(sysex=False, timing=False, active_sense=False)
