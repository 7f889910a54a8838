"""Builds every voice and drum key from a General MIDI font, by the recipes in `data`. docs/voices.md explains them."""

import functools
import math

from emu.memory.catalogues.kits import DrumKey, Kit, all_kits, keys_of, kits_of
from emu.memory.catalogues.voices import SFX_BANK, Voice, voices_of
from emu.memory.datafiles import read_rows
from emu.memory.models import LARGEST
from emu.waves.cycles import HARMONICS, cycle_regions
from emu.waves.library import Library, Preset
from emu.waves.regions import DEFAULTS, Region, Sample
from emu.waves.samples import Waves
from emu.waves.shaping import centre, shape, timecents
from emu.waves.voicing.probe import loudest_power
from emu.waves.voicing.voicer import Voicer

_SNARE = 38
_MAX_CORRECTION_DB = 30
_OWN_POWER = 0.02
"""To which our own programs are built, before voicing gives each its level."""
_AFTER_MATCHING = ("gain", "vel", "fade", "backwards")
_GS_EFFECT_KITS = (56, 127)


@functools.cache
def _recipes(name: str) -> dict[str, str]:
    return dict(read_rows(__file__, f"{name}.tsv") + read_rows(__file__, f"{name}_mu2000.tsv"))


@functools.cache
def own_recipes(kind: str) -> dict[str, str]:
    """Return the "voices" or "drums" that are synthesised in place of a voiced font's, by name."""
    return dict(read_rows(__file__, f"own_{kind}.tsv"))


def is_own_program(program: int) -> bool:
    return _basic(program).name in own_recipes("voices")


def own_drum(key: DrumKey) -> str:
    """Return the name of the modelled drum that plays a key, or nothing."""
    return next((name for name in (key.name, key.like) if name in own_recipes("drums")), "")


def _basic(program: int) -> Voice:
    return voices_of(LARGEST, "xg")[0, 0, program]


def voice_recipe(voice: Voice) -> str:
    if voice.msb:
        return _recipes("effects")[voice.name]
    return _recipes("voices").get(voice.name) or _recipes("voices")[f"lsb {voice.lsb}"]


def _describe(preset: Preset) -> str:
    font, bank, program = preset
    return f"{font.name} {bank}:{program} {font.preset_name(bank, program)}"


