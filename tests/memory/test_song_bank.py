from emu.memory.catalogues.song_bank import SongBank
from emu.memory.models import MU50
from emu.midi.firmware import Firmware


def test_a_fonts_one_bank_number_is_the_msb_or_an_xg_variations_lsb():
    bank = SongBank(0)
    voice = bank.add_voice(8, 0, 4, "A long name")
    found = [bank.voice(*slot, 4, is_xg) for slot in ((8, 1), (0, 8)) for is_xg in (True, False)]
    assert found == [voice, voice, voice, None] and voice.name == "A long n"


def test_a_kits_keys_leave_their_settings_to_the_font():
    assert SongBank(0).add_kit(0, 0, "", {42: 3}).keys[42].settings == (127, 3, 64, 127, 127, 1)


def test_drums_stay_drums_in_the_bank_of_the_songs_offset():
    bank = SongBank(1)
    kit, firmware = bank.add_kit(0, 0, "", {36: 0}), Firmware(MU50, None, False, bank)
    firmware.feed(bytes.fromhex("B9 00 01 C9 00"), 0)
    assert firmware.unit.parts[9].kit is kit and firmware.unit.parts[9].is_drum
