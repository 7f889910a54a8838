from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
import soundfile

import emu
from emu.play.options import Options
from emu.render import batch
from emu.render.files import Job, Output
from tests.support.platforms import not_under_wine
from tests.support.songs import NOTE, smf


@pytest.fixture
def folder(tmp_path):
    for name in ("a.mid", "a.kar", "A-2.MID", "deep/a.mid", "bad.mid", "notes.txt"):
        path = tmp_path / "songs" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"junk" if "bad" in name else smf(NOTE))
    return tmp_path / "songs"


@pytest.mark.parametrize(
    "executor", [pytest.param(None, marks=not_under_wine), ThreadPoolExecutor(2)], ids=["processes", "threads"]
)
def test_a_folder(folder, tmp_path, executor):
    results = emu.render_many(folder, tmp_path / "out", executor, format="flac")
    good = [Path(each.output) for each in results if not each.error]
    assert [Path(each.error).name for each in results if each.error] == ["bad.mid: not a MIDI file"]
    assert len({str(path).lower() for path in good}) == 4 and tmp_path / "out/deep/a.flac" in good
    assert sorted(good) == sorted(path for path in (tmp_path / "out").rglob("*") if path.is_file())
    assert len({soundfile.read(path)[0].tobytes() for path in good}) == 1 and soundfile.read(good[0])[0].any()
    good[0].unlink()
    again = emu.render_many(folder, tmp_path / "out", executor, format="flac", skip_existing=True)
    assert sum(each.skipped for each in again) == 3 and good[0].exists()


def test_a_bad_argument_raises_at_once(folder, tmp_path):
    with pytest.raises(ValueError, match="unknown model"):
        emu.render_many(folder, tmp_path, model="sc55")


def test_windows_gets_no_more_workers_than_it_can_wait_on(tmp_path, monkeypatch):
    emu.Emulator().render(1)
    sizes = []
    monkeypatch.setattr(batch, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(batch, "_pool", lambda workers: sizes.append(workers) or ThreadPoolExecutor(1))
    jobs = [Job(f"missing{number}.mid", str(tmp_path / "a.wav")) for number in range(70)]
    batch.run_jobs(jobs, Options(), Output(), workers=128)
    assert sizes == [61]
