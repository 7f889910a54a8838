"""The player and its pages, with stand-ins for the pages and no clock but what they ask for."""

import asyncio
import json

import numpy as np
import pytest

import emu
from emu.play.jukebox import Jukebox
from emu.play.options import Options
from emu.play.playlist import Entry, Playlist
from emu.web import tab as tab_module
from emu.web.choices import Choices
from emu.web.commands import Commands
from emu.web.studio import Studio
from emu.web.tab import Tab
from tests.support.measure import between, cents, level, levels
from tests.support.songs import NOTE, XG_ON, exclusive, meta, smf

DRY = exclusive(XG_ON) + "00 B0 5B 00 "
LONG = smf(DRY + "00 90 45 64 8F 00 80 45 00")
"""A440 for ten seconds."""


class Page(Tab):
    """Takes at once whatever it is sent."""

    def __init__(self, studio):
        super().__init__()
        self.studio, self.state, self.audio = studio, {}, b""
        studio.join(self)

    def post(self, message):
        if isinstance(message, bytes):
            self.audio += message
        else:
            self.state |= json.loads(message)

    async def do(self, name, **given):
        Commands(self.studio, self).obey(json.dumps({"do": name, **given}))
        await asyncio.sleep(0)
        await self.studio.deck.loaded()
        self.studio.publish()

    async def listen(self, seconds):
        self.audio = b""
        for _ in range(round(seconds * 10)):
            await self.do("want", frames=self.given + emu.SAMPLE_RATE // 10)
        return np.frombuffer(self.audio, "<f4").reshape(-1, 2)


@pytest.fixture
def run(font):
    """Runs a script with a page on a studio that has these songs."""

    def run(script, *songs, fade=None, fonts=()):
        async def main():
            options, playlist = Options("auto", [font], fade=fade), Playlist([])
            for number, song in enumerate(songs, 1):
                playlist.add(Entry(f"{number}.mid", song))
            studio = Studio(Jukebox(playlist, options), Choices(options, fonts))
            studio.start()
            page = Page(studio)
            await page.do("listen")
            await script(page)

        asyncio.run(main())

    return run


def memory(page):
    return page.studio.deck.device.memory


def test_a_page_hears_what_render_gives(run, font):
    async def script(page):
        await page.do("play")
        assert np.array_equal((await page.listen(0.5))[:20_000], emu.render_file(LONG, soundfont=font, end=1)[:20_000])

    run(script, LONG)


def test_keys_sound_while_the_song_stands_still(run):
    async def script(page):
        await page.do("play")
        await page.listen(0.5)
        await page.do("pause")
        position = page.state["position"]
        await page.do("midi", data=[0x90, 81, 100])
        assert abs(cents(between(await page.listen(0.5), 0.1), 880)) < 3
        assert page.state["position"] == position == 0.5

    run(script, LONG)


def test_edits_and_mutes_outlast_a_seek_and_belong_to_their_song(run):
    async def script(page):
        await page.do("play")
        await page.listen(0.1)
        await page.do("midi", data=list(emu.sysex.parameter_change("part1.note_shift", 76)))
        await page.do("midi", data=list(emu.sysex.bulk_dump((8, 1, 1), [0, 40, 0])))
        await page.do("mute", part=4)
        for seconds in (5, 0):
            await page.do("seek", seconds=seconds)
            assert abs(cents(between(await page.listen(0.3), 0.1), 880)) < 3
            assert page.state["position"] == seconds + 0.3
            assert page.state["voices"][1] == "PianoStr" and page.state["muted"].index(True) == 4
        await page.do("skip", by=1)
        assert abs(cents(await page.listen(0.3), 440)) < 3 and not any(page.state["muted"])
        await page.do("skip", by=-1)
        assert abs(cents(between(await page.listen(0.3), 0.1), 880)) < 3 and page.state["muted"].index(True) == 4

    run(script, LONG, LONG)


@pytest.mark.parametrize("songs", [(), (LONG,)], ids=["no song", "a song"])
def test_an_edit_made_while_the_next_deck_loads_is_kept(run, songs):
    async def script(page):
        def prepare_and_edit(rack):
            prepare(rack)
            page.studio.deck.send(emu.sysex.parameter_change("part3.volume", 17), 0)

        rack, prepare = page.studio.jukebox.rack, page.studio.jukebox.prepare
        page.studio.jukebox.prepare = prepare_and_edit
        await page.do("choose", font=0)
        assert page.studio.jukebox.rack is not rack and memory(page)["part3.volume"] == 17

    run(script, *songs)


def test_a_bad_song_is_skipped_and_the_list_ends(run):
    async def script(page):
        await page.do("play")
        await page.listen(2.5)
        assert page.state["song"]["name"] == "3.mid" and page.state["notices"][0].startswith("2.mid: not a")
        await page.listen(2)
        assert not page.state["playing"]
        await page.do("loop", what="all")
        await page.do("play")
        await page.listen(2.2)
        assert page.state["song"]["name"] == "1.mid" and page.state["playing"]

    run(script, smf(DRY + NOTE), b"words", smf(DRY + NOTE))


def test_a_song_goes_round_its_loop_points_with_no_rest(run):
    async def script(page):
        await page.do("play")
        await page.listen(0.2)
        await page.do("loop", what="one")
        assert np.ptp(levels(await page.listen(2), 0.1)) < 2
        assert page.state["position"] < page.state["song"]["seconds"] == 0.5

    run(script, smf(DRY + meta(6, b"loopStart") + NOTE + meta(6, b"loopEnd")))


def test_nothing_follows_a_fade(run):
    async def script(page):
        await page.do("play")
        audio = await page.listen(2)
        assert level(between(audio, 0, 0.5)) > -40 and not between(audio, 1.01).any()

    run(script, smf("00 B0 5B 7F 00 90 45 64 81 40 80 45 00"), fade=0.3)


def test_a_font_that_fails_is_given_up_and_the_song_goes_on(run, tmp_path):
    async def script(page):
        await page.do("play")
        await page.listen(0.5)
        await page.do("choose", font=2)
        assert "bad.sf2" in page.state["notices"][0] and page.state["chosen"]["font"] == 0
        await page.do("choose", model="mu80")
        assert abs(cents(await page.listen(0.2))) < 3
        assert (page.state["map"]["model"], page.state["position"]) == ("mu80", 0.7)

    (tmp_path / "bad.sf2").write_bytes(b"RIFF")
    run(script, LONG, fonts=[tmp_path / "bad.sf2"])


def test_the_stream_has_the_songs_messages_what_was_ignored_and_replies(run):
    async def script(page):
        await page.do("play")
        await page.listen(0.1)
        reset, *others = page.state["stream"]
        assert reset["words"] == ["XG System On"]
        assert [line["data"] for line in others] == [[0xB0, 91, 0], [0x90, 69, 100]]
        assert {line["source"] for line in page.state["stream"]} == {"song"}
        await page.do("typed", text="B0 03 00 F0 43 30 4C 08 00 0B F7")
        ignored, request, reply = page.state["stream"]
        assert ignored["ignored"] == ["controller 3 has no function"] and request["source"] == "in"
        assert bytes(reply["data"]) == emu.sysex.parameter_change("part1.volume", 100)

    run(script, LONG)


def test_the_sound_passes_from_a_stalled_or_closed_page_and_its_keys_are_let_go(run, monkeypatch):
    async def script(page):
        other = Page(page.studio)
        await other.do("listen")
        await other.do("midi", data=[0xB0, 91, 0, 64, 127, 0x90, 69, 100])
        assert len(await other.listen(0.1)) and not len(await page.listen(0.1))
        now[0] += 2
        assert abs(cents(await page.listen(0.2))) < 3 and page.state["speaker"] and not other.state["speaker"]
        page.studio.leave(other)
        await page.listen(0.5)
        assert page.state["elements"] == 0

    now = [0.0]
    monkeypatch.setattr(tab_module, "monotonic", lambda: now[0])
    run(script)


def test_a_quiet_device_rests_until_the_next_key(run):
    async def script(page):
        await page.listen(4.2)
        assert not len(await page.listen(0.1))
        await page.do("midi", data=[0x90, 69, 100])
        assert level(np.frombuffer(page.audio, "<f4")[:512]) > -50

    run(script)


def test_a_page_that_takes_nothing_is_dropped():
    tab = Tab()
    for _ in range(10):
        tab.post(bytes(1 << 20))
    assert tab.overflowed.is_set()


def test_each_unit_of_a_rack_can_be_shown(run):
    async def script(page):
        await page.do("choose", model="mu50")
        await page.do("play")
        await page.listen(0.1)
        await page.do("unit", unit=1)
        await page.do("solo", part=0)
        assert page.state["units"] == 2 and memory(page)["part1.program_number"] == 56
        assert page.studio.deck.muted.index(False) == 16

    run(script, smf(NOTE, meta(0x21, b"\1") + "00 C0 38 " + NOTE))
