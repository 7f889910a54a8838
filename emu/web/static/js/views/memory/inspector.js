// Names the byte under the pointer or the cursor, and writes the one under the cursor.

import { h, setText } from "../../dom.js";
import { notify } from "../../notices.js";
import { ram, watchRam } from "../../ram.js";
import { sendMidi } from "../../server.js";
import { hex } from "../../words.js";

const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEPS = { "+": 1, "=": 1, "-": -1 };
const LONGEST_QUOTE = 4;

/** A byte is written with the rest of its parameter. Whether the value is legal is for the device to say. */
function write({ field, low }, byte) {
  if (byte > 0x7f) notify(`MIDI data bytes run from 00 to 7F, so ${hex(byte)} cannot be sent.`);
  else sendMidi(field.message(field.bytes.with(low - field.row.low, byte)));
}

function step(cell, by) {
  const { field } = cell;
  const index = field.row.values?.indexOf(field.expected) ?? -1;
  if (index < 0) write(cell, Math.min(Math.max(ram.bytes[cell.offset] + by, 0), 0x7f));
  else field.set(field.row.values[index + by] ?? field.expected);
}

function details({ field }) {
  const { texts, size, writable } = field.row;
  const range = !writable ? "read-only" : texts && !field.row.selects && `${texts[0]} to ${texts.at(-1)}`;
  return [range, writable && size <= LONGEST_QUOTE && hex(...field.message(field.bytes))].filter(Boolean).join("  ·  ");
}

export class Inspector {
  #cursor;
  #hovered;
  #digit = ""; // the first of two that are being typed
  #parts = { address: h("code"), name: h("strong"), value: h("span.reading"), details: h("small") };
  #input = h("input", { type: "text", maxlength: 2, spellcheck: false, autocapitalize: "characters" });

  constructor(signal) {
    const onsubmit = (event) => {
      event.preventDefault();
      if (/^[\da-f]{1,2}$/i.test(this.#input.value)) write(this.#cursor, Number.parseInt(this.#input.value, 16));
      else notify("A byte is two hexadecimal digits, from 00 to 7F.");
      this.#cursor.element.focus();
    };
    const { address, name, value, details } = this.#parts;
    const words = h("div", {}, h("p", { id: "byte" }, name, " ", value), details);
    this.#input.onfocus = () => this.#input.select();
    this.element = h("form.inspector", { onsubmit }, address, this.#input, words);
    watchRam(() => this.#draw(), signal);
  }

  #draw() {
    const cell = this.#hovered ?? this.#cursor;
    if (!cell) return;
    const { page, field } = cell;
    setText(this.#parts.address, hex(page.high, page.mid, cell.low));
    setText(this.#parts.name, field.title);
    setText(this.#parts.value, field.row.unused ? "" : field.text);
    setText(this.#parts.details, details(cell));
    if (document.activeElement !== this.#input) this.#input.value = hex(ram.bytes[cell.offset]);
    this.#input.setAttribute("aria-label", `Byte of ${this.#cursor.field.title}`);
  }

  #type(digit) {
    this.#digit = digit;
    this.#cursor.element.toggleAttribute("data-typed", Boolean(digit));
    if (digit) this.#cursor.element.dataset.typed = `${digit.toUpperCase()}_`;
  }

  #moveTo(cell) {
    if (this.#cursor) this.#type("");
    for (const name of ["tabindex", "aria-selected", "aria-describedby"]) this.#cursor?.element.removeAttribute(name);
    this.#cursor = cell;
    this.#hovered = null;
    cell.element.tabIndex = 0;
    cell.element.setAttribute("aria-selected", true);
    cell.element.setAttribute("aria-describedby", "byte");
    this.#draw();
  }

  /** Moves the cursor to a byte and brings that into view, but leaves the focus alone. */
  reveal(cell) {
    this.#moveTo(cell);
    cell.element.scrollIntoView({ block: "nearest" });
  }

  /** Returns whether the key meant something here. */
  #press(key, grid) {
    const [cell, first] = [this.#cursor, this.#digit];
    this.#type("");
    this.#hovered = null;
    if (key in MOVES) {
      this.#moveTo(grid.beside(cell, ...MOVES[key]));
      this.#cursor.element.focus();
    } else if (key in STEPS) step(cell, STEPS[key]);
    else if (key === "Enter") this.#input.focus();
    else if (!/^[\da-f]$/i.test(key)) return false;
    else if (first) write(cell, Number.parseInt(first + key, 16));
    else this.#type(key);
    return true;
  }

  attach(grid) {
    const hover = (event) => {
      if (document.activeElement === this.#input) return;
      this.#hovered = event.type === "pointerleave" ? null : (grid.cellOf(event.target) ?? this.#hovered);
      this.#draw();
    };
    grid.element.onpointerover = grid.element.onpointerleave = hover;
    grid.element.onclick = ({ target }) => {
      if (!grid.cellOf(target)) return;
      this.#moveTo(grid.cellOf(target));
      target.focus();
    };
    grid.element.onkeydown = (event) => {
      const plain = !event.ctrlKey && !event.metaKey && !event.altKey && event.key !== "Shift";
      if (plain && this.#press(event.key, grid)) event.preventDefault();
    };
    this.#moveTo(grid.cells.find((cell) => cell.offset === this.#cursor?.offset) ?? grid.cells[0]);
  }
}
