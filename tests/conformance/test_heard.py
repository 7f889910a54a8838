"""The rules that only the sound can show. Voices are sines, program 2 is a sawtooth, and so is every drum."""

import numpy as np
import pytest

from tests.effects.bench import box, inserted, noise, through
from tests.support.measure import between, cents, difference, level, play
from tests.support.probe import change

SHORT = 0.1
DRUMS = "99 26 64 28 64"


def same(dry, first, second, model="mu50"):
    """Whether two runs of messages, each a list that is played a moment apart, sound alike."""
    devices = (dry(model), dry(model))
    audio = [
        np.concatenate([play(d, text, SHORT) for text in texts])
        for d, texts in zip(devices, (first, second), strict=True)
    ]
    assert level(audio[1]) > -60
    return difference(*audio) < -80


@pytest.mark.parametrize(
    "setting",
    [
        "B{n} 20 28 C{n} 00",
        "B{n} 41 7F 05 40",
        "B{n} 54 10 05 40",
        "B{n} 43 7F",
        "B{n} 7E 01",
        change("08 0{n} 43 7F"),
        change("08 0{n} 53 4C") + " A{n} 26 7F",
        change("08 0{n} 69 00") + change("08 0{n} 6A 60"),
        change("08 0{n} 6B 00"),
        change("08 0{n} 16 7F"),
    ],
    ids=["lsb", "portamento", "control", "soft", "mono", "scale", "pat", "eg-attack", "eg-release", "vibrato"],
)
def test_table_1_6_what_a_drum_part_ignores_and_a_normal_part_obeys(dry, setting):
    releases = f"B0 48 60 {change('30 26 09 01')} {change('30 28 09 01')}"
    for n, is_ignored in ((9, True), (0, False)):
        on, off = f"{releases} 9{n} 26 64 28 64", f"8{n} 26 00 28 00"
        assert same(dry, [f"C0 01 {setting.format(n=n)} {on}", off], [f"C0 01 {on}", off]) == is_ignored


def test_table_1_2_transpose_moves_voices_and_not_drums(dry):
    assert cents(play(dry(), f"{change('00 00 06 42')} 90 45 64", SHORT)) == pytest.approx(200, abs=1)
    assert same(dry, [f"{change('00 00 06 42')} {DRUMS}"], [DRUMS])


def test_table_1_2_a_byte_that_is_not_used_is_not_heard_though_a_later_model_uses_it(dry):
    assert same(dry, [f"{change('00 00 05 40')} 90 45 64"], ["90 45 64"])
    device = box(model="mu80")
    device.send(bytes.fromhex(change("10 00 35 01")))
    assert difference(through(device, noise(0.02)), noise(0.02)) < -100


def test_1_1_a_drums_rcv_note_on_and_rcv_note_off(dry):
    assert same(dry, [f"{change('30 28 0A 00')} {DRUMS}"], ["99 26 64"])
    assert same(dry, [DRUMS, "89 26 00 B9 7B 00"], [DRUMS, ""])
    assert not same(dry, [f"{change('30 26 09 01')} {DRUMS}", "89 26 00"], [DRUMS, ""])


def test_1_2_8_hold_does_not_catch_a_drum_that_was_let_go(dry):
    start = f"{change('30 26 09 01')} 99 26 64"
    assert same(dry, [start, "89 26 00 B9 40 7F"], [start, "89 26 00"])


def test_1_2_10_sostenuto_catches_only_keys_that_are_down(dry):
    held = "B0 40 7F 90 45 64 45 00"
    assert same(dry, [held, "B0 42 7F 40 00"], [held, "B0 40 00"])


def test_1_2_23_6_a_mono_part_cuts_only_its_own_notes(dry):
    assert same(dry, ["B0 7E 01 91 48 64", "90 45 64"], ["91 48 64", "90 45 64"])


@pytest.mark.parametrize(("low", "own", "other"), [("5A", "10", "11"), ("61", "11", "10")])
def test_table_1_6_each_assignable_controller_has_its_own_depths(dry, low, own, other):
    assert same(dry, [f"{change(f'08 00 {low} 4C')} B0 {own} 7F {other} 20 90 45 64"], ["90 51 64"])


def test_1_2_16_portamento_control_moves_the_sounding_note(dry):
    device = dry()
    play(device, "90 45 64", SHORT)
    assert cents(between(play(device, "B0 54 45 90 48 64", SHORT), 0.03)) == pytest.approx(300, abs=1)
    assert device.active_elements == 1


