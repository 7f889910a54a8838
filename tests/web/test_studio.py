"""The player and its pages, with stand-ins for the pages and no clock but what they ask for."""

import asyncio
import functools
import hashlib
import http.server
import json
import os
import threading
from pathlib import Path

import numpy as np
import pytest

import emu
from emu.play.options import Options
from emu.web import store as store_module
from emu.web import studio as studio_module
from emu.web import tab as tab_module
from emu.web.commands import Commands
from emu.web.store import Store
from emu.web.studio import Studio
from emu.web.tab import Tab
from tests.support import browser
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
def run(font, tmp_path, monkeypatch):
    """Runs a script with a page on a studio that has these songs. Each run is a restart of the one before."""
    for name, value in browser.data_in(tmp_path).items():
        monkeypatch.setenv(name, value)

    def run(script, *songs, fade=None, fonts=()):
        async def main():
            monkeypatch.setattr(studio_module, "installed_fonts", lambda: fonts)
            paths = [tmp_path / f"{number}.mid" for number in range(1, len(songs) + 1)]
            for path, song in zip(paths, songs, strict=True):
                path.write_bytes(song)
            studio = Studio(Store(tmp_path / "page"), Options("auto", [font], fade=fade), list(map(str, paths)))
            page = Page(studio)
            await page.do("listen")
            await script(page)
            studio.store.save(store_module.work_of(studio.jukebox))
            studio.store._lock.release()  # as the end of the process would

        asyncio.run(main())

    return run


async def set_by_name(page, name, value):
    await page.do("midi", data=list(emu.sysex.parameter_change(name, value)))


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
        assert page.state["song"]["name"] == "3.mid" and "2.mid: not a" in page.state["notices"][0]
        assert page.state["playlist"][1]["problem"] == "not a MIDI file"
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
        assert page.state["position"] < page.state["duration"] == 0.5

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
        assert None not in {line["seconds"] for line in page.state["stream"]}
        await page.do("typed", text="B0 03 00 F0 43 30 4C 08 00 0B F7")
        ignored, request = page.state["stream"]
        assert ignored["ignored"] == ["controller 3 has no function"] and request["seconds"] is None
        assert bytes(request["replies"][0]) == emu.sysex.parameter_change("part1.volume", 100)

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
        def muted():
            return [part.muted for device in page.studio.jukebox.rack.devices for part in device.parts]

        await page.do("choose", model="mu50")
        await page.do("play")
        await page.listen(0.1)
        await page.do("unit", unit=1)
        await page.do("solo", part=0)
        assert page.state["units"] == 2 and memory(page)["part1.program_number"] == 56
        assert muted().index(False) == 16 and muted().count(False) == 1
        await page.do("seek", seconds=0)
        await page.do("solo", part=0)
        assert not any(muted())

    run(script, smf(NOTE, meta(0x21, b"\1") + "00 C0 38 " + NOTE))


def test_a_solo_is_the_panels_and_keeps_earlier_mutes(run):
    async def script(page):
        await page.do("mute", part=4)
        await page.do("solo", part=2)
        assert page.state["lcd"]["text"][0].endswith("SOLO") and page.state["muted"].count(False) == 1
        await page.do("choose", model="mu80")
        await page.do("solo", part=4)
        assert page.state["solo"] == 4
        page.studio.deck.device.press("mute")
        await page.do("listen")
        assert page.state["solo"] is None and np.flatnonzero(page.state["muted"]).tolist() == [4]

    run(script, LONG)


def test_an_audition_sounds_through_a_mute_and_is_no_edit(run):
    async def script(page):
        await page.do("mute", part=0)
        work = page.state["work"]
        page.studio.deck.audition(bytes([0x90, 69, 100]))
        assert abs(cents(await page.listen(0.2))) < 3 and page.state["work"] == work

    run(script, LONG)


def test_a_slow_load_holds_up_no_other_and_can_be_cancelled(run):
    async def script(page):
        jukebox = page.studio.jukebox
        first, slow, third = jukebox.playlist.entries
        prepare, jukebox.prepare = (
            jukebox.prepare,
            lambda rack: go.wait() if "2.mid" in rack.plan.song.name else prepare(rack),
        )
        jukebox.play(slow)
        await page.do("cancel")
        assert page.state["song"]["id"] == first.id and not page.state["playing"]
        jukebox.play(slow)
        await page.do("play", id=third.id)
        assert page.state["song"]["id"] == third.id and page.state["playing"]

    go = threading.Event()
    run(script, LONG, LONG, LONG)
    go.set()


