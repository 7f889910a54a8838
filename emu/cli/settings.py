"""The user's settings: one TOML file, which only the commands read.

fonts = ["~/fonts/GeneralUser.sf2"]
model = "auto"
"""

import codecs
import os
from pathlib import Path
from typing import NamedTuple

from emu.cli import console
from emu.errors import SettingsError
from emu.memory.models import MODEL_NAMED
from emu.storage.files import write_whole, writing

AUTO = "auto"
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
    path = settings_path()
    table = _parse(_read_text(path), path)
    for name in sorted(table.keys() - set(Settings._fields)):
        console.say(f"{path}: {name!r} is ignored; the settings are {' and '.join(Settings._fields)}")
    return Settings(_fonts(table.get("fonts", []), path), _model(table.get("model"), path))


def remember_fonts(fonts: list[str]) -> None:
    """With none, forgets them. The rest of the file stays as the user wrote it."""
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
        data = tomlkit.dumps(document).encode()
    except UnicodeEncodeError:
        raise SettingsError("a font's path is not valid Unicode, so it cannot be remembered; rename it") from None
    with writing(str(path)):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(str(path), data)


def _read_text(path: Path) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        return ""
    except OSError as error:
        raise SettingsError(f"{path}: cannot read the settings: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise SettingsError(f"{path}: too large to be a settings file")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # as Windows PowerShell writes
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise SettingsError(f"{path}: the settings are not in UTF-8; save the file again in that encoding") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parse(text: str, path: Path) -> dict[str, object]:
    if not text:
        return {}
    import tomllib

    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "; put a path with backslashes in single quotes" if "\\" in text else ""
        raise SettingsError(f"{path}: the settings are not valid TOML: {error}{hint}") from None


def _fonts(value: object, path: Path) -> tuple[str, ...]:
    """A relative path starts at the settings' folder."""
    fonts = [value] if isinstance(value, str) else value
    if not isinstance(fonts, list) or not all(isinstance(font, str) and font for font in fonts):
        raise SettingsError(f'{path}: fonts must be a list of paths, such as ["GeneralUser.sf2"]')
    return tuple(os.path.normpath(path.parent / os.path.expanduser(font)) for font in fonts)


def _model(value: object, path: Path) -> str | None:
    if value is None:
        return None
    names = (*MODEL_NAMED, AUTO)
    if not isinstance(value, str) or value.lower() not in names:
        raise SettingsError(f"{path}: unknown model {value!r}; choose from {', '.join(names)}")
    return value.lower()
