"""How a song will be played, worked out once: the model, the units and their ports, the start mode, and findings."""

import functools
import re
from collections.abc import Iterable

import attrs
import numpy as np

from emu.device.host_port import HostPort
from emu.memory.models import LARGEST, MAX_POLYPHONY, MODELS, Model, find_model, larger_models
from emu.midi.gs import BULK_DUMPS, MT_32
from emu.midi.pins import Edits
from emu.play.findings import Finding
from emu.play.loops import Passes
from emu.play.options import AUTO, Options
from emu.play.routing import UnitSequence, ports_per_unit, route, units_played, with_tempo
from emu.play.start_mode import best_start, mode_for_drums
from emu.play.trial import Trial
from emu.song.song import Song
from emu.sysex import parameter_change

NO_SONG = Song("", np.zeros(0), np.zeros(0, np.int16), [], 0.0)
_UNHEARD = ("A/D", "such model")
"""How the names begin of the missing features that tell which model a song was made for, but are not heard."""
_BASIC_VOICE = re.compile(r"voice \d+ in bank 0/\d+")
"""A variation that no XG unit has, and for which each plays the basic voice."""


class Plan:
    """`options` are as they were asked for, and `settled` has a real model in place of "auto", `least` or larger."""

    def __init__(self, song: Song, options: Options, least: Model = MODELS[0]) -> None:
        self.song, self.options, self.least = song, options, least
        self._trials: list[Trial] | None = None
        self._passes: dict[int, Passes] = {}
        if options.model != AUTO:
            self._lay_out(options)
            return
        model, needs = least, ["your edits"] * (least != MODELS[0])
        while shortfall := self._try(model):
            model, needs = shortfall
        self.choices.insert(0, Finding("model", needs, model.name))

    def _lay_out(self, settled: Options) -> None:
        self.settled, self.model, self._trials = settled, find_model(settled.model), None
        ports = ports_per_unit(self.song, self.model.ports)
        self.parts_per_unit = 16 * ports
        self.choices: list[Finding] = []
        routed = route(self.song, ports, settled.mode, settled.setup)
        # A song for a unit with several ports sends its reset on only one of them.
        shared_mode = next((each.opening_mode for each in routed if each.start_mode is None), None)
        self.sequences = [self._started(each, shared_mode) if each.start_mode == AUTO else each for each in routed]

    def _started(self, sequence: UnitSequence, shared_mode: str | None) -> UnitSequence:
        if shared_mode not in (None, "gm"):
            return attrs.evolve(sequence, start_mode=shared_mode)
        best = best_start(sequence, lambda: self.new_device(fallback_voices=False))
        if best and sequence.has_notes and (choice := Finding("start", (), best.start_mode or "")) not in self.choices:
            self.choices.append(choice)
        return best or attrs.evolve(sequence, start_mode="gm")

    def _try(self, model: Model) -> tuple[Model, list[str]] | None:
        """Lay the song out on a model. If a larger one has more for it: the next to try, and what that has."""
        song, polyphony = self.song, self.options.polyphony or MAX_POLYPHONY
        fewest_units = len(units_played(song, ports_per_unit(song, LARGEST.ports)))
        if len(units_played(song, ports_per_unit(song, model.ports))) > fewest_units:
            return larger_models(model)[0], [f"{len(units_played(song, 1))} ports"]
        self._lay_out(attrs.evolve(self.options, model=model.name, polyphony=polyphony, fallback_voices=True))
        if homes := [find_model(home) for home in self.missing.values() if home]:
            needed = max(homes, key=MODELS.index)
            return needed, [name for name, home in self.missing.items() if home == needed.name]
        return (larger_models(model)[0], ["its drum keys"]) if self._loses_drums() else None

    def _loses_drums(self) -> bool:
        """Whether the largest model would sound notes that this one does not, for all that it lacks no kit."""
        lost = sum(trial.lost_notes - trial.silenced_notes for trial in self.trials)
        if not lost or self.model == LARGEST:
            return False
        trials = (Trial(each, self.new_device(model=LARGEST.name)) for each in self.sequences)
        return lost > sum(trial.lost_notes - trial.silenced_notes for trial in trials)

    @property
    def reasons(self) -> list[str]:
        """In words, why a larger model than the smallest was chosen, if one was."""
        return [choice.text() for choice in self.choices if choice.subjects]

    def new_device(self, **changed: object) -> HostPort:
        return HostPort(attrs.evolve(self.settled, **changed).new_device(), self.song.font)  # type: ignore[arg-type]

    @property
    def trials(self) -> list[Trial]:
        """A quick one for each unit."""
        if self._trials is None:
            self._trials = [Trial(sequence, self.new_device()) for sequence in self.sequences]
        return self._trials

    @property
    def missing(self) -> dict[str, str | None]:
        """What the song uses and the model lacks, each with the smallest model that has it, if any."""
        return {name: home for trial in self.trials for name, home in trial.missing.items() if "display" not in name}

    def passes(self, unit: int) -> Passes:
        """What a unit is sent in each pass through the song's loop."""
        if unit not in self._passes:
            sequence = self.sequences[unit]
            sequence = with_tempo(sequence, self.song) if self.model.follows_tempo else sequence
            self._passes[unit] = Passes(sequence, self.song, self.new_device)
        return self._passes[unit]

    def findings(self) -> list[Finding]:
        """What a listener would miss, as far as that is known without sound."""
        missing = {name: home for name, home in self.missing.items() if not name.startswith(_UNHEARD)}
        foreign = [name for name in (MT_32, BULK_DUMPS) if name in missing]
        elsewhere = [name for name, home in missing.items() if home]
        nowhere = [name for name, home in missing.items() if not home and name not in foreign]
        nowhere = [name for name in nowhere if not _BASIC_VOICE.fullmatch(name)]
        enough = next((model.name for model in reversed(MODELS) if model.name in missing.values()), "")
        if self.options.model != AUTO and not elsewhere and self._loses_drums():
            elsewhere, enough = ["some of its drum keys"], AUTO
        findings = [
            Finding("lacks", elsewhere, enough),
            Finding("stand-ins" if self.options.model == AUTO else "lacks", nowhere),
            Finding("not followed", foreign, "munt" * (MT_32 in foreign)),
        ]
        for unit, sequence in enumerate(self.sequences):
            if strays := mode_for_drums(sequence, lambda: self.new_device(fallback_voices=False)):
                parts = [str(unit * self.parts_per_unit + lane + 1) for lane in strays[0]]
                findings.append(Finding("drums", parts, strays[1]))
        return [finding for finding in findings if finding.subjects]


def changes_of(edits: Iterable[Edits]) -> tuple[bytes, ...]:
    """The parameter changes that make these edits, in the order of their addresses."""
    return tuple(sorted(parameter_change(name, value) for each in edits for name, value in list(each.values.items())))


@functools.lru_cache(8)
def model_for(setup: tuple[bytes, ...]) -> Model:
    """The smallest model that has what a set-up asks for. A voice counts once it is played, so each channel is."""
    notes = (bytes([0x90 | channel, 60, 100]) for channel in range(16))
    return Plan(NO_SONG, Options(setup=(*setup, *notes))).model if setup else MODELS[0]
