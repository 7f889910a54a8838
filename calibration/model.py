"""The fit: gains in each band, and figures such as attack and cutoff, for groups of sounds.

It makes the stems of each song add up to its recording.

One song cannot fix a sound's level, and a recordist's chain colours everything. So each song is first fitted alone,
which gives a quadratic about its best gains: what that song says, and how surely. The songs are then pooled, allowing
each sound to differ by chance in each song, under a prior that keeps a group near the one that holds it.
"""

import functools

import attrs
import numpy as np

from calibration import yardstick
from calibration.kinship import FIGURES, Kin, kin_of
from calibration.stems import Stems
from emu.waves.shaping import TONE_HZ

KNOT_HZ = TONE_HZ
"""A curve is its gains at these, joined by straight lines."""
KNOTS = len(KNOT_HZ)
BY_BAND = np.array([np.interp(np.log(yardstick.SHORT_BAND_HZ), np.log(KNOT_HZ), row) for row in np.eye(KNOTS)]).T
_ROUNDS = 6
_LONG_STEP = 14
"""So many of the stems' steps make half a second."""

SPREADS = {
    "all": (0, 2, 0),
    "kind": (2, 1.5, 0.5),
    "family": (1.2, 1.2, 0.5),
    "program": (2.2, 2.4, 0.6),
    "drum": (2.3, 2.8, 0.7),
    "msb": (5, 0, 0.7),
    "effect": (4, 0, 0.7),
    "lsb": (1, 0, 0),
    "elements": (1.5, 0, 0),
    "voice": (2, 0, 0.8),
    "kit": (1.5, 0, 0),
    "key": (2, 0, 0.5),
}
"""How far each kind of group is expected to move: in dB as a whole, in its curve's shape, and in steps of a figure."""
_CHANCE = (2, 2, 0.6)
"""The same for one sound in one song,"""
_CHAIN = (20, 1.5)
"""and for everything in one recording."""
_INDEPENDENT_CELLS = (1500, 600)
"""How many independent measurements a song is worth, in short steps and in long ones."""
_SPECTRUM_WEIGHT = 0.3
"""Of the whole song's spectrum, against its long steps."""

Slopes = dict[tuple[int, str], tuple[slice, np.ndarray, float]]
"""By sound and figure: an excerpt, and the power that is added there by moving the figure so many steps."""


def _covariance(whole: float, shape: float) -> np.ndarray:
    octaves = np.log2(KNOT_HZ[:, None] / KNOT_HZ)
    return whole**2 + shape**2 * np.exp(-abs(octaves) / 2) + 1e-6 * np.eye(KNOTS)


@functools.cache
def modes_of(group: str) -> np.ndarray:
    """Curves and then figures, as columns, whose weights in a group's change are independent and of unit variance."""
    whole, shape, figure = SPREADS[group.split()[0]]
    variances, curves = np.linalg.eigh(_covariance(whole, shape))
    modes = _blocks((curves * np.sqrt(variances))[:, variances > 0.1], figure * np.eye(len(FIGURES)))
    return modes[:, modes.any(axis=0)]


