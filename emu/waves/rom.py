"""The wave ROM: any sound by its number, built from the fonts on first use. Devices with the same fonts share one."""

import contextlib
import functools
import importlib.util
import math
import os
from collections.abc import Callable, Iterable, Sequence

import attrs
import numpy as np

from emu.errors import SoundFontError
from emu.memory.catalogues.kits import Kit
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, sound_numbered
from emu.memory.catalogues.voices import Voice
from emu.storage.locks import new_lock
from emu.waves.formats.font import Font
from emu.waves.formats.opening import open_font
from emu.waves.formats.sample_bank import stamp_of
from emu.waves.library import Library, lacking
from emu.waves.recipes import Builder
from emu.waves.regions import Region
from emu.waves.samples import Waves
from emu.waves.song_font import AddedSounds, SongFont
from emu.waves.sound_cache import NO_WAVE, SoundCache, linked
from emu.waves.voicing.targets import Targets, shipped
from emu.waves.voicing.voicer import Voicer, known_as
from emu.waves.zones import MAX_MODULATORS, SETTINGS, ZONE, Sound

LARGEST_KEPT = 256 << 20
"""In bytes. A larger sound would push too many others out of the cache."""
_AHEAD_BYTES, _SHARES_AHEAD = 310 << 20, 8
"""The waves that are kept before they are played. No sound gets more than a share of what is left of that room."""
_NO_MODULATORS = [(0, 0, 0, 0, 0)] * MAX_MODULATORS


def default_soundfont() -> str:
    package = importlib.util.find_spec("pretty_midi")  # finds it without running it
    if not package or not package.origin:
        raise SoundFontError("the default SoundFont comes with pretty_midi: install that, or name a SoundFont")
    return os.path.join(os.path.dirname(package.origin), "TimGM6mb.sf2")


def open_rom(paths: Sequence[str], voicing: str = "off", song_font: SongFont | None = None) -> "WaveRom":
    """With no paths, the default SoundFont's."""
    paths = tuple(paths) or (default_soundfont(),)
    targets = None if voicing == "off" else shipped()
    versions = tuple(os.path.exists(path) and stamp_of(os.stat(path)) for path in paths)
    return _open_rom(paths, versions, targets, voicing == "on", song_font)


@functools.lru_cache(2)
def _open_rom(
    paths: tuple[str, ...], versions: object, targets: Targets | None, any_font: bool, song_font: SongFont | None
) -> "WaveRom":
    fonts, base = [open_font(path) for path in paths], None
    with contextlib.suppress(SoundFontError):  # whoever names a font may have no default
        base = None if default_soundfont() in paths else open_font(default_soundfont())
    if base and (lack := lacking(fonts)):
        fonts[-1].warn(f"{'this stack' if fonts[1:] else 'it'} lacks {lack}, so it lies over the default bank")
    if song_font and not song_font.bank.offset:  # then the variations of its voices are made from them too
        fonts.append(song_font.font)
    return WaveRom(fonts, base, targets, any_font, song_font)


class WaveRom:
    """With `targets` it voices the fonts that we know, or else `any_font`."""

    def __init__(
        self,
        fonts: list[Font],
        base: Font | None = None,
        targets: Targets | None = None,
        any_font: bool = False,
        song_font: SongFont | None = None,
    ) -> None:
        self.identity = [font.digest for font in fonts] + ([song_font.identity] if song_font else [])
        self._song_font = song_font
        own = song_font.font if song_font else None
        self.added = AddedSounds([font for font in fonts if base and font is not own], song_font)
        self._waves = Waves()
        stack = [*fonts, *filter(None, [base])]
        self.cache = SoundCache(self._waves, stack, len(fonts), targets and targets.digest, any_font)
        left_alone = set() if any_font else {font for font in fonts if not known_as(font)}
        voicer = Voicer(targets, self._waves, left_alone)
        self._builder = Builder(Library(fonts, base), self._waves, voicer)
        self._sounds: dict[int, Sound] = {}
        self._lock = new_lock()
        self.map: Callable[..., Iterable[object]] = map
        """Makes a sound's waves. A process that has the cores to itself may put a pool's `map` here."""

    def origin(self, voice: Voice) -> str:
        return self._builder.origin(voice)

    def what(self, number: int) -> Voice | tuple[Kit, int]:
        if number >= FIRST_SONG_SOUND:
            return self.added.sounds[number]
        return sound_numbered(number)

    def _regions(self, number: int) -> list[Region]:
        if number >= FIRST_SONG_SOUND:
            return self.added.regions(number)
        what = sound_numbered(number)
        return self._builder.voice(what) if isinstance(what, Voice) else self._builder.drum(*what)

    def sound(self, number: int, most_bytes: float = LARGEST_KEPT) -> Sound:
        """From memory, the cache or the fonts. One that is built is kept on disk, unless it adds over `most_bytes`."""
        if not self.is_loaded(number):  # one that is never waits for another to be built
            with self._lock:
                if not self.load_kept(number):
                    sound = self._sounds[number] = self._pack(self._regions(number))
                    if not self._song_font:
                        self.cache.write(number, sound, most_bytes)
        return self._sounds[number]

    def is_loaded(self, number: int) -> bool:
        return number in self._sounds

    def load_kept(self, number: int) -> bool:
        """Bring a sound into memory if that needs no building. Returns whether it is there."""
        with self._lock:
            if not self.is_loaded(number) and not self._song_font and (sound := self.cache.read(number)):
                self._sounds[number] = sound
            return self.is_loaded(number)

    @property
    def room_ahead(self) -> float:
        """The most bytes that one sound may add if nobody has asked for it yet. It shrinks as the ROM fills."""
        return max(_AHEAD_BYTES - self._waves.kept_bytes, 0) / _SHARES_AHEAD

    def _pack(self, regions: list[Region]) -> Sound:
        rows, kept = [], []
        list(self.map(self._waves.wave, dict.fromkeys(region.sample for region in regions)))
        for region in sorted(regions, key=lambda each: each.fills_gap):  # saved states know a zone by its place
            wave = self._waves.wave(region.sample)
            if not wave or region.keys[0] > region.keys[1] or region.velocities[0] > region.velocities[1]:
                continue
            unlooped = (
                self._waves.wave(attrs.evolve(region.sample, looped=False)) if region.loops_until_release else None
            )
            kept += [wave, unlooped]
            if len(region.modulators) > MAX_MODULATORS and region.sample.font:
                region.sample.font.warn(f"a zone's modulators past the first {MAX_MODULATORS} are not played")
            modulators = [
                (each.amount, each.source, each.amount_source, SETTINGS.index(each.target), each.absolute)
                for each in region.modulators[:MAX_MODULATORS]
            ]
            settings = region.settings | {"attenuation": region.settings["attenuation"] - 200 * math.log10(wave.gain)}
            rows.append(
                (
                    *(tuple(settings.values()), NO_WAVE, NO_WAVE),
                    *(modulators + _NO_MODULATORS[len(modulators) :], len(modulators)),
                    *(*region.keys, *region.velocities, region.root_key, region.fixed_key, region.fixed_velocity),
                    region.velocity_depth,
                )
            )
        return linked(np.array(rows, ZONE), kept)
