"""When a render may use a second core, and how it hands work to it. The audio is the same either way."""

import contextlib
import contextvars
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

Item = TypeVar("Item")

_alone = contextvars.ContextVar("alone", default=False)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def has_spare_core() -> bool:
    """Only the main thread of a main process has. A worker's caller is already sharing the cores out."""
    if _alone.get() or threading.current_thread() is not threading.main_thread() or usable_cores() < 2:
        return False
    multiprocessing = sys.modules.get("multiprocessing")
    return not (multiprocessing and multiprocessing.parent_process())


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """Keeps the renders inside it to the thread that asks for them."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def pipeline(items: Iterable[Item], use: Callable[[Item], object], places: int) -> None:
    """Use each item on another thread, while this one makes the next. So many can be made or in use at a time.

    An exception on either side stops both, and is raised here. A future for each item would cost a tenth of a render.
    """
    waiting, goes_on = SimpleQueue[Item | None](), SimpleQueue[bool]()

    def follow() -> None:
        while (item := waiting.get()) is not None:
            use(item)
            goes_on.put(True)

    with ThreadPoolExecutor(1, "mu50") as pool:
        try:
            (follower := pool.submit(follow)).add_done_callback(lambda _: goes_on.put(False))
            for count, item in enumerate(items, 1):
                waiting.put(item)
                if count >= places and not goes_on.get():
                    break
        finally:
            waiting.put(None)
    follower.result()
