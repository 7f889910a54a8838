"""Fonts, for those outside the box: what one holds, and what a stack lacks. It loads numpy."""

import attrs

from emu.memory.catalogues.kits import kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50
from emu.waves.formats.opening import open_font
from emu.waves.library import Library, lacking
from emu.waves.rom import default_soundfont

__all__ = ["Share", "Summary", "default_soundfont", "lacking_in", "summarise"]


@attrs.frozen
class Share:
    own: int
    of: int

    def __str__(self) -> str:
        return f"{self.own}/{self.of}"


@attrs.frozen
class Summary:
    """The shares are of the MU50's sounds, for which the font has a preset of its own. The rest are made by recipes."""

    kind: str
    size: int
    programs: Share  # of General MIDI
    voices: Share  # of XG, those programs included
    kits: Share
    notes: str  # its copyright and comment, which is where a licence is kept


def summarise(path: str) -> Summary:
    font = open_font(path)
    library, voices, kits = Library([font]), voices_of(MU50, "xg").values(), kits_of(MU50, "xg").values()
    programs = sum((0, program) in font.presets for program in range(128))
    variations = sum(library.has_variation(voice) for voice in voices)
    return Summary(
        font.kind,
        font.size,
        Share(programs, 128),
        Share(programs + variations, len(voices)),
        Share(sum(map(library.has_kit, kits)), len(kits)),
        font.notes(),
    )


def lacking_in(paths: list[str]) -> str:
    """What a stack leaves to the default bank, in words, or nothing."""
    return lacking([open_font(path) for path in paths])
