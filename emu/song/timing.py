"""Lays a file's tracks out in time: ticks to seconds, the bars, and where the song ends."""

import numpy as np
from numpy.typing import ArrayLike

from emu.song.smf import Smf

_LONGEST_SILENT_END = 30
"""In seconds, from the last message to the end-of-track."""
_DEFAULT_TEMPO = 500_000
_SMPTE = 0x8000


class Clock:
    """Turns ticks into seconds. `starts` has each track's first tick, which is 0 unless the format is 2."""

    def __init__(self, smf: Smf) -> None:
        self._smf = smf
        lengths = np.array([track.length for track in smf.tracks])
        lasts = np.array([track.ticks[-1] if track.ticks else 0 for track in smf.tracks])
        if smf.format != 2:
            lengths, lasts = np.full_like(lengths, lengths.max()), np.full_like(lasts, lasts.max())
        self._lay_out(lengths)
        idle = self(self.starts + lengths) - self(self.starts + lasts)
        self.trimmed_seconds = float(idle.max()) if idle.max() > _LONGEST_SILENT_END else 0.0
        if self.trimmed_seconds:
            self._lay_out(np.where(idle > _LONGEST_SILENT_END, lasts, lengths))

    def _lay_out(self, lengths: np.ndarray) -> None:
        smf = self._smf
        self.starts = np.cumsum(lengths) - lengths if smf.format == 2 else np.zeros_like(lengths)
        if smf.division & _SMPTE:
            frames = 256 - (smf.division >> 8)
            rates = {0: 1 / ((30000 / 1001 if frames == 29 else frames) * (smf.division & 0xFF))}
        else:
            tempos = {0: _DEFAULT_TEMPO}
            for start, length, track in zip(self.starts.tolist(), lengths.tolist(), smf.tracks, strict=True):
                if smf.format == 2:  # each track is a song of its own
                    tempos[start] = _DEFAULT_TEMPO
                tempos |= {start + tick: tempo for tick, tempo in track.tempos if tick <= length}
            rates = {tick: tempo / 1e6 / smf.division for tick, tempo in sorted(tempos.items())}
        self._ticks, self._rates = np.array(list(rates)), np.array(list(rates.values()))
        self._times = np.append(0, np.cumsum(np.diff(self._ticks) * self._rates[:-1]))
        self.seconds = float(self((self.starts + lengths).max()))

    def __call__(self, ticks: ArrayLike) -> np.ndarray:
        """Return the time of each tick in seconds."""
        index = np.searchsorted(self._ticks, ticks, "right") - 1
        return self._times[index] + (ticks - self._ticks[index]) * self._rates[index]

    @property
    def tempos(self) -> list[tuple[float, float]]:
        """Each tempo's start in seconds, and its quarter notes a minute. SMPTE time has none."""
        if self._smf.division & _SMPTE:
            return []
        return list(zip(self._times.tolist(), (60 / (self._rates * self._smf.division)).tolist(), strict=True))

    def bar_of(self, tick: int) -> float:
        """Return the start, in seconds, of the bar that holds a tick."""
        if self._smf.division & _SMPTE:
            return 0.0
        since, quarters = max((each for each in self._smf.tracks[0].meters if each[0] <= tick), default=(0, 4.0))
        return float(self(tick - (tick - since) % max(round(quarters * self._smf.division), 1)))
