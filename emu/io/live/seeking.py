"""Cues a song for a listener, on fresh devices. It knows nothing of a sound card or of a terminal."""

from collections.abc import Iterator

import numpy as np

from emu.device.handover import PanelWork
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.play.options import RackOptions
from emu.play.playthrough import Playthrough, Span
from emu.play.routing import start
from emu.play.staging import stage
from emu.song.song import Song

_LEAD_IN = 2 * SAMPLE_RATE
"""Really played before the point sought, so that notes and tails arrive there."""
_MESSAGES_PER_BLOCK = 2048


def build_sounds(song: Song, options: RackOptions) -> None:
    """Rush through the song on spare devices, so that each sound it needs is built before it is due."""
    staging = stage(song, options)
    for sequence in staging.sequences:
        device = staging.options.new_device()
        start(device, sequence.start_mode)
        for index, (port, message) in enumerate(zip(sequence.ports.tolist(), sequence.messages, strict=True)):
            if index % _MESSAGES_PER_BLOCK == 0 or len(message) > 3:  # a reset would drop the notes that wait
                device.render(BLOCK_FRAMES)
            device.send(message, port=port)
        device.render(BLOCK_FRAMES)


class Cued:
    """A song that is ready to play from `span.start`. What was done at the panel of an `earlier` one still holds."""

    def __init__(self, song: Song, options: RackOptions, span: Span, earlier: "Cued | None" = None) -> None:
        self.playthrough = Playthrough(song, options, span)
        rack, first = self.playthrough.rack, self.playthrough.first // BLOCK_FRAMES * BLOCK_FRAMES
        self.device = rack.devices[0]
        self.panel = PanelWork(self.device)
        rack.skip_to((first - _LEAD_IN) // BLOCK_FRAMES * BLOCK_FRAMES, 0)
        if earlier and earlier.panel.is_touched:
            rack.hurry_set_up()  # or the song's opening reset would undo it all
            earlier.panel.hand_to(self.panel)
        rack.skip_to(first, first)
        if earlier:  # the lead-in may have overwritten some of it
            earlier.panel.hand_to(self.panel)

    def chunks(self, frames: int) -> Iterator[np.ndarray]:
        return (chunk["mix"] for chunk in self.playthrough.chunks(frames))
