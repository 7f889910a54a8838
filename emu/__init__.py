"""A software Yamaha MU50 XG tone generator, with its siblings the MU80, MU90R and MU2000.

`render_file`, `render_stems` and `render_many` turn songs into audio, and `inspect_file` explains one. `Emulator` is
the device itself, `sysex` builds its messages, and `address_map` lists its parameters. Audio is float32 (frames, 2) at
`SAMPLE_RATE`, which is 44100 Hz.

>>> emu.render_file("examples/demo.mid", end=1).shape == (emu.SAMPLE_RATE, 2)
True

What `__all__` lists here, in `emu.sysex` and in `emu.testing` is the public API, with the mido backend
`emu.mido_backend`. Everything else is private.
"""

import importlib
from typing import TYPE_CHECKING

from emu import sysex
from emu.device.emulator import Emulator
from emu.errors import EmuError
from emu.memory.models import SAMPLE_RATE
from emu.memory.naming import parameter_records as address_map
from emu.version import __version__ as __version__

if TYPE_CHECKING:
    from emu.play.report import inspect_file
    from emu.render.api import render_file, render_many, render_stems

__all__ = [
    "SAMPLE_RATE",
    "EmuError",
    "Emulator",
    "address_map",
    "inspect_file",
    "render_file",
    "render_many",
    "render_stems",
    "sysex",
]


def __getattr__(name: str) -> object:
    """The song functions need numpy, which work on SysEx alone should not wait for."""
    if name in ("render_file", "render_many", "render_stems"):
        from emu.render import api

        return getattr(api, name)
    if name == "testing":  # which needs hypothesis, and so is not in `__all__`
        return importlib.import_module("emu.testing")
    if name == "inspect_file":
        from emu.play import report

        return report.inspect_file
    raise AttributeError(f"module 'emu' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
