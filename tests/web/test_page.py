"""The page in Chromium, worked as a person would."""

import importlib.util
import io
import os
import re
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile

import emu
from tests.support import browser
from tests.support.measure import between, cents, level
from tests.support.songs import XG_ON, exclusive, meta, note, smf, timed

PATIENCE_MS = 120_000
LONG_NOTE = "00 B0 5B 00 00 90 45 64 83 E0 00 80 45 00 "
"""A440, dry, for over five minutes."""
MARKUP = "<img src=x onerror=alert(1)><b>&amp;"

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
# The next 4,096 frames out of the worklet that have no silence in them, which a busy machine may cause.
LISTEN = """async (patience) => {
  const { context, volume } = await import("/js/sound/output.js");
  const analyser = volume.connect(new AnalyserNode(context, { fftSize: 4096 }));
  const frames = new Float32Array(analyser.fftSize);
  const end = performance.now() + patience;
  do {
    await new Promise((resolve) => setTimeout(resolve, 30));
    analyser.getFloatTimeDomainData(frames);
  } while (frames.filter((sample) => Math.abs(sample) < 1e-5).length > 16 && performance.now() < end);
  volume.disconnect(analyser);
  return [...frames];
}"""
RESET = """async () => {
  const { command } = await import("/js/server.js");
  command("forget");
  command("select", { part: 0 });
  command("choose", { model: "auto", mode: "auto" });
  command("reset?");
}"""
# Stands in for a browser's MIDI ports.
MIDI_PORT = """() => {
  window.port = { name: "Keys" };
  navigator.requestMIDIAccess = async () => ({ inputs: new Map([["1", window.port]]) });
}"""


@pytest.fixture(scope="module")
def chromium():
    """It must end with this module: while Playwright runs, no other test could start an event loop."""
    if not browser.CHROMIUM or not importlib.util.find_spec("playwright"):
        (pytest.fail if os.environ.get("MU50_REQUIRE_BROWSER") else pytest.skip)("needs Chromium and Playwright")
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def expect(chromium):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE_MS)
    return expect


@pytest.fixture(scope="module")
def tab(chromium, url):
    with chromium.new_page(viewport={"width": 1280, "height": 720}) as tab:
        tab.set_default_timeout(PATIENCE_MS)
        tab.faults, tab.fetched = [], []
        tab.on("pageerror", lambda error: tab.faults.append(error.stack))
        tab.on("console", lambda line: "Content Security Policy" in line.text and tab.faults.append(line.text))
        tab.on("request", lambda request: tab.fetched.append(request.url))
        tab.goto(url)
        tab.get_by_role("heading", name="Tone generator").click()
        yield tab


@pytest.fixture
def page(tab, expect, url):
    """With no song, on a new device."""
    show(tab, "Songs")
    tab.evaluate(RESET)
    expect(tab.locator("#notices")).to_contain_text("no such command")  # so the others have been obeyed
    tab.evaluate("async () => { await fetch(`api/setup${location.search}`) }")  # it waits for the new device
    tab.locator("#notices").evaluate("(list) => list.replaceChildren()")
    expect(tab.locator(".caption")).to_have_text("No song")
    yield tab
    assert not tab.faults
    assert all(address.removeprefix("blob:").startswith(url.partition("?")[0]) for address in tab.fetched)


def show(page, view):
    page.evaluate("(view) => { location.hash = view }", view.lower())
    page.locator(f"#tabs [aria-current=page]:text('{view}')").wait_for()


def drop(page, name, data, others=None):
    page.evaluate(DROP, [[name, list(data)] for name, data in {name: data, **(others or {})}.items()])


def cue(page, expect, track):
    drop(page, "song.mid", smf(track))
    expect(page.locator(".caption")).to_have_text("song.mid")
    page.evaluate("import('/js/server.js').then(({ command }) => command('pause'))")
    expect(labelled(page, "Play")).to_be_visible()


def shows(page, expect, label, text):
    expect(labelled(page, label)).to_have_attribute("aria-valuetext", text)


def type_value(page, label, text):
    labelled(page, f"{label}, typed").fill(text)
    page.keyboard.press("Enter")


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return Path(download.value.path()).read_bytes()


def heard(page):
    return np.repeat(np.array(page.evaluate(LISTEN, PATIENCE_MS))[:, None], 2, axis=1)


def byte(page, address):
    return page.locator(f"[data-address='{address}']").first


def labelled(page, label):
    return page.locator(f"[aria-label='{label}']")


