"""Locks that survive a fork, which waits until no other thread holds any of them.

A child has none of its parent's other threads, so it would wait for ever on a lock that one of them held.
"""

import contextlib
import logging  # noqa: F401  It takes its own lock before a fork. Being imported first, it does so after us.
import os
import threading
import time
import weakref

_PATIENCE_SECONDS = 0.25

_making = threading.RLock()
_locks: "weakref.WeakSet[threading.RLock]" = weakref.WeakSet()
_held_for_fork: list[contextlib.ExitStack] = []


def new_lock() -> "threading.RLock":
    """A re-entrant lock that is free in a forked child, where what it guards is whole."""
    lock = threading.RLock()
    with _making:
        _locks.add(lock)
    return lock


def _take_all() -> None:
    """A thread that holds one may be waiting for another, so a long wait lets go of all and starts again."""
    while True:
        with contextlib.ExitStack() as held:
            held.enter_context(_making)
            for lock in list(_locks):
                if not lock.acquire(timeout=_PATIENCE_SECONDS):
                    break
                held.callback(lock.release)
            else:
                _held_for_fork.append(held.pop_all())
                return
        time.sleep(_PATIENCE_SECONDS)


def _release_all() -> None:
    _held_for_fork.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_take_all, after_in_parent=_release_all, after_in_child=_release_all)
