"""The part of a device that makes sound. Nothing imports this, or numpy, until audio is asked for."""

from collections.abc import Iterator

import numpy as np

from emu.device.threads import has_spare_core, pipeline
from emu.effects import dsp
from emu.effects.state import RETURNS, stem_count
from emu.kernel.cache import prepare
from emu.kernel.records import allocate, floats
from emu.memory.buses import BUSES, MAX_BLOCKS, RING_BLOCKS
from emu.memory.journal import STRETCH_BLOCKS
from emu.memory.models import BLOCK_FRAMES, Model
from emu.midi.timeline import Timeline
from emu.sequencer import sequencer
from emu.tg import generator
from emu.waves.rom import WaveRom

_RUNS_APART = RING_BLOCKS // MAX_BLOCKS


def stem_rows(model: Model) -> dict[str, int]:
    """Where `Engine.take` puts each stem. Row 0 is the mix."""
    rows = {f"part{n + 1}": n for n in range(model.parts)}
    rows |= {f"ad{n + 1}": model.parts + n for n in range(model.ad_parts)}
    rows |= {name: stem_count(model) - len(RETURNS) + n for n, name in enumerate(RETURNS)}
    return {"mix": 0} | {name: 1 + row for name, row in rows.items()}


class Engine:
    """For each stretch of time the sequencer writes the journal, and the two kernels play it in runs of blocks."""

    def __init__(self, timeline: Timeline, rom: WaveRom, polyphony: int, seed: int) -> None:
        prepare(dsp.KERNEL, generator.KERNEL, sequencer.KERNEL)
        self.timeline, self.model = timeline, timeline.firmware.unit.model
        self.sequencer, self.buses = sequencer.Sequencer(timeline), allocate(BUSES)
        journal = self.sequencer.journal
        self.generator = generator.ToneGenerator(self.model, rom, polyphony, seed, journal, self.buses)
        self.dsp = dsp.EffectDsp(self.model, journal, self.buses)
        self._has_input = False
        self.ahead = np.zeros((1 + stem_count(self.model), BLOCK_FRAMES, 2), floats(-1e12, 1e12))
        """The last block rendered, of which the caller may not have had the end yet."""
        self.input_ahead = np.zeros((BLOCK_FRAMES, 2), floats(-8, 8))
        """The last 64 frames of A/D input. It runs that late, since a block is rendered before its end is asked for."""

    def take(self, out: np.ndarray, frames: int, audio_in: np.ndarray | None) -> int:
        """Fill `out` with up to so many frames, and move time on. Returns how many.

        It is (1 or 1 + stems, frames, 2), with room for all but a frame of another block, which may be written to.
        """
        timeline = self.timeline
        if waiting := timeline.rendered - timeline.frame:
            frames = min(frames, waiting)
            self._hear(audio_in, frames)
            out[:, :frames] = self.ahead[: len(out), BLOCK_FRAMES - waiting :][:, :frames]
        else:
            try:
                blocks = self.sequencer.record(min(-(-frames // BLOCK_FRAMES), STRETCH_BLOCKS))
                frames = min(frames, blocks * BLOCK_FRAMES)
                self._play(out, blocks, self._hear(audio_in, frames))
            except BaseException:
                self._abandon_stretch()
                raise
            self.ahead[: len(out)] = out[:, (blocks - 1) * BLOCK_FRAMES : blocks * BLOCK_FRAMES]
        timeline.frame += frames
        return frames

    def _hear(self, audio_in: np.ndarray | None, frames: int) -> np.ndarray | None:
        """The input from a block ago until the end of these frames, if there is any."""
        if audio_in is None and not np.count_nonzero(self.input_ahead):
            return None
        fresh = np.zeros((frames, 2), np.float32) if audio_in is None else audio_in[:frames]
        heard = np.concatenate([self.input_ahead, fresh])
        self.input_ahead[:] = heard[frames:]
        return heard

    def _play(self, out: np.ndarray, blocks: int, heard: np.ndarray | None) -> None:
        """With a core to spare, the effects follow the tone generator on another thread."""
        with_stems = len(out) > 1
        run_blocks = MAX_BLOCKS // 2 if with_stems else MAX_BLOCKS
        apart = blocks > _RUNS_APART * run_blocks and has_spare_core()
        self.buses["stems"] = self.model.parts if with_stems else 0
        self.buses["ring"] = _RUNS_APART * run_blocks if apart else run_blocks
        self.dsp.aim(out, blocks)
        runs = self._generate(blocks, run_blocks, heard)
        if apart:
            pipeline(runs, lambda run: self.dsp.render(*run), _RUNS_APART)
        else:
            for run in runs:
                self.dsp.render(*run)

    def _generate(self, blocks: int, run_blocks: int, heard: np.ndarray | None) -> Iterator[tuple[int, int]]:
        """Gives each run's first block and length, once it is in the buses."""
        if heard is None and self._has_input:
            self.generator.input[:] = 0
        self._has_input = heard is not None
        for first in range(0, blocks, run_blocks):
            run = min(run_blocks, blocks - first)
            if heard is not None:
                self.generator.input[:, : run * BLOCK_FRAMES] = heard[first * BLOCK_FRAMES :][: run * BLOCK_FRAMES].T
            self.generator.render(first, run)
            yield first, run

    def _abandon_stretch(self) -> None:
        """After Ctrl-C or a damaged font. The kernels skip to where the firmware is, and no note is left hanging."""
        self.generator.ram["words"] = self.dsp.ram["words"] = self.sequencer.seen
        self.timeline.frame = self.timeline.rendered
        self.timeline.firmware.unit.silence()
