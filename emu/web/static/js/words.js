// Numbers and names as the page prints them.

export function hex(...bytes) {
  return bytes.map((byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ");
}

export function minutes(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const TITLES = {
  part: "Multi Part",
  part_extension: "Part extension",
  drum: "Drum Setup",
  multi_eq: "Multi EQ",
  ad_part: "A/D Part",
  ad_system: "A/D System",
  performance_common: "Performance",
  native: "Native system",
};

export function tableTitle(table) {
  return TITLES[table.name] ?? sentence(table.name.replaceAll("_", " "));
}

export function pageTitle(page) {
  return page.title || tableTitle(page.table);
}
