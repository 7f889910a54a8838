// The editor of whatever the address map has besides parts, drums and effects, and the set-up as a file.

import { chips, filePicker, h, region } from "../dom.js";
import { loadSetup, save } from "../files.js";
import { field, pagesOf, ram } from "../ram.js";
import { state } from "../store.js";
import { pageTitle, tableTitle } from "../words.js";
import { groupedEditor } from "./editor.js";
import { EFFECT_TABLES } from "./effects.js";
import { releaseAllButton } from "./songs.js";

const MOST_PAGES = 8; // a table of more is a store, such as the internal performances
let chosen = "system";

function otherPages() {
  return [...ram.tables.values()]
    .filter(({ name, pages }) => !EFFECT_TABLES.includes(name) && pages.length <= MOST_PAGES)
    .filter(({ rows }) => rows.some((row) => row.editable))
    .flatMap((table) => table.pages);
}

function title(page) {
  return page.table.pages.length > 1 ? pageTitle(page) : tableTitle(page.table);
}

function setupButtons(signal) {
  const saveSetup = () => save("setup", {}, `${state.map.model}-setup.syx`);
  const reset = () => field(pagesOf("system")[0], "xg_system_on").set(0);
  return h(
    "div.actions",
    {},
    h("button", { onclick: saveSetup }, "Save set-up"),
    filePicker("button", "Load set-up…", { accept: ".syx,.txt,.mid" }, ([file]) => file && loadSetup(file)),
    h("button", { onclick: reset }, "XG System On"),
    releaseAllButton(signal),
  );
}

export function system(signal) {
  const pages = otherPages();
  const body = h("div");
  const draw = region(body, signal, (inner, name) => {
    const page = pages.find((each) => each.name === name) ?? pages[0];
    chosen = page.name;
    return groupedEditor([page], title(page), inner);
  });
  draw(chosen);
  const options = pages.map((page) => [page.name, title(page)]);
  return [h("div.toolbar", {}, chips("Block", options, chosen, draw), setupButtons(signal)), body];
}
