"""`mu50 play` and `mu50 serve`."""

import contextlib

import attrs
import click

from emu.cli.options import ARRANGEMENT, DEVICE, LOOPS, SONG, takes
from emu.io.live.midi_ports import CLIENT_NAME, PortPlan
from emu.play.options import AUTO, Options

_LONGEST_PORT_NAME = 60
"""In bytes. ALSA and JACK allow 63, and JACK may add a number."""

_card_option = click.option("--device", "card", metavar="NAME", help="The sound card, by number or part of its name.")
_battery_option = click.option("--battery", metavar="FILE", help="Keep the System settings and performances here.")
_plain_option = click.option("--plain", is_flag=True, help="Print plain lines, and do not draw the front panel.")
_latency_option = click.option(
    "--latency",
    type=click.IntRange(5, 2000),
    metavar="MS",
    help="How far ahead of the sound card to start. It grows after an underrun.  [default: to suit the card]",
)


def _check_port_name(_context: click.Context, _parameter: click.Parameter, name: str) -> str:
    if not name.strip() or ":" in name or not name.isprintable() or len(name.encode()) > _LONGEST_PORT_NAME:
        raise click.BadParameter(f"it takes 1 to {_LONGEST_PORT_NAME} bytes of printable text, with no colon")
    return name


@click.command(short_help="Play songs, with the front panel.")
@click.argument("songs", nargs=-1, required=True, metavar="SONG...")
@click.option("--shuffle", is_flag=True, help="Play the songs in a random order.")
@_card_option
@_latency_option
@_battery_option
@_plain_option
@takes("start", *LOOPS, *ARRANGEMENT, "gain", *SONG)
def play(
    *,
    songs: tuple[str, ...],
    shuffle: bool,
    setup: str | None,
    card: str | None,
    latency: int | None,
    battery: str | None,
    plain: bool,
    options: Options,
) -> int:
    """Play songs, folders, zips or .m3u playlists, with the front panel in the terminal."""
    from emu.cli.terminal import run_in_terminal
    from emu.io.live.battery import Battery
    from emu.io.live.listening import LATENCY, Listening
    from emu.io.live.sound_card import CardChoice, SoundCard
    from emu.play.jukebox import Jukebox
    from emu.play.playlist import Playlist
    from emu.song.playlists import songs_to_play

    if battery and options.model == AUTO:  # a battery belongs to one model
        options = attrs.evolve(options, model="mu50")
    playlist = Playlist(songs_to_play(songs, options.encoding), shuffle)
    if len(playlist.entries) == 1:
        playlist.entries[0].load(options.encoding)  # a mistake in it matters more than a missing sound card
    session = Listening(Jukebox(playlist, options), Battery(battery, options.new_device()) if battery else None)
    with contextlib.closing(SoundCard(CardChoice(card, latency), LATENCY)) as output:
        session.device.render(1)
        run_in_terminal(session, lambda: session.start(output), plain)
    return int(bool(playlist.failures))


@click.command(short_help="Be a live sound module on MIDI ports or TCP.")
@click.option(
    "--midi-in", multiple=True, metavar="NAME", help="Listen to this port, not a virtual one. Repeat it for port B on."
)
@click.option("--midi-out", metavar="NAME", help="Reply on this port, not a virtual one.")
@click.option(
    "--port-name",
    default=CLIENT_NAME,
    show_default=True,
    callback=_check_port_name,
    metavar="NAME",
    help="What other programs see the virtual ports under.",
)
@click.option(
    "--tcp", type=click.IntRange(0, 65535), metavar="PORT", help="Also speak raw MIDI over TCP. 0 picks a free port."
)
@click.option(
    "--host", default="127.0.0.1", show_default=True, metavar="ADDRESS", help="Where --tcp listens. It has no password."
)
@click.option(
    "--device-number", type=click.IntRange(0, 15), metavar="N", help="Answer only to this SysEx number.  [default: all]"
)
@click.option(
    "--timing",
    type=click.Choice(["instant", "hardware"], case_sensitive=False),
    default="instant",
    show_default=True,
    help="hardware takes bytes at a MIDI cable's speed, and keeps the Bulk Out Interval over TCP too.",
)
@click.option("--log", is_flag=True, help="Print each message in words, with what was ignored and why. No panel.")
@click.option("--no-audio", is_flag=True, help="Use no sound card.")
@click.option(
    "--record",
    multiple=True,
    metavar="FILE",
    help="Keep the sound, as WAV, FLAC, Ogg or MP3, or the MIDI, as .mid. Repeat it for both.",
)
@_card_option
@_latency_option
@_battery_option
@_plain_option
@takes("setup", "gain", "real_model", *DEVICE)
def serve(
    *,
    midi_in: tuple[str, ...],
    midi_out: str | None,
    port_name: str,
    tcp: int | None,
    host: str,
    device_number: int | None,
    timing: str,
    setup: str | None,
    log: bool,
    no_audio: bool,
    record: tuple[str, ...],
    card: str | None,
    latency: int | None,
    battery: str | None,
    plain: bool,
    options: Options,
) -> None:
    """Be a live sound module on MIDI ports or a TCP socket, until Ctrl-C."""
    from emu.cli.terminal import run_in_terminal
    from emu.io.live.message_log import MessageLog
    from emu.io.live.server import Server, ServerOptions
    from emu.io.live.sound_card import CardChoice
    from emu.storage.files import STDOUT

    if log and STDOUT in record:
        raise click.UsageError("--log and --record - would share standard output", click.get_current_context())
    serving = ServerOptions(
        playing=options,
        card=None if no_audio else CardChoice(card, latency),
        ports=PortPlan(midi_in, midi_out, port_name),
        tcp=None if tcp is None else (host, tcp),
        records=list(dict.fromkeys(filter(None, record))),
        battery=battery,
        log=MessageLog() if log else None,
    )
    server = Server(options.new_device(device_number, timing), serving)
    run_in_terminal(server, server.start, plain, serving.log)
