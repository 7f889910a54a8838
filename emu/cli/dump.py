"""`mu50 dump`."""

import sys

import click

from emu.cli import console
from emu.cli.options import DEVICE, seconds, takes
from emu.memory.models import SAMPLE_RATE
from emu.play.options import Options


@click.command(short_help="Write a song's set-up as bulk dumps.")
@click.argument("song")
@click.option("--at", type=seconds, help="As it stands at this time.  [default: the first note]")
@click.option("-o", "--output", required=True, metavar="X.syx", help="The file to write, or - for a pipe.")
@click.option("--native", is_flag=True, help="Add the native System block and all the performances.")
@takes("model", *DEVICE)
def dump(song: str, at: float | None, output: str, native: bool, options: Options) -> None:
    """Write a song's set-up as bulk dumps."""
    from emu.play.plan import Plan
    from emu.play.routing import start
    from emu.song.syx import load_song_or_syx
    from emu.storage.files import refuse_inputs, write_whole

    if output == "-" and sys.stdout.isatty():
        raise click.UsageError("will not write SysEx to a terminal", click.get_current_context())
    refuse_inputs(output, [song, *options.soundfont])
    plan = Plan(load_song_or_syx(song), options)
    port, (sequence, *others) = plan.new_device(), plan.sequences
    first_note = sequence.frames[sequence.first_note] if sequence.has_notes else sequence.length
    last, device = first_note if at is None else round(at * SAMPLE_RATE), port.device
    start(device, sequence.start_mode)
    port.skip(sequence.events(0, int(sequence.frames.searchsorted(last, "right"))))
    for remark in (*plan.reasons, *plan.song.repairs):
        console.say(f"{song}: {remark}")
    if others:
        console.say(f"{song}: it plays on more than one unit, and this is the first's set-up")
    if device.mode in ("cm", "performance"):
        console.say(f"{song}: it plays in {device.mode} mode, which no message enters")
    write_whole(output, device.dump(native))