def type_midi(page, text):
    show(page, "Memory")
    box = page.locator(".typing input")
    box.fill(text)
    box.press("Enter")


def test_a_dropped_song_reaches_the_worklet_at_its_pitch_and_level(page, expect, font):
    drop(page, "a440.mid", smf(LONG_NOTE))
    expect(page.locator(".seek .time").first).not_to_have_text("0:00")
    audio = heard(page)
    assert abs(cents(audio, 440)) < 3
    assert level(audio) == pytest.approx(
        level(emu.render_file(smf(LONG_NOTE), soundfont=font, start=1, end=2)), abs=0.2
    )

    labelled(page, "Pause").click()
    labelled(page, "Position").fill("200")
    expect(page.locator(".seek .time").first).to_have_text("3:20")


def test_the_demo_is_one_click_away_and_waits_for_sound_after_a_reload(page, expect):
    page.get_by_role("button", name="Play the demo song").click()
    expect(page.locator(".facts")).to_contain_text("Amp Simulator")
    page.reload()
    expect(page.locator(".caption strong")).to_have_text("Night Ferry")
    page.evaluate("import('/js/sound/output.js').then(({ context }) => context.suspend())")  # as some browsers do
    labelled(page, "Play").click()
    expect(page.locator(".lamp")).to_contain_text(re.compile(r"^[1-9]\d* / \d+ elements"))
    labelled(page, "Next").focus()
    page.keyboard.press("Space")
    expect(labelled(page, "Play")).to_be_visible()


def test_a_slider_writes_its_byte(page, expect):
    show(page, "Mixer")
    labelled(page, "Part 3 Volume").fill("90")
    labelled(page, "Part 3 Pan").press("ArrowLeft")
    expect(labelled(page, "Part 3 Pan")).to_have_attribute("aria-valuetext", "L1")
    labelled(page, "Solo Part 3").click()
    expect(labelled(page, "Mute Part 1")).to_have_attribute("aria-pressed", "true")
    labelled(page, "Solo Part 3").click()
    show(page, "Memory")
    expect(byte(page, "08 02 0B")).to_have_text("5A")
    byte(page, "08 02 0B").hover()
    expect(page.locator("#byte")).to_have_text("Part 3 Volume 90")
    expect(page.locator(".log")).to_contain_text("F0 43 10 4C 08 02 0B 5A F7")


def test_sysex_moves_the_controls_and_names_an_effects_parameters(page, expect):
    type_midi(page, "F0 43 10 4C 08 00 18 4C F7  f0,43,10,4c,02,01,40,49,00,f7")
    expect(page.locator(".log")).to_contain_text("Variation Type Distortion")
    show(page, "Parts")
    expect(labelled(page, "Part 1 Filter Cutoff")).to_have_value("76")
    expect(labelled(page, "Part 1 Filter Cutoff")).to_have_attribute("aria-valuetext", "+12")
    show(page, "Effects")
    expect(labelled(page, "Variation Drive")).to_be_visible()
    labelled(page, "Variation Type").select_option("Delay L,R")
    labelled(page, "Variation Lch Delay").fill("2499")
    expect(labelled(page, "Variation Lch Delay")).to_have_attribute("aria-valuetext", "250 ms")
    expect(page.locator(".routing")).to_contain_text("Delay L,R")


def test_a_byte_is_edited_in_place_unless_the_device_refuses(page, expect):
    show(page, "Memory")
    byte(page, "08 00 07").click()
    page.keyboard.press("ArrowRight")
    page.keyboard.type("4c")
    expect(page.locator("#byte")).to_have_text("Part 1 Note Shift +12 semitones")
    page.keyboard.type("7f")
    expect(page.locator(".log .reason").first).to_have_text("Part 1 Note Shift takes 40-88, not 127")
    expect(byte(page, "08 00 08")).to_have_text("4C")
    assert page.evaluate("import('/js/store.js').then(({ state }) => state.elements)") == 0, "those keys played notes"


