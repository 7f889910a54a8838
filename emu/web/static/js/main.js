// Puts the page together, and again whenever the model changes.

import { h, menu, region } from "./dom.js";
import { listenForUndo } from "./edits.js";
import { acceptDrops } from "./files.js";
import { frontPanel } from "./panel/front.js";
import { keyboard } from "./panel/keyboard.js";
import { transport } from "./panel/transport.js";
import { command } from "./server.js";
import { startSound } from "./sound/output.js";
import { receive, state, update, watch } from "./store.js";
import { drums } from "./views/drums.js";
import { effects } from "./views/effects.js";
import { memory } from "./views/memory.js";
import { mixer } from "./views/mixer.js";
import { parts } from "./views/parts.js";
import { songs } from "./views/songs.js";
import { system } from "./views/system.js";
import { sentence } from "./words.js";

const VIEWS = {
  songs,
  mixer,
  parts,
  drums,
  effects,
  system,
  memory,
};

function chooseView() {
  const name = location.hash.slice(1);
  update({ view: Object.hasOwn(VIEWS, name) ? name : "songs" });
}

/** A song with more ports than the model has plays on several units, and the page shows one. */
function unitMenu(signal) {
  const place = h("span.units");
  const draw = region(place, signal, () => {
    const units = Array.from({ length: state.units }, (_, unit) => [unit, `Unit ${unit + 1}`]);
    return units.length > 1 && menu("Unit", units, state.unit, (unit) => command("unit", { unit }));
  });
  watch(["units", "unit"], draw, signal);
  return place;
}

function tabs(signal) {
  const links = Object.keys(VIEWS).map((name) => h("a", { href: `#${name}` }, sentence(name)));
  const mark = () => {
    for (const link of links) link.setAttribute("aria-current", link.hash === `#${state.view}` && "page");
  };
  watch(["view"], mark, signal);
  return [...links, unitMenu(signal)];
}

function show(id, keys, build) {
  const draw = region(document.getElementById(id), new AbortController().signal, build);
  watch(keys, () => state.map && draw());
}

addEventListener("hashchange", chooseView);
chooseView();
acceptDrops();
listenForUndo();
startSound();
show("front", ["map"], frontPanel);
show("transport", ["map"], transport);
show("tabs", ["map"], tabs);
show("view", ["map", "view"], (signal) => VIEWS[state.view](signal));
show("keyboard", ["map"], keyboard);
receive("connected", (connected) => {
  document.body.classList.toggle("offline", !connected);
  document.getElementById("lost").hidden = connected;
});
watch(["view"], () => {
  document.body.dataset.view = state.view;
});
