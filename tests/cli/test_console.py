import io
import re
import sys

import pytest

from emu.cli import console
from emu.cli.main import expand_wildcards


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_the_progress_bar_shows_a_name_as_text_and_never_wraps(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stderr", Terminal(io.BytesIO(), encoding, "replace", newline=""))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    console.show_progress(0.5, "[bold]\x1b]0;x\x07" + "夜" * 90)
    console.say("done")
    shown = sys.stderr.buffer.getvalue().decode(encoding)
    lines = re.split(r"[\r\n]", re.sub(r"\x1b\[[0-9;?]*\w", "", shown))
    assert "50%" in shown and "[bold]" in shown and "\x1b]" not in shown and shown.endswith("mu50: done\n")
    assert max(len(line) + line.count("夜") for line in lines) <= 80


def test_wildcards_expand_as_a_shell_would(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.mid", "a.mid", "[a] c.mid", "d.kar"):
        (tmp_path / name).touch()
    assert expand_wildcards(["render", "?.mid", "[a]*", "*.rmi", "[a].mid", "-o", "-"]) == [
        *("render", "a.mid", "b.mid", "[a] c.mid", "*.rmi", "[a].mid", "-o", "-")
    ]
