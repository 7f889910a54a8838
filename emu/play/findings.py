"""What a plan chose for a song, and what keeps the song from sounding as it was meant to: as records, and in words."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from emu.play.options import START_MODE_TITLES


class Finding(NamedTuple):
    kind: Literal["model", "start", "lacks", "stand-ins", "not followed", "drums", "elements", "stolen"]
    subjects: Sequence[str] = ()
    setting: str = ""  # the model or mode that was chosen, or else the one that would help

    def text(self, with_flags: bool = True) -> str:
        """Put it in words. Without flags they suit the page, which has menus."""
        kind, subjects, setting = self
        model, mode = setting.upper(), START_MODE_TITLES.get(setting)
        if kind == "model":
            reason = f", for {listed(subjects, 2)}" if subjects else ""
            return f"{'--model auto' if with_flags else 'Auto'} chose the {model}{reason}"
        if kind == "start":
            return f"with no reset before its first note, it starts in {mode} mode"
        if kind == "lacks":
            remedy = f"try --model {setting}" if with_flags else f"the {model} has that"
            return f"this model lacks {listed(subjects)} ({remedy if setting else 'no model here has that'})"
        if kind == "stand-ins":
            return f"no model here has {listed(subjects)}, so the nearest plays"
        if kind == "not followed":
            return f"its {listed(subjects)} are not followed" + " (Munt plays songs for the MT-32)" * bool(setting)
        if kind == "drums":
            where = f"part{'s' * (len(subjects) > 1)} {listed(subjects)}"
            remedy = f"--mode {setting}" if with_flags else f"{mode} mode"
            return f"what seem to be drums on {where} play on a melodic voice (try {remedy})"
        if kind == "elements":
            return f"it needs {subjects[0]} elements at once, so some notes are cut short"
        return f"{subjects[0]} notes were cut short for want of elements"


def listed(names: Sequence[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def in_one_line(findings: Iterable[Finding]) -> str:
    return "; ".join(finding.text() for finding in findings)
