"""`mu50 list`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

import click

from emu.cli import console
from emu.cli.options import device_options, json_option
from emu.errors import EmuError

if TYPE_CHECKING:
    from emu.play.rack import RackOptions


@click.command("list", short_help="List voices, kits, effects, addresses or ports.")
@click.argument("what", type=click.Choice(["voices", "kits", "effects", "performances", "map", "ports"], False))
@json_option
@device_options
def list_(what: str, as_json: bool, rack: "RackOptions") -> None:
    """List a mode's voices or kits, the effects, the performances, the address map, or the sound cards and ports."""
    import json

    from emu.device import catalogues

    mode = "xg" if rack.mode in ("auto", "gm") else rack.mode
    sources: dict[str, Callable[[], Iterable[Mapping[str, object]]]] = {
        "voices": lambda: catalogues.voices(rack.model, mode, rack.soundfont),
        "kits": lambda: catalogues.kits(rack.model, mode),
        "effects": lambda: catalogues.effects(rack.model),
        "performances": lambda: catalogues.performances(rack.model),
        "map": lambda: catalogues.parameters(rack.model),
        "ports": _ports,
    }
    rows = list(sources[what]())
    if as_json:
        print(json.dumps(rows, indent=2))
    else:
        console.print_table(rows)


def _ports() -> Iterator[Mapping[str, object]]:
    from emu.io.live.card_names import sound_cards
    from emu.io.live.midi_ports import port_names

    try:
        cards = sound_cards()
        yield from ({"option": "--device", "number": card.number, "name": card.title} for card in cards)
        if not cards:
            console.say("no sound card found")
    except EmuError as error:
        console.say(str(error))
    try:
        for option, names in zip(("--midi-in", "--midi-out"), port_names(), strict=True):
            yield from ({"option": option, "number": "", "name": name} for name in names)
    except EmuError as error:
        console.say(str(error))
