"""What `play` and `serve` share: a device that worker threads keep going until it is stopped."""

import gc
import math
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeVar

from emu.device.emulator import Emulator
from emu.errors import EmuError
from emu.io.live.sound_card import Health, Output

_SWITCH_SECONDS = 0.0005
"""How long another thread, such as the one that draws, may keep the interpreter from the audio."""
_COLLECT_AFTER = 500, 2, 1
"""A collection stops every thread, so they are kept small. Drawing leaves thousands of objects a second."""
_STOP_SECONDS = 5
_MAX_NOTICES = 1000
_SOFTEST_DB, _LOUDEST_DB = -60, 12

Item = TypeVar("Item")


def drained(queue: deque[Item]) -> Iterator[Item]:
    """Takes what is there now, while another thread may be adding more."""
    return (queue.popleft() for _ in range(len(queue)))


class Session:
    def __init__(self, device: Emulator) -> None:
        self.device = device
        self.title = ""
        self.output: Output | None = None
        self.notices: deque[str] = deque(maxlen=_MAX_NOTICES)  # for the user, in order
        self.remark = ""  # for a panel: the latest notice that was told
        self.warning, self.warned_at = "", -math.inf  # and the latest that must not be missed
        self.volume_db = 0
        self.error: BaseException | None = None
        self.stopping = threading.Event()
        self.is_interrupted = False  # for a signal handler, which must not take the event's lock
        self._threads: list[threading.Thread] = []
        self._switch_interval, self._thresholds = sys.getswitchinterval(), gc.get_threshold()

    @property
    def is_over(self) -> bool:
        return self.is_interrupted or self.stopping.is_set()

    @property
    def health(self) -> Health:
        return self.output.health if self.output else Health()

    @property
    def volume(self) -> float:
        return 10 ** (self.volume_db / 20)

    def change_volume(self, db: int) -> None:
        """By that many. It is the listener's: no recording has it."""
        self.volume_db = min(max(self.volume_db + db, _SOFTEST_DB), _LOUDEST_DB)

    def tell(self, *texts: str) -> None:
        for text in filter(None, texts):
            self.notices.append(text)
            self.remark = text

    def warn(self, text: str, briefly: str | None = None) -> None:
        self.notices.append(text)
        self.warning, self.warned_at = briefly or text, time.monotonic()

    def spawn(self, work: Callable[[], None]) -> None:
        """The session stops when any of its threads does."""

        def run() -> None:
            try:
                work()
            except Exception as error:
                self.error = self.error or error
            finally:
                self.stopping.set()

        if not self._threads:
            gc.freeze()
            gc.set_threshold(*_COLLECT_AFTER)
            sys.setswitchinterval(_SWITCH_SECONDS)
        self._threads.append(threading.Thread(target=run, daemon=True))
        self._threads[-1].start()

    def repeat(self, seconds: float, work: Callable[[], None]) -> None:
        def run() -> None:
            while not self.stopping.wait(seconds):
                work()

        self.spawn(run)

    def use_output(self, output: Output) -> None:
        """The user is told whenever its latency has had to rise."""
        told = output.health

        def watch() -> None:
            nonlocal told
            health = output.health
            if health.latency > told.latency:
                cause = f"the sound card takes {health.period} frames at a time"
                cause = f"underrun {health.underruns}" if health.underruns > told.underruns else cause
                self.warn(f"{cause}, so the latency is now {1000 * health.latency:.0f} ms")
                told = health

        self.output = output
        self.repeat(0.25, watch)

    def close(self) -> None:
        """A thread that is stuck, in a driver or on a pipe, is left behind."""
        self.stopping.set()
        deadline = time.monotonic() + _STOP_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))
        sys.setswitchinterval(self._switch_interval)
        gc.set_threshold(*self._thresholds)
        if (health := self.health).underruns:
            count = f"{health.underruns} underrun{'s' * (health.underruns > 1)}"
            self.notices.append(f"{count} in all; try --latency {1000 * health.latency:.0f}")

    def raise_error(self) -> None:
        if isinstance(self.error, EmuError | OSError):
            raise self.error
        if self.error:
            raise RuntimeError("a worker failed") from self.error
