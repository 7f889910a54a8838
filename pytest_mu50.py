"""The pytest plug-in. It stands outside `emu`, and imports that only on use, since pytest loads it for every run."""

import sys
from collections.abc import Iterator
from typing import Any

import pytest


@pytest.fixture
def mu50_port() -> Iterator[Any]:
    """The mido port of a fresh MU50. Its `device` is the `emu.Emulator`, and its `faults` may be set."""
    import mido

    import emu

    with mido.Backend("emu.mido_backend").open_ioport("MU50") as port:
        port.device, port.faults = emu.Emulator(), None
        yield port
        port.faults = None


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    """Explain unequal memories or dumps by the names of the parameters that differ."""
    emu = sys.modules.get("emu")
    if op != "==" or emu is None or not hasattr(emu, "effect_parameters"):
        return None
    if all(isinstance(side, emu.device.views.Memory) for side in (left, right)):
        ours, theirs = dict(left), dict(right)  # type: ignore[call-overload]
        found = {
            name: (ours.get(name), theirs.get(name)) for name in ours | theirs if ours.get(name) != theirs.get(name)
        }
    elif all(isinstance(side, bytes) and side.startswith(b"\xf0\x43") for side in (left, right)):
        found = emu.diff(left, right)
    else:
        return None
    lines = [f"{name}: {a!r} != {b!r}" for name, (a, b) in found.items()]
    return [f"{len(lines)} parameter{'s differ' if len(lines) > 1 else ' differs'}", *lines] if lines else None
