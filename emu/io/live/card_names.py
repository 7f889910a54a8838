"""The sound cards that PortAudio has, and which of them a user means."""

import atexit
from types import ModuleType
from typing import NamedTuple

from emu.errors import LiveError
from emu.io.live.native_libraries import quiet_stderr

WASAPI = "Windows WASAPI"
"""It is preferred to PortAudio's default on Windows, MME, whose buffers hold 90 ms."""


class Card(NamedTuple):
    number: int
    name: str
    host_api: str
    is_on_best_api: bool
    is_default: bool = False  # of its host API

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
    # Once JACK has ended, PortAudio 19.6.0 aborts as it is terminated. The system frees all that it holds.
    atexit.unregister(sounddevice._exit_handler)
    return sounddevice


def sound_cards() -> list[Card]:
    """Those that have outputs."""
    library = portaudio()
    apis = library.query_hostapis()
    has_wasapi = any(api["name"] == WASAPI and api["default_output_device"] >= 0 for api in apis)
    best = WASAPI if has_wasapi else apis and apis[library.default.hostapi]["name"]
    return [
        Card(number, card["name"], api["name"], api["name"] == best, number == api["default_output_device"])
        for number, card in enumerate(library.query_devices())
        if card["max_output_channels"]
        for api in [apis[card["hostapi"]]]
    ]


def default_card(cards: list[Card]) -> Card:
    return max(cards, key=lambda card: (card.is_default, card.is_on_best_api))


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
    matches = [card for card in matches if card.is_on_best_api] or matches
    if not matches:
        raise LiveError(f"no sound card matches {wanted!r}; see `mu50 list ports`")
    if len({card.name for card in matches}) > 1:
        raise LiveError(f"{len(matches)} sound cards match {wanted!r}: {', '.join(card.title for card in matches)}")
    return matches[0]


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
