"""`--solo`, `--mute` and `--setup`, for each command that makes sound."""

from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING

import attrs
import click

from emu.cli import console
from emu.cli.options import Parts

if TYPE_CHECKING:
    from emu.play.options import RackOptions

solo_option = click.option("--solo", type=Parts(), multiple=True, help="Only these parts, such as 1,3-5.")
mute_option = click.option("--mute", type=Parts(), multiple=True, help="All but these parts.")
setup_option = click.option("--setup", metavar="X.syx", help="SysEx to send after the song's opening resets.")


def arranged(
    rack: "RackOptions", setup: str | None, solo: Sequence[list[int]] = (), mute: Sequence[list[int]] = ()
) -> "RackOptions":
    return attrs.evolve(rack, setup=_read_setup(setup), solo=list(chain(*solo)), mute=list(chain(*mute)))


def _read_setup(path: str | None) -> list[bytes]:
    if not path:
        return []
    from emu.song.syx import load_syx

    messages, problems = load_syx(path)
    for problem in problems:
        console.say(f"{path}: {problem}")
    return messages
