"""`emu.Player` and `emu.played_notes`."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import emu
from emu.device.host_port import HostPort
from emu.play import player as player_module
from tests.support.measure import RATE, between, cents, level
from tests.support.songs import GM_ON, GS_RESET, XG_ON, exclusive, gs, meta, note, smf, timed

DRY = [(0, exclusive(XG_ON)), (0, "B0 5B 00")]
START, END = (1, meta(6, b"loopStart")), (2, meta(6, b"loopEnd"))
TUNE = smf(timed((0, exclusive(XG_ON)), (0, "C0 30"), *note(0, 0.5), START, *note(1, 0.75, key=72), END, *note(2)))


def pulled(player, seconds, size=1000, rate=RATE):
    return np.concatenate([player.render(size) for _ in range(math.ceil(seconds * rate / size))])


@pytest.mark.parametrize(
    "options", [{}, {"loops": 3}, {"loops": 2, "fade": 0.7}, {"start": 1.2, "end": 2.1}, {"rate": 48000}, {"tail": 1}]
)
def test_it_gives_what_render_file_gives(font, options):
    whole, player = emu.render_file(TUNE, soundfont=font, **options), emu.Player(TUNE, soundfont=font, **options)
    heard = pulled(player, 9, size=777)
    assert player.finished and abs(heard[len(whole) :]).max() < 1e-4
    assert np.allclose(heard[: len(whole)], whole, atol=1e-4 if "rate" in options else 0, rtol=0)


def test_a_pause_is_silent_and_loses_nothing(font):
    player, whole = emu.Player(TUNE, soundfont=font), emu.render_file(TUNE, soundfont=font)
    before, player.paused = player.render(10000), True
    assert not player.render(5000).any() and player.position == 10000 / RATE
    player.paused = False
    assert np.array_equal(np.concatenate([before, player.render(10000)]), whole[:20000])


def test_an_endless_loop_goes_round(font):
    player, thrice = emu.Player(TUNE, soundfont=font, loops=math.inf), emu.render_file(TUNE, soundfont=font, loops=3)
    assert np.array_equal(player.render(round(3.5 * RATE)), between(thrice, 0, 3.5))
    assert (player.position, player.duration, player.finished) == (1.5, 2.25, False)
    player.render(RATE // 2 - 10)
    assert player.position == pytest.approx(2 - 10 / RATE)
    player.seek(1000.25)
    assert player.position == 1.25 and cents(player.render(8192), 523.25) == pytest.approx(0, abs=2)


def test_speed_moves_time_and_not_pitch(font):
    player = emu.Player(smf(timed(*DRY, *note(2, 2))), soundfont=font)
    player.speed = 2
    audio = pulled(player, 2, size=441)
    assert not between(audio, 0, 0.99).any() and cents(between(audio, 1.2, 1.8)) == pytest.approx(0, abs=1)
    assert player.position == pytest.approx(4, abs=0.01)
    with pytest.raises(ValueError, match="speed must be from"):
        player.speed = 0


def test_a_seek_starts_a_finished_song_again_on_the_same_devices(font):
    player = emu.Player(TUNE, soundfont=font, tail=0)
    (device,), first = player.devices, player.render(3 * RATE)
    assert player.finished and player.position == player.duration
    player.seek(0)
    assert not player.finished and player.devices == (device,) and np.array_equal(player.render(3 * RATE), first)


@pytest.mark.parametrize(
    ("events", "sounds"),
    [
        (["90 45 64"], True),
        (["90 45 64", "B0 7B 00"], False),
        (["90 45 64", "B0 78 00"], False),
        (["B0 40 7F", "90 45 64", "80 45 00"], True),
        (["B0 40 7F", "90 45 64", "80 45 00", "B0 79 00"], False),
        (["90 45 64", "B0 42 7F", "80 45 00", "90 30 64", "80 30 00"], True),
        (["B0 7E 01", "90 48 64", "90 45 64"], True),
        (["90 45 64", exclusive(XG_ON)], False),
        (["99 31 64"], False),
    ],
)
def test_a_seek_sounds_what_is_held_and_nothing_else(font, events, sounds):
    player = emu.Player(smf(timed(*DRY, *((1, each) for each in events), (20, "B0 40 00"))), soundfont=font)
    player.seek(15)
    audio = player.render(8192)
    assert player.devices[0].active_elements == sounds
    assert cents(audio) == pytest.approx(0, abs=2) if sounds else not audio.any()


MESSAGES = st.one_of(
    st.builds("{}{} {} 64".format, st.sampled_from("998"), st.sampled_from("019"), st.sampled_from(["26", "3C"])),
    st.builds(
        "B{} {:02X} {}".format,
        st.sampled_from("019"),
        st.sampled_from([0, 6, 7, 32, 64, 64, 66, 84, 98, 99, 100, 101, 120, 121, 123, 126]),
        st.sampled_from(["00", "01", "7F"]),
    ),
    st.sampled_from(["C0 30", "C9 19", "E1 00 10", "D0 30", "A0 3C 30", START[1], END[1]]),
    st.sampled_from([XG_ON, GM_ON, GS_RESET, gs("40 11 15 02"), "F0 43 10 4C 08 01 04 00 F7"]).map(exclusive),
)


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 16), MESSAGES), min_size=8, max_size=30), st.integers(0, 5 * RATE), st.data())
def test_a_seek_leaves_the_ram_and_the_keys_as_playing_there_does(font, events, frame, data):
    song = smf(timed(*((step / 8, message) for step, message in events), (2, "B0 07 64")))
    options = {"soundfont": font, "loops": data.draw(st.sampled_from([1, 3])), "tail": 9}
    played, sought = emu.Player(song, **options), emu.Player(song, **options)
    frame = min(frame, round(played.duration * RATE))
    played.render(frame)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(player_module, "SEEK_LEAD_IN", 0)
        sought.seek(frame / RATE)
    rams = [bytearray(HostPort(each.devices[0]).unit.data) for each in (played, sought)]
    for ram in rams:
        ram[emu.memory.work_area.LIVE.resets + 1] = 0  # it counts those of the passes that a seek leaves out
    assert rams[0] == rams[1] and played.position == pytest.approx(sought.position)


def test_an_edit_holds_against_the_song_through_seeks_and_loops(font):
    changes = [(1.5, each) for each in ("B0 07 10", "C0 05", "B0 0A 01", exclusive("F0 43 10 4C 02 01 00 03 00 F7"))]
    song = smf(timed(*DRY, START, *note(1), *changes, (1.75, exclusive(XG_ON)), *note(1.8, 0.1), END))
    player = emu.Player(song, soundfont=font, loops=math.inf)
    (device,) = player.devices
    device.memory["reverb.type"] = "Room 2"
    device.send(bytes([0xB0, 7, 90, 0xC0, 56]))
    device.parts[3].muted = True
    names = "part1.volume", "reverb.type", "reverb.parameter1"
    edited = [device.memory[name] for name in names]
    for move in (lambda: pulled(player, 1.6), lambda: pulled(player, 1), lambda: player.seek(9.6)):
        move()
        assert [device.memory[name] for name in names] == edited and device.memory["part1.pan"] == 1
        assert device.parts[0].voice_name == "Trumpet" and device.parts[3].muted


def test_loading_a_dump_of_what_plays_pins_nothing(font):
    edit = (0, exclusive("F0 43 10 4C 30 26 02 11 F7"))
    player = emu.Player(smf(timed(*DRY, (0, "C9 19"), edit, *note(0), (1, "B0 07 10"))), soundfont=font)
    player.devices[0].send(player.devices[0].dump())
    assert player._rack.edits[0].values == {}
    pulled(player, 1.1)
    assert player.devices[0].memory["part1.volume"] == 16


def test_a_sound_effect_is_heard_over_the_song(font):
    player = emu.Player(smf(timed(*DRY, *note(5))), soundfont=font)
    player.devices[0].send(bytes([0x91, 81, 100]))
    assert cents(player.render(8192), 880) == pytest.approx(0, abs=2)


def test_a_loud_song_stays_within_full_scale(font):
    chord = [each for channel in range(9) for each in ((0, f"B{channel} 07 7F"), (0, f"9{channel} 45 7F"))]
    song = smf(timed(*chord, (1, "B0 07 7F")))
    heard = emu.Player(song, soundfont=font).render(RATE)
    assert abs(emu.render_file(song, soundfont=font)).max() > 1.2 and abs(heard).max() < 1 and level(heard) > -6


def test_notes_end_when_neither_key_nor_pedal_holds_them():
    events = [
        *note(0, 0.5, key=60),
        *((1, "B0 40 7F"), *note(1, 0.25, key=62), *note(1.5, 0.25, key=62), (2, "B0 40 00")),
        *((2, "C0 38"), (3, "90 40 64"), (3.5, "B0 7B 00")),
        *note(4, 0.25, key=5, channel=9),  # the kit has no such key
        *note(4, 0.25, key=38, channel=9),
        (4.5, "90 41 11"),
        (5, "B0 07 64"),
    ]
    assert emu.played_notes(smf(timed(*events))) == [
        (0, 0.5, 1, 60, 100, "GrandPno"),
        (1, 1.5, 1, 62, 100, "GrandPno"),
        (1.5, 2, 1, 62, 100, "GrandPno"),
        (3, 3.5, 1, 64, 100, "Trumpet"),
        (4, 4.25, 10, 38, 100, "StandKit"),
        (4.5, 5, 1, 65, 17, "Trumpet"),
    ]


def test_a_drum_hit_with_no_length_of_its_own_lasts_a_moment():
    notes = emu.played_notes(smf(timed((0, "99 26 64"), *note(1, 0, key=36, channel=9), (5, "B0 07 64"))))
    assert [(each.start, each.end) for each in notes] == [(0, 0.2), (1, 1.2)]


def test_a_value_that_is_set_to_what_it_was_holds_too(font):
    song = smf(timed(*DRY, *note(0), (1, "B0 07 20"), (1, "C0 30"), (1, "B0 0A 01")))
    player = emu.Player(song, soundfont=font)
    (device,) = player.devices
    device.memory["part1.volume"] = 100
    device.send(bytes([0xC0, 0, 0xB0, 10, 64]))
    pulled(player, 1.1)
    assert [device.memory[f"part1.{name}"] for name in ("volume", "program_number", "pan")] == [100, 0, 64]
    with pytest.raises(ValueError, match="cannot load a state"):
        device.load_state(device.save_state())


def test_a_seam_leaves_a_sound_effects_controllers_alone(font):
    player = emu.Player(smf(timed(*DRY, START, *note(1), END)), soundfont=font, loops=math.inf)
    player.devices[0].send(bytes([0xEF, 0, 0, 0x9F, 69, 100]))
    assert cents(between(pulled(player, 2.9), 2.6, 2.9)) == pytest.approx(-200, abs=2)


def test_what_is_let_go_on_the_seam_does_not_pile_up(font):
    events = *note(0, 2, key=40), (0.5, "B0 40 7F"), START, *note(1, 0.5), (2, "B0 40 00"), END
    player = emu.Player(smf(timed(*DRY, *events)), soundfont=font, loops=math.inf)
    pulled(player, 6.75)
    assert player.devices[0].active_elements == 1


def test_another_rate_is_pulled_in_blocks(font, monkeypatch):
    player, sizes, render = emu.Player(TUNE, soundfont=font, rate=48000), [], emu.Emulator.render
    monkeypatch.setattr(emu.Emulator, "render", lambda self, n, heard: sizes.append(n) or render(self, n, heard))
    pulled(player, 0.5, size=128)
    assert min(sizes) >= 64
