"""One numbering for everything that a note can play: 128 keys for each kit, and then the voices.

The numbers pass from the firmware to the tone generator. They change with the catalogues, so saved states use slots.
"""

import functools
from collections.abc import Iterable

from emu.memory.catalogues.kits import Kit, all_kits, keys_of
from emu.memory.catalogues.voices import Voice, all_voices
from emu.memory.models import Model

MAX_SOUNDS = 16384
FIRST_SONG_SOUND = MAX_SOUNDS - 40 * 128
"""From here on, the numbers are lent to a song's own font."""


def drum_sound(kit: Kit, note: int) -> int:
    return 128 * kit.number + note


def voice_sound(voice: Voice) -> int:
    return 128 * len(all_kits()) + voice.number


def sound_numbered(number: int) -> Voice | tuple[Kit, int]:
    kit, note = divmod(number, 128)
    return (all_kits()[kit], note) if kit < len(all_kits()) else all_voices()[number - 128 * len(all_kits())]


class Sounds:
    """Finds a voice by its sound's number, and a kit by its own, among the catalogues' and some more."""

    def __init__(self, more: Iterable[Voice | tuple[Kit, int]] = ()) -> None:
        more = list(more)
        voices, kits = [each for each in more if isinstance(each, Voice)], [e[0] for e in more if isinstance(e, tuple)]
        self.voices = {voice_sound(voice): voice for voice in (*all_voices(), *voices)}
        self.kits = {kit.number: kit for kit in (*all_kits(), *kits)}


built_in_sounds = functools.cache(Sounds)


@functools.lru_cache(256)
def key_flags(kit: Kit | None, generation: int) -> bytes:
    """Whether each key of a kit sounds."""
    return bytes(kit is not None and note in keys_of(kit, generation) for note in range(128))


@functools.cache
def sound_slots() -> tuple[str, ...]:
    """A lasting name for each number."""
    drums = [f"kit:{kit.slot}:{note}" for kit in all_kits() for note in range(128)]
    named = (*drums, *(f"voice:{voice.slot}" for voice in all_voices()))
    unused = ("",) * (FIRST_SONG_SOUND - len(named))
    return (*named, *unused, *(f"song:{number}" for number in range(MAX_SOUNDS - FIRST_SONG_SOUND)))


def sounds_of(model: Model) -> list[int]:
    """Every sound that a model can play, in any mode."""
    kits = [kit for kit in all_kits() if kit.since <= model.generation]
    drums = [drum_sound(kit, note) for kit in kits for note in keys_of(kit, model.generation)]
    return drums + [voice_sound(voice) for voice in all_voices() if model.generation in voice.generations]
