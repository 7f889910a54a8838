"""The numbering of everything that a note can play."""

from emu.memory.catalogues import sounds
from emu.memory.catalogues.kits import keys_of, kits_of
from emu.memory.catalogues.song_bank import MAX_KITS, MAX_VOICES, SongBank
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MU50, MU80


def test_each_sound_of_a_model_has_a_number_that_leads_back_to_it():
    voices = {sounds.voice_sound(voice): voice for voice in voices_of(MU50, "xg").values()}
    keys = {
        sounds.drum_sound(kit, note): (kit, note) for kit in kits_of(MU50, "xg").values() for note in keys_of(kit, 1)
    }
    assert len(voices | keys) == 480 + 690 and (voices | keys).keys() <= set(sounds.sounds_of(MU50))
    assert all(sounds.sound_numbered(number) == sound for number, sound in (voices | keys).items())
    later = {sounds.voice_sound(voice) for voice in voices_of(MU80, "xg").values()} - voices.keys()
    assert later and later.isdisjoint(sounds.sounds_of(MU50))


def test_each_number_has_a_lasting_name_of_its_own():
    slots = sounds.sound_slots()
    named = [slot for slot in slots if slot]
    assert len(slots) == sounds.MAX_SOUNDS and len(set(named)) == len(named)
    kit, voice = kits_of(MU50, "xg")[127, 8], voices_of(MU50, "xg")[0, 0, 4]
    assert slots[sounds.drum_sound(kit, 38)] == f"kit:{kit.slot}:38"
    assert slots[sounds.voice_sound(voice)] == f"voice:{voice.slot}"


def test_a_full_song_bank_fills_the_numbers_that_are_lent_to_it():
    bank = SongBank(0)
    for program in range(MAX_KITS):
        bank.add_kit(0, program, "Kit", dict.fromkeys(range(128), 0))
    for number in range(MAX_VOICES):
        bank.add_voice(number // 128, 0, number % 128, "Voice")
    lent = [number for number, slot in enumerate(sounds.sound_slots()) if slot.startswith("song")]
    assert bank.voices and sorted(number for number, _ in bank.sounds()) == lent
