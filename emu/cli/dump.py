"""`mu50 dump`."""

import sys
from typing import TYPE_CHECKING

import click

from emu.cli import console
from emu.cli.options import Seconds, dump_options
from emu.memory.models import SAMPLE_RATE

if TYPE_CHECKING:
    from emu.play.options import RackOptions


@click.command(short_help="Write a song's set-up as bulk dumps.")
@click.argument("song")
@click.option("--at", type=Seconds(), help="As it stands at this time.  [default: the first note]")
@click.option("-o", "--output", required=True, metavar="X.syx", help="The file to write, or - for a pipe.")
@click.option("--native", is_flag=True, help="Add the native System block and all the performances.")
@dump_options
def dump(song: str, at: float | None, output: str, native: bool, rack: "RackOptions") -> None:
    """Write a song's set-up as bulk dumps."""
    from emu.play.routing import start
    from emu.play.staging import stage
    from emu.song.syx import load_song_or_syx
    from emu.storage.files import refuse_inputs, write_whole

    if output == "-" and sys.stdout.isatty():
        raise click.UsageError("will not write SysEx to a terminal", click.get_current_context())
    refuse_inputs(output, [song, *rack.font_paths])
    loaded = load_song_or_syx(song)
    staging = stage(loaded, rack)
    device, (sequence, *others) = staging.options.new_device(), staging.sequences
    frames = sequence.frames.tolist()
    last = round(at * SAMPLE_RATE) if at is not None else [*frames, frames[-1] if frames else 0][sequence.first_note]
    start(device, sequence.start_mode)
    for frame, port, message in zip(frames, sequence.ports.tolist(), sequence.messages, strict=True):
        if frame > last:
            break
        device.send(message, port=port)
    for remark in (*staging.choices, *loaded.repairs):
        console.say(f"{song}: {remark}")
    if others:
        console.say(f"{song}: it plays on more than one unit, and this is the first's set-up")
    if device.mode != "xg":
        console.say(f"{song}: it plays in {device.mode} mode, which a dump does not carry")
    write_whole(output, device.dump(native))
