"""The wave ROM: any sound by its number, built from the fonts on first use. Devices with the same fonts share one."""

import contextlib
import functools
import gc
import importlib.util
import math
import os
from collections.abc import Callable, Sequence

import attrs
import numpy as np

from emu.errors import SoundFontError
from emu.memory.catalogues.kits import Kit
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, sound_numbered
from emu.memory.catalogues.voices import Voice
from emu.storage.cache import entry_name
from emu.storage.locks import new_lock
from emu.waves.formats.font import Font
from emu.waves.formats.opening import open_font
from emu.waves.image import Image, read_image, write_image
from emu.waves.kept import keep_sound, kept_sound
from emu.waves.library import Library, lacking
from emu.waves.recipes import Builder
from emu.waves.regions import Region
from emu.waves.samples import Wave, Waves
from emu.waves.song_font import SongFont
from emu.waves.voicing.targets import Targets, shipped
from emu.waves.voicing.voicer import Unvoiced, Voicer, known_as
from emu.waves.zones import MAX_MODULATORS, SETTINGS, ZONE, Sound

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
    return _open_rom(paths, tuple(map(_version, paths)), targets, voicing == "on", song_font)


def _version(path: str) -> object:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None  # opening it will say what is wrong
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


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
        self._fonts, self._base, self._targets, self._any_font = fonts, base, targets, any_font
        self._all_fonts = [*fonts, *filter(None, [base])]
        self._waves = Waves()
        left_alone = set() if any_font else {font for font in fonts if not known_as(font)}
        voicer = Voicer(targets, self._waves, left_alone) if targets else Unvoiced()
        self._builder = Builder(Library(fonts, base), self._waves, voicer)
        self._sounds: dict[int, Sound] = {}
        self._lock = new_lock()

    def origin(self, voice: Voice) -> str:
        return self._builder.origin(voice)

    def what(self, number: int) -> Voice | tuple[Kit, int]:
        if self._song_font and number >= FIRST_SONG_SOUND:
            return self._song_font.sounds[number]
        return sound_numbered(number)

    def _regions(self, number: int) -> list[Region]:
        if self._song_font and number >= FIRST_SONG_SOUND:
            return self._song_font.regions(number)
        what = sound_numbered(number)
        return self._builder.voice(what) if isinstance(what, Voice) else self._builder.drum(*what)

    def sound(self, number: int) -> Sound:
        with self._lock:
            if number not in self._sounds:
                self._sounds[number] = self._kept_or_built(number)
            return self._sounds[number]

    def _kept_or_built(self, number: int) -> Sound:
        """Only a voiced sound is kept on disk, since its waves are there already."""
        if not self._targets or self._song_font:
            return self._pack(self._regions(number))
        name = self._entry_name(number)
        if sound := kept_sound(name, self._waves, self._all_fonts):
            return sound
        regions = self._regions(number)
        sound = self._pack(regions)
        if any(region.sample.tone for region in regions):
            keep_sound(name, sound, self._waves, self._all_fonts)
        return sound

    def _entry_name(self, sounds: int | list[int]) -> str:
        fingerprints = [font.fingerprint for font in self._all_fonts]
        return entry_name("rom", fingerprints, self._targets and self._targets.digest, self._any_font, sounds)

    def preload(self, numbers: list[int], progress: Callable[[float], None]) -> None:
        """From an image. `progress` is called only if the image has to be built."""
        if self._sounds.keys() >= set(numbers):
            return
        fonts, name = self._all_fonts, self._entry_name(numbers)
        image = read_image(name)
        if not image:
            image = Image(self._build_apart(numbers, progress), [font.warnings for font in fonts])
            write_image(name, image)
            image = read_image(name) or image
            gc.collect()  # the image stands in for all that was built
        for font, faults in zip(fonts, image.warnings, strict=True):
            for fault in faults:
                font.warn(fault)
        with self._lock:
            self._sounds = image.sounds | self._sounds  # devices point at those already built

    def _build_apart(self, numbers: list[int], progress: Callable[[float], None]) -> dict[int, Sound]:
        """On a spare ROM, so that this one is neither locked meanwhile nor left holding the waves."""
        spare, sounds = WaveRom(self._fonts, self._base, self._targets, self._any_font), {}
        spare._waves.keeps_on_disk = False  # the image will hold them
        for done, number in enumerate(numbers, 1):
            sounds[number] = spare._pack(spare._regions(number))
            progress(done / len(numbers))
        return sounds

    def _pack(self, regions: list[Region]) -> Sound:
        rows, kept = [], []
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
                    *(tuple(settings.values()), _wave_row(wave), _wave_row(unlooped)),
                    *(modulators + _NO_MODULATORS[len(modulators) :], len(modulators)),
                    *(*region.keys, *region.velocities, region.root_key, region.fixed_key, region.fixed_velocity),
                    region.velocity_depth,
                )
            )
        return Sound(np.array(rows, ZONE), tuple(kept))


def _wave_row(wave: Wave | None) -> tuple[int, int, int, int]:
    if not wave:
        return 0, 0, 0, 0
    low_address = 0 if wave.low_bytes is None else wave.low_bytes.ctypes.data
    return wave.frames.ctypes.data, low_address, wave.end, wave.loop_length
