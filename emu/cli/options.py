"""The options that several commands share."""

import functools
import importlib
import os
from collections.abc import Callable

import click
from click.core import ParameterSource

from emu.cli.settings import Settings, read_settings, settings_path
from emu.device.arguments import MODE_ALIASES, VOICINGS
from emu.errors import SettingsError
from emu.io.audio.limits import MAX_GAIN_DB
from emu.memory.models import MODEL_NAMED
from emu.play.start_modes import AUTO, START_MODES
from emu.song.text import encoding_named

Command = Callable[..., int | None]
"""It returns the exit status, or None for 0."""
Decorator = Callable[[Command], Command]


class Mode(click.Choice):
    def convert(self, value: str, parameter: click.Parameter | None, context: click.Context | None) -> str:
        return super().convert(MODE_ALIASES.get(value.lower(), value), parameter, context)


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
gain_option = click.option(
    "--gain",
    type=click.FloatRange(-MAX_GAIN_DB, MAX_GAIN_DB),
    default=0.0,
    metavar="DB",
    help="Change the level by so many dB.",
)
card_option = click.option("--device", "card", metavar="NAME", help="The sound card, by number or part of its name.")
battery_option = click.option(
    "--battery", metavar="FILE", help="Keep the System settings and performances in this file."
)

_DEVICE_OPTIONS: dict[str, Decorator] = {
    "model": click.option(
        "--model", type=click.Choice(list(MODEL_NAMED), case_sensitive=False), default="mu50", show_default=True
    ),
    "soundfont": click.option(
        "--soundfont",
        multiple=True,
        envvar="MU50_SOUNDFONT",
        show_envvar=True,
        type=click.Path(readable=False),
        metavar="FILE",
        help="An SF2, SF3 or DLS file in place of the default. Repeat it to stack them; later ones win.",
    ),
    "mode": click.option(
        "--mode",
        type=Mode(START_MODES, case_sensitive=False),
        default="auto",
        show_default=True,
        help="Start in this mode, and drop a song's resets into any other. gs is tg300b.",
    ),
    "voicing": click.option(
        "--voicing",
        type=click.Choice(VOICINGS, case_sensitive=False),
        default="auto",
        show_default=True,
        help="Correct the font toward the hardware's balance and tone. auto does so for the fonts that we know.",
    ),
    "polyphony": click.option(
        "--polyphony", type=click.IntRange(1, 256), metavar="N", help="Elements, if not the model's own number."
    ),
    "fallback_voices": click.option(
        "--fallback-voices", is_flag=True, help="Play the basic voice where the hardware would be silent."
    ),
}


def _group(name: str, build: Callable[..., object], options: dict[str, Decorator]) -> Decorator:
    """Adds options to a command, and passes it one argument in their place: what `build` makes of their values."""

    def add(command: Command) -> Command:
        @functools.wraps(command)
        def grouped(**given: object) -> int | None:
            built = build(**{key: given.pop(key) for key in options})
            return command(**given, **{name: built})

        for option in reversed(options.values()):
            grouped = option(grouped)  # type: ignore[assignment]
        return grouped

    return add


def _built_later(module: str, name: str) -> Callable[..., object]:
    """A class whose module loads numpy, which `--help` should not wait for."""
    return lambda **values: getattr(importlib.import_module(module), name)(**values)


def _saved_defaults(context: click.Context) -> dict[str, object]:
    """What the settings file says of the options that neither a flag nor the environment gave."""
    left = [name for name in ("model", "soundfont") if context.get_parameter_source(name) is ParameterSource.DEFAULT]
    saved = read_settings() if left else Settings()
    defaults: dict[str, object] = {}
    if "soundfont" in left and saved.fonts:
        if gone := [font for font in saved.fonts if not os.path.exists(font)]:
            raise SettingsError(f"{gone[0]}: no such font, but {settings_path()} names it; see `mu50 fonts reset`")
        defaults["soundfont"] = saved.fonts
    models = next(option.type for option in context.command.params if option.name == "model")
    if "model" in left and isinstance(models, click.Choice) and saved.model in models.choices:  # "auto" needs a song
        defaults["model"] = saved.model
    return defaults


