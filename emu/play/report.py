"""What a song does on a model, as plain values: its SysEx in words, what it plays, and what is ignored."""

import itertools
from collections import Counter
from typing import Any, NamedTuple

import attrs

from emu.memory.catalogues.kits import Kit
from emu.memory.catalogues.voices import Voice
from emu.memory.models import MAX_POLYPHONY, SAMPLE_RATE
from emu.midi.firmware import Handled
from emu.play.cable import hurried_resets, jams
from emu.play.findings import Finding, in_one_line
from emu.play.loops import span_of
from emu.play.options import AUTO, START_MODE_TITLES, Options
from emu.play.plan import Plan
from emu.play.trial import Note, Trial
from emu.song.inputs import SongSource
from emu.song.song import Song, load_song
from emu.song.syx import load_song_or_syx
from emu.song.text import encoding_named

_DRUM_FRAMES = SAMPLE_RATE // 5
"""A drum sounds whatever its Note Off says. This is about how long a hit stands out."""
Report = dict[str, Any]
"""What JSON can hold. `inspect_file` lists the keys."""


class PlayedNote(NamedTuple):
    start: float
    end: float
    part: int
    key: int
    velocity: int
    voice: str


def inspect_file(song: SongSource, model: str = "auto", mode: str = "auto", encoding: str | None = None) -> Report:
    """What a song or a .syx file does on a model: the dictionary that `mu50 inspect --json` prints. It renders nothing.

    Args:
        song: As for `render_file`, and so are `model` and `mode`.
        encoding: Of the title and lyrics, such as "shift-jis" or "cp1251". With None it is detected.

    Times are in seconds. Parts, ports and programs count from 1. The keys are:
        file, title, seconds, lyrics: The song's name, title, length and words.
        model, mode: The model that plays it, and the mode in which it ends.
        start_mode: The mode in which it is started, or None if its own reset sees to that.
        choices: What "auto" chose, and why.
        loop: Its `start` and `end`, and what it is `marked_by`; or None.
        repairs: The damage that was mended.
        sysex: Each message's `seconds`, `bytes` and `meaning`, and why any of it was `ignored`.
        voices, kits: Each that sounds, with its `part`, `msb`, `lsb`, `program`, `name` and count of `notes`.
        effects: Each that is connected, with its `block`, `type` and `connection`.
        ignored: Each `reason` for ignoring a message, with its `count` and `first_seconds`.
        missing_features: What the model lacks, each with the smallest model that has it, or None.
        too_dense: Each passage that a MIDI cable would delay: its `port`, `start`, `end` and `late_seconds`.
        summary: What a listener would miss, in one line; or "".

    >>> report = emu.inspect_file("examples/demo.mid")
    >>> report["model"], report["kits"][0]["part"], report["missing_features"]
    ('mu50', 10, {})
    """
    options = Options(model, mode=mode, encoding=None if encoding is None else encoding_named(encoding))
    return report_on(Plan(load_song_or_syx(song, options.encoding), options))[0]


def played_notes(song: SongSource, model: str = "auto", mode: str = "auto") -> list[PlayedNote]:
    """The notes that a song sounds, in the order that they start. It renders nothing.

    Args:
        song: As for `render_file`, and so are `model` and `mode`.

    Each has its `start` and `end` in seconds, its `part` from 1, its `key`, its `velocity`, and the name of its `voice`
    or kit. A note ends once neither its key nor a pedal holds it, or when a key that only a pedal holds is struck
    again. A drum whose Note Off comes at once or never lasts 0.2 s. A note that the device ignores is left out, and
    one that two parts play is there twice.

    >>> note = emu.played_notes("examples/demo.mid")[0]
    >>> note.start < note.end, note.part in range(1, 17)
    (True, True)
    """
    plan = Plan(load_song(song), Options(model, mode=mode))
    notes = [
        PlayedNote(n.start / SAMPLE_RATE, _end(n, trial) / SAMPLE_RATE, before + n.part + 1, n.key, n.velocity, n.name)
        for before, trial in _trials(plan, with_ends=True)
        for n in trial.notes
    ]
    return sorted(notes, key=lambda note: note.start)


def _end(note: Note, trial: Trial) -> int:
    is_bare_hit = not isinstance(note.playing, Voice) and note.end in (note.start, trial.sequence.length)
    return note.start + _DRUM_FRAMES if is_bare_hit else note.end


def _trials(plan: Plan, **kind: bool) -> list[tuple[int, Trial]]:
    """One for each unit, with the number of parts before its own."""
    trials = (Trial(sequence, plan.new_device(), **kind) for sequence in plan.sequences)
    return [(number * plan.parts_per_unit, trial) for number, trial in enumerate(trials)]


