"""General MIDI 2 on the MU2000. The figures are the standard's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import emu
from emu.memory.catalogues.voices import find_voice
from emu.memory.models import MU2000
from emu.midi import gm2
from tests.support.measure import between, cents, cents_curve, play
from tests.support.songs import send

GM2_ON = "F0 7E 7F 09 03 F7"


def after(text):
    return send(emu.Emulator("mu2000"), f"{GM2_ON} {text}")


def test_gm2_on_resets_into_its_banks_and_effects():
    device = send(emu.Emulator("mu2000"), f"B0 07 01 {GM2_ON}")
    names = ("part1.volume", "part1.bank_select_msb", "part10.bank_select_msb", "part1.rcv_nrpn")
    assert [device.memory[name] for name in names] == [100, 121, 120, 0]
    assert [device.memory.text(f"{block}.type") for block in ("reverb", "chorus")] == ["Hall L", "GM Chorus 3"]
    assert not device.diagnostics


def test_it_has_256_voices():
    assert (
        sum(bool(find_voice(MU2000, "xg", (121, lsb, program))) for lsb in range(12) for program in range(128)) == 256
    )


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("C0 0E", "TubulBel"),
        ("B0 20 02 C0 0E", "Carillon"),
        ("B0 20 09 C0 0E", "TubulBel"),
        ("B0 20 01 C0 7B", "Dog"),
        ("B0 00 78 C0 10", "PowerKit"),
        ("B0 00 78 C0 38", "SFX Set"),
        ("B0 00 78 C0 10", "PowerKit"),
        ("B0 00 78 C0 00 B0 00 79 C0 0E", "TubulBel"),
    ],
)
def test_its_banks(text, name):
    assert after(text).display.text[0][3:].strip() == name


def test_its_kits_have_their_own_key_map():
    """Mute Surdo is on 86, above the last key of XG's kits."""
    assert play(after(""), "99 56 64", 0.1).any() and not play(emu.Emulator("mu2000"), "99 56 64", 0.1).any()


@pytest.mark.parametrize("text", [GM2_ON, "B0 00 79 20 01 C0 00", "B9 00 78 C9 00"])
def test_a_smaller_model_names_the_mu2000(text):
    assert list(send(emu.Emulator(), text).missing_features.values()) == ["mu2000"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F0 7F 7F 04 03 00 60 F7", 50),
        ("F0 7F 7F 04 04 00 3E F7", -200),
        ("F0 7E 7F 08 08 00 00 01" + " 40" * 9 + " 5E 40 40 F7", 30),
        ("F0 7E 7F 08 08 00 00 02" + " 40" * 9 + " 5E 40 40 F7", 0),
        ("F0 7F 7F 09 01 00 00 42 F7 D0 7F", 200),
        ("F0 7F 7F 09 03 00 14 00 3F F7 B0 14 7F", -100),
        ("F0 7F 7F 09 03 00 01 00 42 F7 F0 7F 7F 09 03 00 14 00 3F F7 B0 01 01 14 7F", -100),  # it replaces the last
        ("F0 7F 7F 09 03 00 14 00 3F F7 B0 14 7F F0 7F 7F 09 03 00 15 00 3F F7", 0),
    ],
)
def test_its_tunings_and_destinations_are_heard(dry, text, expected):
    assert cents(between(play(dry("mu2000"), f"{text} 90 45 64", 0.3), 0.1)) == pytest.approx(expected, abs=2)


def test_a_full_lfo_pitch_depth_is_600_cents(dry):
    audio = play(dry("mu2000"), "F0 7F 7F 09 01 00 03 7F F7 D0 7F 90 45 64", 0.8)
    assert np.ptp(cents_curve(between(audio, 0.2))) / 2 == pytest.approx(600, rel=0.06)


@pytest.mark.parametrize(("number", "time"), [(0, 1.1), (1, 1.3), (2, 1.5), (3, 1.8), (4, 1.8), (8, 1.3)])
def test_each_reverb_type_has_the_standards_time(number, time):
    assert after(f"F0 7F 7F 04 05 01 01 01 01 01 00 0{number} F7").memory.text("reverb.parameter1") == f"{time} s"


def test_its_kits_have_the_standards_places_and_groups():
    memory = after("").memory
    assert [memory[f"drum1.{key}.pan"] for key in (27, 41, 42, 50)] == [49, 34, 84, 94]
    assert memory["drum1.29.alternate_group"] == memory["drum1.30.alternate_group"] == 7


def test_an_undefined_kit_plays_standard():
    assert after("C9 19 C9 1A").parts[9].voice_name == "StandKit"


def test_gm_off_returns_to_xg():
    memory = after("F0 7E 7F 09 02 F7").memory
    assert (memory["part1.bank_select_msb"], memory["part1.rcv_nrpn"], memory.text("reverb.type")) == (0, 1, "Hall 1")


def test_modulation_depth_range(dry):
    audio = play(dry("mu2000"), "B0 65 00 64 05 06 01 26 40 01 7F 90 45 64", 0.8)
    assert np.ptp(cents_curve(between(audio, 0.2))) / 2 == pytest.approx(150, abs=8)