def test_neither_the_loop_button_nor_a_seek_jumps(run):
    async def script(page):
        await page.do("play")
        for what, seconds in (("one", 0.6), ("off", 1.2), ("one", 1.2), ("all", 0.1)):
            await page.do("seek", seconds=seconds)
            await page.do("loop", what=what)
            await page.listen(0.1)
            assert page.state["position"] == round(seconds + 0.1, 1)

    run(script, smf(DRY + NOTE + meta(6, b"loopStart") + NOTE + meta(6, b"loopEnd") + NOTE))


def test_a_restart_brings_back_the_playlist_the_edits_and_their_model(run):
    async def edit(page):
        await page.do("move", id=page.state["playlist"][1]["id"], place=0)
        await page.do("choose", model="mu2000")
        await set_by_name(page, "insertion3.part", 0)
        await page.do("mute", part=3)

    async def check(page):
        assert [(each["name"], each["edited"]) for each in page.state["playlist"]] == [
            ("2.mid", False),
            ("1.mid", True),
        ]
        assert (page.state["chosen"]["model"], page.state["map"]["model"]) == ("auto", "mu2000")
        assert memory(page)["insertion3.part"] == 0 and page.state["muted"][3]

    async def forget(page):
        await page.do("forget")
        assert page.state["playlist"] == [] and page.state["map"]["model"] == "mu50"

    run(edit, LONG, LONG)
    run(check)
    run(check, LONG)
    run(forget)


def test_the_latest_stored_performance_outlasts_a_restart_on_every_model(run):
    async def store(page, model):
        await page.do("choose", model=model, mode="performance")
        memory(page)["performance.name"] = f"On {model}"
        await set_by_name(page, "part2.volume", len(model))
        for button in ("enter", "enter"):
            page.studio.deck.device.press(button)

    async def check(page, maker):
        for model in ("mu50", "mu80", "mu90r", "mu2000"):
            await page.do("choose", model=model)
            assert memory(page)["internal1.name"].strip() == f"On {maker}", model
            assert memory(page)["internal1.part2.volume"] == len(maker), model

    for maker in ("mu2000", "mu50", "mu90r"):
        run(functools.partial(store, model=maker))
        run(functools.partial(check, maker=maker), LONG)


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "damaged"), ('{"version": 1, "songs": [{"edits": 3}]}', "damaged"), ('{"version": 2}', "later release")],
)
def test_work_that_cannot_be_read_is_left_alone_and_said(run, tmp_path, text, words):
    async def script(page):
        assert words in page.state["notices"][0]

    (path := tmp_path / "page/1/work.json").parent.mkdir(parents=True)
    path.write_text(text)
    run(script, LONG)
    assert path.read_text() == text and "1.mid" in (tmp_path / "page/2/work.json").read_text()


def test_two_servers_keep_their_work_apart_and_private(tmp_path):
    first, second = Store(tmp_path), Store(tmp_path)
    assert first.dropped != second.dropped and first.key == second.key and "in use" in second.notes[0]
    assert os.name == "nt" or tmp_path.stat().st_mode & 0o077 == 0


def test_dropped_files_are_bounded_and_go_with_their_last_song(run, monkeypatch):
    async def script(page):
        store = page.studio.store
        with store.receive("../Dropped/a?.zip") as take:
            take.file.write(bytes(60))
            take.commit()
        with pytest.raises(emu.EmuError, match="remove some songs"):
            store.check_room("b.mid", 60)
        for entry in page.studio.add([os.path.join(take.path, name) for name in "ab"]):
            assert [str(path) for path in store.dropped.iterdir()] == [take.path]
            await page.do("remove", ids=[entry.id])
        await page.do("forget")
        assert not any(store.dropped.iterdir()) and Path(store.dropped.parents[2], "1.mid").exists()

    monkeypatch.setattr(store_module, "MAX_DROPPED_BYTES", 100)
    run(script, LONG)


def test_the_font_on_offer_is_fetched_and_chosen(run, font, monkeypatch):
    async def script(page):
        page.studio.fetch_font()
        await page.do("listen")
        assert page.state["fonts"][page.state["chosen"]["font"]] == "Free.sf2" and page.state["fetched"] is None

    handler, data = (
        functools.partial(http.server.SimpleHTTPRequestHandler, directory=Path(font).parent),
        Path(font).read_bytes(),
    )
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.handle_request, daemon=True).start()
        url = f"http://127.0.0.1:{site.server_port}/{Path(font).name}"
        offer = type(studio_module.OFFER)("Free", "Free.sf2", url, len(data), hashlib.sha256(data).hexdigest())
        monkeypatch.setattr(studio_module, "OFFER", offer)
        monkeypatch.setenv("no_proxy", "*")
        run(script)
