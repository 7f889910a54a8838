"""The player, on a card that takes sound only when the test lets it."""

import contextlib
import queue
from pathlib import Path

import numpy as np
import pytest

import emu
from emu.io.live.battery import Battery
from emu.io.live.listening import Listening
from emu.io.live.sound_card import Output
from emu.play.jukebox import Jukebox
from emu.play.options import Options
from emu.play.playlist import Playlist
from tests.support.measure import cents, level
from tests.support.songs import NOTE, XG_ON, exclusive, smf

TWO_PARTS = "00 90 45 64 00 91 39 64 81 40 80 45 00 00 81 39 00 "
"""A440 on part 1 and A220 on part 2, for a second."""
SONG = exclusive(XG_ON) + "00 B0 5B 00 00 B1 5B 00 00 B0 07 50 " + TWO_PARTS * 10 + "00 B0 07 70 " + TWO_PARTS * 10


class Card(Output):
    """The player waits inside each call, so that a test acts between two known chunks."""

    def __init__(self, player):
        self.player, self.given, self.room = player, queue.SimpleQueue(), queue.SimpleQueue()

    def write(self, audio):
        self.given.put(audio)
        if not self.player.stopping.is_set():
            self.room.get()

    def drain(self):
        self.given.put(None)

    def hear(self, chunks):
        """Fewer, if the list ends."""
        heard = []
        while len(heard) < chunks:
            self.player.jukebox.wait(120)
            self.room.put(None)
            if (audio := self.given.get(timeout=120)) is None:
                break
            heard.append(audio)
        return np.concatenate(heard)


@pytest.fixture
def play(font, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    emu.Emulator(soundfont=font).render(1)  # the kernels may have to be compiled
    for name, track in (("song", SONG), ("short", NOTE)):
        Path(name).write_bytes(smf(track))
    with contextlib.ExitStack() as stack:

        def start(names="song", battery=None, **options):
            player = Listening(Jukebox(Playlist(names.split()), Options(soundfont=font, **options)), battery)
            card = Card(player)
            stack.callback(player.raise_error)
            stack.callback(player.close)
            stack.callback(card.room.put, None)
            stack.callback(player.stopping.set)
            player.start(card)
            card.given.get(timeout=120)
            card.hear(1)
            return player, card

        yield start


def press(player, buttons):
    for button in buttons.split():
        player.device.press(button)


def share_of(hertz, audio):
    spectrum = abs(np.fft.rfft(audio[:, 0] * np.hanning(len(audio)), 44100)) ** 2
    return spectrum[hertz - 40 : hertz + 40].sum() / spectrum.sum()


def test_a_seek_keeps_edits_the_selection_and_a_solo(play):
    player, card = play()
    press(player, "select+ value- part+ mute mute effect value+ select+ value+ play select+ select+ value+")
    names = "part1.volume", "part2.pan", "reverb.type", "reverb.parameter1"
    edited, screen = [player.device.memory[name] for name in names], player.device.display.text
    assert edited[:2] == [79, 65] and "SOLO" in screen[0]
    for seconds, position in ((5, 5), (6, 11), (-60, 0), (1, 1)):
        player.jukebox.seek(player.jukebox.position + seconds)
        heard = card.hear(9)[1024:]
        assert player.jukebox.position == pytest.approx(position, abs=0.7) and share_of(440, heard) < 1e-4
        assert [player.device.memory[name] for name in names] == edited and player.device.display.text == screen
    press(player, "mute")
    assert share_of(440, card.hear(40)) > 0.1


def test_an_edit_holds_where_the_song_would_overwrite_it(play):
    player, card = play(start=9.9)
    press(player, "select+ value-")
    card.hear(10)
    assert player.jukebox.position > 10 and player.device.memory["part1.volume"] == 79


def test_a_resume_sounds_the_held_notes(play):
    player, card = play(solo=[1])
    card.hear(4)
    player.toggle_pause()
    assert not card.hear(8)[-4096:].any()
    player.toggle_pause()
    assert cents(card.hear(8)[1024:]) == pytest.approx(0, abs=1) and player.jukebox.position < 0.5


def test_a_seek_keeps_the_mode_and_a_stored_performance(play):
    player, card = play()
    press(player, "mode value- play select+ value- enter value+ enter")
    volume = player.device.memory["internal2.volume"]
    player.jukebox.seek(0)
    card.hear(2)
    assert player.device.mode == "performance" and player.device.display.text[0].startswith("002")
    assert player.device.memory["internal2.name"] == player.device.memory["internal1.name"]
    assert player.device.memory["internal2.volume"] == volume == 126


def test_going_back_passes_a_song_that_fails(play):
    player, card = play("song sub/gone short")
    for step, index in ((1, 2), (-1, 0), (-1, 0)):
        player.jukebox.skip(step)
        card.hear(2)
        entries = player.jukebox.playlist.entries
        assert player.jukebox.entry is entries[index] and [bool(each.problem) for each in entries] == [0, 1, 0]
    assert player.warning.startswith("skipped gone: cannot read it")


def test_repeat_and_the_end_of_the_list(play):
    player, card = play("short short")
    player.jukebox.playlist.repeat = "all"
    card.hear(600)
    assert player.notices.count("playing short") > 2
    player.jukebox.playlist.repeat = "off"
    assert len(card.hear(600)) < 500 * 1024 and player.jukebox.entry is player.jukebox.playlist.entries[1]


def test_tempo_moves_time_and_not_pitch(play):
    player, card = play(solo=[1])
    player.jukebox.player.speed = 2
    heard = card.hear(43)
    assert player.jukebox.position == pytest.approx(2, abs=0.1) and cents(heard[4096:16384]) == pytest.approx(0, abs=1)


def test_volume_and_pause_do_not_click(play):
    player, card = play(solo=[1])
    card.hear(4)
    before = card.hear(4)
    player.change_volume(-6)
    softer = card.hear(5)
    player.toggle_pause()
    paused = card.hear(3)
    position = player.jukebox.position
    assert not card.hear(3).any() and player.jukebox.position == position
    player.toggle_pause()
    whole = np.concatenate([before, softer, paused, card.hear(2)])
    assert level(softer[1024:]) - level(before) == pytest.approx(-6, abs=0.2)
    assert abs(np.diff(whole[:, 0])).max() < 1.1 * abs(np.diff(before[:, 0])).max()


def test_start_loops_mute_and_a_set_up(play):
    setup = (emu.sysex.parameter_change((8, 0, 8), 64 + 12),)
    player, card = play(start=25, loops=2, mute=[2], setup=setup)
    assert (
        share_of(880, card.hear(8)) > 0.99
        and player.jukebox.player.duration == 40
        and 25 < player.jukebox.position < 25.3
    )


def test_a_solo_leaves_the_batterys_mute_lock_alone(play):
    _, card = play("short", battery=Battery("battery", emu.Emulator()), solo=[1])
    card.hear(600)
    assert Path("battery").exists() and Battery("battery", emu.Emulator()).device.memory["native.mute_lock"] == 0