def test_markup_stays_text(page, expect):
    letters = exclusive("F0 43 10 4C 06 00 00 " + b"<b>x</b>".hex(" ") + " F7")
    drop(page, f"{MARKUP}.mid", smf(meta(3, MARKUP.encode()) + meta(5, MARKUP.encode()) + letters + LONG_NOTE))
    for place in (".caption strong", ".lyric", ".lyrics", ".playlist"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    drop(page, MARKUP, b"no song")
    expect(page.locator(".problem")).to_have_text("Not a MIDI file")
    assert page.locator("img, b").count() == 0
    show(page, "Memory")
    expect(page.locator(".log")).to_contain_text('"<b>x</b>"')
    assert page.locator("img, .log b").count() == 0


def test_it_says_what_a_song_lacks_on_the_chosen_model(page, expect):
    drop(page, "eq.mid", smf(exclusive(XG_ON) + exclusive("F0 43 10 4C 02 40 00 01 F7") + LONG_NOTE))
    expect(page.locator("h1")).to_contain_text("MU80")
    labelled(page, "Model").select_option("MU50")
    expect(page.locator(".warnings")).to_have_text("This model lacks Multi EQ (the MU80 has that)")
    expect(page.locator("h1")).to_contain_text("MU50")


def test_the_computers_keys_play_the_selected_part(page, expect):
    type_midi(page, "B1 5B 00 B0 07 00")
    labelled(page, "Part+ button").click()
    expect(page.locator("canvas")).to_have_attribute("aria-label", re.compile("^LCD: 02 GrandPno"))
    page.keyboard.down("h")
    assert abs(cents(heard(page), 440)) < 10
    page.keyboard.up("h")
    labelled(page, "Part- button").click()
    expect(page.locator(".lamp")).to_contain_text(re.compile("^0 /"))


def test_a_voice_is_found_by_name_and_web_midi_changes_it(page, expect):
    show(page, "Parts")
    page.locator(".voice").click()
    labelled(page, "Search voices").fill("harpsichord")
    page.keyboard.press("Enter")
    expect(page.locator(".voice")).to_have_text("Harpsi.")
    page.evaluate(MIDI_PORT)
    page.get_by_text("MIDI in").click()
    page.evaluate("port.onmidimessage({ data: new Uint8Array([0xb0, 32, 0, 0xc0, 56]) })")
    expect(page.locator(".voice")).to_have_text("Trumpet")


def test_a_drum_edit_is_saved_and_loaded(page, expect):
    show(page, "Drums")
    page.get_by_text("Surdo Mute").click()
    labelled(page, "Drum Setup 1 Note 13 Level").fill("33")
    expect(labelled(page, "Drum Setup 1 Note 13 Level")).to_have_attribute("aria-valuetext", "33")
    show(page, "System")
    saved = downloaded(page, "Save set-up")
    page.get_by_text("XG System On").click()
    page.get_by_text("Release 1 edit").click()
    show(page, "Drums")
    expect(labelled(page, "Drum Setup 1 Note 13 Level")).to_have_value("102")
    drop(page, "saved.syx", saved)
    expect(labelled(page, "Drum Setup 1 Note 13 Level")).to_have_value("33")


def test_a_drum_that_is_muted_and_in_no_part_is_still_auditioned(page, expect):
    show(page, "Mixer")
    labelled(page, "Mute Part 10").click()
    show(page, "Drums")
    page.get_by_role("button", name="Setup 2").click()
    expect(page.get_by_text("No part plays this setup")).to_be_visible()
    listening = page.evaluate_handle(f"() => [({LISTEN})({PATIENCE_MS})]")
    page.get_by_text("Crash Cymbal 1").click()
    assert np.abs(listening.evaluate("([frames]) => frames")).max() > 1e-3


def test_an_edit_is_marked_undone_redone_and_released(page, expect):
    cue(page, expect, "00 B0 07 50 00 C0 38 " + LONG_NOTE)
    show(page, "Mixer")
    expect(page.locator(".voice").first).to_have_text("Trumpet")
    type_value(page, "Part 1 Volume", "20")
    mark = labelled(page, "Release the edit of Part 1 Volume")
    expect(mark).to_be_visible()
    page.keyboard.press("Control+z")
    shows(page, expect, "Part 1 Volume", "80")
    expect(mark).to_be_hidden()
    page.keyboard.press("Control+Shift+z")
    shows(page, expect, "Part 1 Volume", "20")
    mark.click()
    shows(page, expect, "Part 1 Volume", "80")
    labelled(page, "Undo").click()
    shows(page, expect, "Part 1 Volume", "20")


def test_a_performance_is_stored_as_the_mixer_shows_it(page, expect):
    labelled(page, "Mode").select_option("Performance")
    expect(page.locator("canvas")).to_have_attribute("aria-label", re.compile("^LCD: 001"))
    show(page, "Mixer")
    type_value(page, "Part 1 Volume", "20")
    for button in ("Enter", "Enter", "Value+"):
        labelled(page, f"{button} button").press("Enter")
    expect(page.locator("canvas")).to_have_attribute("aria-label", re.compile("^LCD: 002"))
    expect(labelled(page, "Part 1 Volume")).not_to_have_attribute("aria-valuetext", "20")
    labelled(page, "Value- button").press("Enter")
    shows(page, expect, "Part 1 Volume", "20")


def test_a_download_has_the_edits_of_a_cued_song(page, expect, font):
    cue(page, expect, "00 B0 5B 00 00 90 45 64 87 40 80 45 00")
    show(page, "Parts")
    type_value(page, "Part 1 Note Shift", "12")
    shows(page, expect, "Part 1 Note Shift", "+12 semitones")
    show(page, "Songs")
    audio, _ = soundfile.read(io.BytesIO(downloaded(page, "Download")))
    assert abs(cents(between(audio, 0.1, 0.4), 880)) < 3
    labelled(page, "Format").select_option("MIDI file")
    assert abs(cents(emu.render_file(downloaded(page, "Download"), soundfont=font, start=3, end=3.5), 880)) < 3


def test_values_are_typed_in_their_own_units(page, expect):
    show(page, "Effects")
    for text, shown in (("0.3 s", "300 ms"), ("12,5", "12.5 ms")):
        type_value(page, "Variation Lch Delay", text)
        shows(page, expect, "Variation Lch Delay", shown)
    type_value(page, "Reverb Pan", "l20")
    shows(page, expect, "Reverb Pan", "L20")
    type_value(page, "Variation Lch Delay", "9 s")
    expect(page.locator(".notice")).to_contain_text('takes 0.1 ms to 715 ms, not "9 s"')


def test_the_model_follows_a_set_up_and_an_unedited_one_pins_nothing(page, expect):
    cue(page, expect, "00 B0 07 50 " + LONG_NOTE)
    show(page, "System")
    drop(page, "same.syx", downloaded(page, "Save set-up"))
    expect(page.locator(".notice")).to_contain_text("messages sent")
    drop(page, "big.syx", emu.sysex.parameter_change("insertion4.part", 0))
    expect(page.get_by_text("Release 1 edit")).to_be_visible()
    show(page, "Songs")
    expect(page.locator(".facts")).to_contain_text("your edits")
    expect(page.locator("h1")).to_contain_text("MU2000")
    expect(labelled(page, "Model")).to_have_value("Auto")


def test_quick_steps_all_count_and_the_grid_finds_what_was_typed(page, expect):
    type_midi(page, "F0 43 10 4C 30 50 02 10 F7")
    expect(byte(page, "30 50 02")).to_be_in_viewport()
    type_midi(page, "B4 07 20")
    expect(page.locator("#byte")).to_have_text("Part 5 Volume 32")
    byte(page, "08 04 0B").click()
    page.keyboard.type("++++++-")
    expect(byte(page, "08 04 0B")).to_have_text("25")


def test_zips_playlists_and_fonts_are_dropped_and_songs_reordered(page, expect, font):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in ("10.mid", "2.mid", "1.mid"):
            archive.writestr(name, b"words" if name == "2.mid" else smf(LONG_NOTE))
    drop(page, "songs.zip", packed.getvalue())
    songs, caption = page.locator(".song"), page.locator(".caption")
    expect(songs).to_have_text([re.compile("^1.mid"), "2.midNot a MIDI file", re.compile("^10.mid")])
    for button, name in (("Next", "10.mid"), ("Previous", "1.mid"), ("Remove 1.mid", "10.mid")):
        page.evaluate("import('/js/store.js').then(({ state }) => { state.position = 0 })")
        labelled(page, button).dispatch_event("click")
        expect(caption).to_have_text(name)
    drop(
        page,
        "list.m3u",
        b"#EXTM3U\r\nC:\\Songs\\b.mid\r\nA.MID\r\nlost.mid",
        dict.fromkeys(("a.mid", "b.mid"), smf(LONG_NOTE)),
    )
    expect(page.locator(".notice").last).to_contain_text("lost.mid")
    expect(songs).to_have_text([re.compile(f"^{name}.mid.+") for name in ("2", "10", "b", "a")])
    labelled(page, "Move a.mid").drag_to(labelled(page, "Move 2.mid"), target_position={"x": 5, "y": 2})
    labelled(page, "Move 10.mid").press("ArrowDown")
    show(page, "Mixer")
    show(page, "Songs")
    expect(songs).to_have_text([re.compile(f"^{name}.mid") for name in ("a", "2", "b", "10")])
    page.get_by_text("Shuffle").click()
    expect(page.get_by_text("Shuffle")).to_have_attribute("aria-pressed", "true")
    page.locator("input[type=file]").set_input_files(
        {"name": "Mine.sf2", "mimeType": "", "buffer": Path(font).read_bytes()}
    )
    expect(labelled(page, "SoundFont")).to_have_value("Mine.sf2")


def test_the_next_line_shows_before_it_is_sung_and_the_loop_is_drawn(page, expect):
    words = [(0, "One "), (100, "two\n"), (200, "Three "), (201, "four\n"), (250, "Five")]
    marks = [(100, meta(6, b"loopStart")), (200, meta(6, b"loopEnd")), *note(0, 300), *note(150)]
    cue(page, expect, timed(*((time, meta(5, text.encode())) for time, text in words), *marks))
    expect(page.locator(".singing > p")).to_have_text(["One two", "Three four"])
    expect(page.locator(".band")).to_have_attribute("style", re.compile(r"left: 33\.3.*width: 33\.3"))
    labelled(page, "Position").fill("200.5")
    expect(page.locator(".singing :is(mark, .next)")).to_have_text(["Three", "Five"])


def test_a_finger_scrolls_from_a_slider_and_moves_it_sideways(chromium, page, expect, url):
    def swipe(label, right, down):
        box = labelled(phone, label).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        for step in range(7):
            point = {"x": x + right * step / 6, "y": y + down * step / 6}
            touch.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    drop(page, "a.mid", smf(LONG_NOTE), {"b.mid": smf(LONG_NOTE)})
    labelled(page, "Pause").click()
    with chromium.new_page(viewport={"width": 320, "height": 568}, has_touch=True, is_mobile=True) as phone:
        phone.set_default_timeout(PATIENCE_MS)
        phone.goto(url)
        touch = phone.context.new_cdp_session(phone)
        expect(phone.locator(".song .time")).to_have_text(["5:20"] * 2)
        for place in (".song >> nth=1", ".icon.main"):
            expect(phone.locator(place)).to_be_in_viewport(ratio=1)
        swipe("Move a.mid", 0, 60)
        expect(page.locator(".song").first).to_contain_text("b.mid")
        show(phone, "Parts")
        labelled(phone, "Part 1 Volume").evaluate("(input) => input.scrollIntoView({ block: 'center' })")
        top = phone.evaluate("scrollY")
        swipe("Part 1 Pan", -20, 0)
        expect(labelled(phone, "Part 1 Pan")).to_have_attribute("aria-valuetext", re.compile("^L"))
        swipe("Part 1 Volume", 0, -60)
        phone.wait_for_function("(top) => scrollY > top", arg=top)
        shows(phone, expect, "Part 1 Volume", "100")


def test_an_open_page_says_that_the_server_is_lost_and_finds_its_work_after_a_restart(chromium, expect, font, tmp_path):
    with chromium.new_page() as page:
        page.set_default_timeout(PATIENCE_MS)
        with browser.server("--soundfont", font, data=tmp_path) as first:
            page.goto(first.url)
            labelled(page, "Model").select_option("MU80")
            cue(page, expect, LONG_NOTE)
            show(page, "Parts")
            type_value(page, "Part 1 Volume", "20")
            shows(page, expect, "Part 1 Volume", "20")
            page.evaluate("scrollTo(0, 500)")
        expect(page.locator("#lost")).to_be_in_viewport()
        with browser.server("--soundfont", font, "--port", urlsplit(first.url).port, data=tmp_path):
            expect(page.locator("#lost")).to_be_hidden()
            expect(page.locator(".caption")).to_have_text("song.mid")
            expect(page.locator("h1")).to_contain_text("MU80")
            shows(page, expect, "Part 1 Volume", "20")


def test_every_view_fits_a_phone_and_labels_its_controls(page):
    unlabelled = """[...document.querySelectorAll("button, select, input:not([hidden])")]
        .filter((each) => !each.ariaLabel && !(each.tagName === "BUTTON" && /\\w\\w|\\d/.test(each.textContent)))
        .map((each) => each.outerHTML)"""
    page.set_viewport_size({"width": 360, "height": 720})
    for view in page.locator("#tabs a").all_inner_texts():
        show(page, view)
        page.locator("#view :is(input, select)").last.wait_for(state="attached")
        assert page.evaluate("document.documentElement.scrollWidth") == 360, view
        assert page.evaluate(unlabelled) == [], view
    page.set_viewport_size({"width": 1280, "height": 720})