class Builder:
    def __init__(self, library: Library, waves: Waves, voicer: Voicer) -> None:
        self.library, self._voicer, self._loudness = library, voicer, functools.partial(loudest_power, waves=waves)
        self._basic_loudness = functools.cache(lambda program: self._loudness(self.program(program)))

    def origin(self, voice: Voice) -> str:
        """Where a voice comes from, in words."""
        if recipe := self._own_recipe(voice):
            return f"synthesised: {recipe}"
        if preset := self._preset(voice):
            return _describe(preset)
        if voice.like:
            return self.origin(voice.like)
        return f"recipe: {voice_recipe(voice)}" if voice.msb or voice.lsb else "not in the font"

    def _preset(self, voice: Voice) -> Preset | None:
        if voice.mode == "xg" and voice.msb == voice.lsb == 0:
            return self.library.basic(voice.program)
        return self.library.own_variation(voice)

    def _own_recipe(self, voice: Voice) -> str:
        """Of a synth voice whose font is voiced, and has no preset for this very variation. Otherwise nothing."""
        if voice.mode != "xg" or voice.msb or voice.like or not is_own_program(voice.program):
            return ""
        preset = self.library.basic(voice.program)
        is_own = preset and self._voicer.voices(preset[0]) and not (voice.lsb and self._preset(voice))
        return (own_recipes("voices").get(voice.name) or voice_recipe(voice)) if is_own else ""

    def program(self, program: int) -> list[Region]:
        if recipe := self._own_recipe(_basic(program)):
            return self._by_recipe(recipe, program, _OWN_POWER)
        preset = self.library.basic(program)
        return self._voicer.program(self.library.regions(preset), program) if preset else []

    def voice(self, voice: Voice) -> list[Region]:
        if recipe := self._own_recipe(voice):
            return self._voicer.own(self._by_recipe(recipe, voice.program, _OWN_POWER), voice)
        if voice.mode == "xg" and voice.msb == voice.lsb == 0:
            return self.program(voice.program)
        if preset := self.library.own_variation(voice):
            return self._voicer.variation(self.library.regions(preset), voice)
        if voice.like:
            return self.voice(voice.like)
        program = 0 if voice.msb else voice.program
        regions = self._by_recipe(voice_recipe(voice), program, self._basic_loudness(program))
        return self._voicer.variation(regions, voice)

    def _by_recipe(self, recipe: str, program: int, target: float) -> list[Region]:
        regions = []
        for source, *steps in (layer.split() for layer in recipe.split("|")):
            layer = self._source(f"p{program}" if source == "=" else source)
            if source[0] == "d" or "@" in source:
                for region in layer:
                    _follow_keys(region)
            shape(layer, [step for step in steps if not step.startswith(_AFTER_MATCHING)])
            self._match(layer, target)
            shape(layer, [step for step in steps if step.startswith(_AFTER_MATCHING)])
            regions += layer
        if "|" in recipe:
            self._match(regions, target)
        return regions

    def drum(self, kit: Kit, note: int) -> list[Region]:
        """The regions of one key, which play the same on any note, centred so that the Drum Setup's Pan places them."""
        regions = centre(self._drum(kit, note))
        for region in regions:
            region.fixed_key = 60 if region.fixed_key < 0 else region.fixed_key
        return [region for region in regions if region.keys[0] <= 60 <= region.keys[1]]

    def _drum(self, kit: Kit, note: int) -> list[Region]:
        key = keys_of(kit, LARGEST.generation).get(note)
        if not key:
            return []
        preset = self.library.xg_kit(kit, note)
        name, own = key.like or key.name, "" if preset else own_drum(key)
        if kit.mode == "tg300b":
            preset = self.library.gs_kit(kit.program, note, exact=True)
        standard = preset or self.library.gs_kit(0, _SNARE)
        own = own if self._voicer.voices(standard[0] if standard else None) else ""
        if own:
            regions = self._voicer.own(self._by_recipe(own_recipes("drums")[own], 0, 0), own)
        else:
            regions = self.library.regions(preset, note) if preset else self._instrument(kit, name)
            regions = self._voicer.instrument(regions, name)
        if not preset and own != key.name:
            for row in (f"kit {kit.slot}", f"key {key.name}"):
                shape(regions, _recipes("drums").get(row, "").split())
        return self._voicer.key(regions, kit, key)

    def _instrument(self, kit: Kit, name: str) -> list[Region]:
        recipes = [*self._gs_keys(kit, name), *_recipes("drums").get(name, "").split("||")]
        recipes.append(next(recipe for word, recipe in read_rows(__file__, "last_resorts.tsv") if word in name))
        for source, *steps in filter(None, map(str.split, recipes)):
            if regions := self._source(source):
                if source[0] == "~":
                    self._match(regions, self._loudness(self._source(f"d0:{_SNARE}")) or self._basic_loudness(0))
                shape(regions, steps)
                return regions
        return []

    @staticmethod
    def _gs_keys(kit: Kit, name: str) -> list[str]:
        """Where the GS kit of the same style, or else the standard one, has an instrument of this name."""
        if kit.since > 1:
            kit = next((base for base in all_kits() if base.slot == kit.base), kit)
        gs_kits = kits_of(LARGEST, "tg300b")
        programs = (kit.program if kit.mode != "doc" and kit.program not in _GS_EFFECT_KITS else 0, 0)
        return [
            f"d{program}:{note}"
            for program in programs
            if (0, program) in gs_kits
            for note, key in keys_of(gs_kits[0, program], LARGEST.generation).items()
            if key.name == name
        ]

    def _source(self, source: str) -> list[Region]:
        """`p48` is a program and `p47@41` one key of it, `d25:38` a kit's key, `~saw` a wave, `s48` an SFX voice."""
        kind, text = source[0], source[1:]
        if kind == "~":
            return _synthesised(text)
        if kind == "s":
            return self.voice(voices_of(LARGEST, "xg")[SFX_BANK, 0, int(text)])
        program, _, key = text.replace(":", "@").partition("@")
        if not key:
            return self.program(int(program))
        preset = self.library.gs_kit(int(program), int(key)) if kind == "d" else self.library.basic(int(program))
        return self.library.regions(preset, int(key)) if preset else []

    def _match(self, regions: list[Region], target: float) -> None:
        if target and (present := self._loudness(regions)):
            decibels = min(max(10 * math.log10(target / present), -_MAX_CORRECTION_DB), _MAX_CORRECTION_DB)
            shape(regions, [f"gain={decibels}"])


def _follow_keys(region: Region) -> None:
    """Make one key's sound a melodic one, which is itself at middle C."""
    settings = region.settings
    settings["tune"] += (region.fixed_key - region.root_key) * settings["scale_tuning"]
    settings["scale_tuning"], region.root_key, region.fixed_key = 100, 60, -1


def _synthesised(name: str) -> list[Region]:
    from emu.waves import synthesis

    if name in HARMONICS:
        shape(regions := cycle_regions(name), ["release=0.5"])
        return regions
    settings = DEFAULTS | {"scale_tuning": 50, "vol_env_release": timecents(1.5)}
    return [Region(Sample(None, name, synthesis.is_looped(name)), settings)]
