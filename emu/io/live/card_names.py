"""The sound cards that PortAudio has, and which of them a user means."""

from types import ModuleType
from typing import NamedTuple

from emu.errors import LiveError
from emu.io.live.native_libraries import quiet_stderr


class Card(NamedTuple):
    number: int
    name: str
    host_api: str
    is_on_default_api: bool

    @property
    def title(self) -> str:
        return f"{self.name} ({self.host_api})"


def portaudio() -> ModuleType:
    try:
        with quiet_stderr():
            import sounddevice
    except (OSError, ImportError):
        raise LiveError(
            "no PortAudio: install libportaudio2 (Debian, Ubuntu) or portaudio (Fedora, Homebrew)"
        ) from None
    return sounddevice


def sound_cards() -> list[Card]:
    """Those that have outputs."""
    library = portaudio()
    return [
        Card(number, card["name"], library.query_hostapis(api)["name"], api == library.default.hostapi)
        for number, card in enumerate(library.query_devices())
        if card["max_output_channels"]
        for api in [card["hostapi"]]
    ]


def find_card(wanted: str, cards: list[Card]) -> Card:
    """By number, title, name, or words of the title. Windows lists each card under several host APIs."""
    text = _folded(wanted)
    if text.isdecimal():
        matches = [card for card in cards if card.number == int(text)]
    else:
        matches = (
            [card for card in cards if text == _folded(card.title)]
            or [card for card in cards if text == _folded(card.name)]
            or [card for card in cards if text in _folded(card.title)]
            or [card for card in cards if all(word in _folded(card.title) for word in text.replace(",", " ").split())]
        )
    matches = [card for card in matches if card.is_on_default_api] or matches
    if not matches:
        raise LiveError(f"no sound card matches {wanted!r}; see `mu50 list ports`")
    if len({card.name for card in matches}) > 1:
        raise LiveError(f"{len(matches)} sound cards match {wanted!r}: {', '.join(card.title for card in matches)}")
    return matches[0]


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
