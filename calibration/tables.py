"""A set of targets in memory: writing it as the package's data, and rendering with it in place of those."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import attrs
import numpy as np

from calibration.kinship import FIGURES
from emu.waves import rom
from emu.waves.voicing.targets import FILES, Profile, Target, Targets

_COLUMNS = "loudness\tdecay\trelease\twidth\tspectrum"


@attrs.frozen
class Tables:
    programs: dict[int, Target]
    drums: dict[str, Target]
    trims: dict[str, dict[str, np.ndarray]] = attrs.Factory(dict)  # by group and operation

    def write(self, folder: Path) -> None:
        programs = [
            f"{program}\t{key}\t{_cells(profile)}"
            for program, target in self.programs.items()
            for key, profile in zip(target.keys, target.profiles, strict=True)
        ]
        drums = [f"{name}\t{_cells(target.profiles[0])}" for name, target in self.drums.items()]
        trims = [f"{group}\t{steps}" for group, trim in sorted(self.trims.items()) if (steps := _steps(trim))]
        files = [f"program\tkey\t{_COLUMNS}", *programs], [f"instrument\t{_COLUMNS}", *drums], ["group\tsteps", *trims]
        for name, lines in zip(FILES, files, strict=True):
            (folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        with tempfile.TemporaryDirectory() as folder:
            self.write(Path(folder))
            targets = Targets(Path(folder))
        with mock.patch.object(rom, "shipped", lambda: targets):
            yield


def _steps(trim: dict[str, np.ndarray]) -> str:
    """Without those that are too small to matter."""
    steps = []
    for name, values in trim.items():
        unit = FIGURES.get(name, 2.5)
        if abs(values).max() >= 0.1 * unit:
            digits = 0 if unit > 100 else 1 if unit > 2 else 2
            steps.append(f"{name}=" + ",".join(f"{round(value, digits) + 0:g}" for value in values.tolist()))
    return " ".join(steps)


def _cells(profile: Profile) -> str:
    spectrum = " ".join(f"{round(band):d}" for band in profile.spectrum)
    return f"{profile.loudness:.1f}\t{profile.decay:.1f}\t{profile.release:.2f}\t{profile.width:.2f}\t{spectrum}"
