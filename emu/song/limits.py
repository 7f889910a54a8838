"""What one input file may cost. Past a limit it is refused, before it has taken much time or memory."""

from emu.errors import SongError

MAX_BYTES = 64 << 20
MAX_HOURS = 6
MAX_EVENTS = 5_000_000
_LIMITS = {
    "tracks": 10_000,
    "events": MAX_EVENTS,
    "events of mixed kinds": 1_000_000,  # those outside runs, which take ten times as long to read
    "SysEx messages and meta events": 200_000,
    "bytes of SysEx and text": 2_000_000,
}


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise SongError(f"{name}: larger than the limit of {MAX_BYTES >> 20} MB")


class Budget:
    """Counts what a file holds while it is read, and raises SongError once that is past a limit."""

    def __init__(self, name: str) -> None:
        self.name, self.left = name, dict(_LIMITS)

    def spend(self, what: str, count: int = 1) -> None:
        self.left[what] -= count
        if self.left[what] < 0:
            raise SongError(f"{self.name}: more than the limit of {_LIMITS[what]:,} {what}")
