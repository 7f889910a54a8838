"""A song's tempo reaches the tempo effects."""

import io

import mido
import numpy as np
import pytest

import emu
from tests.support.measure import RATE, levels

TEMPO_DELAY = ("40 15 00", "42 00 0B", "44 00 40", "48 00 40", "54 00 7F", "5B 00")
"""A quarter note, with no feedback or spread, fully wet in part 1."""


def song(*notes_and_tempos):
    """Each is a number of beats to wait, and then a tempo or else a short note."""
    track = [mido.Message("sysex", data=bytes.fromhex(f"43 10 4C 02 01 {each}")) for each in TEMPO_DELAY]
    track.append(mido.Message("control_change", control=91, value=0))
    for beats, tempo in notes_and_tempos:
        if tempo:
            track.append(mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(tempo), time=480 * beats))
        else:
            track += [mido.Message("note_on", note=69, time=480 * beats), mido.Message("note_off", note=69, time=48)]
    file = io.BytesIO()
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(file=file)
    return file.getvalue()


@pytest.mark.parametrize("model", ["mu2000", "auto"])
def test_an_echo_follows_each_tempo(font, model):
    """The last comes long after the song's end, and the tail must wait for it."""
    audio = emu.render_file(song((0, 100), (1, None), (3, 50), (1, None)), model=model, soundfont=font)
    sounding = levels(audio, 441 / RATE) > -90
    onsets = (np.flatnonzero(sounding[1:] & ~sounding[:-1]) + 1) / 100
    assert onsets.tolist() == pytest.approx([0.6 + 0.6, 3.66 + 1.2], abs=0.011)
