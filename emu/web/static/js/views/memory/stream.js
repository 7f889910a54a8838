// The MIDI stream in words, with what was ignored and why, and a box to type messages into.

import { h } from "../../dom.js";
import { command } from "../../server.js";
import { receive, update, watch } from "../../store.js";
import { hex, minutes, sentence } from "../../words.js";

const KEPT = 300; // of each kind, so that notes do not crowd out a song's set-up
const SHOWN = 150;
const QUOTED_BYTES = 13;
const MOST_LINES = 4;
const KINDS = { sysex: "SysEx", controls: "Controls", notes: "Notes", ignored: "Ignored" };

const kept = Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, []]));
const shown = new Set(["sysex", "controls", "ignored"]);
let count = 0;
let songId;
let awaitsTyped = false;

function kindOf({ data, ignored }) {
  if (ignored.length) return "ignored";
  if (data[0] === 0xf0) return "sysex";
  return data[0] >= 0xa0 && data[0] < 0xf0 ? "controls" : "notes"; // with which a song's beats go
}

/** Whether two messages differ in nothing but their values, as those of a sweep do. */
function alike(a, b) {
  const [status] = a.data;
  const subject = ({ data }) => data.slice(0, status === 0xf0 ? -2 : status >= 0xd0 ? 1 : 2).join();
  const isSetting = status >= 0xa0 && (status < 0xf0 || a.data.at(-1) === 0xf7);
  return isSetting && a.source === b.source && a.port === b.port && subject(a) === subject(b) && !b.ignored.length;
}

function withReplies(entry) {
  const replies = entry.replies.map((data) => ({ source: "out", port: 0, data, words: ["Reply"], ignored: [] }));
  return [{ ...entry, source: entry.seconds === null ? "in" : "song" }, ...replies];
}

/** A run of like messages takes one line, which shows the latest. */
function keep(entries) {
  for (const entry of entries.flatMap(withReplies)) {
    const list = kept[kindOf(entry)];
    const earlier = list.length && alike(entry, list.at(-1)) ? list.pop() : null;
    count++;
    list.push({ ...entry, number: count, run: earlier?.run ?? count, times: (earlier?.times ?? 0) + 1 });
  }
  for (const list of Object.values(kept)) list.splice(0, list.length - KEPT);
}

receive("stream", keep);
receive("stream", (entries) => {
  const typed = entries.filter(({ seconds }) => awaitsTyped && seconds === null);
  if (typed.length) update({ typed });
  awaitsTyped &&= !typed.length;
});
receive("history", (entries) => kept.sysex.length || keep(entries));
receive("song", (song) => {
  if (song?.id !== songId) for (const list of Object.values(kept)) list.length = 0;
  songId = song?.id;
});

function line(entry) {
  const { source, seconds, data, words, ignored, times } = entry;
  const when = source === "song" ? `${minutes(seconds)}.${Math.floor((seconds % 1) * 10)}` : source;
  const quoted = source === "out" ? data : data.slice(0, QUOTED_BYTES); // a reply is there to be read
  const more = words.length - MOST_LINES;
  const said = more > 1 ? [...words.slice(0, MOST_LINES), `and ${more} more`] : words;
  return h(
    "li",
    { "data-source": source, "data-kind": kindOf(entry), "data-run": entry.run },
    h("span.time", {}, when),
    h(
      "div",
      {},
      said.map((text) => h("p", {}, sentence(text))),
      ignored.map((reason) => h("p.reason", {}, sentence(reason))),
      h("code", {}, hex(...quoted), data.length > quoted.length && " …", times > 1 && `  ×${times}`),
    ),
  );
}

/** It follows the stream, and holds still while it is scrolled back. */
function log(signal) {
  const list = h("ol.log", { tabindex: 0, "aria-label": "MIDI stream, latest first" });
  let drawn = 0;
  const draw = () => {
    if (list.scrollTop > 0) return;
    const fresh = [...shown].flatMap((kind) => kept[kind].filter((entry) => entry.number > drawn));
    fresh.sort((a, b) => b.number - a.number);
    drawn = count;
    const runs = new Set(fresh.map((entry) => String(entry.run)));
    for (const item of [...list.children].filter((each) => runs.has(each.dataset.run))) item.remove();
    list.prepend(...fresh.slice(0, SHOWN).map(line));
    while (list.children.length > SHOWN) list.lastChild.remove();
  };
  list.onscroll = draw;
  watch(["stream"], draw, signal);
  const redraw = () => {
    list.replaceChildren();
    drawn = 0;
    draw();
  };
  watch(["song"], redraw, signal);
  return [list, redraw];
}

function filter(kind, redraw) {
  const onclick = () => {
    if (!shown.delete(kind)) shown.add(kind);
    button.setAttribute("aria-pressed", shown.has(kind));
    redraw();
  };
  const button = h("button.chip", { "aria-pressed": shown.has(kind), onclick }, KINDS[kind]);
  return button;
}

function typingBox(list) {
  const input = h("input", {
    type: "text",
    placeholder: "F0 43 10 4C 08 00 0B 40 F7",
    "aria-label": "SysEx or other MIDI, in hexadecimal",
    spellcheck: false,
    autocomplete: "off",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    input.value ||= input.placeholder;
    awaitsTyped = true;
    update({ justEdited: [] });
    command("typed", { text: input.value });
    input.select();
    list.scrollTop = 0;
  };
  return h("form.typing", { onsubmit }, input, h("button", {}, "Send"));
}

export function stream(signal) {
  const [list, redraw] = log(signal);
  const filters = Object.keys(KINDS).map((kind) => filter(kind, redraw));
  return h(
    "section.card.stream",
    { "aria-label": "MIDI stream" },
    h("h2", {}, "MIDI stream"),
    typingBox(list),
    h("div.chips", { role: "group", "aria-label": "Kinds of message shown" }, filters),
    list,
  );
}
