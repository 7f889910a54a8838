"""The MIDI ports that `serve` wants, and what it needs of a MIDI system that opens them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

CLIENT_NAME = "mu50"
OUTPUT_NAME = "OUT"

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


class Ports(Protocol):
    input_names: list[str]
    output_name: str | None
    is_lost: bool  # its server has ended

    def send(self, reply: bytes) -> bool:
        """Returns False if it cannot yet."""

    def close(self) -> None: ...
