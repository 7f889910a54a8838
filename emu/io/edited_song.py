"""Writes a song as a MIDI file with a listener's edits in it, so that a real unit plays it as it was heard."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from emu.errors import SongError
from emu.io.midi_file import Timed, midi_file, paced
from emu.memory.models import SAMPLE_RATE
from emu.midi.modes import RESETS
from emu.midi.pins import Edits
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.routing import reset_mode, start
from emu.song.inputs import read_input
from emu.song.rmid import read_rmid
from emu.song.smf import read_smf
from emu.song.song import load_song
from emu.song.timing import Clock
from emu.song.track import LYRIC, MARKER, TRACK_NAME
from emu.storage.files import write_whole


def write_edited_song(source: str, path: str, options: Options, edits: list[Edits]) -> None:
    """Where the set-up needs more time than there is before the first note, whole bars are put in front."""
    song, smf = load_song(source), read_smf(read_rmid(read_input(source)).song, source)
    plan = Plan(song, attrs.evolve(options, mode=edits[0].mode or options.mode))
    units = [_played(plan, number, edits[number]) for number in range(len(plan.sequences))]
    clock, (starts, tempos) = Clock(smf), np.array(song.tempos or [(0, 120)]).T
    bar = 60 / tempos[0] * dict(smf.tracks[0].meters).get(0, 4)
    lead = bar * math.ceil(max(opening[-1][0] - due for opening, due, _ in units) / bar)
    events: list[Timed] = [
        (float(clock(first + tick)) + lead * (first + tick > 0 or meta[1] in (LYRIC, MARKER)), 0, meta)
        for first, track in zip(clock.starts.tolist(), smf.tracks, strict=True)
        for tick, meta in track.metas
        if meta[1] != TRACK_NAME or track is smf.tracks[0]
    ]
    for opening, _, music in units:
        events += opening[:-1] + [(time + lead, port, message) for time, port, message in music]
    edges = np.array([0, *(starts[1:] + lead), starts[-1] + song.seconds + lead + 60])
    at_120 = np.append(0, np.cumsum(np.diff(edges) * tempos / 120))  # the writer counts time at that tempo
    *times, end = np.interp([*(event[0] for event in events), song.seconds + lead], edges, at_120).tolist()
    write_whole(path, midi_file(((time, *event[1:]) for time, event in zip(times, events, strict=True)), end))


def _played(plan: Plan, number: int, edits: Edits) -> tuple[list[Timed], float, list[Timed]]:
    """A unit's set-up, ending with a mark of when that is over; when its first note is due; and its music."""
    sequence, port, first_port = plan.sequences[number], plan.new_device(), number * plan.parts_per_unit // 16
    if (mode := sequence.start_mode) and mode not in RESETS:
        raise SongError("no MIDI message puts a unit in this mode; choose another, or download the audio")
    start(port.device, mode)
    silenced = {f"part{part + 1}.rcv_note_message": 0 for part in edits.muted}
    held = port.pin(attrs.evolve(edits, values=edits.values | silenced), {}, b"")
    opening = [(0.0, first_port, each) for each in (RESETS[mode], *held)] if mode else []
    music: list[Timed] = []
    restored: list[bytes] = []

    def events() -> Iterator[tuple[int, int, bytes]]:
        """A message that the edits wholly undo is left out, or it would be heard for a moment."""
        for index, (frame, its_port, message) in enumerate(sequence.events(0, len(sequence.messages))):
            before = message[:1] >= b"\xb0" and bytes(port.unit.data)
            yield frame, its_port, message
            kept = [] if restored and port.unit.data == before else filter(None, [message, *restored])
            timed = [(frame / SAMPLE_RATE, first_port + its_port, each) for each in kept]
            (opening if index < sequence.first_note else music).extend(timed)
            restored.clear()

    port.observe(lambda handled: restored.extend(handled.restored))
    port.skip(events())
    due = music[0][0] if music else plan.song.seconds
    return list(_spaced([*opening, (due, 0, b"")], is_set_up=True)), due, list(_spaced(music, is_set_up=False))


def _spaced(events: list[Timed], is_set_up: bool) -> Iterator[Timed]:
    """Hold each message back until a unit is ready for it. Among the notes, only a reset is waited for."""
    free, rests = 0.0, np.diff([time for time, _, _ in paced([*(event[2] for event in events), b""])]).tolist()
    for (time, port, message), rest in zip(events, rests, strict=True):
        yield (time := max(time, free)), port, message
        free = time + rest * bool(is_set_up or reset_mode(message))
