"""A font that the user gives is heard in every bank that it fills."""

import pytest

import emu
from tests.support import fonts
from tests.support.measure import cents, play
from tests.support.songs import GM_ON, GS_RESET, XG_ON

OCTAVE_UP = [fonts.looped(coarse=12)]
WHOLE = {(0, program): [fonts.looped()] for program in range(128)} | {(128, 0): [fonts.looped()]}


@pytest.mark.parametrize(
    ("presets", "text"),
    [
        ({(1, 5): OCTAVE_UP}, f"{GS_RESET} B0 00 01 C0 05 90 45 64"),
        ({(1, 5): OCTAVE_UP}, f"{XG_ON} B0 00 01 C0 05 90 45 64"),
        ({(1, 5): OCTAVE_UP}, f"{GM_ON} B0 00 01 C0 05 90 45 64"),  # since it was made for some song
        ({(90 << 8, 5): OCTAVE_UP}, f"{XG_ON} B0 20 5A C0 05 90 45 64"),
        ({(128, 3): OCTAVE_UP}, f"{GS_RESET} C9 03 99 45 64"),
        ({(128, 3): OCTAVE_UP}, f"{XG_ON} C9 03 99 45 64"),
        (WHOLE | {(11, 5): OCTAVE_UP}, f"{GS_RESET} B0 00 0B C0 05 90 45 64"),
    ],
)
def test_where_the_model_has_nothing(load, presets, text):
    device = load(fonts.build(presets))
    assert cents(play(device, text, 0.1), 880) == pytest.approx(0, abs=5) and not device.missing_features
    twin = emu.Emulator(soundfont=device._core.options.soundfonts, voicing="off")
    twin.load_state(device.save_state())
    assert (twin.render(500) == device.render(500)).all() and repr(twin.parts) == repr(device.parts)


@pytest.mark.parametrize("text", [f"{XG_ON} B0 20 0B C0 05", f"{GM_ON} B0 00 0B C0 05"])
def test_a_whole_fonts_gs_banks_are_not_xgs_variations_nor_heard_after_gm_on(load, text):
    device = load(fonts.build(WHOLE | {(11, 5): OCTAVE_UP}))
    assert cents(play(device, f"{text} 90 45 64", 0.1)) == pytest.approx(0, abs=5)
