"""`mu50 list`."""

import json
from collections.abc import Iterator, Mapping

import click

from emu.cli import console
from emu.cli.options import DEVICE, json_option, takes
from emu.errors import EmuError
from emu.play.options import Options


@click.command("list", short_help="List voices, kits, effects, addresses or ports.")
@click.argument("what", type=click.Choice(["voices", "kits", "effects", "performances", "map", "ports"], False))
@click.argument("words", nargs=-1)
@json_option
@takes("real_model", *DEVICE)
def list_(what: str, words: tuple[str, ...], as_json: bool, options: Options) -> None:
    """List a mode's voices or kits, the effects, the performances, the address map, or the sound cards and ports.

    WORDS keep the rows that hold them all. Voices and kits are also found by their ordinary names, such as piano.
    """
    from emu.device import catalogues

    mode, text = "xg" if options.mode in ("auto", "gm") else options.mode, " ".join(words)
    sources = {  # each is a generator, so only the one that is read does any work
        "voices": catalogues.voices(options.model, mode, options.soundfont, text),
        "kits": catalogues.kits(options.model, mode, text),
        "effects": catalogues.effects(options.model),
        "performances": catalogues.performances(options.model),
        "map": catalogues.parameters(options.model),
        "ports": _ports(),
    }
    rows = list(sources[what])
    if what not in ("voices", "kits"):
        rows = [row for row in rows if all(word.lower() in str([*row.values()]).lower() for word in words)]
    if words and not rows:
        console.say(f"nothing in the {options.model.upper()}'s {what} matches '{text}'")
    if as_json:
        print(json.dumps(rows, indent=2))
    else:
        console.print_table(rows)


def _ports() -> Iterator[Mapping[str, object]]:
    from emu.io.live.midi_ports import port_names
    from emu.io.live.sound_card import sound_cards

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
