"""What a font holds, and what a stack of fonts lacks. It loads numpy."""

from emu.memory.catalogues.kits import kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50
from emu.waves.formats.opening import open_font
from emu.waves.library import Library, lacking
from emu.waves.rom import default_soundfont

__all__ = ["default_soundfont", "lacking_in", "notes_in", "summarise"]


def summarise(path: str) -> dict[str, str]:
    """Return a font's kind and size, and for how many of the MU50's sounds it has presets of its own."""
    font = open_font(path)
    library, voices, kits = Library([font]), voices_of(MU50, "xg").values(), kits_of(MU50, "xg").values()
    programs = sum((0, program) in font.presets for program in range(128))
    return {
        "kind": font.kind,
        "size": f"{font.size / 1e6:.1f} MB",
        "gm": f"{programs}/128",
        "xg": f"{programs + sum(map(library.has_variation, voices))}/{len(voices)}",
        "kits": f"{sum(map(library.has_kit, kits))}/{len(kits)}",
    }


def notes_in(path: str) -> str:
    """Return a font's copyright and comment, which is where its licence is kept."""
    return open_font(path).notes()


def lacking_in(paths: list[str]) -> str:
    """Return in words what a stack of fonts leaves to the default bank, or ""."""
    return lacking([open_font(path) for path in paths])
