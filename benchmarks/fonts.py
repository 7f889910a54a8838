"""How quickly each font is ready, the first time and the second: `python benchmarks/fonts.py FONT...`, on Linux.

It renders the demo, and starts `serve`, with nothing kept on disk of the fonts and then with that. Times are the
processor's. The memory is the process's own (RssAnon) once it serves.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import emu
from emu.storage.cache import folders

MU50 = [sys.executable, "-m", "emu"]
DEMO = Path(__file__).parent.parent / "examples/demo.mid"
REPEATS = 3


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def render(font: str, folder: str) -> float:
    before = children_seconds()
    subprocess.run(
        [*MU50, "render", DEMO, "--soundfont", font, "-o", f"{folder}/a.wav"], check=True, capture_output=True
    )
    return children_seconds() - before


def serve(font: str, folder: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    before = children_seconds()
    options = ["--soundfont", font, "--plain", "--tcp", "0", "--no-audio", "--record", f"{folder}/b.wav"]
    with subprocess.Popen([*MU50, "serve", *options], stderr=subprocess.PIPE, text=True) as child:
        next(line for line in child.stderr if "serving on" in line)
        status = Path(f"/proc/{child.pid}/status").read_text()
        child.kill()
    return children_seconds() - before, int(status.partition("RssAnon:")[2].split()[0]) / 1024


def main(fonts: list[str]) -> None:
    emu.Emulator().render(1)
    kernels = list(next(iter(folders())).glob("emu.*"))
    for font in fonts:
        with tempfile.TemporaryDirectory() as folder:
            for kernel in kernels:
                shutil.copy(kernel, folder)
            os.environ["MU50_CACHE_DIR"] = folder
            renders = [render(font, folder) for _ in range(1 + REPEATS)]
            (first, _), (second, megabytes) = serve(font, folder), min(serve(font, folder) for _ in range(REPEATS))
            kept = sum(path.stat().st_size for path in Path(folder).iterdir()) / 1e6
        print(f"{Path(font).name}: render {renders[0]:.2f} s, then {min(renders[1:]):.2f} s;", end=" ")
        print(f"serve {first:.1f} s, then {second:.2f} s in {megabytes:.0f} MB; {kept:.0f} MB on disk", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
