"""`mu50 dump` and `mu50 diff`, which write and compare set-ups."""

import sys
from typing import TYPE_CHECKING

import attrs
import click

from emu.cli import console
from emu.cli.options import DEVICE, seconds, takes
from emu.device import compare
from emu.device.emulator import Emulator
from emu.memory.models import MODELS, SAMPLE_RATE
from emu.play.options import Options
from emu.song.text import printable
from emu.sysex import parameter_change, split

if TYPE_CHECKING:
    from emu.play.plan import Plan

_at_option = click.option("--at", type=seconds, help="As it stands at this time.  [default: the first note]")


@click.command(short_help="Write a song's set-up as bulk dumps.")
@click.argument("song")
@_at_option
@click.option("-o", "--output", required=True, metavar="X.syx", help="A .syx or .mid file, or - for a pipe.")
@click.option("--native", is_flag=True, help="Add the native System block and all the performances.")
@takes("model", *DEVICE)
def dump(song: str, at: float | None, output: str, native: bool, options: Options) -> None:
    """Write a song's set-up as bulk dumps. A .mid file starts with a reset, and is paced for a real unit."""
    from emu.io.midi_file import EXTENSIONS, midi_file, paced
    from emu.storage.files import refuse_inputs, write_whole

    if output == "-" and sys.stdout.isatty():
        raise click.UsageError("will not write SysEx to a terminal", click.get_current_context())
    refuse_inputs(output, [song, *options.soundfont])
    plan = _plan(song, options)
    for reason in plan.reasons:
        console.say(f"{song}: {reason}")
    device = _set_up(plan, at)
    if device.mode in ("cm", "performance"):
        console.say(f"{song}: it plays in {device.mode} mode, which no message enters")
    data = device.dump(native)
    if output.lower().endswith(EXTENSIONS):
        reset = parameter_change("system.xg_system_on", 0) * (device.mode == "xg")
        data = midi_file(paced(split(reset + data)))
    write_whole(output, data)


@click.command(short_help="Say how two songs' set-ups or .syx files differ.")
@click.argument("a")
@click.argument("b")
@_at_option
@takes("model", *DEVICE)
def diff(a: str, b: str, at: float | None, options: Options) -> None:
    """Say how two songs' set-ups or .syx files differ: a line for each setting, with A's value and then B's."""
    from emu.play.plan import Plan

    plans = [_plan(a, options), _plan(b, options)]
    larger = attrs.evolve(options, model=max((plan.model for plan in plans), key=MODELS.index).name)
    lines = list(compare.in_words(*(_set_up(Plan(plan.song, larger), at) for plan in plans)))
    print("\n".join(map(printable, lines)) or "They do not differ.")


def _plan(path: str, options: Options) -> "Plan":
    from emu.play.plan import Plan
    from emu.song.syx import load_song_or_syx

    return Plan(load_song_or_syx(path), options)


def _set_up(plan: "Plan", at: float | None) -> Emulator:
    """Return the first unit as it stands at a time, or at its first note."""
    from emu.play.routing import start

    port, (sequence, *others) = plan.new_device(), plan.sequences
    first_note = sequence.frames[sequence.first_note] if sequence.has_notes else sequence.length
    last = first_note if at is None else round(at * SAMPLE_RATE)
    start(port.device, sequence.start_mode)
    port.skip(sequence.events(0, int(sequence.frames.searchsorted(last, "right"))))
    for remark in plan.song.repairs + ["it plays on more than one unit, and this is the first's set-up"] * bool(others):
        console.say(f"{plan.song.name}: {remark}")
    return port.device
