"""The models, modes and fonts that the page may choose from. It names a font by its place here, never by a path."""

import os
from collections.abc import Iterable

import attrs

from emu.device.arguments import one_of, whole
from emu.memory.models import MODELS, find_model
from emu.play.options import AUTO, START_MODE_TITLES, START_MODES, Options
from emu.play.playlist import shown_name

_MODELS = {AUTO: "Auto"} | {model.name: model.name.upper() for model in MODELS}
_MODES = {mode: START_MODE_TITLES.get(mode, "Auto") for mode in START_MODES}


class Choices:
    def __init__(self, given: Options, installed: Iterable[os.PathLike[str]]) -> None:
        stacks = [given.soundfont, (), *((os.path.abspath(font),) for font in installed)]
        self._stacks = list(dict.fromkeys(stacks))
        fonts = [" + ".join(map(shown_name, stack)) or "Default" for stack in self._stacks]
        self.offered = {"model": list(_MODELS.items()), "mode": list(_MODES.items()), "font": list(enumerate(fonts))}

    def of(self, options: Options) -> dict[str, str | int]:
        model = AUTO if options.model == AUTO else find_model(options.model).name
        return {"model": model, "mode": options.mode, "font": self._stacks.index(options.soundfont)}

    def applied(self, options: Options, model: str | None, mode: str | None, font: int | None) -> Options:
        if model is not None:
            options = attrs.evolve(options, model=one_of("model", model, _MODELS))
        if mode is not None:
            options = attrs.evolve(options, mode=mode)
        if font is not None:
            options = attrs.evolve(options, soundfont=self._stacks[whole("font", font, 0, len(self._stacks) - 1)])
        return options