def report_on(plan: Plan) -> tuple[Report, list[Finding]]:
    """The report, and the findings that its summary puts in words. Loops and a fade count only towards its length."""
    song, trials, first, choices = plan.song, _trials(plan, with_words=True), plan.sequences[0], list(plan.choices)
    if plan.options.mode == AUTO and first.start_mode == "gm" and first.has_notes:
        choices.append(Finding("start", (), "gm"))
    findings, loop, units = _findings(plan), song.loop, [trial for _, trial in trials]
    return {
        "file": song.name,
        "title": song.title,
        "seconds": _seconds(span_of(song, plan.options).length),
        "model": plan.settled.model,
        "mode": units[0].unit.mode,
        "start_mode": first.start_mode,
        "choices": list(dict.fromkeys(choice.text() for choice in choices)),
        "loop": loop and {"start": round(loop.start, 3), "end": round(loop.end, 3), "marked_by": loop.source},
        "repairs": song.repairs,
        "sysex": [_exclusive(each) for trial in units for each in trial.sysex],
        "voices": _played(trials, Voice),
        "kits": _played(trials, Kit),
        "effects": [{"block": a, "type": b, "connection": c} for trial in units for a, b, c in trial.effects],
        "ignored": _ignored(units),
        "missing_features": {name: model for trial in units for name, model in trial.unit.missing.items()},
        "too_dense": [jam for before, trial in trials for jam in jams(trial.sequence, before // 16)],
        "summary": in_one_line(findings),
        "lyrics": "".join(text for _, text in song.lyrics).strip(),
    }, findings


def _findings(plan: Plan) -> list[Finding]:
    polyphony = plan.settled.polyphony or plan.model.polyphony
    elements = peak_elements(plan) if polyphony < MAX_POLYPHONY else 0
    return plan.findings() + [Finding("elements", [str(elements)])] * (elements > polyphony)


def hardware_problems(song: Song, options: Options) -> tuple[str, list[str]]:
    """Return the real unit that the options name or choose, and why it would not play the song as written."""
    plan = Plan(song, attrs.evolve(options, model=Plan(song, options).model.name, fallback_voices=False))
    problems = [finding.text() for finding in _findings(plan)]
    if len(plan.sequences) > 1:
        problems.append(f"its ports need {len(plan.sequences)} units")
    for mode in {choice.setting for choice in plan.choices} - {"xg", "gm"}:
        problems.append(f"it has no reset, and needs {START_MODE_TITLES[mode]} mode")
    timed = plan.sequences if song.seconds else []  # a .syx file's pace is up to its sender
    if hurried := [each for sequence in timed for each in hurried_resets(sequence)]:
        time, gap = min(hurried)
        problems.append(f"a message comes {gap * 1000:.0f} ms after the reset at {time:.2f} s, which takes 50 ms")
    if late := [(jam["late_seconds"], jam["start"]) for sequence in timed for jam in jams(sequence, 0)]:
        problems.append(f"a MIDI cable runs {max(late)[0] * 1000:,.0f} ms late at {max(late)[1]:.2f} s")
    return plan.model.name, problems


def _seconds(frame: int) -> float:
    return round(frame / SAMPLE_RATE, 3)


def peak_elements(plan: Plan) -> int:
    """The most that one unit needs at once, not counting notes in their release. It sends every message, so is slow."""
    return max(_peak(trial.notes) for _, trial in _trials(plan, with_ends=True))


def _peak(notes: list[Note]) -> int:
    changes = []
    for note in notes:
        voice = note.playing if isinstance(note.playing, Voice) else None
        cost, end = (voice.elements, note.end) if voice else (1, note.start + _DRUM_FRAMES)
        changes += [(note.start, cost), (end, -cost)]
    return max(itertools.accumulate(cost for _, cost in sorted(changes)), default=0)


def _ignored(trials: list[Trial]) -> list[Report]:
    firsts = {reason: frame for trial in reversed(trials) for reason, frame in trial.first_ignored.items()}
    counts = sum((trial.ignored for trial in trials), Counter[str]())
    return [{"reason": reason, "count": counts[reason], "first_seconds": _seconds(firsts[reason])} for reason in counts]


def _exclusive(handled: Handled) -> Report:
    quoted = handled.message.hex(" ").upper()
    return {"seconds": _seconds(handled.frame), "bytes": quoted, "meaning": handled.words, "ignored": handled.reasons}


def _played(trials: list[tuple[int, Trial]], kind: type) -> list[Report]:
    counts: Counter[tuple[int, int, int, int, str]] = Counter()
    for before, trial in trials:
        for note in (note for note in trial.notes if isinstance(note.playing, kind)):
            counts[before + note.part + 1, *note.selection, note.name] += note.count
    return [
        {"part": part, "msb": msb, "lsb": lsb, "program": program + 1, "name": name, "notes": notes}
        for (part, msb, lsb, program, name), notes in sorted(counts.items())
    ]
