"""A folder of pairs: each song as MIDI, and under the same name as a real unit played it."""

import csv
import functools
from pathlib import Path

import attrs
import numpy as np
import soundfile
import soxr

import emu
from calibration import yardstick
from calibration.yardstick import Alignment

_AUDIO = (".wav", ".flac", ".opus", ".ogg", ".mp3", ".aiff", ".aif")


def read_audio(path: Path) -> np.ndarray:
    audio, rate = soundfile.read(path, dtype="float32", always_2d=True)
    audio = audio[:, [0, min(audio.shape[1] - 1, 1)]]
    return audio if rate == yardstick.RATE else soxr.resample(audio, rate, yardstick.RATE)


@attrs.frozen
class Reference:
    """A recording's band powers, in long steps and in short ones, and where in a render the same windows start."""

    powers: np.ndarray
    starts: np.ndarray
    short_powers: np.ndarray
    short_starts: np.ndarray

    @classmethod
    def of(cls, recording: np.ndarray, render: np.ndarray, alignment: Alignment | None = None) -> "Reference":
        windows = functools.partial((alignment or yardstick.align(recording, render)).windows, len(render))
        (ours, theirs), (short, moved) = (windows(len(recording), hop) for hop in (yardstick.HOP, yardstick.SHORT_HOP))
        return cls(yardstick.band_powers(recording, theirs), ours, yardstick.short_powers(recording, moved), short)

    def compare(self, render: np.ndarray) -> yardstick.Figures:
        ours = yardstick.band_powers(render, self.starts)
        cells, bands = yardstick.differences(self.powers.sum(axis=0), ours.sum(axis=0))
        detail, _ = yardstick.differences(self.short_powers, yardstick.short_powers(render, self.short_starts))
        width = abs(yardstick.side_db(ours) - yardstick.side_db(self.powers))
        return yardstick.Figures(float(cells.std()), float(bands.std()), width, float(detail.std()))


@attrs.frozen(slots=False)
class Pair:
    song: Path
    recording: Path
    model: str
    alignment: Alignment | None = None  # if it is known

    @property
    def name(self) -> str:
        return self.song.stem

    def render(self, font: str | None = None, voicing: str = "on") -> np.ndarray:
        return emu.render_file(self.song, model=self.model, soundfont=font, voicing=voicing)

    @functools.cached_property
    def reference(self) -> Reference:
        """Lined up once, for any render of ours."""
        return Reference.of(read_audio(self.recording), self.render(voicing="off"), self.alignment)


def find_pairs(folder: Path) -> list[Pair]:
    """An index.tsv may give, by `name`, the `model` that plays a song and its recording's `speed` and `lag`."""
    listed = {}
    if (folder / "index.tsv").exists():
        with open(folder / "index.tsv", encoding="utf-8-sig") as index:
            rows = csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE)
            listed = {row.get("name"): row for row in rows}
    files = sorted(folder.iterdir()) if folder.is_dir() else []
    recordings = {path.stem: path for path in files if path.suffix.lower() in _AUDIO}
    songs = [path for path in files if path.suffix.lower() in (".mid", ".midi") and path.stem in recordings]
    if not songs:
        raise SystemExit(f"{folder}: no pairs, such as song.mid with song.wav, in this folder")
    return [_pair(song, recordings[song.stem], listed.get(song.stem, {})) for song in songs]


def _pair(song: Path, recording: Path, row: dict[str, str]) -> Pair:
    alignment = Alignment(float(row.get("speed") or 1), int(row["lag"])) if row.get("lag") else None
    return Pair(song, recording, row.get("model") or "auto", alignment)
