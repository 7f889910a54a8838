"""What the page says about a song: how it is played, and what a listener would miss."""

from collections.abc import Iterable

from emu.device.controls import Plain
from emu.memory.models import MODE_TITLES
from emu.play.findings import listed
from emu.play.plan import Plan
from emu.play.report import report_on

_MOST_NAMED = 8


def describe_song(plan: Plan) -> Plain:
    (report, findings), loop = report_on(plan), plan.song.loop
    facts = {
        "Plays on": f"{report['model'].upper()}, in {MODE_TITLES[report['mode']]} mode",
        "Why": "; ".join(choice.text(with_flags=False) for choice in plan.choices),
        "Voices": _named(each["name"] for each in report["voices"]),
        "Kits": _named(each["name"] for each in report["kits"]),
        "Effects": _named(each["type"] for each in report["effects"]),
        "Loop": f"{loop.start:.1f} to {loop.end:.1f} s, by {loop.source}" if loop else "",
    }
    return {
        "facts": [(name, text) for name, text in facts.items() if text],
        "warnings": [*(finding.text(with_flags=False) for finding in findings), *plan.song.repairs],
        "lyrics": report["lyrics"],
    }


def _named(names: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(names)), _MOST_NAMED)
