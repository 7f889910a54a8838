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
    from emu.device import catalogues
    from emu.io.fonts.places import installed_fonts
    from emu.play.jukebox import Jukebox
    from emu.play.playlist import Playlist
    from emu.song.playlists import songs_to_play
    from emu.web.choices import Choices
    from emu.web.server import listen, serve
    from emu.web.studio import Studio

    playlist = Playlist(songs_to_play(songs, options.encoding))
    if len(playlist.entries) == 1:
        playlist.entries[0].load(options.encoding)  # with nothing else to play, a mistake in it is the command's
    if options.soundfont:
        next(catalogues.voices("mu50", "xg", options.soundfont))  # and so is a font that cannot be opened
    studio = Studio(Jukebox(playlist, options), Choices(options, installed_fonts()))

    def announce(url: str) -> None:
        print(url, flush=True)
        console.say("the page is at that address until Ctrl-C")
        if not no_browser:
            _open_browser(url)

    serve(studio, listen(USUAL_PORT, or_any=True) if port is None else listen(port), announce)


def _open_browser(url: str) -> None:
    """In a thread, since a browser that $BROWSER names is waited for."""
    import threading
    import webbrowser

    threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
