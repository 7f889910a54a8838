"""Each generator and modulator arrives in a region. Numbers and rules are from SoundFont 2.04, sections 8 and 9."""

import pytest

import emu
from emu.waves.formats.opening import font_in
from emu.waves.ranges import stretched
from emu.waves.regions import Modulator
from tests.support.fonts import build, looped
from tests.support.odd_fonts import INSTRUMENT, SAMPLE, odd_font

ENVELOPE = "{0}_delay {0}_attack {0}_hold {0}_decay {0}_sustain {0}_release key_to_{0}_hold key_to_{0}_decay"
RUNS = {
    0: "start",
    4: "start mod_lfo_to_pitch vib_lfo_to_pitch mod_env_to_pitch cutoff resonance mod_lfo_to_cutoff mod_env_to_cutoff",
    13: "mod_lfo_to_volume",
    17: "pan",
    21: "mod_lfo_delay mod_lfo_frequency vib_lfo_delay vib_lfo_frequency",
    25: ENVELOPE.format("mod_env"),
    33: ENVELOPE.format("vol_env"),
    48: "attenuation",
    51: "tune tune",
    56: "scale_tuning",
}
SETTINGS = {operator: name for first, names in RUNS.items() for operator, name in enumerate(names.split(), first)}
UNITS = {4: 32768, 48: 0.4, 51: 100}
BY_VELOCITY, BY_KEY, DEFAULT_VELOCITY = 0x0002, 0x0003, 0x0502


def region(*zone, preset=(), **others):
    data = odd_font(zone=[*zone, SAMPLE], preset=[*preset, INSTRUMENT], **others)
    (only,) = font_in("odd.sf2", data).regions(0, 0)
    return only


@pytest.mark.parametrize("operator", SETTINGS)
def test_an_instruments_generator_sets_one_setting_and_a_presets_adds(operator):
    plain, name, unit = region().settings, SETTINGS[operator], UNITS.get(operator, 1)
    assert region((operator, 30)).settings == plain | {name: 30 * unit}
    added = 0 if name == "start" else 10  # a preset may not move a sample's points
    assert region((operator, 30), preset=[(operator, 10)]).settings == plain | {name: (30 + added) * unit}


@pytest.mark.parametrize(
    ("field", "fine", "coarse"), [("end_offset", 1, 12), ("loop_start_offset", 2, 45), ("loop_end_offset", 3, 50)]
)
def test_a_samples_points_move(field, fine, coarse):
    assert [getattr(region(*zone).sample, field) for zone in ((), [(fine, -5), (coarse, 2)])] == [0, 65531]


@pytest.mark.parametrize(("header", "cents"), [({"correction": -7}, -7), ({"rate": 22050}, -1200)])
def test_a_samples_own_tuning_counts(header, cents):
    assert region(**header).settings["tune"] == cents


@pytest.mark.parametrize(("own", "override", "key"), [(50, -1, 50), (50, 0, 0), (127, -1, 127), (255, -1, 60)])
def test_the_root_key(own, override, key):
    assert region((58, override), root_key=own).root_key == key


@pytest.mark.parametrize(("given", "key", "velocity"), [(0, 0, -1), (1, 1, 1), (127, 127, 127), (128, -1, -1)])
def test_a_fixed_key_and_velocity(given, key, velocity):
    fixed = region((46, given), (47, given))
    assert (fixed.fixed_key, fixed.fixed_velocity) == (key, velocity)


def test_a_presets_modulator_adds_to_its_twin():
    found = region(
        modulators=[(BY_VELOCITY, 51, 2, 0, 0), (BY_KEY, 8, 50, BY_VELOCITY, 2)],
        preset_modulators=[(BY_VELOCITY, 51, 1, 0, 0), (BY_KEY, 17, 9, 0, 0)],
    )
    expected = {(BY_VELOCITY, "tune", 300), (BY_KEY, "cutoff", 50, BY_VELOCITY, True), (BY_KEY, "pan", 9)}
    assert set(found.modulators) == {Modulator(*each) for each in expected}


def test_the_default_velocity_modulator_is_replaced_and_not_doubled():
    found = region(
        modulators=[(DEFAULT_VELOCITY, 48, 480, 0, 0)], preset_modulators=[(DEFAULT_VELOCITY, 48, 240, 0, 0)]
    )
    assert (found.velocity_depth, found.modulators, region().velocity_depth) == (0.75, [], 1)


@pytest.mark.parametrize(("zones", "keys"), [(5, (0, 127)), (65, (1, 0))], ids=["that play", "that play on no key"])
def test_too_many_zones_are_refused(monkeypatch, zones, keys):
    monkeypatch.setattr("emu.waves.formats.soundfont.MAX_REGIONS", 4)
    font_in("a.sf2", build({(0, 0): [looped(keys=keys)] * (zones - 1)})).regions(0, 0)
    with pytest.raises(emu.EmuError, match="more than 4 zones"):
        font_in("a.sf2", build({(0, 0): [looped(keys=keys)] * zones})).regions(0, 0)


@pytest.mark.parametrize(
    "spans", [[(1, 59), (61, 126)], [(5, 9), (20, 21), (25, 127)], [(0, 0)], [(127, 127)]], ids=str
)
def test_every_key_plays_the_nearest_zone_and_no_other(spans):
    zones = [looped(keys=keys, fine=number) for number, keys in enumerate(spans)]
    regions = stretched(font_in("a.sf2", build({(0, 0): zones})).regions(0, 0))
    for key in range(128):
        nearest = min(spans, key=lambda span: max(span[0] - key, key - span[1]))
        assert [each.settings["tune"] for each in regions if each.plays(key, 100)] == [spans.index(nearest)]
