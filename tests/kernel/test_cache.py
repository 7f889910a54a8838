"""The cache, tried on a copy of the package with a kernel that compiles in a moment."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import emu

KERNEL = """
from emu.kernel.frames import near_pairs, picks_of, weigh
from emu.kernel.simd import lane_numbers, store
from emu.probe.helper import weight
from emu.probe.state import STATE

RECORDS = (STATE,)

def main(state, first, count):
    pairs = near_pairs(state.frames, first, 8, picks_of(lane_numbers() & 3))
    store(state.out, 0, weigh(pairs, (lane_numbers() & 0) + weight()))
    return count
"""
STATE = """
import numpy as np
STATE = np.dtype({"names": ["frames", "out", "words"], "formats": ["16i2", "8i4", "8i8"], "offsets": [0, 32, 0]})
"""  # with fields that overlap, as the RAM's do
HELPER = "from emu.kernel.jit import kernel\n@kernel\ndef weight():\n    return {} << 16 | 1\n"
RUN = """
import sys, numpy as np
from emu.kernel import cache, records
from emu.probe.state import STATE
state = records.allocate(STATE)
state["frames"] = np.arange(16) - 4
print(cache.bind("emu.probe.render", state)(2, 7), state["out"].tolist(), "numba" in sys.modules)
"""


def test_it_compiles_once_and_notices_a_change_in_another_file(tmp_path):
    shutil.copytree(Path(emu.__file__).parent, tmp_path / "emu")
    probe = tmp_path / "emu/probe"
    probe.mkdir()
    (probe / "render.py").write_text(KERNEL)
    (probe / "state.py").write_text(STATE)

    def run(weight, **environment):
        (probe / "helper.py").write_text(HELPER.format(weight))
        environment = os.environ | {"MU50_CACHE_DIR": "cache", "NUMBA_BOUNDSCHECK": "0"} | environment
        child = subprocess.run(
            [sys.executable, "-Bc", RUN], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        expected = [frame + weight * (frame + 1) for frame in (-2, -1, 0, 1, 4, 5, 6, 7)]
        assert child.stdout.startswith(f"7 {expected}"), child.stderr
        return "compiling" in child.stderr, child.stdout.endswith("True\n")

    assert [run(2), run(2), run(3)] == [(True, False), (False, False), (True, False)]
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-9])
    assert run(3) == (True, False)
    assert run(3, NUMBA_BOUNDSCHECK="1", NUMBA_CPU_NAME="generic") == (False, True)  # without AVX2
