// A mirror of the device's RAM, read through the address map that the server sends. Only the server changes it.

import { lookUp, sendMidi } from "./server.js";
import { receive, state, watch } from "./store.js";

const ANSWER_MS = 1000;
const asked = new Map(); // by offset: the last value that was asked for, and when

export const ram = {
  bytes: new Uint8Array(),
  powerOn: new Uint8Array(),
  writtenAt: new Float64Array(),
  tables: new Map(),
  pages: new Map(), // by name; a part has a page in each of several tables
};

function decoded(base64) {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

function withScales({ rows, scales }) {
  return rows.map((row) => ({ ...row, ...scales[row.scale] }));
}

receive("map", (map) => {
  ram.powerOn = decoded(map.powerOn);
  ram.writtenAt = new Float64Array(ram.powerOn.length).fill(-Infinity);
  ram.tables.clear();
  ram.pages.clear();
  for (const described of map.tables) {
    const table = { ...described, rows: withScales(described) };
    table.pages = described.pages.map((page, index) => ({ ...page, index, table }));
    ram.tables.set(table.name, table);
    for (const page of table.pages) ram.pages.set(page.name, [...(ram.pages.get(page.name) ?? []), page]);
  }
});

receive("image", (image) => {
  ram.bytes = decoded(image);
});

receive("ram", (writes) => {
  const now = performance.now();
  for (const [offset, byte] of writes) {
    ram.bytes[offset] = byte;
    ram.writtenAt[offset] = now;
  }
});

export function watchRam(draw, signal) {
  watch(["ram", "image"], draw, signal);
}

export function pagesOf(table) {
  return ram.tables.get(table)?.pages ?? [];
}

/** One parameter in one page. */
export class Field {
  constructor(page, row) {
    this.page = page;
    this.row = row;
    this.name = `${page.name}.${row.name}`;
    this.offset = page.base + row.low;
    this.title = `${page.title} ${row.label}`.replace(/^(\w+) \1\b/, "$1").trim();
  }

  #read(image) {
    return [...image.subarray(this.offset, this.offset + this.row.size)];
  }

  #decode(bytes) {
    return bytes.reduce((value, byte) => (value << this.row.bits) | byte, 0);
  }

  get bytes() {
    return this.#read(ram.bytes);
  }

  get value() {
    return this.#decode(this.bytes);
  }

  /** The value, or the one that is on its way there. */
  get expected() {
    const { value, time } = asked.get(this.offset) ?? {};
    return performance.now() - time < ANSWER_MS ? value : this.value;
  }

  get usual() {
    return this.row.default ?? this.#decode(this.#read(ram.powerOn));
  }

  /** Where the value stands among the legal ones, or -1. */
  get index() {
    return this.row.values?.indexOf(this.value) ?? -1;
  }

  get text() {
    if (this.row.kind === "text") return `"${String.fromCharCode(...this.bytes).trimEnd()}"`;
    if (this.row.kind === "bytes") return `${this.row.size} bytes`;
    return this.row.texts?.[this.index] ?? String(this.value);
  }

  /** The parameter change that writes these bytes. */
  message(bytes) {
    return [0xf0, 0x43, 0x10, this.page.table.modelId, this.page.high, this.page.mid, this.row.low, ...bytes, 0xf7];
  }

  /** The parameter change that sets a value. */
  change(value) {
    const { size, bits } = this.row;
    return this.message(
      Array.from({ length: size }, (_, place) => (value >> (bits * (size - 1 - place))) % (1 << bits)),
    );
  }

  /** Asks the device for a value. The mirror shows it once the device has taken it. */
  set(value) {
    asked.set(this.offset, { value, time: performance.now() });
    sendMidi(this.change(value));
  }
}

export function field(page, name) {
  const row = page.table.rows.find((each) => each.name === name);
  return row && new Field(page, row);
}

/** Calls back with a page's fields: now, and whenever an effect type changes what its parameters mean. */
export function watchFields(page, take, signal) {
  const fields = (rows) => rows.map((row) => new Field(page, row));
  const selectors = fields(page.table.rows.filter((row) => row.selects));
  if (!selectors.length) {
    take(fields(page.table.rows));
    return;
  }
  let latest;
  watchRam(async () => {
    const types = selectors.map((each) => each.value).join();
    if (types === latest) return;
    latest = types;
    const described = await lookUp("rows", { model: state.map.model, table: page.table.name, types });
    if (described && types === latest && !signal.aborted) take(fields(withScales(described)));
  }, signal);
}
