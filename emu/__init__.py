"""A software Yamaha MU50 XG tone generator."""

from emu.errors import EmuError

__version__ = "0.1.0"
__all__ = ["EmuError"]
