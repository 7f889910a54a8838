"""Feeds one device from TCP connections and MIDI ports, in one thread, giving each client its turn."""

import contextlib
import itertools
import os
import re
import selectors
import socket
import threading
import time
from collections import deque

from emu.errors import LiveError
from emu.io.live.client import Client
from emu.io.live.intake import MAX_WAITING, Intake, Sender
from emu.io.live.midi_ports import JackPorts, MidoPorts, PortPlan, open_ports

MAX_CONNECTIONS = 64
_READ_BYTES = 2048
_KEEP_ALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}  # to notice a pulled cable
_FROM_A_BROWSER = re.compile(rb"[!-~]+ [/*]|[!-~]{1024}|\x16\x03|.{4,6}\x21\x12\xa4", re.DOTALL)
"""How all that a web page can send to a port begins: HTTP, and so WebSocket; TLS; and WebRTC's STUN."""


class _Connection:
    def __init__(self, intake: Intake, name: str, connection: socket.socket) -> None:
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for option, value in _KEEP_ALIVE.items():
            if hasattr(socket, option):
                connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
        self.socket = connection
        self.client = Client(intake, Sender.new(name, 0), self._send, paces_dumps=intake.has_hardware_timing)
        self.ended = False  # it will send no more, though it may still be waiting for replies
        self.unsent = b""
        self._opening: bytes | None = b""  # what it has sent, until that shows it to be MIDI

    def read(self) -> None:
        try:
            data = self.socket.recv(_READ_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        self.ended = not data
        if self._opening is None:
            self.client.feed(data)
        else:
            self._vet(self._opening + data)

    def _vet(self, opening: bytes) -> None:
        """Nothing is played before the first status byte, so waiting for that delays nothing."""
        if _FROM_A_BROWSER.match(opening):
            self.ended = True
            self.client.intake.ignore(self.client.sender, "closed, since it speaks HTTP or the like", opening)
        elif opening.isascii() and len(opening) < _READ_BYTES:
            self._opening = opening
        else:
            self._opening = None
            self.client.feed(opening)

    def _send(self, reply: bytes) -> bool:
        if self.unsent:
            return False
        self.unsent = reply
        self.flush()
        return True

    def flush(self) -> None:
        try:
            self.unsent = self.unsent[self.socket.send(self.unsent) :] if self.unsent else b""
        except BlockingIOError:
            return
        except OSError:
            self.unsent, self.client.paces_dumps = b"", False  # nobody is there to read the rest


class MidiMerger:
    def __init__(self, intake: Intake) -> None:
        self.intake = intake
        self.descriptions: list[str] = []
        self._connections: list[_Connection] = []
        self._port_clients: list[Client] = []
        self._connection_numbers = itertools.count(1)
        self._arrivals: list[deque[tuple[float, bytes]]] = [deque() for _ in range(intake.ports)]  # with due times
        self._ports: MidoPorts | JackPorts | None = None
        self._listener: socket.socket | None = None
        self._bell, self._ringer = socket.socketpair()
        self._ringer.setblocking(False)

    def listen(self, host: str, port: int) -> None:
        try:
            family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
            self._listener = socket.create_server((host, port), family=family)
        except (OSError, UnicodeError) as error:
            number = getattr(error, "errno", None) or 0
            raise LiveError(f"cannot listen on {host}:{port}: {os.strerror(number) if number > 0 else error}") from None
        self._listener.setblocking(False)
        self.descriptions.append(f"TCP {host}:{self._listener.getsockname()[1]}")

    def open_ports(self, plan: PortPlan) -> None:
        ports = self._ports = open_ports(plan._replace(ports=self.intake.ports), self._arrived)
        self._port_clients = [
            Client(self.intake, Sender.new(f"port {chr(ord('A') + port)}", port), ports.send, paces_dumps=True)
            for port in range(self.intake.ports)
        ]
        self.descriptions.append(f"MIDI {', '.join(ports.input_names)}")
        self.descriptions += [f"replies on {ports.output_name}"] if ports.output_name else []

    def _arrived(self, port: int, data: bytes, delay: float) -> None:
        self._arrivals[port].append((time.perf_counter() + delay, data))
        with contextlib.suppress(OSError):
            self._ringer.send(b"\0")

    @property
    def _clients(self) -> list[Client]:
        return self._port_clients + [connection.client for connection in self._connections]

    def run(self, stopping: threading.Event) -> None:
        try:
            while not stopping.is_set():
                self._wait()
                self._serve_ports()
                self._serve_connections()
        finally:
            for client in self._clients:  # so that a recording of the MIDI leaves no note hanging
                client.let_go()

    def _serve_ports(self) -> None:
        if self._ports and self._ports.is_lost:
            raise LiveError("the JACK server has ended")
        now = time.perf_counter()
        for client, arrivals in zip(self._port_clients, self._arrivals, strict=False):
            while arrivals and arrivals[0][0] <= now:
                client.feed(arrivals.popleft()[1])
            client.take_turn()

    def _serve_connections(self) -> None:
        for connection in list(self._connections):
            connection.flush()
            connection.client.take_turn()
            if connection.ended and not connection.client.inbox:
                connection.client.let_go()
                if not connection.client.is_owed_replies and not connection.unsent:
                    connection.socket.close()
                    self._connections.remove(connection)

    def _wait(self) -> None:
        busy = any(client.is_waiting for client in self._clients) or any(each.unsent for each in self._connections)
        due = [arrivals[0][0] - time.perf_counter() for arrivals in self._arrivals if arrivals]
        with selectors.DefaultSelector() as selector:
            selector.register(self._bell, selectors.EVENT_READ, lambda: self._bell.recv(MAX_WAITING))
            if self._listener:
                selector.register(self._listener, selectors.EVENT_READ, self._accept)
            for connection in self._connections:
                if not connection.ended and not connection.client.inbox:
                    selector.register(connection.socket, selectors.EVENT_READ, connection.read)
            for key, _ in selector.select(min([0.002 if busy else 0.1, *due])):
                key.data()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            assert self._listener
            connection, _ = self._listener.accept()
            if len(self._connections) < MAX_CONNECTIONS:
                self._connections.append(_Connection(self.intake, f"TCP {next(self._connection_numbers)}", connection))
            else:
                connection.close()

    def close(self) -> None:
        sockets = self._listener, self._bell, self._ringer, *(each.socket for each in self._connections)
        for each in filter(None, [self._ports, *sockets]):
            each.close()
