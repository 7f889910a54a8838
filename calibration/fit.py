"""Fits the voicing's targets to a folder of pairs, and scores each song with targets that did not see it."""

import argparse
import logging
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np

from calibration.adjust import adjusted
from calibration.consensus import Survey, consensus
from calibration.findings import FONT_WEIGHTS, note_evidence, starting_point
from calibration.kinship import FIGURES, kin_of
from calibration.model import KNOTS, Evidence, Slopes, Song, changes, pool
from calibration.pairs import Pair, find_pairs
from calibration.stems import Stems, excerpt, take_apart
from calibration.tables import Tables
from emu.waves.formats.opening import open_font
from emu.waves.rom import default_soundfont
from emu.waves.voicing.targets import FOLDER
from emu.waves.voicing.voicer import known_as

_WORST_MISFIT_DB = 3.2
"""A song that its own best gains leave further off than this has something that we cannot play, such as a singer."""
_NUDGED = ("kind voices", "kind synths", "kind drums", "kind models", "msb 48", "msb 64")
"""Each sound takes its figures from one of these."""

Kept = TypeVar("Kept")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m calibration.fit", description=__doc__)
    parser.add_argument("folder", type=Path, help="songs, each with a recording of the same name")
    parser.add_argument("fonts", nargs="*", help="those that join the default font in the consensus")
    parser.add_argument("--rounds", type=int, default=3, help="how often to render the stems and fit again")
    parser.add_argument("--work", type=Path, help="keep the stems here, and use any that are already there")
    parser.add_argument("--write", action="store_true", help="replace the package's targets")
    return parser.parse_args()


def _kept(folder: Path | None, name: str, work: Callable[..., Kept], *arguments: object) -> Kept:
    if not folder:
        return work(*arguments)
    path = folder / f"{name}.pickle"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(work(*arguments)))
    return pickle.loads(path.read_bytes())


def slopes_of(stems: dict[Pair, Stems], tables: Tables, font: str | None, steps: float) -> dict[Pair, Slopes]:
    """Find what each figure does to each prominent sound, by moving it so many steps in all sounds at once."""
    wanted = [(pair, *each) for pair in stems for each in stems[pair].excerpts().items()]
    with tables.in_use():
        before = [excerpt(pair, font, sound, where) for pair, sound, where in wanted]
    slopes: dict[Pair, Slopes] = {pair: {} for pair in stems}
    for figure, nudge in zip(FIGURES, np.eye(KNOTS + len(FIGURES))[KNOTS:], strict=True):
        with adjusted(tables, dict.fromkeys(_NUDGED, steps * nudge)).in_use():
            for (pair, sound, where), powers in zip(wanted, before, strict=True):
                if figure in kin_of(sound).figures:
                    slopes[pair][sound, figure] = where, excerpt(pair, font, sound, where) - powers, steps
    return slopes


def _round(pairs: list[Pair], tables: Tables, font: str, number: int, work: Path | None) -> dict[Pair, Evidence]:
    """Figures are moved up in one round and down in the next, so that the slopes lean neither way."""
    with tables.in_use():
        stems = {pair: _kept(work, f"{number}-{pair.name}", take_apart, pair, font) for pair in pairs}
    slopes, evidence = _kept(work, f"{number}-slopes", slopes_of, stems, tables, font, (-1) ** number), {}
    for pair in pairs:
        song = Song(stems[pair], slopes[pair])
        is_left_out = (misfit := song.misfit()) > _WORST_MISFIT_DB
        print(f"{pair.name}: {misfit:.2f} dB when fitted alone" + ", so it is left out" * is_left_out, flush=True)
        evidence[pair] = song.evidence().times(not is_left_out)
    return evidence


def _score(start: Tables, notes: Evidence, evidence: dict[Pair, list[Evidence]], fonts: list[str]) -> None:
    print("Distance, spectrum, width and detail, with the song left out, for", *(Path(each).name for each in fonts))
    rows = []
    for pair in evidence:
        others = [each for other, own in evidence.items() if other != pair for each in own]
        with adjusted(start, changes(pool([notes, *others]))).in_use():
            rows.append([pair.reference.compare(pair.render(font)) for font in fonts])
        _print_row(pair.name, rows[-1])
    _print_row("mean", np.mean(rows, axis=0).tolist())


def _print_row(name: str, by_font: list) -> None:
    print(f"{name[:20]:20}", *("  " + " ".join(f"{each:5.2f}" for each in figures) for figures in by_font), flush=True)


def main() -> None:
    given = _arguments()
    logging.disable(logging.WARNING)
    pairs, fonts = find_pairs(given.folder), [default_soundfont(), *given.fonts]
    surveys = [_kept(given.work, Path(font).stem, Survey.of, font) for font in fonts]
    start = starting_point(consensus(surveys, [FONT_WEIGHTS.get(known_as(open_font(font)), (2, 2)) for font in fonts]))
    with start.in_use():
        notes = note_evidence(fonts[0])
    weights: dict[str, np.ndarray] = {}
    rounds: list[dict[Pair, Evidence]] = []
    for number in range(given.rounds):  # the last is on the second font, and the last two count equally
        font = fonts[:2][-1] if number == given.rounds - 1 else fonts[0]
        found = _round(pairs, adjusted(start, changes(weights)), font, number, given.work)
        rounds = [*rounds[-1:], {pair: each.about(weights) for pair, each in found.items()}]
        evidence = {pair: [each[pair].times(1 / len(rounds)) for each in rounds] for pair in pairs}
        weights = pool([notes, *(each for own in evidence.values() for each in own)])
    if given.write:
        adjusted(start, changes(weights)).write(FOLDER)
    _score(start, notes, evidence, fonts)


if __name__ == "__main__":
    main()
