from pathlib import Path
from typing import NamedTuple

import pytest

from emu.cli.main import run
from tests.support.songs import NOTE, smf


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def mu50(tmp_path, monkeypatch, capfd):
    """Runs a command in a folder that holds `song.mid`: a note on part 1, and then a drum."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MU50_SOUNDFONT", raising=False)
    Path("song.mid").write_bytes(smf(NOTE + " 00 99 26 64 60 26 00"))
    return lambda line: Outcome(run(line.split()), *capfd.readouterr())
