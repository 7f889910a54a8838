// Divides the RAM into the areas that the memory view shows one at a time.

import { pagesOf, ram } from "../../ram.js";
import { pageTitle, tableTitle } from "../../words.js";

const PAGES_AT_ONCE = 16;
const MOST_AT_ONCE = 80;
const OVERVIEW = ["system", "reverb", "chorus", "variation"];

/** A drum setup stays whole. Other tables go by sixteen pages. */
function sheetsOf({ pages }) {
  const highs = [...new Set(pages.map((page) => page.high))];
  const byHigh = highs.map((high) => pages.filter((page) => page.high === high));
  if (highs.length > 1 && byHigh.every((each) => each.length > 1 && each.length <= MOST_AT_ONCE)) return byHigh;
  const count = Math.ceil(pages.length / PAGES_AT_ONCE);
  return Array.from({ length: count }, (_, sheet) => pages.slice(sheet * PAGES_AT_ONCE, (sheet + 1) * PAGES_AT_ONCE));
}

function sheetTitle(pages) {
  const [first, last] = [pages[0], pages.at(-1)].map((page) => pageTitle(page).split(" "));
  return `${first.join(" ")} – ${last.slice(last.findIndex((word, at) => word !== first[at])).join(" ")}`;
}

function area(title, tables, always = []) {
  const sheets = sheetsOf(tables.at(-1)).map((pages) => ({ title: sheetTitle(pages), groups: [pages, ...always] }));
  return { title, tables, sheets };
}

/** Each has a title, its tables, and its sheets. A sheet is groups of pages, and a group is of one table. */
export function areas() {
  const tables = [...ram.tables.values()].filter((table) => table.blocks.length);
  const first = [...OVERVIEW, "part"].map((name) => ram.tables.get(name));
  const others = tables.filter((table) => !first.includes(table));
  const small = others.filter((table) => table.pages.length < PAGES_AT_ONCE);
  const large = others.filter((table) => !small.includes(table));
  const together = (title, members) => ({
    title,
    tables: members,
    sheets: [{ groups: members.map((each) => each.pages) }],
  });
  const isStore = (table) => table.isPerformance;
  return [
    area("Parts and effects", first, OVERVIEW.map(pagesOf)),
    ...large.filter((table) => !isStore(table)).map((table) => area(tableTitle(table), [table])),
    together(
      "Other blocks",
      small.filter((table) => !isStore(table)),
    ),
    together("Performance", small.filter(isStore)),
    ...large.filter(isStore).map((table) => area(tableTitle(table), [table])),
  ];
}
