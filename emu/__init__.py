"""A software Yamaha MU50 XG tone generator, with its siblings the MU80, MU90R and MU2000.

`render_file`, `render_stems` and `render_many` turn songs into audio, and `Player` plays one in real time.
`inspect_file` explains a song, and `played_notes` lists its notes. `Emulator` is the device itself, `sysex` builds its
messages, `address_map` and `effect_parameters` list its parameters, and `diff` compares two.
Audio is float32 (frames, 2) at `SAMPLE_RATE`, which is 44100 Hz.

>>> emu.render_file("examples/demo.mid", end=1).shape == (emu.SAMPLE_RATE, 2)
True

What `__all__` lists here, in `emu.sysex` and in `emu.testing` is the public API, with the mido backend
`emu.mido_backend`. Everything else is private.
"""

import importlib
from typing import TYPE_CHECKING

from emu import sysex
from emu.device.compare import diff
from emu.device.emulator import Emulator
from emu.errors import EmuError
from emu.memory.models import SAMPLE_RATE
from emu.memory.naming import effect_parameters
from emu.memory.naming import parameter_records as address_map
from emu.storage.locks import new_lock as _new_lock
from emu.version import __version__ as __version__

if TYPE_CHECKING:
    from emu.play.player import Player
    from emu.play.report import inspect_file, played_notes
    from emu.render.api import render_file, render_many, render_stems

__all__ = [
    "SAMPLE_RATE",
    "EmuError",
    "Emulator",
    "Player",
    "address_map",
    "diff",
    "effect_parameters",
    "inspect_file",
    "played_notes",
    "render_file",
    "render_many",
    "render_stems",
    "sysex",
]


_LOADED_LATER = {
    **dict.fromkeys(("render_file", "render_many", "render_stems"), "emu.render.api"),
    **dict.fromkeys(("inspect_file", "played_notes"), "emu.play.report"),
    "Player": "emu.play.player",
}
"""These need numpy, which work on SysEx alone should not wait for."""
_importing = _new_lock()


def __getattr__(name: str) -> object:
    if name in _LOADED_LATER:
        with _importing:
            return getattr(importlib.import_module(_LOADED_LATER[name]), name)
    if name == "testing":
        return importlib.import_module("emu.testing")
    raise AttributeError(f"module 'emu' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
