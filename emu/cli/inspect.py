"""`mu50 inspect`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from emu import SAMPLE_RATE
from emu.cli.options import device_options, json_option
from emu.host.text import printable

if TYPE_CHECKING:
    from emu.host.rack import RackOptions
    from emu.host.song import Song

Report = dict[str, Any]


@click.command(short_help="Explain a song or a .syx file.")
@click.argument("file")
@json_option
@device_options
def inspect(file: str, as_json: bool, rack: "RackOptions") -> None:
    """Explain a song or a .syx file: each SysEx in words, what it plays, and what this model would ignore."""
    import json

    from emu.host.syx import load_song_or_syx

    report = _report(load_song_or_syx(file), rack)
    print(json.dumps(report, indent=2) if as_json else "\n".join(map(printable, _lines(report))))


def _report(song: "Song", rack: "RackOptions") -> Report:
    from emu.device.explainer import Explainer
    from emu.host.patching import patch
    from emu.host.rack import start

    parts = len(rack.new_device().parts)
    report: Report = {"file": song.name, "title": song.title, "seconds": round(song.seconds, 3), "model": rack.model}
    report |= {"repairs": song.repairs, "sysex": [], "voices": [], "kits": [], "effects": [], "missing_features": {}}
    ignored: dict[str, Report] = {}
    for unit, feed in enumerate(patch(song, parts // 16, rack.mode)):
        explainer = Explainer(rack.new_device())
        start(explainer.device, feed.start_mode)
        for frame, port, message in zip(feed.frames.tolist(), feed.ports.tolist(), feed.messages, strict=True):
            words, reasons = explainer.explain(message, port)
            seconds = round(frame / SAMPLE_RATE, 3)
            if message.startswith(b"\xf0"):
                report["sysex"].append(
                    {"seconds": seconds, "bytes": message.hex(" ").upper(), "meaning": words, "ignored": reasons}
                )
            for reason in reasons:
                ignored.setdefault(reason, {"reason": reason, "count": 0, "first_seconds": seconds})["count"] += 1
        if not explainer.effects:
            explainer.note_effects()
        for name, counts in (("voices", explainer.voices), ("kits", explainer.kits)):
            report[name] += [
                {"part": part + unit * parts, "msb": msb, "lsb": lsb, "program": program, "name": voice, "notes": notes}
                for (part, msb, lsb, program, voice), notes in sorted(counts.items())
            ]
        report["effects"] += [
            dict(zip(("block", "type", "connection"), each, strict=True)) for each in explainer.effects
        ]
        report["missing_features"] |= explainer.device.missing_features
        report.setdefault("mode", explainer.device.mode)
    return report | {"ignored": list(ignored.values()), "lyrics": "".join(text for _, text in song.lyrics).strip()}


def _time(seconds: float) -> str:
    return f"{int(seconds // 60):2}:{seconds % 60:06.3f}"


def _sysex_lines(entry: Report) -> Iterator[str]:
    quoted = entry["bytes"][:35] + " ..." * (len(entry["bytes"]) > 35)
    lines = entry["meaning"] + [f"! {reason}" for reason in entry["ignored"]] or ["sets only unused bytes"]
    for index, line in enumerate(lines):
        yield (
            f"{_time(entry['seconds'])}  {line}" + ("" if entry["meaning"] else f"  [{quoted}]")
            if index == 0
            else " " * 11 + line
        )


def _lines(report: Report) -> Iterator[str]:
    from emu.host.rack import summarise

    def played(each: Report) -> str:
        slot = f"bank {each['msb']:3}/{each['lsb']:<3} program {each['program']:3}"
        return f"part {each['part']:2}  {each['name']:12}  {slot}  {each['notes']:5} notes"

    yield report["file"] + (f": {report['title']}" if report["title"] else "")
    yield f"{_time(report['seconds']).strip()} on the {report['model'].upper()}, ending in {report['mode']} mode"
    sections = {
        "Repaired": report["repairs"],
        "SysEx": [line for entry in report["sysex"] for line in _sysex_lines(entry)],
        "Voices": list(map(played, report["voices"])),
        "Kits": list(map(played, report["kits"])),
        "Effects": [f"{each['block']:10}  {each['type']} ({each['connection']})" for each in report["effects"]],
        "Ignored": [
            f"{_time(each['first_seconds'])}  {each['reason']} (x{each['count']})" for each in report["ignored"]
        ],
        "Summary": list(filter(None, [summarise(report["missing_features"])])),
        "Lyrics": report["lyrics"].splitlines(),
    }
    for title, lines in sections.items():
        if lines:
            yield from ("", title, *(f"  {line}" for line in lines))
