// The playlist: its songs, their order, and how they are played.

import { card, filePicker, h, menu } from "../dom.js";
import { accepted, takeFiles } from "../files.js";
import { command } from "../server.js";
import { state, watch } from "../store.js";
import { minutes, sentence } from "../words.js";

const SPEEDS = Array.from({ length: 36 }, (_, step) => 25 + 5 * step).map((each) => [each / 100, `${each}% speed`]);
const EDGE_PX = 130;

function addSongs(text) {
  return filePicker("button", text, { multiple: "", accept: accepted().join() }, takeFiles);
}

function invitation() {
  const demo = h("button.primary", { onclick: () => command("demo") }, "Play the demo song");
  return h(
    "section.card.invitation",
    {},
    h("h2", {}, "Drop a song anywhere"),
    h("p.quiet", {}, "XG, GS or General MIDI. Folders, zips, playlists and SoundFonts can be dropped too."),
    h("div.actions", {}, demo, addSongs("Choose songs…")),
  );
}

/** A song's edits go with it, and that cannot be undone. */
function remove(songs) {
  const edited = songs.filter((song) => song.edited);
  const what = edited.length > 1 ? `${edited.length} songs have` : `${edited[0]?.title} has`;
  if (edited.length && !confirm(`${what} edits, which will be lost. Remove anyway?`)) return;
  command("remove", { ids: songs.map(({ id }) => id) });
}

/** It is dragged by mouse or finger, or moved by the arrow keys. */
function handle({ id, title }) {
  const element = h(
    "button.handle",
    { "aria-label": `Move ${title}`, "data-name": `move ${id}`, title: "Drag, or use ↑ and ↓" },
    "⠿",
  );
  const item = () => element.parentElement;
  const items = () => [...item().parentElement.children];
  element.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const other = items()[items().indexOf(item()) + step];
    if (step) event.preventDefault();
    if (!other) return;
    item()[step > 0 ? "before" : "after"](other); // which leaves the focus where it is
    command("move", { id, place: items().indexOf(item()) });
  };
  element.onpointerdown = (down) => {
    const first = items().indexOf(item());
    const middle = (other) => other.getBoundingClientRect().top + other.offsetHeight / 2;
    element.setPointerCapture(down.pointerId);
    item().classList.add("moving");
    element.onpointermove = ({ clientY }) => {
      const own = item();
      while (own.previousSibling && clientY < middle(own.previousSibling)) own.after(own.previousSibling);
      while (own.nextSibling && clientY > middle(own.nextSibling)) own.before(own.nextSibling);
      scrollBy(0, 12 * ((clientY > innerHeight - EDGE_PX) - (clientY < EDGE_PX)));
    };
    element.onlostpointercapture = () => {
      element.onpointermove = null;
      item().classList.remove("moving");
      if (items().indexOf(item()) !== first) command("move", { id, place: items().indexOf(item()) });
    };
  };
  return element;
}

function entry(song) {
  const { id, title, name, seconds, problem, edited } = song;
  const remark = problem ? h("small.problem", {}, sentence(problem)) : name !== title && h("small", {}, name);
  const names = h("span", {}, title, edited && h("i.edited", {}, "edited"), remark);
  const length = h("span.time", {}, seconds === null ? "" : minutes(seconds));
  return h(
    "li",
    { "data-id": id },
    handle(song),
    h("button.song", { "data-name": id, onclick: () => command("play", { id }) }, names, length),
    h("button.remove", { "aria-label": `Remove ${title}`, onclick: () => remove([song]) }, "×"),
  );
}

function manner(signal) {
  const shuffle = h("button.chip", { onclick: () => command("shuffle") }, "Shuffle");
  const speed = menu("Speed", SPEEDS, 1, (chosen) => command("speed", { speed: chosen }));
  const draw = () => {
    shuffle.setAttribute("aria-pressed", state.shuffled);
    speed.selectedIndex = SPEEDS.findIndex(([each]) => each === state.speed);
  };
  watch(["shuffled", "speed"], draw, signal);
  return [shuffle, speed];
}

export function playlist(signal) {
  if (!state.playlist.length) return invitation();
  const list = h("ol.playlist", {}, state.playlist.map(entry));
  const mark = () => {
    for (const item of list.children) item.setAttribute("aria-current", Number(item.dataset.id) === state.song?.id);
  };
  watch(["song"], mark, signal);
  const clear = h("button", { onclick: () => remove(state.playlist) }, "Clear");
  return card("Playlist", list, h("div.actions", {}, addSongs("Add songs…"), clear, manner(signal)));
}
