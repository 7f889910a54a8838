"""The modes that a song may be started in. The command line reads them before it loads anything slow."""

from emu.device.arguments import MODE_ALIASES, one_of
from emu.memory.models import MODE_TITLES

AUTO = "auto"
START_MODES = (AUTO, "xg", "gm", "tg300b", "cm", "doc", "performance")
START_MODE_TITLES = MODE_TITLES | {"gm": "GM"}


def start_mode_named(name: str | None) -> str:
    return AUTO if name is None else one_of("mode", name, START_MODES, MODE_ALIASES)
