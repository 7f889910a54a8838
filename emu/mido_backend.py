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

import random
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable, Iterator

import mido
from mido import ports

from emu.device.emulator import Emulator
from emu.memory.models import BLOCK_FRAMES, MODEL_NAMED, MODELS, SAMPLE_RATE, Model
from emu.storage.locks import new_lock
from emu.testing import Faults

__all__ = ["IOPort", "Input", "Output", "get_devices"]

Callback = Callable[[mido.Message], object]

_POLL_SECONDS = 0.01
"""How soon a callback gets a reply that no port asked for, such as one to `port.device.send`."""
_CABLE_SECONDS = 0.001
_NO_FAULTS = Faults()
_MODEL_NAMES = ", ".join(model.name.upper() for model in MODELS)


class _Unit:
    """A device, and the inputs that listen to its MIDI OUT."""

    def __init__(self, model: Model) -> None:
        self.inputs: weakref.WeakSet[Input] = weakref.WeakSet()
        self.changed = threading.Condition(new_lock())
        self.faults: Faults | None = None
        self.chance = random.Random()
        self._carrier: threading.Thread | None = None
        self.plug_in(Emulator(model.name))

    def plug_in(self, device: Emulator) -> None:
        with self.changed:
            self.device, self._clock = device, time.perf_counter()
            self._on_the_way: deque[tuple[float, bytes]] = deque()  # each reply, and when it arrives

    def send(self, message: mido.Message, midi_in: int) -> None:
        with self.changed:
            self.catch_up()
            self.device.send(message, port=midi_in)
            if self.catch_up() and not self._carrier:
                self._carrier = threading.Thread(target=self._carry, name="MIDI cable", daemon=True)
                self._carrier.start()

    def _carry(self) -> None:
        with self.changed:
            while self.catch_up():
                self.changed.wait(_CABLE_SECONDS)
            self._carrier = None

    def catch_up(self) -> bool:
        """Follow the clock, and pass on replies. Returns whether bytes are still on a cable to the device.

        While nothing listens, replies are left for `device.receive`.
        """
        with self.changed, self.device._access() as core:
            now, timeline = time.perf_counter(), core.timeline
            if timeline.cables:
                frames = int((now - self._clock) * SAMPLE_RATE)
                frames -= frames % BLOCK_FRAMES if core.engine else 0  # which has rendered to the end of a block
                self._clock += frames / SAMPLE_RATE
                timeline.frame += frames
                timeline.rendered = timeline.frame + -timeline.frame % BLOCK_FRAMES
                timeline.deliver(timeline.frame)
            faults = self.faults or _NO_FAULTS
            for reply in self.device.receive() if self.inputs else ():
                if self.chance.random() >= faults.drop:
                    self._on_the_way.append((now + faults.delay, self._damaged(reply, faults)))
            while self._on_the_way and self._on_the_way[0][0] <= now:
                reply = self._on_the_way.popleft()[1]
                for port in self.inputs:
                    port.pending.append(mido.Message.from_bytes(reply))
                self.changed.notify_all()
            return bool(timeline.cables and any(cable.waiting for cable in timeline.cables.ports))

    def _damaged(self, reply: bytes, faults: Faults) -> bytes:
        data = bytearray(reply)
        if self.chance.random() < faults.corrupt:  # after the address, so that it is still taken for the reply
            data[self.chance.randrange(9 if data[2] < 0x10 else 7, len(data) - 1)] ^= self.chance.randrange(1, 128)
        if self.chance.random() < faults.cut:
            del data[self.chance.randrange(1, len(data) - 1) : -1]
        return bytes(data)


_units: dict[Model, _Unit] = {}


def get_devices(api: str | None = None, **options: object) -> list[dict[str, str | bool]]:
    """What mido makes its lists of port names from."""
    models = [_chosen_model(api)] if api else MODELS
    return [{"name": model.name.upper(), "is_input": True, "is_output": True} for model in models]


def _chosen_model(api: str) -> Model:
    if api.lower() not in MODEL_NAMED:
        raise ValueError(f"unknown model {api!r} after the backend's name; choose from {_MODEL_NAMES}")
    return MODEL_NAMED[api.lower()]


def _find_port(name: str, api: str | None) -> tuple[Model, int]:
    """The model that a name leads to, and which of its MIDI INs."""
    word, _, letter = name.lower().partition(" ")
    model = _chosen_model(api) if api else MODEL_NAMED.get(word)
    letters = list("abcd"[: model.ports]) if model and MODEL_NAMED.get(word) is model else []
    if model and (letter or "a") in letters:
        return model, letters.index(letter or "a")
    if model and api:
        return model, 0
    raise OSError(f"unknown port {name!r}; choose from {_MODEL_NAMES}")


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
        self._unit.catch_up()
        return self._unit.device

    @device.setter
    def device(self, device: Emulator) -> None:
        if not isinstance(device, Emulator):
            raise TypeError(f"a port's device must be an Emulator, not {type(device).__name__}")
        self._unit.plug_in(device)

    @property
    def faults(self) -> Faults | None:
        """What goes wrong with the unit's replies, for every port of this name: an `emu.testing.Faults`, or None."""
        return self._unit.faults

    @faults.setter
    def faults(self, faults: Faults | None) -> None:
        if not isinstance(faults, Faults | None):
            raise TypeError(f"a port's faults must be an emu.testing.Faults or None, not {type(faults).__name__}")
        self._unit.faults, self._unit.chance = faults, random.Random((faults or _NO_FAULTS).seed)


class Output(_Port, ports.BaseOutput):
    """MIDI IN. A message has acted when `send` returns, unless the device has hardware timing."""

    def _send(self, message: mido.Message) -> None:
        self._unit.send(message, self._midi_in)


class Input(_Port, ports.BaseInput):
    """MIDI OUT. Each open input gets every reply. A callback runs on a thread of its own, as with a real port."""

    def __init__(self, name: str | None = None, callback: Callback | None = None, **options: object) -> None:
        self.pending: deque[mido.Message] = deque()
        self._callback: Callback | None = None
        self._caller: threading.Thread | None = None
        super().__init__(name, **options)
        with self._unit.changed:
            self._unit.catch_up()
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
                self._unit.catch_up()
                if self.pending:
                    return self._callback, self.pending.popleft()
                self._unit.changed.wait(_POLL_SECONDS)
            self._caller = None
        return None

    def _receive(self, block: bool = True) -> mido.Message | None:
        with self._unit.changed:
            self._unit.catch_up()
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
