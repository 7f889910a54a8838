"""How quickly each font is ready, the first time and the second: `python benchmarks/fonts.py FONT...`, on Linux.

It renders the demo, and starts `serve`, with nothing kept on disk of the fonts and then with that. A render's time is
the processor's. `serve`'s are by the clock, from its launch: until its port answers, and until a piano note that is
sent then is in its recording. The memory is the process's own (RssAnon) once it has loaded all that it will.
"""

import os
import re
import resource
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import emu
from emu.storage.cache import folders

MU50 = [sys.executable, "-m", "emu"]
DEMO = Path(__file__).parent.parent / "examples/demo.mid"
REPEATS = 3
HEADER_BYTES = 1024


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def render(font: str, folder: str) -> float:
    before = children_seconds()
    subprocess.run(
        [*MU50, "render", DEMO, "--soundfont", font, "-o", f"{folder}/a.wav"], check=True, capture_output=True
    )
    return children_seconds() - before


def serve(font: str) -> str:
    launched = time.perf_counter()
    options = ["--soundfont", font, "--plain", "--tcp", "0", "--no-audio", "--record", "-"]
    with subprocess.Popen([*MU50, "serve", *options], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        port = next(int(found[1]) for line in child.stderr if (found := re.search(rb"TCP \S+:(\d+)", line)))
        ready = time.perf_counter() - launched
        with socket.create_connection(("127.0.0.1", port)) as link:
            link.sendall(bytes([0x90, 60, 100]))
            child.stdout.read(HEADER_BYTES)
            while not any(child.stdout.read1()):
                pass
        heard = time.perf_counter() - launched
        while time.perf_counter() < launched + heard + 3 or has_children(child.pid):
            child.stdout.read(4 * emu.SAMPLE_RATE)  # a second
        settled, status = time.perf_counter() - launched, Path(f"/proc/{child.pid}/status").read_text()
        child.kill()
    megabytes = int(status.partition("RssAnon:")[2].split()[0]) / 1024
    return f"port {ready:.1f} s, note {heard:.1f} s, all within {settled:.0f} s in {megabytes:.0f} MB"


def has_children(process: int) -> bool:
    return subprocess.run(["pgrep", "--parent", str(process)], capture_output=True).returncode == 0


def main(fonts: list[str]) -> None:
    emu.Emulator().render(1)
    kernels = list(next(iter(folders())).glob("emu.*"))
    for font in fonts:
        for command in ("render", "serve"):
            with tempfile.TemporaryDirectory() as folder:
                for kernel in kernels:
                    shutil.copy(kernel, folder)
                os.environ["MU50_CACHE_DIR"] = folder
                if command == "render":
                    first, *later = (render(font, folder) for _ in range(1 + REPEATS))
                    print(f"{Path(font).name}: render {first:.2f} s, then {min(later):.2f} s", flush=True)
                else:
                    print(f"  serve: {serve(font)}\n  again: {serve(font)}")
                    print(f"  {sum(path.stat().st_size for path in Path(folder).iterdir()) / 1e6:.0f} MB on disk")


if __name__ == "__main__":
    main(sys.argv[1:])
