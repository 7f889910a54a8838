"""Renders a song to a file in a process of its own, where it cannot hold the interpreter from the live sound."""

import asyncio
import multiprocessing
import os
import signal
from multiprocessing.connection import Connection
from pathlib import Path

from emu.errors import OutputError
from emu.play.options import Options
from emu.play.playlist import Entry
from emu.render.batch import try_job
from emu.render.files import Job, Output
from emu.render.job import Result
from emu.song.inputs import read_input

_POLL_SECONDS = 0.05


async def render_entry(entry: Entry, options: Options, files: Output, folder: Path) -> Path:
    """The file is made in `folder`. Cancelling this ends the process."""
    song, output = folder / "song", folder / f"audio.{files.encoding.format}"
    song.write_bytes(entry.source if isinstance(entry.source, bytes) else read_input(entry.source))
    context = multiprocessing.get_context("spawn")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_render, args=(Job(str(song), str(output)), options, files, writer), daemon=True)
    with reader:
        with writer:
            process.start()
        try:
            while not reader.poll():
                await asyncio.sleep(_POLL_SECONDS)
            result: Result = reader.recv()
        except (EOFError, OSError):
            raise OutputError(f"{entry.name}: its render was stopped") from None
        finally:
            process.kill()
            process.join()
    if result.error:
        raise OutputError(result.error.replace(str(song), entry.name))
    return output


def _render(job: Job, options: Options, files: Output, answer: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to deal with
    if hasattr(os, "nice"):
        os.nice(10)
    answer.send(try_job(job, options, files))
