"""The ordinary names of voices and kits, such as "Harpsichord" for Harpsi., and a search by them."""

import functools
import re

from emu.memory.catalogues.kits import Kit, kits_of
from emu.memory.catalogues.voices import SFX_BANK, Voice, voices_of
from emu.memory.datafiles import read_rows
from emu.memory.models import Model


@functools.cache
def _table() -> dict[str, list[str]]:
    return {sound: [family, *names.split(";")] for sound, family, names in read_rows(__file__, "names.tsv")}


def family_and_names(sound: Voice | Kit) -> list[str]:
    """Return its family, its ordinary name and any others. A variation has those of its General MIDI program."""
    if isinstance(sound, Kit):
        return _table().get(sound.name, ["Drum kits", sound.name])
    voice = sound.like or sound
    family = "SFX" if voice.msb == SFX_BANK else f"Bank {voice.msb}"
    return _table().get(f"{voice.msb}/{voice.program}", [family, sound.name])


def search(model: Model, mode: str, text: str = "") -> list[Voice | Kit]:
    """Return the voices and kits whose names or family hold every word, an exact match first. No words find all."""
    sounds: list[Voice | Kit] = [*sorted(voices_of(model, mode).values(), key=_place), *kits_of(model, mode).values()]
    wanted, found = _words(text), []
    for sound in sounds:
        family, *ordinary = map(_words, family_and_names(sound))
        own = [_words(sound.name), _words(sound.name_on(model) if isinstance(sound, Voice) else "")]
        is_variation = isinstance(sound, Voice) and bool(sound.msb or sound.lsb)
        names = ["".join(name) for name in own + ordinary]
        exact, in_words = names[: 2 if is_variation else None], {word for name in own + ordinary for word in name}
        if all(any(word in name for name in (*names, "".join(family))) for word in wanted):
            rank = "".join(wanted) not in exact, not in_words.issuperset(wanted), is_variation
            found.append((rank if wanted else (), sound))
    return [sound for _, sound in sorted(found, key=lambda each: each[0])]


def _place(voice: Voice) -> tuple[int, ...]:
    return (voice.like or voice).msb > 0, voice.program, voice.msb, voice.lsb


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
