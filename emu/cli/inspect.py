"""`mu50 inspect`."""

import json
from collections.abc import Iterator
from typing import Any

import click

from emu.cli.options import LOOPS, SONG, json_option, takes
from emu.errors import EmuError
from emu.play.options import Options
from emu.song.text import printable


@click.command(short_help="Explain a song or a .syx file.")
@click.argument("file", nargs=-1, required=True)
@click.option("--check", is_flag=True, help="Status 1 unless a real unit would play each song as written.")
@json_option
@takes(*LOOPS, *SONG)
def inspect(file: tuple[str, ...], check: bool, as_json: bool, options: Options) -> int:
    """Explain a song or a .syx file: each SysEx in words, what it plays, and what this model would ignore.

    With --check it takes several songs and folders, and gives a line for each song.
    """
    from emu.play.plan import Plan
    from emu.play.report import report_on
    from emu.song.syx import load_song_or_syx

    if check:
        return _check(file, as_json, options)
    if len(file) > 1:
        raise click.UsageError("only --check takes several files", click.get_current_context())
    report, _ = report_on(Plan(load_song_or_syx(file[0], options.encoding), options))
    print(json.dumps(report, indent=2) if as_json else "\n".join(map(printable, _lines(report))))
    return 0


def _check(paths: tuple[str, ...], as_json: bool, options: Options) -> int:
    from emu.play.report import hardware_problems
    from emu.song.folders import find_songs
    from emu.song.syx import load_song_or_syx

    verdicts = []
    for path, _ in find_songs(paths).songs:
        try:
            model, problems = hardware_problems(load_song_or_syx(path, options.encoding), options)
            verdict = f"on an {model.upper()}, {'; '.join(problems) or 'it plays as written'}"
        except EmuError as error:
            model, problems = "", [verdict := str(error).removeprefix(f"{path}: ")]
        verdicts.append({"file": path, "model": model or None, "problems": problems})
        if not as_json:
            print(printable(f"{path}: {verdict}"), flush=True)
    if as_json:
        print(json.dumps(verdicts, indent=2))
    return int(any(each["problems"] for each in verdicts))


def _time(seconds: float) -> str:
    return f"{int(seconds // 60):2}:{seconds % 60:06.3f}"


def _sysex_lines(entry: dict[str, Any]) -> Iterator[str]:
    quoted = entry["bytes"][:35] + " ..." * (len(entry["bytes"]) > 35)
    lines = entry["meaning"] + [f"! {reason}" for reason in entry["ignored"]] or ["sets only unused bytes"]
    yield f"{_time(entry['seconds'])}  {lines[0]}" + ("" if entry["meaning"] else f"  [{quoted}]")
    yield from (" " * 11 + line for line in lines[1:])


def _dense_line(passage: dict[str, Any]) -> str:
    until = f" until {_time(passage['end']).strip()}" if passage["end"] > passage["start"] else ""
    late = f"up to {passage['late_seconds'] * 1000:,.0f} ms late"
    return f"{_time(passage['start'])}  port {passage['port']} runs {late}{until}"


def _lines(report: dict[str, Any]) -> Iterator[str]:
    def played(each: dict[str, Any]) -> str:
        slot = f"bank {each['msb']:3}/{each['lsb']:<3} program {each['program']:3}"
        return f"part {each['part']:2}  {each['name']:12}  {slot}  {each['notes']:5} notes"

    yield report["file"] + (f": {report['title']}" if report["title"] else "")
    yield f"{_time(report['seconds']).strip()} on the {report['model'].upper()}, ending in {report['mode']} mode"
    yield from report["choices"]
    if loop := report["loop"]:
        yield f"it loops from {_time(loop['start']).strip()} to {_time(loop['end']).strip()} ({loop['marked_by']})"
    sections = {
        "Repaired": report["repairs"],
        "SysEx": [line for entry in report["sysex"] for line in _sysex_lines(entry)],
        "Voices": list(map(played, report["voices"])),
        "Kits": list(map(played, report["kits"])),
        "Effects": [f"{each['block']:10}  {each['type']} ({each['connection']})" for each in report["effects"]],
        "Ignored": [
            f"{_time(each['first_seconds'])}  {each['reason']} (x{each['count']})" for each in report["ignored"]
        ],
        "Too dense for a MIDI cable (31,250 baud)": list(map(_dense_line, report["too_dense"])),
        "Summary": list(filter(None, [report["summary"]])),
        "Lyrics": report["lyrics"].splitlines(),
    }
    for title, lines in sections.items():
        if lines:
            yield from ("", title, *(f"  {line}" for line in lines))