def test_1_2_19_variation_send_does_nothing_in_insertion_connection(dry):
    assert same(dry, ["B0 5E 7F 90 45 64"], ["90 45 64"])


@pytest.mark.parametrize(
    ("text", "heard"),
    [
        ("E0 00 00", -200),
        ("B0 65 00 64 00 06 18 E0 00 60", 1200),
        ("B0 65 00 64 01 06 00", -100),
        ("B0 65 00 64 01 06 40 26 7F", 1.55),
        ("B0 65 00 64 02 06 28", -2400),
        ("F0 43 10 27 30 00 00 08 05 00 F7", 5),
    ],
)
def test_1_2_22_tuning_and_1_4_bend(dry, text, heard):
    assert cents(play(dry(), f"{text} 90 45 64", 0.2)) == pytest.approx(heard, abs=0.3)


@pytest.mark.parametrize("number", ["78", "7E", "7F"])
def test_1_2_23_what_cuts_the_sound_cuts_one_channels_through_the_pedals(dry, number):
    device = dry()
    play(device, "B0 48 7F 90 45 64 B0 40 7F 42 7F 91 48 64", SHORT)
    assert (
        difference(
            between(play(device, f"B0 {number} 00", SHORT), 0.03), between(play(dry(), "91 48 64", 2 * SHORT), 0.13)
        )
        < -80
    )


def test_1_2_23_3_sostenuto_outlasts_all_notes_off(dry):
    assert same(dry, ["90 45 64 B0 42 7F", "B0 7B 00"], ["90 45 64", ""])


def test_1_5_and_1_6_aftertouch_does_nothing_by_default_and_key_pressure_moves_one_key(dry):
    assert same(dry, ["90 45 64 D0 7F A0 45 7F"], ["90 45 64"])
    assert same(dry, [f"{change('08 00 53 4C')} A0 45 7F 90 45 64 40 64"], ["90 51 64 40 64"])


# The row that the Effect Parameter List marks for Control, by type.
CONTROLLED = {0x01: 10, 0x05: 10, 0x06: 10, 0x07: 10, 0x08: 10, 0x09: 10, 0x0A: 10, 0x0B: 10, 0x14: 10}
CONTROLLED |= {0x41: 10, 0x42: 10, 0x43: 10, 0x44: 10, 0x45: 1, 0x46: 1, 0x47: 1, 0x48: 10, 0x49: 1, 0x4A: 1, 0x4B: 1}
CONTROLLED |= {0x4C: None, 0x4D: None, 0x4E: 3}


@pytest.mark.parametrize(("msb", "number"), CONTROLLED.items())
def test_table_1_4_a_control_depth_moves_the_marked_parameter_alone(msb, number):
    controlled, moved = (inserted((msb, 0), **{f"p{number}": value} if number else {}) for value in (40, 100))
    controlled.send(bytes.fromhex(f"{change('10 00 04 00')} {change('02 01 5F 7F')} B0 10 3C"))
    assert np.array_equal(through(controlled, noise(0.05)), through(moved, noise(0.05)))


def test_a_kit_plays_unedited_while_another_has_their_setup(dry):
    shared = f"BA 00 7F CA 00 BB 00 7E CB 00 {change('31 2E 00 50')}"
    assert same(dry, [f"{shared} 9A 2E 64", "9A 2A 64"], ["99 2E 64", "99 2A 64"])
    assert not same(dry, [f"{shared} CA 00 {change('31 2E 00 50')} 9A 2E 64"], ["99 2E 64"])


def test_a_ringing_drum_follows_its_own_kits_edits_and_no_others(dry):
    edit = change("30 31 04 01")
    assert same(dry, ["99 31 64", f"B9 00 7E C9 00 {edit}"], ["99 31 64", ""])
    assert not same(dry, ["99 31 64", edit], ["99 31 64", ""])


@pytest.mark.parametrize("effect", ["Distortion", "Thru"])
def test_table_1_6_random_pan_is_the_centre_through_an_insertion(dry, effect):
    """As on an MU2000."""

    def balances(part):
        device = dry(settings={"part1.pan": 0, "variation.type": effect, "variation.part": part})
        notes = [between(play(device, "B0 78 00 90 45 64", SHORT), 0.06) for _ in range(4)]
        return [level(each[:, 0]) - level(each[:, 1]) for each in notes]

    assert np.ptp(balances(127)) > 3 and balances(0) == pytest.approx([0] * 4, abs=0.1)
