"""Finds the fonts in our own folder and in the places where systems and other players keep them."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import platformdirs

SUFFIXES = (".sf2", ".sf3", ".dls")
_SHARED_NAMES = ("soundfonts", "sounds/sf2", "sounds/sf3", "sounds/dls")
_MAX_DEPTH = 3


def own_folder() -> Path:
    """Return the folder that `mu50 fonts install` puts fonts in."""
    return platformdirs.user_data_path("mu50", appauthor=False) / "fonts"


def installed_fonts() -> list[Path]:
    """List the fonts, those in our own folder first. A file that several links lead to is listed once."""
    found = (font.resolve() for place in (own_folder(), *_usual_places()) for font in _fonts_at(place, _MAX_DEPTH))
    return list(dict.fromkeys(found))


def _usual_places() -> list[Path]:
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        windows = Path(os.environ.get("SYSTEMROOT", "C:/Windows"))
        return [home / "Documents/SoundFonts", Path(windows.anchor, "soundfonts"), windows / "System32/drivers/gm.dls"]
    if sys.platform == "darwin":
        return [
            *(base / "Library/Audio/Sounds/Banks" for base in (home, Path("/"))),
            *(Path(prefix, "share/soundfonts") for prefix in ("/opt/homebrew", "/usr/local")),
            Path("/System/Library/Components/CoreAudio.component/Contents/Resources/gs_instruments.dls"),
        ]
    shared = platformdirs.site_data_dir(multipath=True).split(os.pathsep)
    return [Path(base, name) for base in (platformdirs.user_data_dir(), *shared) for name in _SHARED_NAMES]


def _fonts_at(place: Path, depth: int) -> Iterator[Path]:
    if os.path.isfile(place):
        if place.suffix.lower() in SUFFIXES and not place.name.startswith("."):
            yield place
    elif depth:
        try:
            names = sorted(os.listdir(place), key=str.casefold)
        except OSError:
            return
        for name in names:
            yield from _fonts_at(place / name, depth - 1)
