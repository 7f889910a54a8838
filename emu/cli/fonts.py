"""`mu50 fonts`."""

import os
import shutil
import textwrap
from pathlib import Path

import click

from emu.cli import console
from emu.cli.settings import read_settings, remember_fonts, settings_path
from emu.errors import SoundFontError
from emu.io.fonts.download import OFFERS, download, is_installed, place_of
from emu.memory.catalogues.kits import kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50
from emu.song.text import printable

_VARIABLE = "MU50_SOUNDFONT"


@click.group(invoke_without_command=True, short_help="Find, fetch and remember SoundFonts.")
@click.pass_context
def fonts(context: click.Context) -> None:
    """Find, fetch and remember SoundFonts and DLS banks. With no command, list them."""
    if not context.invoked_subcommand:
        context.invoke(list_)


@fonts.command("list")
def list_() -> None:
    """Show the fonts on this machine.

    GM, XG and KITS count the MU50's sounds for which a font has presets of its own. USE is its place in the stack.
    """
    from emu.waves.rom import default_soundfont

    stack = _named_by_variable() or read_settings().fonts or [default_soundfont()]
    places = {Path(path).resolve(): place for place, path in enumerate(stack, 1)}
    rows = []
    for path in dict.fromkeys([*_known_fonts(), *places]):
        try:
            rows.append({"use": places.get(path, ""), "name": path.stem, **_summary(str(path)), "path": path})
        except SoundFontError as error:
            console.say(str(error))
    console.print_table(rows)
    for name, offer in OFFERS.items():
        if not any(row["name"] == Path(offer.file_name).stem for row in rows):
            console.say(f"`mu50 fonts install {name}` fetches {offer.title} ({offer.size / 1e6:.0f} MB)")


@fonts.command()
@click.argument("name", type=click.Choice(list(OFFERS), case_sensitive=False), metavar="NAME")
def install(name: str) -> None:
    """Download a free font: generaluser.

    It becomes the default, unless you have chosen one.
    """
    from emu.waves.formats.opening import open_font

    offer, chosen = OFFERS[name], read_settings().fonts
    path = str(place_of(offer))
    if is_installed(offer):
        console.say(f"{offer.title} is already at {path}")
    else:
        download(offer, lambda fraction: console.show_progress(fraction, offer.title))
        console.say(f"installed {offer.title} at {path}")
    width = min(shutil.get_terminal_size().columns, 100)
    for line in open_font(path).notes().splitlines():
        print(textwrap.fill(printable(line), width), flush=True)
    if not chosen:
        _remember([path])
    elif path not in chosen:
        console.say(f"your fonts stay as they were; `mu50 fonts use {name}` changes to it")


@fonts.command()
@click.argument("names", nargs=-1, required=True, metavar="FONT...")
def use(names: tuple[str, ...]) -> None:
    """Remember the fonts to play with.

    Each is a file, or a name that `list` shows. Later ones win.
    """
    _remember([_path_of(name) for name in names])


@fonts.command()
def reset() -> None:
    """Forget them, and play with the default bank."""
    remember_fonts([])
    _tell_choice("the default bank")


def _summary(path: str) -> dict[str, str]:
    from emu.waves.formats.opening import open_font
    from emu.waves.library import Library

    font = open_font(path)
    library, voices, kits = Library([font]), voices_of(MU50, "xg").values(), kits_of(MU50, "xg").values()
    programs = sum((0, program) in font.presets for program in range(128))
    return {
        "kind": font.kind,
        "size": f"{font.size / 1e6:.1f} MB",
        "gm": f"{programs}/128",
        "xg": f"{programs + sum(map(library.has_variation, voices))}/{len(voices)}",
        "kits": f"{sum(map(library.has_kit, kits))}/{len(kits)}",
    }


def _known_fonts() -> list[Path]:
    from emu.io.fonts.places import installed_fonts
    from emu.waves.rom import default_soundfont

    return [*installed_fonts(), Path(default_soundfont()).resolve()]


def _named_by_variable() -> list[str]:
    return list(filter(None, os.environ.get(_VARIABLE, "").split(os.pathsep)))


def _path_of(name: str) -> str:
    """Return the path of a font's file, or of the first font with that name that `list` shows."""
    if os.path.isfile(name):
        return os.path.abspath(name)
    for path in _known_fonts():
        if name.casefold() in (path.stem.casefold(), path.name.casefold()):
            return str(path)
    hint = f"`mu50 fonts install {name.lower()}` fetches it" if name.lower() in OFFERS else "see `mu50 fonts list`"
    raise SoundFontError(f"{name}: no such file or installed font; {hint}")


def _remember(paths: list[str]) -> None:
    from emu.waves.formats.opening import open_font
    from emu.waves.library import lacking

    lack = lacking(list(map(open_font, paths)))  # which refuses what is no font
    remember_fonts(paths)
    _tell_choice(" over ".join(os.path.basename(path) for path in reversed(paths)))
    if lack:
        console.say(f"that lacks {lack}, so it lies over the default bank")


def _tell_choice(choice: str) -> None:
    console.say(f"the commands now play with {choice} (see {settings_path()})")
    if _named_by_variable():
        console.say(f"{_VARIABLE} is set, and wins over that")
