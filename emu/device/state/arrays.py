"""Saves and restores the kernels' state as named arrays: every field that is declared with bounds.

The kernels check no index, so a state is held to those bounds and to what must hold between the fields. Numbers from
the catalogues get lasting names.
"""

import collections
import operator
from typing import Any

import numpy as np

from emu.device.engine import Engine
from emu.device.state.checks import Damaged
from emu.effects.state import GLIDING, NEUTRAL, setting_ranges
from emu.errors import StateError
from emu.kernel.records import LANES, bounds_of, leaves
from emu.memory.catalogues.effect_types import all_effect_types
from emu.memory.catalogues.sounds import sound_slots
from emu.memory.models import BLOCK_FRAMES, Model
from emu.tg.state import CUT, FREE, MAX_NOTES, MAX_VOICES

Arrays = dict[str, np.ndarray]

_UNITS = ("dsp.reverb", "dsp.chorus", "dsp.inserts")


def _arrays(engine: Engine) -> Arrays:
    state = dict(leaves(engine.generator.state, "tg.")) | dict(leaves(engine.dsp.state, "dsp."))
    state |= {"ahead": engine.ahead, "input_ahead": engine.input_ahead}
    return {name: array for name, array in state.items() if bounds_of(array)}


def _in_use(arrays: Arrays, name: str) -> np.ndarray | None:
    """Which entries of a pool of voices or notes, or which units' lines, mean anything. None is all of them."""
    voices = np.arange(MAX_VOICES) < arrays["tg.voice_count"]
    if name.startswith("tg.groups.") and name != "tg.groups.age":
        return voices.reshape(-1, LANES)
    if name.startswith("tg.routes."):
        return voices
    if name.startswith("tg.notes."):
        return arrays["tg.notes.state"] != FREE
    if name.endswith(".memory"):  # a unit is cleared when it wakes
        return arrays[name.replace(".memory", ".awake")] != 0
    return None


def _clear_unused(arrays: Arrays) -> None:
    """So that they pack small, and so that a new note finds nothing in its voice that a state has put there."""
    for name, used in {name: _in_use(arrays, name) for name in arrays}.items():
        if used is not None:
            arrays[name][~used] = 0


def save(engine: Engine) -> tuple[dict[str, Any], Arrays]:
    arrays, slots = {name: array.copy() for name, array in _arrays(engine).items()}, sound_slots()
    _clear_unused(arrays)
    sounds = {number: slots[number] for number in np.unique(arrays["tg.notes.sound"]).tolist()}
    return {"sounds": sounds, "effect_types": [each.code for each in all_effect_types()]}, arrays


def restore(engine: Engine, fields: dict[str, Any], saved: Arrays) -> None:
    """A field that the state lacks stays at zero, and an array that has since grown is filled from its start."""
    arrays = _arrays(engine)
    for name in sorted(arrays.keys() & saved.keys()):
        source, target = saved[name], arrays[name]
        fits = source.ndim == target.ndim and all(map(operator.le, source.shape, target.shape))
        if not fits or not np.can_cast(source.dtype, target.dtype):
            raise Damaged(name, f"must fit in {target.dtype} {target.shape}, but is {source.dtype} {source.shape[:6]}")
        start: Any = (*map(slice, source.shape), ...)
        target[start] = source
    _clear_unused(arrays)
    _renumber_types(engine.model, arrays, fields["effect_types"])
    _check(engine.model, arrays)
    _fit_settings(arrays)

    slots, sounds = sound_slots(), arrays["tg.notes.sound"]
    numbers = {int(number): slots.index(slot) for number, slot in fields["sounds"].items()}
    sounds[:] = [numbers.get(number, 0) for number in sounds.tolist()]
    _relink(engine, sounds)


def _renumber_types(model: Model, arrays: Arrays, codes: list[int]) -> None:
    """One that this release lacks becomes -1, which is out of bounds."""
    indices: dict[int, int] = {}
    for index, effect in enumerate(all_effect_types()):  # where a code has two rows, the later is a later model's
        if effect.code not in indices or min(effect.since.values()) <= model.generation:
            indices[effect.code] = index
    types = {number: indices.get(code, -1) for number, code in enumerate(codes)}
    for name in [f"{unit}.{field}" for unit in _UNITS for field in ("type", "wanted_type")]:
        arrays[name].flat[:] = [types.get(number, -1) for number in arrays[name].ravel().tolist()]


