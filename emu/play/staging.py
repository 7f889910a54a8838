"""Settles what is left to "auto": the model that plays a song, and the mode that a song with no reset starts in."""

import weakref

import attrs

from emu.memory.models import MODELS, Model, find_model, larger_models
from emu.play.audition import best_start_mode, mode_for_drums
from emu.play.options import RackOptions
from emu.play.polyphony import peak_elements
from emu.play.rehearsal import Rehearsal
from emu.play.rewind import with_memory_set_back
from emu.play.routing import UnitSequence, route, units_played
from emu.play.start_modes import AUTO
from emu.play.summary import listed, start_words, stray_drums, summarise
from emu.song.song import Song


@attrs.frozen
class Staging:
    options: RackOptions  # with a real model
    sequences: list[UnitSequence]  # one for each unit
    choices: list[str]  # what was chosen and why, a line each; but not that plain GM starts in GM

    def summary(self, missing: dict[str, str | None]) -> str:
        """One line on the devices' missing features and on stray drums, with the options that help. Or nothing."""
        remarks, parts = [summarise(missing)], find_model(self.options.model).parts
        for unit, sequence in enumerate(self.sequences):
            if strays := mode_for_drums(sequence, self.options.new_device):
                remarks.append(stray_drums([unit * parts + lane + 1 for lane in strays[0]], strays[1]))
        return "; ".join(filter(None, remarks))


@attrs.frozen
class _Choice:
    model: str
    fallback_voices: bool
    words: str


_chosen: "weakref.WeakKeyDictionary[Song, dict[tuple[object, ...], _Choice]]" = weakref.WeakKeyDictionary()
"""A player stages its song again at each seek."""


def stage(song: Song, options: RackOptions, played: Song | None = None) -> Staging:
    """`played` is the song with its loops written out or at another tempo, if it is to be routed in its place."""
    choices = []
    options = attrs.evolve(options, song_font=song.font)
    if options.model == AUTO:
        known, key = _chosen.setdefault(song, {}), (options.mode, options.polyphony, *options.setup)
        choice = known[key] = known.get(key) or _choose_model(song, options)
        fallback_voices = options.fallback_voices or choice.fallback_voices
        options = attrs.evolve(options, model=choice.model, fallback_voices=fallback_voices)
        choices.append(choice.words)
    routed = route(played or song, find_model(options.model).ports, options.mode, options.setup)
    # A song for a unit with several ports sends its reset on only one of them.
    shared_mode = next((each.opening_mode for each in routed if each.start_mode is None), None)
    sequences = []
    for sequence in routed:
        if sequence.start_mode == AUTO and shared_mode not in (None, "gm"):
            sequence = attrs.evolve(sequence, start_mode=shared_mode)
        elif sequence.start_mode == AUTO:
            mode = best_start_mode(sequence, attrs.evolve(options, fallback_voices=False).new_device)
            if mode and sequence.has_notes and start_words(mode) not in choices:
                choices.append(start_words(mode))
            sequence = attrs.evolve(sequence, start_mode=mode or "gm")
        sequences.append(with_memory_set_back(sequence, options.new_device))
    return Staging(options, sequences, choices)


class _Trial:
    """How a song fares on one model."""

    def __init__(self, song: Song, options: RackOptions, model: Model) -> None:
        staging = stage(song, attrs.evolve(options, model=model.name, fallback_voices=False))
        self.rehearsals = [Rehearsal(sequence, staging.options.new_device()) for sequence in staging.sequences]
        devices = [each.explainer.device for each in self.rehearsals]
        self.missing = {name: larger for device in devices for name, larger in device.missing_features.items()}
        self.lost_notes = sum(each.lost_notes for each in self.rehearsals)


def _choose_model(song: Song, options: RackOptions) -> _Choice:
    """The smallest that lacks nothing, and else the largest, where any voice still missing plays as the basic one."""
    model, largest = MODELS[0], MODELS[-1]
    needs: list[str] = []
    while model != largest and (shortfall := _shortfall(song, options, model)):
        model, needs = shortfall
    words = f"--model auto chose the {model.name.upper()}" + (f", for {listed(needs, 2)}" if needs else "")
    return _Choice(model.name, model == largest, words)


def _shortfall(song: Song, options: RackOptions, model: Model) -> tuple[Model, list[str]] | None:
    """If a model is not enough: the next that may be, and what that has for the song."""
    largest, following = MODELS[-1], larger_models(model)[0]
    if len(units_played(song, model.ports)) > len(units_played(song, largest.ports)):
        return following, [f"{len(units_played(song, 1))} ports"]
    trial = _Trial(song, options, model)
    if trial.missing:
        homes = {name: find_model(home or largest.name) for name, home in trial.missing.items()}
        needed = max(following, *homes.values(), key=MODELS.index)
        names = [name.removesuffix(" (silent)") for name, home in trial.missing.items() if home == needed.name]
        return needed, names or ["want of a model that has all that it uses"]
    elements = 0 if options.polyphony else max(map(peak_elements, trial.rehearsals))
    if elements > model.polyphony:
        return following, [f"{elements} elements"]
    if trial.lost_notes and trial.lost_notes > _Trial(song, options, largest).lost_notes:
        return following, ["its drum keys"]
    return None
