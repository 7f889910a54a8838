"""The kernels' state as named arrays. Addresses are left out, and numbers from the catalogues get lasting names."""

import operator
from typing import Any

import numpy as np

from emu.device.engine import Engine
from emu.device.state.array_checks import UNITS, check_arrays, fit_settings, in_use
from emu.device.state.field_checks import Damaged
from emu.errors import StateError
from emu.kernel.records import LANES, leaves
from emu.memory.catalogues.effect_types import all_effect_types
from emu.memory.catalogues.sounds import sound_slots
from emu.memory.models import Model

_ADDRESSES = ("tg.groups.address", "tg.groups.low_address")


def _arrays(engine: Engine) -> dict[str, np.ndarray]:
    state = dict(leaves(engine.generator.state, "tg.")) | dict(leaves(engine.dsp.state, "dsp."))
    state = {name: array for name, array in state.items() if name not in _ADDRESSES and not name.endswith(".words")}
    return state | {"ahead": engine.ahead, "input_ahead": engine.input_ahead}


def _clear_unused(arrays: dict[str, np.ndarray]) -> None:
    """So that they pack small, and so that a new note finds nothing in its voice that a state has put there."""
    for name, used in {name: in_use(arrays, name) for name in arrays}.items():
        if used is not None:
            arrays[name][~used] = 0


def save(engine: Engine) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    arrays, slots = {name: array.copy() for name, array in _arrays(engine).items()}, sound_slots()
    _clear_unused(arrays)
    sounds = {number: slots[number] for number in np.unique(arrays["tg.notes.sound"]).tolist()}
    return {"sounds": sounds, "effect_types": [each.code for each in all_effect_types()]}, arrays


def restore(engine: Engine, fields: dict[str, Any], saved: dict[str, np.ndarray]) -> None:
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
    check_arrays(engine.model, arrays)
    fit_settings(arrays)

    slots, sounds = sound_slots(), arrays["tg.notes.sound"]
    numbers = {int(number): slots.index(slot) for number, slot in fields["sounds"].items()}
    sounds[:] = [numbers.get(number, 0) for number in sounds.tolist()]
    _relink(engine, sounds)


def _renumber_types(model: Model, arrays: dict[str, np.ndarray], codes: list[int]) -> None:
    """One that this release lacks becomes -1, which is out of bounds."""
    indices: dict[int, int] = {}
    for index, effect in enumerate(all_effect_types()):  # where a code has two rows, the later is a later model's
        if effect.code not in indices or min(effect.since.values()) <= model.generation:
            indices[effect.code] = index
    types = {number: indices.get(code, -1) for number, code in enumerate(codes)}
    for name in [f"{unit}.{field}" for unit in UNITS for field in ("type", "wanted_type")]:
        arrays[name].flat[:] = [types.get(number, -1) for number in arrays[name].ravel().tolist()]


def _relink(engine: Engine, sounds: np.ndarray) -> None:
    """Point each voice at its wave again. One whose sound a later release builds otherwise takes what is there."""
    generator = engine.generator
    for index, note in enumerate(generator.voices("note").tolist()):
        voice, lane = generator.state["groups"][index // LANES], index % LANES
        generator.load(sounds[note])
        zones = generator.rom.sound(sounds[note]).zones
        if not len(zones):
            raise StateError("the saved state plays a sound that this SoundFont cannot make")
        zone = voice["zone"][lane] = min(max(voice["zone"][lane], 0), len(zones) - 1)
        released = voice["on_release_wave"][lane] and zones[zone]["release_wave"]["address"]
        wave = zones[zone]["release_wave" if released else "wave"]
        for name in wave.dtype.names:
            voice[name][lane] = wave[name]
        voice["position"][lane] = np.clip(voice["position"][lane], 0, wave["end"])
