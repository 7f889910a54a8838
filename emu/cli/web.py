"""`mu50 web`."""

import click

from emu.cli import console
from emu.cli.options import LOOPS, SONG, takes
from emu.play.options import Options

USUAL_PORT = 8050


@click.command(short_help="Open the instrument, its editor and its memory in a browser.")
@click.argument("songs", nargs=-1, metavar="[SONG...]")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"Listen here, on loopback. 0 picks a free port.  [default: {USUAL_PORT} if it is free]",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@takes(*LOOPS, *SONG)
def web(songs: tuple[str, ...], port: int | None, no_browser: bool, options: Options) -> None:
    """Play songs, and see and change everything in the device, in a browser. It runs until Ctrl-C."""
    import webbrowser

    from emu.device import catalogues
    from emu.io.fonts.places import own_folder
    from emu.song.inputs import STANDARD_INPUT, read_input
    from emu.song.playlists import songs_to_play
    from emu.song.song import load_song
    from emu.web.server import listen, serve
    from emu.web.store import Store
    from emu.web.studio import Studio, in_background

    paths = songs_to_play(songs, options.encoding)
    if len(paths) == 1:
        load_song(paths[0], options.encoding)  # with nothing else to play, a mistake in it is the command's
    if options.soundfont:
        next(catalogues.voices("mu50", "xg", options.soundfont))  # and so is a font that cannot be opened
    listener = listen(USUAL_PORT, or_any=True) if port is None else listen(port)
    store = Store(own_folder().with_name("page"))
    if STANDARD_INPUT in paths:
        with store.receive("stdin.mid") as take:
            take.file.write(read_input(STANDARD_INPUT))
            take.commit()
        paths[paths.index(STANDARD_INPUT)] = take.path

    def announce(url: str, for_once: str) -> None:
        print(url, flush=True)
        for note in (*store.notes, "the page is at that address until Ctrl-C"):
            console.say(note)
        if not no_browser:
            in_background(webbrowser.open, for_once)  # a browser that $BROWSER names is waited for

    serve(Studio(store, options, paths), listener, announce)
