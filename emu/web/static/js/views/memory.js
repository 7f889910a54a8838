// The parameter RAM at work, beside the MIDI that writes it.

import { chips, h, menu, onResize, region } from "../dom.js";
import { field, ram } from "../ram.js";
import { state, update, watch } from "../store.js";
import { areas } from "./memory/areas.js";
import { Grid } from "./memory/grid.js";
import { Inspector } from "./memory/inspector.js";
import { stream } from "./memory/stream.js";

const PAGE_BYTES = 128;
const chosen = { area: 0, sheet: 0 };

/** A lamp that blinks when any byte of an area changes, so that writes out of sight are seen. */
function lamp({ tables }, signal) {
  const element = h("i.activity");
  const spans = tables.map(({ pages }) => ram.writtenAt.subarray(pages[0].base, pages.at(-1).base + PAGE_BYTES));
  let seen = performance.now();
  const draw = () => {
    if (spans.some((times) => times.some((time) => time > seen))) {
      element.animate([{ backgroundColor: "#ffc23d", offset: 0 }], 1200);
    }
    seen = performance.now();
  };
  watch(["ram"], draw, signal);
  return element;
}

function legend() {
  const sample = (selector, byte, text) => h("span", {}, h(selector, {}, byte), text);
  return h(
    "p.legend",
    {},
    sample("code", "40", "as at power-on"),
    sample("code.changed", "5A", "changed"),
    sample("code.written", "7F", "just written"),
    h("span", {}, "Click a byte, and type two digits or + and −."),
  );
}

/** The page and the offset in the RAM of what a typed message has changed, or else of what it addressed. */
function typedPlace(stream, names = []) {
  for (const { data } of stream.filter(({ data }) => data[0] === 0xf0 && data[1] === 0x43).reverse()) {
    const [high, mid, low] = data.slice(data[2] >> 4 ? 4 : 6);
    const pages = [...ram.pages.values()].flat().filter((page) => page.table.modelId === data[3]);
    const has = ({ table }) => table.rows.some((row) => row.low === low);
    const page = pages.find((each) => each.high === high && each.mid === mid && has(each));
    if (page) return [page, page.base + low];
  }
  for (const name of names) {
    const dot = name.lastIndexOf(".");
    const found = ram.pages
      .get(name.slice(0, dot))
      ?.map((page) => field(page, name.slice(dot + 1)))
      .find(Boolean);
    if (found) return [found.page, found.offset];
  }
  return [];
}

export function memory(signal) {
  const all = areas();
  if (!all[chosen.area]?.sheets[chosen.sheet]) Object.assign(chosen, { area: 0, sheet: 0 });
  const inspector = new Inspector(signal);
  const [pager, body] = [h("span"), h("div")];
  let grid;
  const draw = region(body, signal, (inner) => {
    grid = new Grid(all[chosen.area].sheets[chosen.sheet].groups, body.clientWidth, inner);
    inspector.attach(grid);
    return grid.element;
  });
  const drawPager = region(pager, signal, () => {
    const options = all[chosen.area].sheets.map((sheet, index) => [index, sheet.title]);
    const turn = (sheet) => {
      chosen.sheet = sheet;
      draw();
    };
    return options.length > 1 && menu("Pages", options, chosen.sheet, turn);
  });
  const options = all.map((area, index) => [index, [lamp(area, signal), area.title]]);
  const chooser = chips("Area of the memory", options, chosen.area, (area) => {
    Object.assign(chosen, { area, sheet: 0 });
    drawPager();
    draw();
  });
  drawPager();

  const reveal = () => {
    if (!state.typed) return;
    const [page, offset] = typedPlace(state.typed, state.justEdited);
    update({ typed: null });
    const holds = (sheet) => sheet.groups.flat().includes(page);
    const area = all.findIndex(({ sheets }) => sheets.some(holds));
    if (area < 0) return;
    if (!holds(all[chosen.area].sheets[chosen.sheet])) {
      Object.assign(chosen, { area, sheet: all[area].sheets.findIndex(holds) });
      chooser.mark(area);
      drawPager();
      draw();
    }
    const cell = grid?.cells.find((each) => each.offset === offset);
    if (cell) inspector.reveal(cell);
  };
  watch(["typed"], reveal, signal);

  let width;
  const fit = () => {
    if (body.clientWidth !== width) requestAnimationFrame(draw);
    width = body.clientWidth;
  };
  onResize(body, fit, signal);

  const toolbar = h("div.toolbar", {}, chooser, pager);
  const ramCard = h("section.card.ram", { "aria-label": "Parameter RAM" }, toolbar, inspector.element, body, legend());
  return h("div.memory", {}, ramCard, stream(signal));
}
