"""Makes a download in a process of its own, where it cannot hold the interpreter from the live sound."""

import asyncio
import multiprocessing
import os
import signal
from collections.abc import Callable

_POLL_SECONDS = 0.05


async def in_process(work: Callable[..., object], *given: object) -> None:
    """Cancelling this ends the process."""
    with multiprocessing.get_context("spawn").Pool(1, _stand_back) as pool:
        result = pool.apply_async(work, given)
        while not result.ready():
            await asyncio.sleep(_POLL_SECONDS)
        result.get()


def _stand_back() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to deal with
    if hasattr(os, "nice"):
        os.nice(10)
