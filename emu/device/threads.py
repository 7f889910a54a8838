"""When a render may use a second core, and how it hands work to it. The audio is the same either way."""

import contextlib
import contextvars
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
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

    An exception on either side stops both, and is raised here.
    """
    waiting: deque[Future[object]] = deque()
    with ThreadPoolExecutor(1, "mu50") as follower:
        for item in items:
            waiting.append(follower.submit(use, item))
            if len(waiting) == places:
                waiting.popleft().result()
        for future in waiting:
            future.result()
