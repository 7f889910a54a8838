"""Words for what was chosen for a song, and for what keeps it from sounding as it was meant to."""

from emu.memory.models import MODELS
from emu.play.start_modes import START_MODE_TITLES


def listed(names: list[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def summarise(missing: dict[str, str | None]) -> str:
    """`missing` is a device's `missing_features`. Empty if that is."""
    elsewhere = [name for name, model in missing.items() if model]
    nowhere = [name for name, model in missing.items() if not model]
    parts = []
    if elsewhere:
        enough = next(model.name for model in reversed(MODELS) if model.name in missing.values())
        parts.append(f"{listed(elsewhere)} (try --model {enough})")
    if nowhere:
        parts.append(f"{listed(nowhere)} (no model here has {'these' if len(nowhere) > 1 else 'that'})")
    if any(name.endswith("(silent)") for name in missing):
        parts.append("--model auto or --fallback-voices would play the silent ones")
    elif elsewhere:
        parts.append("--model auto picks for each song")
    return "this model lacks " + "; ".join(parts) if parts else ""


def start_words(mode: str) -> str:
    return f"with no reset before its first note, it starts in {START_MODE_TITLES[mode]} mode"


def stray_drums(parts: list[int], mode: str) -> str:
    where = f"part{'s' * (len(parts) > 1)} {listed(list(map(str, parts)))}"
    return f"what seem to be drums on {where} play on a melodic voice (try --mode {mode})"
