"""Marks for tests that cannot run everywhere."""

import contextlib
import ctypes
import os

import pytest

_UNDER_WINE = os.name == "nt" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, links, modes or terminals")
not_under_wine = pytest.mark.skipif(_UNDER_WINE, reason="a pool of processes never shuts down under Wine 8")


@contextlib.contextmanager
def disk_of(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
