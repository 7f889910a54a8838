import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import emu

SCRIPT = """
import os, signal, sys, threading, emu

def play(device, key):
    device.send(bytes([0xC0, key, 0x90, key, 100]))
    return device.render(2048).any()

def keep_playing():
    while True:
        for key in range(40, 80):
            play(device, key)
            started.set()

device, started = emu.Emulator(soundfont=sys.argv[1]), threading.Event()
threading.Thread(target=keep_playing, daemon=True).start()
started.wait()
for _ in range(5):
    if not os.fork():
        signal.alarm(30)
        os._exit(not (play(device, 60) and play(emu.Emulator(soundfont=sys.argv[1]), 90)))
    assert os.wait()[1] == 0
os._exit(0)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_while_another_thread_renders_can_render(font):
    subprocess.run([sys.executable, "-c", SCRIPT, font], check=True, timeout=300)


def test_only_a_live_session_has_locks_that_a_fork_could_leave_held():
    package = Path(emu.__file__).parent
    plain = re.compile(r"threading\.(R?Lock|Condition)\(\)")
    found = {path.parent.name for path in package.rglob("*.py") if plain.search(path.read_text(encoding="utf-8"))}
    assert found <= {"storage", "live", "web"}
