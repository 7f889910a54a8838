"""The bounds of every field of the kernels' state, and what must hold between them. The kernels check no index.

An integer's bounds keep it inside whatever it indexes. A float's are wide enough for any SoundFont and any song, and
narrow enough that nothing made from it overflows. A field that is missing here can be neither saved nor loaded.
"""

import functools
from collections.abc import Mapping

import numpy as np

from emu.device.state.field_checks import Damaged
from emu.effects.state import GLIDING, NEUTRAL, RUNAWAY
from emu.kernel.records import LANES, bounds_of, leaves
from emu.memory.catalogues.effect_types import Kind, all_effect_types
from emu.memory.models import BLOCK_FRAMES, Model
from emu.tg.state import CUT, FREE, MAX_NOTES, MAX_VOICES, STATE

Arrays = Mapping[str, np.ndarray]
Bounds = dict[str, tuple[float, float]]

UNITS = ("dsp.reverb", "dsp.chorus", "dsp.inserts")

_INT_MAX = 2**31 - 1
_SIGNAL = 1000 * RUNAWAY


def _from(low: float, high: float, names: str) -> Bounds:
    return dict.fromkeys(names.split(), (low, high))


def _within(size: float, names: str) -> Bounds:
    return _from(-size, size, names)


def _under(prefixes: str, bounds: Bounds) -> Bounds:
    return {f"{prefix}.{name}": each for prefix in prefixes.split() for name, each in bounds.items()}


@functools.cache
def _setting_ranges(kind: Kind) -> Bounds:
    ranges = {name: (value, value) for name, value in (NEUTRAL | kind.fixed).items()}
    for each in kind.parameters.values():
        values = each.table[each.low : each.high + 1] or (each.value(each.low), each.value(each.high))
        ranges[each.setting] = min(values), max(values)
    return ranges


def _settings() -> Bounds:
    """What any type can give, or 0 in a unit that has never run. The tempo types work out times and rates."""
    ranges = [_setting_ranges(effect.kind) for effect in all_effect_types()]
    widest = {
        name: (min(0, *(each[name][0] for each in ranges)), max(each[name][1] for each in ranges)) for name in NEUTRAL
    }
    return widest | _within(1e4, "lfo_hz delay1_ms delay2_ms delay3_ms delay4_ms")


_BIQUAD = _within(1000, "wanted now") | _within(_SIGNAL, "past") | _from(0, 1, "on designed moving")
_TAP = {
    **_within(1 << 20, "delay old_delay wanted_delay"),  # a line is indexed modulo its length
    **_from(0, BLOCK_FRAMES // 2, "reach"),  # but not by this, which must stay within its guard
    **_from(0, 1, "fading damping follow"),
    **_within(100, "gain wanted_gain"),
    **_within(_SIGNAL, "low"),
}
_WORK = {
    **_within(_SIGNAL, "tank stages"),
    **_within(1e6 * _SIGNAL, "oversampling"),
    **_under("taps", _TAP),
    **_under("sweeps", _within(1 << 20, "delay") | _within(100, "gain")),
    **_under("shifters", _from(0, 1 << 20, "delay old_delay") | _from(0, 1, "fading")),
    **_under("tone filters", _BIQUAD),
    **_from(0, 1, "blends followed"),
    **_within(1e7, "gains"),
    **_from(0, 1e12, "phases"),
    **_from(0, _SIGNAL, "envelope"),
    **_within(400, "reduction_db"),
    **_within(1 << 20, "held_frames"),
    **_from(0, _INT_MAX, "random"),
    **_from(0, 0xFFFFFF, "position"),
}
_UNIT = {
    **_within(16, "memory"),
    **_within(_SIGNAL, "dry wet spare"),
    **_under("work", _WORK),
    **_under("settings targets", _settings()),
    **_within(1 << 20, "data"),
    **_from(0, len(all_effect_types()) - 1, "type wanted_type"),
    **_from(0, 1, "must_clear awake moving fresh struck fade dry_gain wet_gain"),
    **_from(0, 1 << 20, "quiet_blocks"),
    **_from(0, 1e4, "beat_ms"),
    **_from(0, 1e12, "beats"),
}
_DSP = {
    **_under("reverb chorus inserts", _UNIT),
    **_under("sends master", _within(4, "now target")),
    **_under("multi_eq", _BIQUAD),
    **_from(-12, 20000, "eq_settings"),
    **_within(1 << 16, "resets"),
    **_from(0, 1, "started"),
    **_from(0, 1e12, "beats"),
    **_from(0, 127, "marks"),
}
BOUNDS = _under("dsp", _DSP) | _within(1000 * _SIGNAL, "ahead") | _within(8, "input_ahead")
BOUNDS |= {name: bounds for name, array in leaves(np.zeros(0, STATE), "tg.") if (bounds := bounds_of(array))}


def in_use(arrays: Arrays, name: str) -> np.ndarray | None:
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


def check_arrays(model: Model, arrays: Arrays) -> None:
    _check_bounds("tg.voice_count", arrays["tg.voice_count"], *BOUNDS["tg.voice_count"])  # `in_use` goes by it
    for name, array in arrays.items():
        used = in_use(arrays, name)
        _check_bounds(name, array if used is None else array[used], *BOUNDS[name])
    _check_pools(model, arrays)
    for name in arrays:
        if name.endswith(".wanted"):
            _check_stable(name, arrays[name])
            _check_stable(name.replace(".wanted", ".now"), arrays[name.replace(".wanted", ".now")])
    for column, bounds in enumerate([(-12, 12), (0, 20000), (0, 12), (0, 1)]):  # gain, frequency, Q and shape
        _check_bounds("dsp.eq_settings", arrays["dsp.eq_settings"][:, column], *bounds)
    for unit in UNITS:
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


def fit_settings(arrays: Arrays) -> None:
    """Hold the settings that pick a row of some table to what each unit's type can give.

    This is no ground for refusal, since a release may have numbered an algorithm's rows otherwise.
    """
    picking = [name for name in NEUTRAL if name not in GLIDING and not name.endswith("_ms")]
    for unit in UNITS:
        for index in map(tuple, np.argwhere(arrays[f"{unit}.awake"])):
            for group, field in (("settings", "type"), ("targets", "wanted_type")):
                ranges = _setting_ranges(all_effect_types()[arrays[f"{unit}.{field}"][index]].kind)
                for name in picking:
                    values = arrays[f"{unit}.{group}.{name}"]
                    values[index] = np.clip(values[index], *ranges[name])