def _relink(engine: Engine, sounds: np.ndarray) -> None:
    """Point each voice at its wave again. One whose sound is now built otherwise moves to a zone of today's."""
    generator, layers = engine.generator, collections.Counter[int]()
    for index, note in enumerate(generator.voices("note").tolist()):
        voice, lane = generator.state["groups"][index // LANES], index % LANES
        generator.load(sounds[note])
        zones = generator.rom.sound(sounds[note]).zones
        if not len(zones):
            raise StateError("the saved state plays a sound that this SoundFont cannot make")
        zone = voice["zone"][lane] = min(max(voice["zone"][lane], 0), len(zones) - 1)
        if voice["end"][lane] not in (zones[zone]["wave"]["end"], zones[zone]["release_wave"]["end"]):
            zone = generator.move_voice(index, zones, layers[note])
        layers[note] += 1
        released = voice["on_release_wave"][lane] and zones[zone]["release_wave"]["address"]
        wave = zones[zone]["release_wave" if released else "wave"]
        for name in wave.dtype.names:
            voice[name][lane] = wave[name]
        voice["position"][lane] = np.clip(voice["position"][lane], 0, wave["end"])


def _check(model: Model, arrays: Arrays) -> None:
    for name in ("tg.voice_count", *arrays):  # `_in_use` goes by the first
        array, used = arrays[name], _in_use(arrays, name)
        _check_bounds(name, array if used is None else array[used], *bounds_of(array))
        if name.endswith(".designed"):
            for field in ("wanted", "now"):
                _check_stable(name.replace("designed", field), arrays[name.replace("designed", field)])
    _check_pools(model, arrays)
    for unit in _UNITS:
        if np.any(arrays[f"{unit}.work.position"] % BLOCK_FRAMES):
            raise Damaged(f"{unit}.work.position", "must be a whole number of blocks")
        if np.any((arrays[f"{unit}.type"] != arrays[f"{unit}.wanted_type"]) & (arrays[f"{unit}.must_clear"] == 0)):
            raise Damaged(f"{unit}.must_clear", "must be set while the type changes")


def _check_bounds(name: str, values: np.ndarray, low: float, high: float) -> None:
    if values.size and not low <= values.min() <= values.max() <= high:  # NaN fails too
        wrong = values.max() if values.min() >= low else values.min()
        raise Damaged(name, f"must be from {low:g} to {high:g}, not {wrong:g}")


def _check_pools(model: Model, arrays: Arrays) -> None:
    state, sounding = arrays["tg.notes.state"], arrays["tg.notes.state"] != FREE
    _check_bounds("tg.notes.part", arrays["tg.notes.part"][sounding], 0, model.parts - 1)
    owners = arrays["tg.groups.note"].ravel()[: arrays["tg.voice_count"]]
    if not np.array_equal(np.bincount(owners, minlength=MAX_NOTES), arrays["tg.notes.voices"] * sounding):
        raise Damaged("tg.notes.voices", "must count the voices of each note")
    if sounding[arrays["tg.note_limit"] :].any():
        raise Damaged("tg.note_limit", "must be past every note that sounds")
    if arrays["tg.elements"] != arrays["tg.notes.elements"][sounding & (state != CUT)].sum():
        raise Damaged("tg.elements", "must count the notes' elements")


def _check_stable(name: str, coefficients: np.ndarray) -> None:
    a1, a2, margin = coefficients[..., 3], coefficients[..., 4], 1e-9
    if np.any((a2 > 1 - margin) | (abs(a1) > 1 + a2 - margin)):
        raise Damaged(name, "must be a stable filter")


def _fit_settings(arrays: Arrays) -> None:
    """Hold the settings that pick a row of some table to what each unit's type can give.

    This is no ground for refusal, since a release may have numbered an algorithm's rows otherwise.
    """
    picking = [name for name in NEUTRAL if name not in GLIDING and not name.endswith("_ms")]
    for unit in _UNITS:
        for index in map(tuple, np.argwhere(arrays[f"{unit}.awake"])):
            for group, field in (("settings", "type"), ("targets", "wanted_type")):
                ranges = setting_ranges(all_effect_types()[arrays[f"{unit}.{field}"][index]].kind)
                for name in picking:
                    values = arrays[f"{unit}.{group}.{name}"]
                    values[index] = np.clip(values[index], *ranges.get(name, [NEUTRAL[name]] * 2))