def _blocks(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    gaps = np.zeros((len(first), second.shape[1])), np.zeros((len(second), first.shape[1]))
    return np.block([[first, gaps[0]], [gaps[1], second]])


def long_steps(powers: np.ndarray) -> np.ndarray:
    """Of powers whose last two axes are steps and bands."""
    count = powers.shape[-2] // _LONG_STEP
    return (
        powers[..., : count * _LONG_STEP, :].reshape(*powers.shape[:-2], count, _LONG_STEP, powers.shape[-1]).mean(-2)
    )


@attrs.frozen
class Evidence:
    """What a source adds to both sides of the normal equations of its groups' modes."""

    groups: list[str]
    curvature: np.ndarray
    pull: np.ndarray

    def times(self, weight: float) -> "Evidence":
        return Evidence(self.groups, weight * self.curvature, weight * self.pull)

    def about(self, weights: dict[str, np.ndarray]) -> "Evidence":
        """Restate what was found with these weights in use, as if it had been found with none."""
        present = np.concatenate([weights.get(each, np.zeros(modes_of(each).shape[1])) for each in self.groups])
        return Evidence(self.groups, self.curvature, self.pull + self.curvature @ present)


class Song:
    """Its unknowns are a curve for each sound, and then the steps of each figure that has a slope."""

    def __init__(self, stems: Stems, slopes: Slopes) -> None:
        self.stems = stems
        self.kin: list[Kin] = [kin_of(sound) for sound in stems.sounds]
        self._figures = [(kin_of(sound), list(FIGURES).index(figure)) for sound, figure in slopes]
        level = 10 ** -np.mean(np.log10(stems.mix.mean(axis=0) / stems.recording.mean(axis=0)))
        self._powers = np.array(list(stems.sounds.values()))
        whole = self._powers.sum(axis=0)
        self._powers *= level * stems.mix / (whole + 1e-12)  # for what adds in phase, or is distorted
        added = np.zeros((len(slopes), *whole.shape), np.float32)
        for row, (where, powers, _) in zip(added, slopes.values(), strict=True):
            row[where] = powers
        floor = yardstick.FLOOR * stems.recording.mean(axis=0) / level
        scale = np.array([10 / steps for _, _, steps in slopes.values()], np.float32).reshape(-1, 1, 1)
        self._slopes = [  # dB for each step, in the short cells and in the long
            scale * np.log10(np.maximum(1 + some(added) / (some(whole) + floor), 0.05))
            for some in (np.asarray, long_steps)
        ]
        self.groups = list(dict.fromkeys(group for kin in self.kin for group in kin.curves + kin.trims))
        self.design = np.hstack([self._columns(group) for group in self.groups])
        count = len(self.kin)
        curves = np.kron(np.eye(count), _covariance(*_CHANCE[:2])) + np.kron(
            np.ones((count, count)), _covariance(*_CHAIN)
        )
        self._chance = _blocks(curves, _CHANCE[2] ** 2 * np.eye(len(slopes)))
        self.alone = self._fit_alone()

    def _columns(self, group: str) -> np.ndarray:
        """How each of a group's modes moves each unknown."""
        modes, rows = modes_of(group), []
        for kin, power in zip(self.kin, self._powers, strict=True):
            if group not in kin.curves + kin.trims:
                rows.append(0 * modes[:KNOTS])
            elif kin.is_effect:
                rows.append(np.tile(power.sum(axis=0) @ BY_BAND / (power.sum() + 1e-12) @ modes[:KNOTS], (KNOTS, 1)))
            else:
                rows.append(modes[:KNOTS])
        for kin, figure in self._figures:
            rows.append(modes[KNOTS + figure] * (group in kin.trims + kin.curves * (not kin.is_effect)))
        return np.vstack(rows)

    def gained(self, unknowns: np.ndarray) -> np.ndarray:
        gains = 10 ** (unknowns[: KNOTS * len(self.kin)].reshape(-1, KNOTS) @ BY_BAND.T / 10)
        return self._powers * gains[:, None].astype(np.float32)

    def _cells(self, unknowns: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        """In short steps and in long: the errors, and each sound's share and each figure's slope, by band."""
        powers, theirs, found = self.gained(unknowns), self.stems.recording, []
        floor, steps = yardstick.FLOOR * theirs.mean(axis=0), unknowns[KNOTS * len(self.kin) :].astype(np.float32)
        for some, slopes in zip((np.asarray, long_steps), self._slopes, strict=True):
            mix = some(powers).sum(axis=0) + floor
            errors = 10 * np.log10(mix / (some(theirs) + floor)) + np.tensordot(steps, slopes, 1)
            found.append((errors, np.concatenate([some(powers) / mix, slopes]).transpose(2, 0, 1).copy()))
        return found

    def _quadratic(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The curvature and slope of the misfit, by Gauss and Newton."""
        (short, by_short), (long, by_long) = self._cells(unknowns)
        loud = long_steps(self.stems.recording) ** 0.5
        loud *= (_SPECTRUM_WEIGHT * len(loud)) ** 0.5 / loud.sum(axis=0)
        by_long = np.dstack([by_long, np.einsum("bst,tb->bs", by_long, loud)])
        scales = [count / each.size / each.var() for count, each in zip(_INDEPENDENT_CELLS, (short, long), strict=True)]
        terms = list(
            zip(scales, (short, np.vstack([long, (long * loud).sum(axis=0)])), (by_short, by_long), strict=True)
        )
        squares = sum(scale * (rows @ rows.transpose(0, 2, 1)).astype(float) for scale, _, rows in terms)
        products = sum(scale * np.einsum("bst,tb->bs", rows, errors) for scale, errors, rows in terms)
        count, figures = len(self.kin), len(self._figures)
        owner = np.append(np.repeat(np.arange(count), KNOTS), count + np.arange(figures))
        reach = np.hstack([np.tile(BY_BAND, count), np.ones((len(BY_BAND), figures))])
        curvature = np.zeros((len(owner), len(owner)))
        for square, weights in zip(np.asarray(squares), reach, strict=True):
            some = np.flatnonzero(weights)
            curvature[np.ix_(some, some)] += square[np.ix_(owner[some], owner[some])] * np.outer(*[weights[some]] * 2)
        return curvature, (np.asarray(products)[:, owner] * reach).sum(axis=0)

    def _fit_alone(self) -> np.ndarray:
        precision = np.linalg.inv(self._chance + self.design @ self.design.T)
        unknowns = np.zeros(len(precision))
        for _ in range(_ROUNDS):
            curvature, slope = self._quadratic(unknowns)
            unknowns -= 0.7 * np.linalg.solve(curvature + precision, slope + precision @ unknowns)
        return unknowns

    def misfit(self) -> float:
        """The distance that is left when the song is fitted alone."""
        return float(self._cells(self.alone)[1][0].std())

    def evidence(self) -> Evidence:
        """With chance allowed for."""
        curvature, slope = self._quadratic(self.alone)
        sides = np.column_stack([curvature @ self.design, curvature @ self.alone - slope])
        sides = self.design.T @ np.linalg.solve(np.eye(len(slope)) + curvature @ self._chance, sides)
        return Evidence(self.groups, sides[:, :-1], sides[:, -1])


def pool(evidence: list[Evidence]) -> dict[str, np.ndarray]:
    """Return the weights of each group's modes, by conjugate gradients."""
    places, size = {}, 0
    for group in dict.fromkeys(group for each in evidence for group in each.groups):
        places[group] = size + np.arange(modes_of(group).shape[1])
        size += len(places[group])
    own = [np.concatenate([places[group] for group in each.groups]) for each in evidence]
    weights, residual = np.zeros(size), np.zeros(size)
    for each, place in zip(evidence, own, strict=True):
        residual[place] += each.pull
    direction, enough = residual.copy(), 1e-6 * (residual @ residual)
    while (before := residual @ residual) > enough:
        curved = direction.copy()
        for each, place in zip(evidence, own, strict=True):
            curved[place] += each.curvature @ direction[place]
        step = before / (direction @ curved)
        weights, residual = weights + step * direction, residual - step * curved
        direction = residual + residual @ residual / before * direction
    return {group: weights[place] for group, place in places.items()}


def changes(weights: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Return each group's curve, and then its steps of each figure."""
    return {group: modes_of(group) @ each for group, each in weights.items()}
