"""The entry point. Each command's module imports what is slow only when it runs."""

import atexit
import contextlib
import gc
import glob
import io
import logging
import os
import signal
import sys

import click

from emu.cli import console
from emu.cli.dump import diff, dump
from emu.cli.fonts import fonts
from emu.cli.inspect import inspect
from emu.cli.listing import list_
from emu.cli.live import play, serve
from emu.cli.render import render
from emu.cli.web import web
from emu.errors import EmuError
from emu.version import __version__


@click.group(
    commands=[render, play, serve, web, inspect, dump, diff, list_, fonts],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="mu50")
def mu50() -> None:
    """A software Yamaha MU50 XG tone generator, with the MU80, MU90R and MU2000."""


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start threads that nothing here uses
    gc.set_threshold(100_000)  # start-up and a song make many objects, and next to no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    logging.getLogger("emu").addHandler(console.LogHandler())
    for name in ("SIGTERM", "SIGHUP"):  # as Ctrl-C does, so that drafts are removed and recordings kept
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    arguments = expand_wildcards(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    statuses: list[int] = []
    if arguments[:1] == ["render"]:
        atexit.register(_leave_at_once, statuses)  # before any that the command registers, so as to run after them
    statuses.append(run(arguments))
    sys.exit(statuses[0])


def expand_wildcards(arguments: list[str]) -> list[str]:
    """Expand `*.mid` and `~`, which Windows leaves to each program. Brackets are plain text, as they are to it."""
    expanded = []
    for argument in map(os.path.expanduser, arguments):
        is_pattern = ("*" in argument or "?" in argument) and not argument.startswith("-")
        matches = glob.glob(argument.replace("[", "[[]"), recursive=True) if is_pattern else []
        expanded += sorted(matches) or [argument]
    return expanded


def _leave_at_once(statuses: list[int]) -> None:
    """Exit without freeing Python's objects, which takes a twentieth of a song's time. Every file is closed."""
    if statuses:
        with contextlib.suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
        os._exit(statuses[0])


def run(arguments: list[str]) -> int:
    """Run a command, put any error in one line, and return the exit status."""
    try:
        with mu50.make_context("mu50", arguments) as context:
            status = mu50.invoke(context) or 0
        sys.stdout.flush()
        return status
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "mu50"
        console.say(f"{' '.join(error.format_message().split())} (see `{command} --help`)")
        return 2
    except (EmuError, ValueError) as error:
        console.say(str(error))
        return 1
    except KeyboardInterrupt:
        console.say("interrupted")
        return 130
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            console.say(f"{error.filename or 'output'}: {error.strerror or error}")
        with contextlib.suppress(OSError):  # or Python would try to flush it again
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    finally:
        console.clear_progress()
