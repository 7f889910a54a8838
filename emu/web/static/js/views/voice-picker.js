// Chooses a part's voice or kit from the catalogue, by name, family or number.

import { releaseButton } from "../controls.js";
import { h, setText } from "../dom.js";
import { catalogue, selectPart, strike } from "../parts.js";
import { field, pagesOf } from "../ram.js";
import { sendMidi } from "../server.js";
import { state, watch } from "../store.js";

const SLOT = ["bank_select_msb", "bank_select_lsb", "program_number"];
const AUDITION_MS = 350;

const NUMBER = /^[\d/]+$/;

function numbers({ slot: [msb, lsb, program] }) {
  return [`${msb}/${lsb}`, String(program + 1)];
}

/** A number finds a program, and "0/40" a bank, unless it is part of a name such as "Synth Bass 2". */
async function find(text) {
  const words = text.split(" ").filter(Boolean);
  const [wanted, others] = [words.filter((word) => NUMBER.test(word)), words.filter((word) => !NUMBER.test(word))];
  const named = others.length ? ((await catalogue(words.join(" ")))?.sounds ?? []) : [];
  const all = named.length ? [] : ((await catalogue(others.join(" ")))?.sounds ?? []);
  return [...named, ...all.filter((sound) => wanted.every((word) => numbers(sound).includes(word)))];
}

function moveFocus(event, search, list) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = [search, ...list.querySelectorAll("button")];
  stops[stops.indexOf(document.activeElement) + step]?.focus();
}

async function pickVoice(page) {
  selectPart(page.index);
  const known = await catalogue();
  if (!known) return;
  const fields = SLOT.map((name) => field(page, name));
  const isDrum = field(page, "part_mode").value > 0;
  const suits = (sound) => known.kitsByBank || isDrum === Boolean(sound.keys);

  const choose = (sound) => {
    sendMidi(fields.flatMap((each, index) => each.change(sound.slot[index])));
    if (!state.playing) setTimeout(strike(page.index, sound.keys ? 38 : 60), AUDITION_MS);
    dialog.close();
  };
  const entry = (sound) => {
    const current = fields.every((each, index) => each.value === sound.slot[index]);
    const slot = h("small", {}, numbers(sound).join(" · "));
    return h("button", { "aria-current": current, tabindex: -1, onclick: () => choose(sound) }, sound.name, slot);
  };
  const draw = async () => {
    const text = search.value;
    const found = (await find(text)).filter(suits);
    if (text !== search.value) return;
    const families = [...new Set(found.map((sound) => sound.family))].map((family) =>
      h("section", {}, h("h3", {}, family), found.filter((sound) => sound.family === family).map(entry)),
    );
    list.replaceChildren(...(found.length ? families : [h("p.quiet", {}, "No voice or kit matches.")]));
  };

  const search = h("input", {
    type: "search",
    placeholder: "Search by name, family, program or bank",
    "aria-label": "Search voices",
    oninput: draw,
    onkeydown: async (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      await draw();
      list.querySelector("button")?.click();
    },
  });
  const list = h("div.sounds");
  const close = h("button", { onclick: () => dialog.close() }, "Close");
  const dialog = h(
    "dialog.picker",
    {
      "aria-label": `Voice of ${page.title}`,
      onclose: () => dialog.remove(),
      onclick: (event) => event.target === dialog && dialog.close(),
      onkeydown: (event) => moveFocus(event, search, list),
    },
    h("header", {}, h("h2", {}, page.title), search, close),
    list,
  );
  await draw();
  document.body.append(dialog);
  dialog.showModal();
  list.querySelector("[aria-current=true]")?.scrollIntoView({ block: "center" });
}

/** Shows the voice that a part plays, and opens the picker. */
export function voiceButton(part, signal) {
  const page = pagesOf("part")[part];
  const button = h("button.voice", { "aria-haspopup": "dialog", onclick: () => pickVoice(page) });
  const draw = () => {
    setText(button, state.voices[part]);
    button.setAttribute("aria-label", `${page.title} voice: ${state.voices[part]}`);
  };
  watch(["voices"], draw, signal);
  return h(
    "span.chosen-voice",
    {},
    button,
    releaseButton(field(page, "program_number"), signal, `${page.title} voice`),
  );
}
