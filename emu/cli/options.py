"""The options that say how a song is played. A command names those that it takes, and gets them as one `Options`."""

import contextlib
import functools
import itertools
import os
from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource

from emu.cli.settings import Settings, read_settings, settings_path
from emu.device.arguments import MODE_ALIASES, VOICINGS
from emu.errors import EmuError
from emu.memory.models import MODEL_NAMED, SAMPLE_RATE
from emu.play.options import AUTO, HIGHEST_RATE, LOWEST_RATE, MAX_GAIN_DB, START_MODES, Options
from emu.song.text import encoding_named

Command = Callable[..., int | None]
"""It returns the exit status, or None for 0."""
Decorator = Callable[[Command], Command]

DEVICE = ("soundfont", "mode", "voicing", "polyphony", "fallback_voices")
SONG = ("model", *DEVICE, "encoding")
LOOPS = ("loops", "fade")
ARRANGEMENT = ("solo", "mute", "setup")

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


class Mode(click.Choice):
    def convert(self, value: str, parameter: click.Parameter | None, context: click.Context | None) -> str:
        return super().convert(MODE_ALIASES.get(value.lower(), value), parameter, context)


def encoding(text: str) -> str:
    try:
        return encoding_named(text)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def seconds(text: str | float) -> float:
    with contextlib.suppress(ValueError):
        fields = [float(field) for field in str(text).split(":")]
        if len(fields) <= 3 and all(0 <= field < 1e9 for field in fields):
            return sum(field * 60**place for place, field in enumerate(reversed(fields)))
    raise click.BadParameter(f"{text!r} is not a time such as 90, 1.5 or 1:30")


def parts(text: str) -> list[int]:
    numbers: list[int] = []
    for piece in text.split(","):
        ends = [int(end) if end.strip().isdecimal() and len(end) < 6 else 0 for end in piece.split("-")]
        if len(ends) > 2 or not 1 <= ends[0] <= ends[-1]:
            raise click.BadParameter(f"{text!r} is not a list of parts such as 1,3-5")
        numbers += range(ends[0], ends[-1] + 1)
    return numbers


_OPTIONS: dict[str, Decorator] = {
    "model": click.option(
        "--model",
        type=click.Choice([*MODEL_NAMED, AUTO], case_sensitive=False),
        default=AUTO,
        show_default=True,
        help="auto takes the smallest that has all that a song uses, and steals no note.",
    ),
    "real_model": click.option(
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
    "encoding": click.option(
        "--encoding", type=encoding, help="Of titles, lyrics and playlists, such as cp1251.  [default: detected]"
    ),
    "rate": click.option(
        "--rate",
        type=click.IntRange(LOWEST_RATE, HIGHEST_RATE),
        default=SAMPLE_RATE,
        metavar="HZ",
        show_default=True,
        help="The sample rate.",
    ),
    "gain": click.option(
        "--gain", type=click.FloatRange(-MAX_GAIN_DB, MAX_GAIN_DB), metavar="DB", help="Change the level by so many dB."
    ),
    "start": click.option("--start", type=seconds, default=0.0, help="Start here, with every earlier setting applied."),
    "end": click.option("--end", type=seconds, help="Stop here. Notes ring on only with --tail."),
    "tail": click.option(
        "--tail", type=seconds, help="Exactly this long after the end.  [default: until inaudible, 10 s at most]"
    ),
    "loops": click.option(
        "--loops",
        type=click.IntRange(1),
        default=1,
        metavar="N",
        help="Play the song's loop, or else all of it, so many times.",
    ),
    "fade": click.option(
        "--fade", type=seconds, help="End with a fade this long, through which a loop goes on playing."
    ),
    "solo": click.option("--solo", type=parts, multiple=True, help="Only these parts, such as 1,3-5."),
    "mute": click.option("--mute", type=parts, multiple=True, help="All but these parts."),
    "setup": click.option("--setup", metavar="X.syx", help="SysEx to send first, after a song's opening resets."),
}


def takes(*names: str) -> Decorator:
    """Add these options to a command, which gets them as `options`. A path given to `--setup` also stays as `setup`."""

    def add(command: Command) -> Command:
        @functools.wraps(command)
        def grouped(**given: Any) -> int | None:
            values = {name: given.pop(name) for name in (name.removeprefix("real_") for name in names)}
            values |= {name: list(itertools.chain(*values[name])) for name in ("solo", "mute") if name in values}
            if "setup" in values:
                from emu.song.syx import read_setup

                given["setup"], values["setup"] = values["setup"], read_setup(values["setup"] or None)
            return command(**given, options=Options(**values | _saved_defaults(click.get_current_context())))

        for name in reversed(names):
            grouped = _OPTIONS[name](grouped)  # type: ignore[assignment]
        return grouped

    return add


def _saved_defaults(context: click.Context) -> dict[str, Any]:
    """Return what the settings file says of the options that neither a flag nor the environment gave."""
    left = [name for name in ("model", "soundfont") if context.get_parameter_source(name) is ParameterSource.DEFAULT]
    saved = read_settings() if left else Settings()
    defaults: dict[str, object] = {}
    if "soundfont" in left and saved.fonts:
        if gone := [font for font in saved.fonts if not os.path.exists(font)]:
            raise EmuError(f"{gone[0]}: no such font, but {settings_path()} names it; see `mu50 fonts reset`")
        defaults["soundfont"] = saved.fonts
    models = next(option.type for option in context.command.params if option.name == "model")
    if "model" in left and isinstance(models, click.Choice) and saved.model in models.choices:  # "auto" needs a song
        defaults["model"] = saved.model
    return defaults
