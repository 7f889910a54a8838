"""`serve` on JACK's dummy driver, with a song played into it over TCP in real time. It needs Linux and `jackd`.

python benchmarks/live.py soak SONG [MINUTES] [OPTION...]   ten minutes at a period of 1,024
python benchmarks/live.py sweep SONG                        each period from 64 to 2,048, at 44.1 and 48 kHz
"""

import contextlib
import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import attrs
import numpy as np
import soundfile
from timing import machine

from emu.song.song import Song, load_song

PERIODS = (64, 128, 256, 512, 1024, 2048)
DRONE = bytes.fromhex("F0 43 10 4C 08 0F 04 0F F7 BF 00 00 20 00 CF 10 BF 07 64 0B 7F 9F 3C 64")
"""An organ note on channel 16, so that digital silence can only be a gap."""


class Serving(NamedTuple):
    pid: int
    connection: socket.socket
    said: list[tuple[float, str]]  # each line, with its time since the first


@contextlib.contextmanager
def jack(rate: int, period: int) -> Iterator[None]:
    os.environ |= {"JACK_DEFAULT_SERVER": f"mu50-benchmark-{os.getpid()}", "JACK_NO_START_SERVER": "1"}
    command = f"jackd --realtime -d dummy -r {rate} -p {period}".split()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            subprocess.run(["jack_wait", "-w", "-t", "20"], check=True, capture_output=True)
            yield
        finally:
            server.terminate()


@contextlib.contextmanager
def serving(options: Sequence[str] = ()) -> Iterator[Serving]:
    command = [sys.executable, "-m", "emu", "serve", "--tcp", "0", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        port = next(int(found[1]) for line in server.stderr if (found := re.search(r"TCP 127.0.0.1:(\d+)", line)))
        start, said = time.monotonic(), []

        def listen() -> None:
            for line in server.stderr:
                said.append((time.monotonic() - start, line.strip()))

        listener = threading.Thread(target=listen)
        listener.start()
        try:
            with socket.create_connection(("127.0.0.1", port)) as connection:
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                yield Serving(server.pid, connection, said)
        finally:
            server.terminate()
            listener.join()


def play(song: Song, connection: socket.socket, seconds: float) -> None:
    """Round and round."""
    start = time.monotonic()
    for offset in np.arange(0, seconds, song.seconds):
        for due, message in zip((song.times + offset).tolist(), song.messages, strict=True):
            if due > seconds:
                return
            if (wait := start + due - time.monotonic()) > 0:
                time.sleep(wait)
            connection.sendall(message)


def megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def longest_stall(seconds: float) -> float:
    """For how long the system keeps a thread from running that does nothing but sleep. No lead can be less."""
    longest, end = 0.0, time.monotonic() + seconds
    while (before := time.monotonic()) < end:
        time.sleep(0.005)
        longest = max(longest, time.monotonic() - before - 0.005)
    return longest


def soak(song: Song, minutes: int, options: Sequence[str]) -> None:
    with jack(44100, 1024), serving(options) as server:
        before = processor_seconds(server.pid)
        player = threading.Thread(target=play, args=(song, server.connection, 60 * minutes), daemon=True)
        player.start()
        for minute in range(1, minutes + 1):
            machine_state = f"longest stall {1000 * longest_stall(60):.0f} ms, load {os.getloadavg()[0]:.1f}"
            print(f"minute {minute}: {megabytes(server.pid):.1f} MB, {machine_state}", flush=True)
        print(f"{(processor_seconds(server.pid) - before) / 60 / minutes:.1%} of a core")
        player.join()
    for seconds, line in server.said:
        print(f"{seconds:7.1f} s  {line}")
    print("no underrun" if not any("underrun" in line for _, line in server.said) else "UNDERRUNS")


def filled(song: Song, server: Serving, seconds: int) -> float:
    """The share of frames that are not digital silence, as another JACK client records them during the song."""
    start = float(song.times[len(song.times) // 4])
    set_up = (each for due, each in zip(song.times, song.messages, strict=True) if due < start and each >= b"\xb0")
    server.connection.sendall(b"".join(set_up) + DRONE)
    time.sleep(2)
    with tempfile.TemporaryDirectory() as folder:
        command = ["jack_rec", "-f", f"{folder}/out.wav", "-d", str(seconds), "-b", "32", "PortAudio:out_0"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
            play(excerpt(song, start), server.connection, seconds)
        return float(np.mean(soundfile.read(f"{folder}/out.wav")[0] != 0))


def excerpt(song: Song, start: float) -> Song:
    """From a time on, without channel 16, which the drone has."""
    kept = [index for index, each in enumerate(song.messages) if song.times[index] >= start and each[0] & 15 != 15]
    return attrs.evolve(song, times=song.times[kept] - start, messages=[song.messages[index] for index in kept])


def sweep(song: Song) -> None:
    print("rate   period  filled  latency  underruns")
    for rate in (44100, 48000):
        for period in PERIODS:
            with jack(rate, period), serving() as server:
                share = filled(song, server, 6)
            said = " ".join(line for _, line in server.said)
            latency = ["17", *re.findall(r"latency is now (\d+)", said)][-1]
            underruns = ["0", *re.findall(r"(\d+) underruns? in all", said)][-1]
            print(f"{rate}  {period:6}  {share:6.1%}  {latency:>4} ms  {underruns:>9}", flush=True)


if __name__ == "__main__":
    print(machine(), f"load {os.getloadavg()[0]:.1f}", sep=", ")
    match sys.argv[1:]:
        case ["sweep", path]:
            sweep(load_song(path))
        case ["soak", path, *rest]:
            soak(load_song(path), int(rest[0]) if rest else 10, rest[1:])
        case _:
            sys.exit(__doc__)
