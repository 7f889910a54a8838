// The playlist, the device that plays it, and what the present song asks of that device.

import { forgetChoices, offered } from "../choices.js";
import { card, h, menu, region } from "../dom.js";
import { countEdits, releaseAll } from "../edits.js";
import { save } from "../files.js";
import { command } from "../server.js";
import { state, update, watch } from "../store.js";
import { counted, sentence } from "../words.js";
import { lyrics } from "./lyrics.js";
import { playlist } from "./playlist.js";

const CHOICES = { model: "Model", mode: "Mode", font: "SoundFont" };
const MOST_NAMED = 8;
let format = "flac";

function fetchButton(signal) {
  const { title, file_name, size } = state.offer;
  if (state.fonts.includes(file_name)) return null;
  const why = "A free SoundFont that is measurably closer to the hardware. It comes from GitHub.";
  const button = h("button", { title: why, onclick: () => command("fetch") });
  const draw = () => {
    button.disabled = state.fetched !== null;
    button.textContent = button.disabled
      ? `Fetching ${title}: ${Math.round(100 * state.fetched)}%`
      : `Get ${title.split(" ")[0]} (${Math.round(size / 1e6)} MB)`;
  };
  watch(["fetched"], draw, signal);
  return button;
}

function forget() {
  if (!confirm("Delete the playlist, all edits, the stored performances and every dropped file?")) return;
  command("forget");
  forgetChoices();
}

function device(signal) {
  const rows = Object.entries(offered()).map(([name, options]) => {
    const select = menu(CHOICES[name], options, null, (value) => command("choose", { [name]: value }));
    const mark = () => {
      select.selectedIndex = options.findIndex(([value]) => value === state.chosen[name]);
    };
    watch(["chosen", "notices"], mark, signal); // a choice that fails at once changes nothing but for its notice
    return h("label.control", {}, select, h("span.name", {}, CHOICES[name]));
  });
  return card(
    "Device",
    rows,
    h("div.actions", {}, fetchButton(signal), h("button", { onclick: forget }, "Forget everything…")),
  );
}

function download({ name }, signal) {
  const onclick = async () => {
    if (state.rendering) return state.rendering.abort();
    update({ rendering: new AbortController() });
    const saved = `${name.replace(/\.\w+$/, "")}${format === "mid" ? "-edited" : ""}.${format}`;
    await save("song", { format }, saved, state.rendering.signal);
    update({ rendering: null });
  };
  const button = h("button", { onclick });
  const draw = () => {
    button.textContent = state.rendering ? "Rendering… Cancel" : "Download";
  };
  watch(["rendering"], draw, signal);
  const formats = [...state.formats.map((each) => [each, each.toUpperCase()]), ["mid", "MIDI file"]];
  const formatMenu = menu("Format", formats, format, (chosen) => {
    format = chosen;
  });
  return [button, formatMenu];
}

export function releaseAllButton(signal) {
  const button = h("button", { onclick: releaseAll });
  const draw = () => {
    button.hidden = !countEdits();
    button.textContent = `Release ${counted(countEdits(), "edit")}`;
  };
  watch(["work"], draw, signal);
  return button;
}

function listed(names) {
  const all = [...new Set(names)];
  const more = all.length - MOST_NAMED;
  return more > 1 ? `${all.slice(0, MOST_NAMED).join(", ")} and ${more} more` : all.join(", ");
}

function facts({ model, mode, why, voices, kits, effects, loop }) {
  const texts = {
    "Plays on": `${model.toUpperCase()}, in ${state.map.modes[mode]} mode`,
    Why: why.join("; "),
    Voices: listed(voices.map(({ name }) => name)),
    Kits: listed(kits.map(({ name }) => name)),
    Effects: listed(effects.map(({ type }) => type)),
    Loop: loop && `${loop[0].toFixed(1)} to ${loop[1].toFixed(1)} s, by ${loop[2]}`,
  };
  const rows = Object.entries(texts).filter(([, text]) => text);
  return h(
    "dl.facts",
    {},
    rows.flatMap(([name, text]) => [h("dt", {}, name), h("dd", {}, sentence(text))]),
  );
}

function about(signal) {
  const { song } = state;
  if (!song) return [];
  const warnings = song.warnings.map((text) => h("li", {}, sentence(text)));
  const actions = h("div.actions", {}, download(song, signal), releaseAllButton(signal));
  return card("This song", facts(song), warnings.length > 0 && h("ul.warnings", {}, warnings), actions);
}

export function songs(signal) {
  const part = (keys, build) => {
    const element = h("div.stack");
    watch(keys, region(element, signal, build), signal);
    return element;
  };
  const main = h("div.stack", {}, part(["song"], lyrics), part(["playlist"], playlist));
  return h("div.songs", {}, main, h("div.stack", {}, part(["song"], about), part(["fonts"], device)));
}