def _rack(**values: object) -> object:
    build = _built_later("emu.play.options", "RackOptions")
    return build(**values | _saved_defaults(click.get_current_context()))


device_options = _group("rack", _rack, _DEVICE_OPTIONS)
"""The options that describe the device, as `rack: RackOptions`."""


class TextEncoding(click.ParamType):
    name = "name"

    def convert(self, value: str, parameter: click.Parameter | None, context: click.Context | None) -> str:
        try:
            return encoding_named(value)
        except ValueError as error:
            self.fail(str(error), parameter, context)


def _model_or_auto(default: str) -> Decorator:
    return click.option(
        "--model",
        type=click.Choice([*MODEL_NAMED, AUTO], case_sensitive=False),
        default=default,
        show_default=True,
        help="auto takes the smallest that has all that a song uses.",
    )


_AUTO_OPTIONS = _DEVICE_OPTIONS | {"model": _model_or_auto("mu50")}
dump_options = _group("rack", _rack, _AUTO_OPTIONS)
"""`device_options` with `--model auto`, for a command that reads a song but shows none of its text."""

_SONG_OPTIONS = _AUTO_OPTIONS | {
    "encoding": click.option(
        "--encoding", type=TextEncoding(), help="Of titles and lyrics, such as shift-jis.  [default: detected]"
    ),
}
song_options = _group("rack", _rack, _SONG_OPTIONS)
"""`device_options` for a command that plays songs: with `--model auto` and `--encoding`."""
web_options = _group("rack", _rack, _SONG_OPTIONS | {"model": _model_or_auto(AUTO)})
"""`song_options`, with auto as the default."""


class Seconds(click.ParamType):
    name = "seconds"

    def convert(self, value: object, parameter: click.Parameter | None, context: click.Context | None) -> float:
        try:
            parts = [float(part) for part in str(value).split(":")]
        except ValueError:
            parts = []
        if not 1 <= len(parts) <= 3 or not all(0 <= part < 1e9 for part in parts):
            self.fail(f"{value!r} is not a time such as 90, 1.5 or 1:30", parameter, context)
        return sum(part * 60**place for place, part in enumerate(reversed(parts)))


class Parts(click.ParamType):
    name = "parts"

    def convert(self, value: object, parameter: click.Parameter | None, context: click.Context | None) -> list[int]:
        parts: list[int] = []
        for piece in str(value).split(","):
            ends = [int(end) if end.strip().isdecimal() and len(end) < 6 else 0 for end in piece.split("-")]
            if len(ends) > 2 or not 1 <= ends[0] <= ends[-1]:
                self.fail(f"{value!r} is not a list of parts such as 1,3-5", parameter, context)
            parts += range(ends[0], ends[-1] + 1)
        return parts


_LOOP_OPTIONS: dict[str, Decorator] = {
    "loops": click.option(
        "--loops",
        type=click.IntRange(1),
        default=1,
        metavar="N",
        help="Play the song's loop, or else all of it, so many times.",
    ),
    "fade": click.option(
        "--fade", type=Seconds(), help="End with a fade this long, through which a loop goes on playing."
    ),
}
loop_options = _group("span", _built_later("emu.play.playthrough", "Span"), _LOOP_OPTIONS)
"""`--loops` and `--fade` alone, as `span: Span`."""

_SPAN_OPTIONS: dict[str, Decorator] = {
    "start": click.option(
        "--start", type=Seconds(), default=0.0, help="Start here, with every earlier setting applied."
    ),
    "end": click.option("--end", type=Seconds(), help="Stop here. Notes ring on only with --tail."),
    "tail": click.option(
        "--tail", type=Seconds(), help="Exactly this long after the end.  [default: until inaudible, 10 s at most]"
    ),
    **_LOOP_OPTIONS,
}
span_options = _group("span", _built_later("emu.play.playthrough", "Span"), _SPAN_OPTIONS)
"""The options that say how much of a song to render, as `span: Span`."""
