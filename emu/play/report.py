"""What a song does on a model, as plain values: its SysEx in words, what it plays, and what is ignored."""

from typing import TypedDict

from emu.memory.models import SAMPLE_RATE
from emu.play.cable import jams
from emu.play.looping import looped_seconds
from emu.play.options import RackOptions
from emu.play.rehearsal import Rehearsal
from emu.play.staging import stage
from emu.play.start_modes import AUTO
from emu.play.summary import start_words
from emu.song.loop_points import Loop
from emu.song.song import Song
from emu.song.sources import SongSource
from emu.song.syx import load_song_or_syx
from emu.song.text import encoding_named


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


def inspect_file(song: SongSource, model: str = "mu50", mode: str = "auto", encoding: str | None = None) -> Report:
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
        summary: What is lacking and which option would help, in one line; or "".

    >>> report = emu.inspect_file("examples/demo.mid", model="auto")
    >>> report["model"], report["kits"][0]["part"], report["missing_features"]
    ('mu50', 10, {})
    """
    rack = RackOptions(model, mode=mode, encoding=None if encoding is None else encoding_named(encoding))
    return report_on(load_song_or_syx(song, rack.encoding), rack)


def report_on(song: Song, rack: RackOptions, loops: int = 1, fade: float = 0.0) -> Report:
    """The loops and the fade count only towards its length."""
    staging = stage(song, rack)
    rehearsals = [Rehearsal(each, staging.options.new_device(), with_words=True) for each in staging.sequences]
    devices = [each.explainer.device for each in rehearsals]
    missing = {name: model for device in devices for name, model in device.missing_features.items()}
    first, choices = staging.sequences[0], staging.choices
    if rack.mode == AUTO and first.start_mode == "gm" and first.has_notes and start_words("gm") not in choices:
        choices.append(start_words("gm"))
    report = Report(
        file=song.name,
        title=song.title,
        seconds=round(looped_seconds(song, loops, fade), 3),
        model=staging.options.model,
        mode=devices[0].mode,
        start_mode=first.start_mode,
        choices=choices,
        loop=_loop_points(song.loop) if song.loop else None,
        repairs=song.repairs,
        sysex=[],
        voices=[],
        kits=[],
        effects=[],
        ignored=_ignored(rehearsals),
        missing_features=missing,
        too_dense=[],
        summary=staging.summary(missing),
        lyrics="".join(text for _, text in song.lyrics).strip(),
    )
    for unit, rehearsal in enumerate(rehearsals):
        _add_unit(report, rehearsal, unit * len(devices[0].parts))
    return report


def _loop_points(loop: Loop) -> LoopPoints:
    return LoopPoints(start=round(loop.start, 3), end=round(loop.end, 3), marked_by=loop.source)


def _seconds(frame: int) -> float:
    return round(frame / SAMPLE_RATE, 3)


def _ignored(rehearsals: list[Rehearsal]) -> list[Ignored]:
    entries: dict[str, Ignored] = {}
    for rehearsal in rehearsals:
        for reason, refusal in rehearsal.ignored.items():
            entry = Ignored(reason=reason, count=0, first_seconds=_seconds(refusal.first_frame))
            entries.setdefault(reason, entry)["count"] += refusal.count
    return list(entries.values())


def _add_unit(report: Report, rehearsal: Rehearsal, parts_before: int) -> None:
    def played(counts: dict[tuple[int, int, int, int, str], int]) -> list[Played]:
        return [
            Played(part=parts_before + part, msb=msb, lsb=lsb, program=program, name=name, notes=notes)
            for (part, msb, lsb, program, name), notes in sorted(counts.items())
        ]

    explainer = rehearsal.explainer
    if not explainer.effects:
        explainer.note_effects()
    report["sysex"] += [
        Exclusive(
            seconds=_seconds(each.frame), bytes=each.message.hex(" ").upper(), meaning=each.words, ignored=each.reasons
        )
        for each in rehearsal.sysex
    ]
    report["voices"] += played(explainer.voices)
    report["kits"] += played(explainer.kits)
    report["effects"] += [Effect(block=block, type=name, connection=where) for block, name, where in explainer.effects]
    report["too_dense"] += [
        DensePassage(
            port=parts_before // 16 + jam.port + 1,
            start=round(jam.start, 3),
            end=round(jam.end, 3),
            late_seconds=round(jam.delay, 3),
        )
        for jam in jams(rehearsal.sequence)
    ]
