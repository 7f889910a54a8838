// The editor of the drum setups: a kit's keys, and the chosen key's parameters.

import { chips, h, region } from "../dom.js";
import { releasePages } from "../edits.js";
import { catalogue } from "../parts.js";
import { Field, field, pagesOf, watchRam } from "../ram.js";
import { command } from "../server.js";
import { state, watch } from "../store.js";
import { groupedEditor } from "./editor.js";

const SLOT = ["bank_select_msb", "bank_select_lsb", "program_number"];
const chosen = { setup: 0, note: 38 };

function setups() {
  const highs = [...new Set(pagesOf("drum").map((page) => page.high))];
  return highs.map((high) => pagesOf("drum").filter((page) => page.high === high));
}

/** The parts that play through the chosen setup. */
function players() {
  return pagesOf("part").filter((page) => field(page, "part_mode").text === `Drums${chosen.setup + 1}`);
}

/** A spare device plays it, so that no mute, fade or switch can silence it. There part 10 has the first setup. */
function audition(page, kit) {
  const part = pagesOf("part")[9];
  const twin = setups()[0].find((each) => each.mid === page.mid);
  const selection = SLOT.flatMap((name, index) => field(part, name).change(kit.slot[index]));
  const settings = page.table.rows.flatMap((row) => new Field(twin, row).message(new Field(page, row).bytes));
  const on = field(twin, "rcv_note_on").change(1);
  command("audition", { data: [...selection, ...settings, ...on, 0x99, page.mid, 100] });
}

function keyEditor(signal, kit) {
  const names = kit?.keys ?? {};
  const pages = setups()[chosen.setup];
  const noteNames = field(pagesOf("part")[0], "note_limit_low").row.texts;
  const body = h("div");
  const draw = region(body, signal, (inner) => {
    const page = pages.find((each) => each.mid === chosen.note);
    return groupedEditor([page], `${chosen.note} ${names[chosen.note] ?? "No sound"}`, inner);
  });
  const choose = (note) => {
    chosen.note = note;
    if (names[note])
      audition(
        pages.find((each) => each.mid === note),
        kit,
      );
    draw();
  };
  const label = (note) => [h("small", {}, `${note} ${noteNames[note]}`), names[note] ?? "–"];
  const options = pages.map((page) => [page.mid, label(page.mid)]);
  const keys = chips("Drum key", options, chosen.note, choose);
  keys.classList.add("drum-keys");
  requestAnimationFrame(() => {
    keys.scrollTop = keys.querySelector("[aria-pressed=true]").offsetTop - keys.clientHeight / 2;
  });
  draw();
  return [keys, body];
}

function buttons() {
  const reset = () => field(pagesOf("system")[0], "drum_setup_reset").set(chosen.setup);
  return h(
    "div.actions",
    {},
    h("button", { onclick: () => releasePages(setups()[chosen.setup]) }, "Release its edits"),
    h("button", { onclick: reset }, "Reset this setup"),
  );
}

export function drums(signal) {
  chosen.setup = Math.min(chosen.setup, setups().length - 1);
  const [caption, body] = [h("p.quiet"), h("div.drums")];
  const draw = region(body, signal, keyEditor);
  let shown;
  const follow = async () => {
    const parts = players();
    const kit = parts.length ? state.voices[parts[0].index] : null;
    const facts = [chosen.setup, kit, state.mode, parts.map((page) => page.index)].join();
    if (facts === shown) return;
    shown = facts;
    caption.textContent = kit
      ? `${kit} on ${parts.map((page) => page.title).join(", ")}`
      : `No part plays this setup. Set a Part Mode to Drums${chosen.setup + 1} to use it.`;
    const kits = (await catalogue())?.sounds.filter((sound) => sound.keys) ?? [];
    if (facts === shown) draw(kits.find((each) => each.name === kit) ?? kits[0]);
  };
  const options = setups().map((_, setup) => [setup, `Setup ${setup + 1}`]);
  const chooser = chips("Drum setup", options, chosen.setup, (setup) => {
    chosen.setup = setup;
    follow();
  });
  watchRam(follow, signal);
  watch(["voices", "mode"], follow, signal);
  return [h("div.toolbar", {}, chooser, caption, buttons()), body];
}
