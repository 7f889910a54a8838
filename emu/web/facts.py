"""What the page says about a song: how it is played, and what it asks for that is missing."""

import re
from collections.abc import Iterable

from emu.device.controls import Plain
from emu.memory.models import MODE_TITLES
from emu.play.options import RackOptions
from emu.play.report import report_on
from emu.play.summary import listed, summarise
from emu.song.song import Song

_MOST_NAMED = 8


def describe_song(song: Song, options: RackOptions) -> Plain:
    report = report_on(song, options)
    model, missing, loop = report["model"].upper(), report["missing_features"], song.loop
    facts = {
        "Plays on": f"{model}, in {MODE_TITLES[report['mode']]} mode",
        "Why": _without_flags("; ".join(report["choices"])),
        "Voices": _named(each["name"] for each in report["voices"]),
        "Kits": _named(each["name"] for each in report["kits"]),
        "Effects": _named(each["type"] for each in report["effects"]),
        "Loop": f"{loop.start:.1f} to {loop.end:.1f} s, by {loop.source}" if loop else "",
    }
    remarks = _without_flags(report["summary"].removeprefix(summarise(missing)).lstrip("; "))
    return {
        "facts": [(name, text) for name, text in facts.items() if text],
        "warnings": list(filter(None, [*_lacks(model, missing), remarks, *song.repairs])),
        "lyrics": report["lyrics"],
    }


def _named(names: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(names)), _MOST_NAMED)


def _without_flags(text: str) -> str:
    """The page has menus in their place."""
    return re.sub(r"--mode (\w+)", lambda match: f"{match[1].upper()} mode", text.replace("--model auto", "Auto"))


def _lacks(model: str, missing: dict[str, str | None]) -> list[str]:
    """A line for what each larger model has, and one for what none has."""
    lines = []
    for holder in dict.fromkeys(missing.values()):
        names = [name for name, each in missing.items() if each == holder]
        where = f"The {holder.upper()} has" if holder else "No model here has"
        lines.append(f"The {model} lacks {_named(names)}. {where} {'these' if len(names) > 1 else 'that'}.")
    return lines
