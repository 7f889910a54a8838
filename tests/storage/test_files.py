import os
import time

import pytest

import emu
from emu.storage.files import write_whole


@pytest.mark.parametrize(("refusals", "kept"), [(3, b"new"), (99, b"old")])
def test_a_rename_waits_for_a_virus_scanner(tmp_path, monkeypatch, refusals, kept):
    def replace(source, target, real=os.replace):
        if len(waits) < refusals:
            raise PermissionError(13, "Access is denied")
        real(source, target)

    path, waits = tmp_path / "battery", []
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(time, "sleep", waits.append)
    try:
        write_whole(str(path), b"new")
    except emu.EmuError as error:
        assert kept == b"old" and "denied" in str(error) and 1 < sum(waits) < 3
    assert path.read_bytes() == kept and os.listdir(tmp_path) == ["battery"]
