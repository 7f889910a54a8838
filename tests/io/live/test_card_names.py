import pytest

import emu
from emu.io.live.sound_card import Card, find_card

WINDOWS = [
    Card(1, "Speakers (Realtek High Definiti", "MME", False),
    Card(2, "Speakers (USB)", "MME", False),
    Card(5, "Speakers (Realtek High Definition Audio)", "Windows DirectSound", False),
    Card(6, "Speakers (USB)", "Windows DirectSound", False),
    Card(8, "Speakers (Realtek High Definition Audio)", "Windows WASAPI", True),
    Card(9, "Speakers (USB)", "Windows WASAPI", True),
]


@pytest.mark.parametrize("card", WINDOWS)
def test_a_card_is_found_by_what_is_listed(card):
    assert find_card(card.title, WINDOWS) == find_card(str(card.number), WINDOWS) == card


@pytest.mark.parametrize(
    ("wanted", "number"), [("usb", 9), ("Realtek", 8), ("usb mme", 2), ("Speakers (USB), Windows DirectSound", 6)]
)
def test_a_part_of_a_name_prefers_the_best_host_api(wanted, number):
    assert find_card(wanted, WINDOWS[::-1]).number == number


@pytest.mark.parametrize(
    ("wanted", "words"), [("speakers", r"2 sound cards .*USB\) \(Windows WASAPI"), ("3", "no sound card")]
)
def test_a_name_must_mean_one_card(wanted, words):
    with pytest.raises(emu.EmuError, match=words):
        find_card(wanted, WINDOWS)
