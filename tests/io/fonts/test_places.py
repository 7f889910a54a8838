import sys

import pytest

from emu.io.fonts.places import installed_fonts, own_folder


@pytest.mark.skipif(sys.platform != "linux", reason="the places are those of the XDG specification")
def test_fonts_are_found_once_each_with_our_own_first(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_DATA_DIRS", f"{tmp_path / 'absent'}:{tmp_path / 'usr'}")
    fonts = [own_folder() / "z.sf2", tmp_path / "home/soundfonts/set/B.SF3", tmp_path / "usr/sounds/sf2/a.dls"]
    for path in (*fonts, own_folder() / "notes.txt", own_folder() / "._z.sf2"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    (tmp_path / "usr/sounds/sf2/default-GM.sf2").symlink_to(fonts[2])
    (tmp_path / "usr/sounds/sf2/dangling.sf2").symlink_to("nowhere")
    (tmp_path / "usr/sounds/sf2/circle").symlink_to(".")
    assert installed_fonts() == fonts
