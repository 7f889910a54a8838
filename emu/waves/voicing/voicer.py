"""What the builder of sounds asks of voicing. Each correction is worked out once on a machine, and kept on disk."""

import json
import re

from emu.memory.catalogues.kits import DrumKey, Kit
from emu.memory.catalogues.voices import Voice
from emu.storage.cache import entry_name, remembered
from emu.waves.formats.font import Font
from emu.waves.regions import Region
from emu.waves.samples import Waves, identity
from emu.waves.shaping import centre, shape
from emu.waves.voicing.correction import Piece, applied, plan, with_top_octave
from emu.waves.voicing.targets import Target, Targets

KNOWN_FONTS = {
    "TimGM6mb": r"TimGM6mb",
    "GeneralUser": r"GeneralUser( GS)? v?\d",
    "MuseScore General": r"MuseScore[_ ]General",
    "FluidR3": r"Fluid ?R3[_ ]?(GM|GS|Mono)",
}
"""How each one's title starts. Any other font may be a true XG one, which is best left alone."""


def known_as(font: Font) -> str:
    """Which of the known fonts it is, in whatever version or format. Or nothing."""
    title = font.title()
    return next((name for name, start in KNOWN_FONTS.items() if re.match(start, title)), "")


class Voicer:
    """It changes the sounds of every font but those `left_alone`, and with no targets it changes none."""

    def __init__(self, targets: Targets | None, waves: Waves, left_alone: set[Font]) -> None:
        self._is_on, self._targets = bool(targets), targets or Targets()
        self._waves, self._left_alone = waves, left_alone
        self._programs: dict[int, list[Region]] = {}

    def voices(self, font: Font | None) -> bool:
        """Whether it changes this font's sounds. Our own synthesised ones then take the place of some."""
        return self._is_on and font not in self._left_alone

    def own(self, regions: list[Region], sound: Voice | str) -> list[Region]:
        """Voice a synthesised voice, or the modelled drum of this name."""
        if isinstance(sound, str):
            return self._corrected(regions, self._targets.drum(sound), (f"drum {sound}",), level_only=True)
        groups = f"program {sound.program}", f"voice {sound.name}", *voice_groups(sound)[:-1]
        return self._corrected(regions, self._targets.program(sound.program), groups, level_only=True)

    def program(self, regions: list[Region], program: int) -> list[Region]:
        """Voice a General MIDI program, as a voice or as a recipe's source."""
        if self._is_left_alone(regions):
            return regions
        if program not in self._programs:
            self._programs[program] = self._corrected(regions, self._targets.program(program), (f"program {program}",))
        return [region.copy() for region in self._programs[program]]

    def variation(self, regions: list[Region], voice: Voice) -> list[Region]:
        """Voice any other voice. One that is kin to a program follows its loudness across the keyboard."""
        if self._is_left_alone(regions):
            return regions
        target = None if (program := program_of(voice)) is None else self._targets.program(program)
        return self._corrected(regions, target, voice_groups(voice), level_only=True)

    def instrument(self, regions: list[Region], name: str) -> list[Region]:
        """Voice a drum, which several kits may share."""
        if self._is_left_alone(regions) or not (target := self._targets.drum(name)):
            return regions
        return self._corrected(with_top_octave(centre(regions), target, self._waves), target, (f"drum {name}",))

    def key(self, regions: list[Region], kit: Kit, key: DrumKey) -> list[Region]:
        """Trim a drum, once a kit has made it its own."""
        return regions if self._is_left_alone(regions) else self._corrected(regions, None, key_groups(kit, key))

    def _is_left_alone(self, regions: list[Region]) -> bool:
        """A sound of synthesised waves alone is matched to the fonts, so it is left alone if any of them is."""
        fonts = {region.sample.font for region in regions} - {None}
        return not self._is_on or bool(self._left_alone.intersection(fonts) if fonts else self._left_alone)

    def _corrected(
        self, regions: list[Region], target: Target | None, groups: tuple[str, ...], level_only: bool = False
    ) -> list[Region]:
        """The groups' trims shape it before it is brought to its target, but for their gains, which come after."""
        steps = self._targets.trims(*groups)
        shape(regions, [step for step in steps if not step.startswith("gain")])
        if regions and target:
            name = entry_name("voicing", target, level_only, list(map(_described, regions)))
            pieces = remembered(name, lambda: json.dumps(plan(regions, target, self._waves, level_only)).encode())
            regions = applied(regions, [Piece(*each) for each in json.loads(pieces)], target)
        shape(regions, [step for step in steps if step.startswith("gain")])
        return regions


def program_of(voice: Voice) -> int | None:
    """The General MIDI program that it is a variation of, if any."""
    voice = voice.like or voice
    return None if voice.msb else voice.program


def voice_groups(voice: Voice) -> tuple[str, ...]:
    """The rows of trims.tsv that bear on a voice outside bank 0."""
    voice = voice.like or voice
    if voice.msb:
        return f"msb {voice.msb}", f"effect {voice.name}"
    return (f"lsb {voice.lsb}", f"elements {voice.elements}", f"voice {voice.name}") if voice.lsb else ()


def key_groups(kit: Kit, key: DrumKey) -> tuple[str, ...]:
    """And on a drum key that plays as another instrument, since it has no target of its own."""
    return (f"kit {kit.slot}", f"key {key.name}") if key.like else ()


def _described(region: Region) -> tuple[object, ...]:
    playing = region.keys, region.velocities, region.root_key, region.fixed_key, region.fixed_velocity
    return identity(region.sample), *region.settings.values(), region.modulators, playing, region.velocity_depth
