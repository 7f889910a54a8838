"""A mido backend, so that a program written for a real unit talks to an emulated one: MIDO_BACKEND=emu.mido_backend.

There is a port for each model: "MU50", which is the default, "MU80" and so on. "MU80 B" is that unit's second MIDI IN.
With a model after a slash, as in `emu.mido_backend/MU80`, a port of any name leads to that model.

All the ports of a name lead to one unit, which keeps its settings until the program ends. It is the port's `device`.

>>> import mido
>>> with mido.Backend("emu.mido_backend").open_ioport("MU50") as port:
...     port.send(mido.Message("sysex", data=[0x7E, 0x7F, 0x06, 0x01]))
...     port.receive().hex()
'F0 7E 00 06 02 43 00 41 46 01 00 00 00 01 F7'
"""

import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterator

import mido
from mido import ports

from emu.device.emulator import Emulator
from emu.memory.models import MODEL_NAMED, MODELS, Model
from emu.storage.locks import new_lock

__all__ = ["IOPort", "Input", "Output", "get_devices"]

Callback = Callable[[mido.Message], object]

_POLL_SECONDS = 0.01
"""How soon a callback gets a reply that no port asked for, such as one to `port.device.send`."""


class _Unit:
    """A device, and the inputs that listen to its MIDI OUT."""

    def __init__(self, model: Model) -> None:
        self.device = Emulator(model.name)
        self.inputs: weakref.WeakSet[Input] = weakref.WeakSet()
        self.changed = threading.Condition(new_lock())

    def pass_on_replies(self) -> None:
        """While nothing listens, they are left for `device.receive`."""
        with self.changed:
            if self.inputs and (replies := self.device.receive()):
                for port in self.inputs:
                    port.pending.extend(map(mido.Message.from_bytes, replies))
                self.changed.notify_all()


_units: dict[Model, _Unit] = {}


def get_devices(api: str | None = None, **options: object) -> list[dict[str, str | bool]]:
    """What mido makes its lists of port names from."""
    models = [_chosen_model(api)] if api else MODELS
    return [{"name": model.name.upper(), "is_input": True, "is_output": True} for model in models]


def _chosen_model(api: str) -> Model:
    if api.lower() not in MODEL_NAMED:
        raise ValueError(f"unknown model {api!r} after the backend's name; choose from {_model_names()}")
    return MODEL_NAMED[api.lower()]


def _model_names() -> str:
    return ", ".join(model.name.upper() for model in MODELS)


def _find_port(name: str, api: str | None) -> tuple[Model, int]:
    """The model that a name leads to, and which of its MIDI INs."""
    word, _, letter = name.lower().partition(" ")
    model = _chosen_model(api) if api else MODEL_NAMED.get(word)
    if model and MODEL_NAMED.get(word) is model:
        letters = [chr(ord("a") + number) for number in range(model.ports)]
        if (letter or "a") in letters:
            return model, letters.index(letter or "a")
    if model and api:
        return model, 0
    raise OSError(f"unknown port {name!r}; choose from {_model_names()}")


class _Port(ports.BasePort):
    _device_type = "emulated"
    name: str

    def _open(self, virtual: bool = False, api: str | None = None, **_: object) -> None:
        if virtual:
            raise OSError("an emulated unit has no virtual ports; `mu50 serve` makes one")
        self.name = self.name or str(get_devices(api)[0]["name"])
        model, self._midi_in = _find_port(self.name, api)
        self._unit = _units.get(model) or _units.setdefault(model, _Unit(model))

    @property
    def device(self) -> Emulator:
        """The unit. Assign a new `Emulator` to put it behind every port of this name, as at the start of a test."""
        return self._unit.device

    @device.setter
    def device(self, device: Emulator) -> None:
        if not isinstance(device, Emulator):
            raise TypeError(f"a port's device must be an Emulator, not {type(device).__name__}")
        self._unit.device = device


class Output(_Port, ports.BaseOutput):
    """MIDI IN. A message has acted when `send` returns."""

    def _send(self, message: mido.Message) -> None:
        self._unit.device.send(message, port=self._midi_in)
        self._unit.pass_on_replies()


class Input(_Port, ports.BaseInput):
    """MIDI OUT. Each open input gets every reply. A callback runs on a thread of its own, as with a real port."""

    def __init__(self, name: str | None = None, callback: Callback | None = None, **options: object) -> None:
        self.pending: deque[mido.Message] = deque()
        self._callback: Callback | None = None
        self._caller: threading.Thread | None = None
        super().__init__(name, **options)
        with self._unit.changed:
            self._unit.pass_on_replies()
            self._unit.device.receive()  # what was sent before anything listened is lost, as on a cable
            self._unit.inputs.add(self)
        self.callback = callback

    @property
    def callback(self) -> Callback | None:
        return self._callback

    @callback.setter
    def callback(self, callback: Callback | None) -> None:
        with self._unit.changed:
            self._callback = callback
            if callback and not self._caller and not self.closed:
                self._caller = threading.Thread(target=self._call_back, name=f"{self.name} callback", daemon=True)
                self._caller.start()
            self._unit.changed.notify_all()

    def _call_back(self) -> None:
        while call := self._next_call():
            callback, message = call
            try:
                callback(message)
            except Exception:  # a real port's callback outlives its own mistakes too
                sys.excepthook(*sys.exc_info())

    def _next_call(self) -> tuple[Callback, mido.Message] | None:
        with self._unit.changed:
            while self._callback and not self.closed:
                self._unit.pass_on_replies()
                if self.pending:
                    return self._callback, self.pending.popleft()
                self._unit.changed.wait(_POLL_SECONDS)
            self._caller = None
        return None

    def _receive(self, block: bool = True) -> mido.Message | None:
        with self._unit.changed:
            self._unit.pass_on_replies()
            return self.pending.popleft() if self.pending else None

    def __iter__(self) -> Iterator[mido.Message]:
        """Until the port closes, whether that is during a wait or between two."""
        try:
            yield from super().__iter__()
        except ValueError:
            if not self.closed:
                raise

    def _close(self) -> None:
        with self._unit.changed:
            self._unit.inputs.discard(self)
            self._messages.extend(self.pending)  # mido lets these be read from a closed port
            self.pending.clear()

    def close(self) -> None:
        """No callback runs after this returns."""
        super().close()
        caller = self._caller
        if caller and caller is not threading.current_thread() and not sys.is_finalizing():
            caller.join()


class IOPort(Input, Output, ports.BaseIOPort):
    """Both at once."""
