"""What a song does on a model, as plain values: its SysEx in words, what it plays, and what is ignored."""

import itertools
from collections import Counter
from typing import NamedTuple, TypedDict

import attrs

from emu.memory.catalogues.voices import Voice
from emu.memory.models import MAX_POLYPHONY, SAMPLE_RATE
from emu.play.cable import hurried_resets, jams
from emu.play.findings import Finding, in_one_line
from emu.play.loops import span_of
from emu.play.options import AUTO, Options
from emu.play.plan import Plan
from emu.play.trial import Note, Trial
from emu.song.inputs import SongSource
from emu.song.loop_points import Loop
from emu.song.song import Song, load_song
from emu.song.syx import load_song_or_syx
from emu.song.text import encoding_named

_DRUM_FRAMES = SAMPLE_RATE // 5
"""A drum sounds whatever its Note Off says. This is about how long a hit stands out."""


class PlayedNote(NamedTuple):
    start: float
    end: float
    part: int
    key: int
    velocity: int
    voice: str


class Exclusive(TypedDict):
    seconds: float
    bytes: str
    meaning: list[str]
    ignored: list[str]


class Played(TypedDict):
    part: int
    msb: int
    lsb: int
    program: int
    name: str
    notes: int


class Effect(TypedDict):
    block: str
    type: str
    connection: str


class Ignored(TypedDict):
    reason: str
    count: int
    first_seconds: float


class LoopPoints(TypedDict):
    start: float
    end: float
    marked_by: str


class DensePassage(TypedDict):
    port: int
    start: float
    end: float
    late_seconds: float


class Report(TypedDict):
    file: str
    title: str
    seconds: float
    model: str
    mode: str
    start_mode: str | None
    choices: list[str]
    loop: LoopPoints | None
    repairs: list[str]
    sysex: list[Exclusive]
    voices: list[Played]
    kits: list[Played]
    effects: list[Effect]
    ignored: list[Ignored]
    missing_features: dict[str, str | None]
    too_dense: list[DensePassage]
    summary: str
    lyrics: str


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
    findings, polyphony = plan.findings(), plan.settled.polyphony or plan.model.polyphony
    if polyphony < MAX_POLYPHONY and (elements := peak_elements(plan)) > polyphony:
        findings.append(Finding("elements", [str(elements)]))
    report = Report(
        file=song.name,
        title=song.title,
        seconds=_seconds(span_of(song, plan.options).length),
        model=plan.settled.model,
        mode=trials[0][1].unit.mode,
        start_mode=first.start_mode,
        choices=list(dict.fromkeys(choice.text() for choice in choices)),
        loop=_loop_points(song.loop) if song.loop else None,
        repairs=song.repairs,
        sysex=[],
        voices=[],
        kits=[],
        effects=[],
        ignored=_ignored([trial for _, trial in trials]),
        missing_features={name: model for _, trial in trials for name, model in trial.unit.missing.items()},
        too_dense=[],
        summary=in_one_line(findings),
        lyrics="".join(text for _, text in song.lyrics).strip(),
    )
    for parts_before, trial in trials:
        _add_unit(report, trial, parts_before)
    return report, findings


def hardware_problems(song: Song, options: Options) -> tuple[str, list[str]]:
    """Return the real unit that the options name or choose, and why it would not play the song as written."""
    plan = Plan(song, attrs.evolve(options, model=Plan(song, options).model.name, fallback_voices=False))
    problems = [finding.text() for finding in plan.findings()]
    if (elements := peak_elements(plan)) > (options.polyphony or plan.model.polyphony):
        problems.append(Finding("elements", [str(elements)]).text())
    if len(plan.sequences) > 1:
        problems.append(f"its ports need {len(plan.sequences)} units")
    problems += [
        each.text().replace("starts", "must be started") for each in plan.choices if each.setting not in ("xg", "gm")
    ]
    timed = plan.sequences if song.seconds else []  # a .syx file's pace is up to its sender
    if hurried := [each for sequence in timed for each in hurried_resets(sequence)]:
        time, gap = min(hurried)
        problems.append(f"a message comes {gap * 1000:.0f} ms after the reset at {time:.2f} s, which takes 50 ms")
    if late := [jam for sequence in timed for jam in jams(sequence)]:
        worst = max(late, key=lambda jam: jam.delay)
        problems.append(f"a MIDI cable runs {worst.delay * 1000:,.0f} ms late at {worst.start:.2f} s")
    return plan.model.name, problems


def _loop_points(loop: Loop) -> LoopPoints:
    return LoopPoints(start=round(loop.start, 3), end=round(loop.end, 3), marked_by=loop.source)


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


def _ignored(trials: list[Trial]) -> list[Ignored]:
    firsts = {reason: frame for trial in reversed(trials) for reason, frame in trial.first_ignored.items()}
    counts = sum((trial.ignored for trial in trials), Counter[str]())
    return [Ignored(reason=reason, count=counts[reason], first_seconds=_seconds(firsts[reason])) for reason in counts]


def _add_unit(report: Report, trial: Trial, parts_before: int) -> None:
    counts: Counter[tuple[int, int, int, int, str, bool]] = Counter()
    for note in trial.notes:
        counts[note.part, *note.selection, note.name, isinstance(note.playing, Voice)] += note.count
    for (part, msb, lsb, program, name, is_voice), notes in sorted(counts.items()):
        played = Played(part=parts_before + part + 1, msb=msb, lsb=lsb, program=program + 1, name=name, notes=notes)
        (report["voices"] if is_voice else report["kits"]).append(played)
    report["sysex"] += [
        Exclusive(
            seconds=_seconds(each.frame), bytes=each.message.hex(" ").upper(), meaning=each.words, ignored=each.reasons
        )
        for each in trial.sysex
    ]
    report["effects"] += [Effect(block=block, type=name, connection=where) for block, name, where in trial.effects]
    report["too_dense"] += [
        DensePassage(
            port=parts_before // 16 + jam.port + 1,
            start=round(jam.start, 3),
            end=round(jam.end, 3),
            late_seconds=round(jam.delay, 3),
        )
        for jam in jams(trial.sequence)
    ]