@pytest.mark.parametrize(
    ("text", "name", "shown"),
    [
        ("F0 7F 7F 04 05 01 01 01 01 01 00 08 F7", "reverb.type", "GM Plate"),
        ("F0 7F 7F 04 05 01 01 01 01 01 00 00 01 40 F7", "reverb.parameter1", "1.8 s"),
        ("F0 7F 7F 04 05 01 01 01 01 02 00 05 F7", "chorus.type", "GM Flanger"),
        ("F0 7F 7F 04 05 01 01 01 01 02 01 09 F7", "chorus.parameter1", "1.09 Hz"),
        ("F0 7F 7F 04 05 01 01 01 01 02 04 7F F7", "chorus.send_to_reverb", "+0.0 dB"),
        ("F0 7F 7F 0A 01 09 26 0A 00 5B 10 F7", "drum1.38.pan", "L63"),
        ("F0 7F 7F 0A 01 09 26 07 00 F7", "drum1.38.level", "0"),
        ("B0 4B 50", "part1.eg_decay_time", "+16"),
        ("B0 4E 30", "part1.vibrato_delay", "-16"),
    ],
)
def test_its_settings_reach_the_xg_memory(text, name, shown):
    assert after(text).memory.text(name) == shown


@given(st.lists(st.tuples(st.sampled_from(sorted(gm2.MESSAGES)), st.lists(st.integers(0, 127), max_size=16))))
def test_any_data_leaves_only_legal_values(messages):
    device, copy = after(""), emu.Emulator("mu2000")
    for (realm, *kind), data in messages:
        device.send(bytes([0xF0, realm, 0x7F, *kind, *data, 0xF7]))
    copy.send(device.dump())
    assert not copy.diagnostics and copy.dump() == device.dump()


def test_pressure_destinations_that_are_left_out_do_nothing():
    memory = after("F0 7F 7F 09 01 00 00 42 F7").memory
    assert memory.read((8, 0, 0x4D), 6) == bytes([0x42, 64, 64, 0, 0, 0])


def test_chorus_feedback_counts_in_steps_of_0_763_percent():
    assert after("F0 7F 7F 04 05 01 01 01 01 02 03 7F F7").memory.text("chorus.parameter3") == "+62"


@pytest.mark.parametrize(
    ("slot", "block", "names"),
    [
        (1, "reverb", {0: "Room S", 1: "Room M", 2: "Room L", 3: "Hall M", 4: "Hall L", 8: "GM Plate"}),
        (2, "chorus", {0: "GM Chorus 1", 1: "GM Chorus 2", 2: "GM Chorus 3", 3: "GM Chorus 4", 4: "FB Chorus"}),
    ],
)
def test_each_effect_type(slot, block, names):
    device = after("")
    for number, name in names.items():
        send(device, f"F0 7F 7F 04 05 01 01 01 01 {slot:02X} 00 {number:02X} F7")
        assert device.memory.text(f"{block}.type") == name


@pytest.mark.parametrize("realm", ["7E", "7F"])
def test_scale_tuning_reaches_the_channels_of_its_mask(realm):
    memory = after(f"F0 {realm} 7F 08 08 02 01 05 {bytes(range(1, 13)).hex(' ')} F7").memory
    tuned = [part + 1 for part in range(16) if memory.read((8, part, 0x41), 12) == bytes(range(1, 13))]
    assert tuned == [1, 3, 8, 16]


@pytest.mark.parametrize(
    ("text", "address", "data"),
    [
        ("04 03 00 00", "00 00 00", "00 00 01 08"),  # -100 cents
        ("04 03 7F 5F", "00 00 00", "00 05 0F 04"),  # +50 cents
        ("04 04 00 3E", "00 00 06", "3E"),
        ("09 01 02 00 41 01 42 02 43 03 04 04 05 05 06", "08 02 4D", "41 42 43 04 05 06"),
        ("09 03 02 01 00 41 03 04", "08 02 59", "01 41 40 40 04 00 00"),
        ("09 03 02 14 00 41 03 04", "08 02 59", "14 41 40 40 04 00 00"),
        ("0A 01 09 26 0A 20 5B 10 5D 11", "30 26 04", "20 10 11"),
        ("0A 01 09 26 07 7F", "30 26 02", "7F"),
    ],
)
def test_each_message_writes_its_parameters(text, address, data):
    wanted = bytes.fromhex(data)
    assert after(f"F0 7F 7F {text} F7").memory.read(tuple(bytes.fromhex(address)), len(wanted)) == wanted


@pytest.mark.parametrize(
    "text",
    ["04 03 00", "04 04 00", "04 05 01 01 01 01 01 00", "08 08" + " 01" * 14, "09 01", "09 03 00", "0A 01 09 26 07"],
)
def test_a_message_that_is_a_byte_short_is_reported(text):
    (diagnostic,) = after(f"F0 7F 7F {text} F7").diagnostics
    assert f"at least {len(text.split()) - 1} bytes" in diagnostic.reason


def test_a_destination_with_no_depths_does_nothing():
    assert after("F0 7F 7F 09 03 00 01 F7").memory.read((8, 0, 0x5A), 6) == bytes([64, 64, 64, 0, 0, 0])


def test_modulation_depth_range_counts_its_lsb_in_128ths_of_a_semitone():
    one, half, two = (
        after(f"B0 65 00 64 05 06 {text}").memory["part1.mw_lfo_pmod_depth"] for text in ("01", "01 26 40", "02")
    )
    assert one < half < two and half == pytest.approx((one + two) / 2, abs=1)
