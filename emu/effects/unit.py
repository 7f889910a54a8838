"""One effect block's life: following its parameters, changing type without a click, Dry/Wet, and falling asleep."""

import math

import numpy as np

from emu.effects import algorithms
from emu.effects.catalogue import ALGORITHM, decode
from emu.effects.signals import BLOCK_SECONDS, exceeds, has_run_away, squared_balance
from emu.effects.state import GLIDING, NEUTRAL, STEPPING
from emu.kernel.jit import inline, kernel
from emu.kernel.pointers import floats_of
from emu.kernel.records import Record
from emu.kernel.rows import add, clear, copy, scale
from emu.memory.catalogues.effect_types import Algorithm
from emu.memory.models import BLOCK_FRAMES

_FIRST_STEPPING, _FIRST_SWITCHING, _SETTINGS = len(GLIDING), len(GLIDING) + len(STEPPING), len(NEUTRAL)
_BY_RATIO = np.array([name.endswith(("_hz", "_s")) for name in NEUTRAL])
_SILENCE = 1e-6
_GLIDE, _FADE_STEP = 0.08, 1 / 8
_SLEEP_BLOCKS = int(0.9 / BLOCK_SECONDS)
"""Longer than any delay on a line of the usual length, so that no echo is still on its way."""


@kernel
def follow(unit: Record, effect: int, data: np.ndarray) -> None:
    """Take note of the type and parameters in the RAM."""
    changed = effect != unit.wanted_type
    for index in range(16):
        changed |= data[index] != unit.data[index]
        unit.data[index] = data[index]
    if changed:
        unit.must_clear |= effect != unit.type
        unit.wanted_type, unit.moving = effect, 1
        decode(unit.targets, effect, data)


@kernel
def _restart(unit: Record) -> None:
    clear(unit.memory)
    clear(floats_of(unit.work))
    decode(unit.targets, unit.wanted_type, unit.data)
    unit.settings = unit.targets
    unit.type, unit.must_clear, unit.moving, unit.fresh, unit.quiet_blocks = unit.wanted_type, 0, 0, 1, 0
    algorithms.design(unit, ALGORITHM[unit.type])


@kernel
def _move_settings(unit: Record) -> bool:
    """One block's worth. Returns whether a switch is waiting for the effect to fade out."""
    now, targets = floats_of(unit.settings), floats_of(unit.targets)
    unit.moving, waiting = 0, False
    for index in range(_SETTINGS):
        gap = targets[index] - now[index]
        if index < _FIRST_STEPPING and abs(gap) > 1e-3 + 1e-4 * abs(targets[index]):
            by_ratio = _BY_RATIO[index] and now[index] > 0 and targets[index] > 0
            now[index] += _GLIDE * (now[index] * math.log(targets[index] / now[index]) if by_ratio else gap)
            unit.moving = 1
        elif index >= _FIRST_SWITCHING and gap != 0:
            unit.moving, waiting = 1, True  # and for the block in which it changes
            now[index] = now[index] if unit.fade > 0 else targets[index]
        else:
            now[index] = targets[index]
    algorithms.design(unit, ALGORITHM[unit.type])
    return waiting


@inline
def _mix_gains(unit: Record, algorithm: int) -> tuple[float, float]:
    """Of the dry and the wet sound. Outside the reverbs and delays, Dry/Wet keeps the power constant."""
    dry_wet = unit.settings.dry_wet
    if not unit.inserted or dry_wet == 127:
        return 0.0, 1.0
    if Algorithm.REVERB <= algorithm <= Algorithm.EARLY_REFLECTIONS and algorithm != Algorithm.AMBIENCE:
        return squared_balance(dry_wet)
    angle = math.pi / 2 * max(dry_wet - 1, 0.0) / 126
    return math.cos(angle), math.sin(angle)


@kernel
def run(unit: Record, pair: np.ndarray, inserted: bool) -> bool:
    """Put one block through the effect, in place. Returns False, and leaves `pair` alone, while the unit sleeps."""
    audible, struck = exceeds(pair, _SILENCE) or ALGORITHM[unit.wanted_type] == Algorithm.TURNTABLE, unit.struck
    unit.struck, unit.inserted = 0, inserted
    if not unit.awake:
        if not audible or (ALGORITHM[unit.wanted_type] == Algorithm.NONE and not inserted):
            return False
        _restart(unit)
        unit.awake, unit.fade = 1, 1
    elif unit.must_clear and unit.fade == 0:
        _restart(unit)
    leaving = unit.must_clear != 0 or (unit.moving != 0 and _move_settings(unit))

    copy(unit.dry, pair)
    copy(unit.wet, pair)
    algorithm = ALGORITHM[unit.type]
    if algorithm == Algorithm.NONE and not inserted:
        clear(unit.wet)
        audible = False
    algorithms.process(unit, algorithm, struck)
    if has_run_away(unit.wet):  # as it may from an edited state, whose numbers are in bounds but do not fit together
        _restart(unit)
        clear(pair)
        return True

    # While it is faded, an inserted effect is bypassed and a system effect is silent.
    before, after = unit.fade, min(max(unit.fade + (-_FADE_STEP if leaving else _FADE_STEP), 0.0), 1.0)
    dry, wet = _mix_gains(unit, algorithm)
    if unit.fresh:
        unit.dry_gain, unit.wet_gain = dry, wet
    all_wet = before == after == 1 and unit.dry_gain == dry == 0 and unit.wet_gain == wet == 1
    if all_wet:
        copy(pair, unit.wet)
    for side in range(0 if all_wet else 2):
        scale(pair[side], (1.0 - before) * inserted, (1.0 - after) * inserted)
        add(pair[side], unit.dry[side], unit.dry_gain * before, dry * after)
        add(pair[side], unit.wet[side], unit.wet_gain * before, wet * after)
    unit.fade, unit.dry_gain, unit.wet_gain, unit.fresh = after, dry, wet, 0
    unit.work.position = (unit.work.position + BLOCK_FRAMES) & 0xFFFFFF

    unit.quiet_blocks = 0 if audible or exceeds(unit.wet, _SILENCE) else unit.quiet_blocks + 1
    unit.awake = unit.quiet_blocks < _SLEEP_BLOCKS * (1 + unit.settings.long_lines)
    return True
