"""One numbering for everything that a note can play: 128 keys for each kit, and then the voices.

The numbers pass from the firmware to the tone generator. They change with the catalogues, so saved states use slots.
"""

from emu.memory.kits import Kit, all_kits
from emu.memory.voices import Voice, all_voices

MAX_SOUNDS = 8192


def drum_sound(kit: Kit, note: int) -> int:
    return 128 * kit.number + note


def voice_sound(voice: Voice) -> int:
    return 128 * len(all_kits()) + voice.number


def sound_numbered(number: int) -> Voice | tuple[Kit, int]:
    kit, note = divmod(number, 128)
    return (all_kits()[kit], note) if kit < len(all_kits()) else all_voices()[number - 128 * len(all_kits())]


def sound_slots() -> list[str]:
    """A lasting name for each number."""
    drums = [f"kit:{kit.slot}:{note}" for kit in all_kits() for note in range(128)]
    return drums + [f"voice:{voice.slot}" for voice in all_voices()]
