"""Renders many songs side by side, each under a name of its own."""

import concurrent.futures as futures
import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator

from emu.device.threads import one_thread, usable_cores
from emu.errors import EmuError
from emu.play.options import Options
from emu.render.files import Job, Output
from emu.render.job import Result, render_job
from emu.storage.files import discard_unfinished

_WINDOWS_WORKERS = 61
"""Windows can wait on no more processes than this at once."""


def name_jobs(songs: list[tuple[str, str]], folder: str, extension: str, stems: str | None = None) -> list[Job]:
    """Give each song an output. Those that would share a name, in any case, keep their extensions or get numbers."""
    uses = Counter(os.path.splitext(name)[0].casefold() for _, name in songs)
    jobs, taken = [], set()
    for song, name in songs:
        base = os.path.splitext(name)[0]
        unique = base = base if uses[base.casefold()] == 1 else name
        number = 1
        while unique.casefold() in taken or (unique != os.path.splitext(name)[0] and unique.casefold() in uses):
            number += 1
            unique = f"{base}-{number}"
        taken.add(unique.casefold())
        jobs.append(Job(song, os.path.join(folder, f"{unique}.{extension}"), stems and os.path.join(stems, unique)))
    return jobs


def try_job(job: Job, options: Options, output: Output) -> Result:
    """On one thread, since the songs are what is shared among the cores."""
    try:
        with one_thread():
            return render_job(job, options, output)
    except (EmuError, ValueError) as error:
        return Result(job.song, job.output, error=str(error) if job.song in str(error) else f"{job.song}: {error}")


def run_jobs(
    jobs: list[Job],
    options: Options,
    output: Output,
    executor: futures.Executor | None = None,
    workers: int | None = None,
    skip_existing: bool = False,
    report: Callable[[Result], None] = lambda _: None,
) -> list[Result]:
    """The results are in the order of the jobs; `report` hears of each as it ends."""
    results = {
        job: Result(job.song, job.output, skipped=True) for job in jobs if skip_existing and os.path.isfile(job.output)
    }
    for result in results.values():
        report(result)
    waiting = sorted((job for job in jobs if job not in results), key=_size, reverse=True)  # short ones fill the end
    most = _WINDOWS_WORKERS if sys.platform == "win32" else len(waiting)
    workers = min(workers or usable_cores(), len(waiting), most)
    if waiting and not executor:
        options.new_device().render(1)  # so that a bad font is reported, and the kernels are compiled, only once
    if executor or workers > 1:
        with contextlib.nullcontext(executor) if executor else _pool(workers) as pool:
            running = {pool.submit(try_job, job, options, output): job for job in waiting}
            for future in futures.as_completed(running):
                job, problem = running[future], future.exception()
                failure = Result(job.song, job.output, error=f"{job.song}: its worker failed: {problem!r}")
                results[job] = failure if problem else future.result()
                report(results[job])
    else:
        for job in waiting:
            results[job] = try_job(job, options, output)
            report(results[job])
    return [results[job] for job in jobs]


def _size(job: Job) -> int:
    return os.path.getsize(job.song) if os.path.isfile(job.song) else 0


def _leave(*_: object) -> None:
    discard_unfinished()
    os._exit(1)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _leave)


@contextlib.contextmanager
def _pool(workers: int) -> Iterator[futures.Executor]:
    """Forked workers start with the kernels loaded, but forking is safe only on Linux and with no other thread."""
    method = "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"
    others = set(multiprocessing.active_children())
    with futures.ProcessPoolExecutor(workers, multiprocessing.get_context(method), _start_worker) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise
