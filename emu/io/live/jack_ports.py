"""MIDI ports on JACK, all in one client. RtMidi makes a client for each port, and JACK renames all but the first."""

from collections import deque

import jack

from emu.errors import LiveError
from emu.io.live.native_libraries import close_within
from emu.io.live.port_plan import OUTPUT_NAME, Arrival, PortPlan

_CLOSE_SECONDS = 2


class JackPorts:
    def __init__(self, plan: PortPlan, arrived: Arrival) -> None:
        self._arrived = arrived
        self._replies: deque[bytes] = deque()
        self.is_lost = False
        try:
            self._client = jack.Client(plan.client_name, no_start_server=True)
        except jack.JackError:
            raise LiveError(f"JACK refuses a client named {plan.client_name!r}") from None
        try:
            self._inputs = [self._client.midi_inports.register(name) for name in plan.own_inputs]
            self._output = self._client.midi_outports.register(OUTPUT_NAME)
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
        if len(self._replies) >= 64:
            return False
        self._replies.append(reply)
        return True

    def close(self) -> None:
        close_within(_CLOSE_SECONDS, self._client.close)
