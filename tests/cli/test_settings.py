import json
from pathlib import Path

import pytest

import emu
from emu.cli.settings import read_settings, remember_fonts
from tests.support import fonts


@pytest.fixture
def settings(tmp_path, monkeypatch):
    path = tmp_path / "config/settings.toml"
    path.parent.mkdir()
    monkeypatch.setenv("MU50_CONFIG", str(path))
    return path


def piano_source(mu50, flags=""):
    return json.loads(mu50(f"list voices --json {flags}").out)[0]["source"]


def test_a_flag_wins_over_the_environment_and_that_over_the_file(mu50, settings, monkeypatch):
    for name in ("config/saved.sf2", "variable.sf2", "flag.sf2"):
        Path(name).write_bytes(fonts.tones())
    settings.write_text('fonts = ["saved.sf2"]')
    assert piano_source(mu50).startswith("saved.sf2")
    monkeypatch.setenv("MU50_SOUNDFONT", "variable.sf2")
    assert piano_source(mu50).startswith("variable.sf2")
    assert piano_source(mu50, "--soundfont flag.sf2").startswith("flag.sf2")


def test_the_saved_model_is_the_default_of_the_commands_alone(mu50, settings):
    mu50_map, mu80_map = mu50("list map").out, mu50("list map --model mu80").out
    settings.write_text('model = "MU80"')
    assert mu50("list map").out == mu80_map != mu50_map == mu50("list map --model mu50").out
    assert len(emu.Emulator().parts) == 16
    settings.write_text('model = "auto"')  # there is no song to choose by
    assert mu50("list map") == (0, mu50_map, "")


@pytest.mark.parametrize(
    ("mark", "encoding"), [("", "utf-8"), *(("\ufeff", f"utf-{n}") for n in (8, "16-le", "16-be"))]
)
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_the_file_as_editors_save_it(settings, mark, encoding, end):
    settings.write_bytes(f"{mark}fonts = 'Flügel.sf2'{end}model = 'mu80'{end}".encode(encoding))
    assert read_settings() == ((str(settings.parent / "Flügel.sf2"),), "mu80")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"model = mu80", "line 1"),
        (b'model = "mu15"', "unknown model 'mu15'"),
        (b"model = 80", "unknown model 80"),
        pytest.param(b"#" * 65537, "too large", id="large"),
        (b"fonts = 3", "list of paths"),
        (b'fonts = ["C:\\Users\\a.sf2"]', "single quotes"),
        (b'fonts = ["Fl\xfcgel.sf2"]', "UTF-8"),
        (b'fonts = ["gone.sf2"]', "mu50 fonts reset"),
    ],
)
def test_a_mistake_gets_one_line_that_names_the_file(mu50, settings, text, words):
    settings.write_bytes(text)
    status, _, err = mu50("list kits")
    assert (status, err.count("\n")) == (1, 1) and words in err and str(settings) in err


def test_a_misspelt_setting_is_reported(mu50, settings):
    settings.write_text('font = "a.sf2"')
    status, _, err = mu50("list kits")
    assert status == 0 and "'font' is ignored" in err


def test_remembering_keeps_the_rest_of_the_file(settings, tmp_path):
    text = '# mine\nmodel = "mu80"  # two ports\n'
    settings.write_text(text)
    odd = str(tmp_path / "it's \\ ü.sf2")
    remember_fonts([odd])
    assert read_settings() == ((odd,), "mu80")
    remember_fonts([])
    assert settings.read_text() == text
