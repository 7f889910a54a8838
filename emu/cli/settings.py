"""The user's settings: one TOML file, which only the commands read.

fonts = ["~/fonts/GeneralUser.sf2"]
model = "auto"
"""

import json
import os
from pathlib import Path
from typing import Any, NamedTuple

from emu.cli import console
from emu.errors import EmuError
from emu.memory.models import MODEL_NAMED
from emu.play.options import AUTO
from emu.storage.files import write_whole

_MODELS = (*MODEL_NAMED, AUTO)
_MAX_BYTES = 1 << 16


class Settings(NamedTuple):
    fonts: tuple[str, ...] = ()  # absolute paths; later ones win
    model: str | None = None


def settings_path() -> Path:
    if chosen := os.environ.get("MU50_CONFIG"):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    import platformdirs

    return platformdirs.user_config_path("mu50", appauthor=False, roaming=True) / "settings.toml"


def read_settings() -> Settings:
    """Read and check the settings. A font's relative path starts at their folder."""
    path = settings_path()
    table = _parse(_read_text(path), path)
    for name in sorted(table.keys() - set(Settings._fields)):
        console.say(f"{path}: {name!r} is ignored; the settings are {' and '.join(Settings._fields)}")
    fonts, model = table.get("fonts", []), table.get("model")
    fonts = [fonts] if isinstance(fonts, str) else fonts
    if not isinstance(fonts, list) or not all(isinstance(font, str) and font for font in fonts):
        raise EmuError(f'{path}: fonts must be a list of paths, such as ["GeneralUser.sf2"]')
    if model is not None and str(model).lower() not in _MODELS:
        raise EmuError(f"{path}: unknown model {model!r}; choose from {', '.join(_MODELS)}")
    paths = tuple(os.path.normpath(path.parent / os.path.expanduser(font)) for font in fonts)
    return Settings(paths, model and model.lower())


def remember_fonts(fonts: list[str]) -> None:
    """Save the fonts to play with, or with none forget them. The rest of the file stays as the user wrote it."""
    import tomlkit

    path = settings_path()
    text = _read_text(path)
    if "fonts" not in _parse(text, path) and not fonts:
        return
    document = tomlkit.parse(text)
    if fonts:
        document["fonts"] = fonts
    else:
        del document["fonts"]
    try:
        write_whole(str(path), tomlkit.dumps(document).encode())
    except UnicodeEncodeError:
        raise EmuError("a font's path is not valid Unicode, so it cannot be remembered; rename it") from None


def _read_text(path: Path) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise EmuError(f"{path}: too large to be a settings file")
        return data.decode(json.detect_encoding(data)).replace("\r\n", "\n").replace("\r", "\n")  # UTF-8, 16 or 32
    except (FileNotFoundError, NotADirectoryError):
        return ""
    except OSError as error:
        raise EmuError(f"{path}: cannot read the settings: {error.strerror}") from None
    except UnicodeDecodeError:
        raise EmuError(f"{path}: the settings are not in UTF-8; save the file again in that encoding") from None


def _parse(text: str, path: Path) -> dict[str, Any]:
    """Parse the settings with tomllib, which loads in a fifth of the time that tomlkit takes."""
    if not text:
        return {}
    import tomllib

    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "; put a path with backslashes in single quotes" if "\\" in text else ""
        raise EmuError(f"{path}: the settings are not valid TOML: {error}{hint}") from None
