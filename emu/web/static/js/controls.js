// A control for a field of the RAM. It sends a parameter change, and shows what the RAM then holds.

import { h } from "./dom.js";
import { isEdited, release } from "./edits.js";
import { notify } from "./notices.js";
import { watchRam } from "./ram.js";
import { sendMidi } from "./server.js";
import { watch } from "./store.js";
import { placeOf } from "./typed-values.js";

const SETTLE_MS = 450;
const KNOB_TRAVEL_PX = 160;
const SLIP_PX = 6;
const MOST_CHOICES = 10;

/** Returns what to call after sending. Until the device can have answered, `draw` is told to leave the hand be. */
function follow(field, draw, signal) {
  let shown;
  let timer;
  watchRam(() => {
    const bytes = field.bytes.join();
    if (bytes !== shown) draw(timer !== undefined);
    shown = bytes;
  }, signal);
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = undefined;
      draw(false);
    }, SETTLE_MS);
  };
}

/** A pan or a signed amount is filled from its centre. */
function restingPoint(texts) {
  const centre = texts[0].startsWith("-") ? texts.findIndex((text) => !text.startsWith("-")) : texts.indexOf("C");
  return Math.max(centre, 0) / (texts.length - 1);
}

/** Tells the style sheet where a range input stands. */
export function paint(input, element = input, rest = 0) {
  const at = (input.valueAsNumber - input.min) / (input.max - input.min) || 0;
  element.style.setProperty("--at", at);
  element.style.setProperty("--from", Math.min(at, rest));
  element.style.setProperty("--to", Math.max(at, rest));
}

/** Shows while the field is edited, and gives it back to the song. */
export function releaseButton(field, signal, title = field.title) {
  const words = `Release the edit of ${title}`;
  const onclick = (event) => {
    event.preventDefault();
    release(field);
  };
  const button = h(
    "button.release",
    { "aria-label": words, title: "Edited. Go back to the song's value", onclick },
    "↺",
  );
  watch(["work", "unit"], () => button.toggleAttribute("hidden", !isEdited(field)), signal);
  return button;
}

/** Shows the value in words, and takes one that is typed. */
function valueBox(field, slider) {
  const { values, texts } = field.row;
  const box = h("input.value", { type: "text", spellcheck: false, "aria-label": `${field.title}, typed` });
  let isTyping = false;
  const draw = () => {
    if (!isTyping) box.value = field.text.replace("semitones", "st");
  };
  const finish = (isWanted) => {
    const place = placeOf(box.value, texts);
    if (isTyping && isWanted && place >= 0) field.set(values[place]);
    else if (isTyping && isWanted) notify(`${field.title} takes ${texts[0]} to ${texts.at(-1)}, not "${box.value}".`);
    isTyping = false;
    draw();
  };
  box.onfocus = () => box.select();
  box.oninput = () => {
    isTyping = true;
  };
  box.onblur = () => finish(true);
  box.onkeydown = ({ key }) => {
    if (key !== "Enter" && key !== "Escape") return;
    finish(key === "Enter");
    slider.focus({ preventScroll: true });
  };
  return [box, draw];
}

function range(selector, field, label, signal) {
  const { values, texts } = field.row;
  const input = h("input", { type: "range", min: 0, max: values.length - 1, "aria-label": field.title });
  const [box, drawBox] = valueBox(field, input);
  const ondblclick = ({ target }) => target.closest(".track") && field.set(field.usual);
  const name = h("span.name", {}, label, releaseButton(field, signal));
  const element = h(selector, { ondblclick }, name, track(input, selector === "div.knob"), box);
  const rest = restingPoint(texts);
  const draw = (held) => {
    const nearest = values.findLastIndex((value) => value <= field.value);
    if (!held) input.value = Math.max(nearest, 0);
    drawBox();
    input.setAttribute("aria-valuetext", field.text);
    paint(input, element, rest);
  };
  const sent = follow(field, draw, signal);
  input.addEventListener("input", () => {
    field.set(values[input.valueAsNumber]);
    paint(input, element, rest);
    sent();
  });
  return element;
}

/**
 * Lays a grip over a range input, which a drag up or to the right moves. The input stays, for the keyboard.
 * A finger that sets off upwards or downwards scrolls the page instead, unless it has tapped the control first.
 */
export function track(input, isDial = false) {
  const grip = h(isDial ? "span.grip.dial" : "span.grip");
  const focus = () => input.focus({ preventScroll: true, focusVisible: false });
  grip.onpointerdown = (down) => {
    if (input.disabled) return;
    const start = input.valueAsNumber;
    const length = isDial ? KNOB_TRAVEL_PX : Math.max(grip.clientWidth, grip.clientHeight);
    let isHeld = down.pointerType === "mouse" || document.activeElement === input;
    down.preventDefault();
    grip.setPointerCapture(down.pointerId);
    grip.onpointermove = (move) => {
      const [before, right, up] = [input.value, move.clientX - down.clientX, down.clientY - move.clientY];
      isHeld ||= Math.abs(right) > SLIP_PX + Math.abs(up);
      if (isHeld) input.value = start + ((right + up) / length) * (input.max - input.min);
      if (input.value !== before) input.dispatchEvent(new Event("input"));
    };
    grip.onpointerup = () => {
      focus();
      if (input.valueAsNumber !== start) input.dispatchEvent(new Event("change"));
    };
  };
  grip.onlostpointercapture = () => {
    grip.onpointermove = null;
  };
  return h("span.track", {}, input, grip);
}

export function knob(field, label, signal) {
  return range("div.knob", field, label, signal);
}

export function fader(field, signal) {
  return range("div.fader", field, "", signal);
}

function toggle(field, label, signal) {
  const input = h("input", { type: "checkbox", role: "switch", "aria-label": field.title });
  const draw = (held) => {
    if (!held) input.checked = field.index === 1;
  };
  const sent = follow(field, draw, signal);
  input.onchange = () => {
    field.set(field.row.values[Number(input.checked)]);
    sent();
  };
  return h("label.control.toggle", {}, input, h("span.name", {}, label, releaseButton(field, signal)));
}

function choice(field, label, signal) {
  const { values, texts } = field.row;
  const other = h("option", { disabled: "", hidden: "" });
  const options = texts.map((text) => h("option", {}, text));
  const select = h("select", { "aria-label": field.title }, options, other);
  const draw = (held) => {
    other.textContent = field.row.unlisted ?? field.text;
    if (!held) select.selectedIndex = field.index < 0 ? values.length : field.index;
  };
  const sent = follow(field, draw, signal);
  select.onchange = () => {
    field.set(values[select.selectedIndex]);
    sent();
  };
  return h("label.control", {}, select, h("span.name", {}, label, releaseButton(field, signal)));
}

function letters(field, label, signal) {
  const input = h("input", { type: "text", maxlength: field.row.size, spellcheck: false, "aria-label": field.title });
  const draw = (held) => {
    if (!held) input.value = String.fromCharCode(...field.bytes).trimEnd();
  };
  const sent = follow(field, draw, signal);
  input.onchange = () => {
    const text = input.value.replace(/[^ -~]/g, "?").padEnd(field.row.size);
    sendMidi(field.message(new TextEncoder().encode(text)));
    sent();
  };
  return h("label.control", {}, h("span.name", {}, label), input);
}

/** The kind of control that suits the field's values. */
export function control(field, label, signal) {
  const { kind, values, texts, selects } = field.row;
  if (kind === "text") return letters(field, label, signal);
  if (texts.join() === "Off,On") return toggle(field, label, signal);
  const named = texts.length <= MOST_CHOICES && texts.some((text) => /^[a-z]/i.test(text));
  const broken = values.at(-1) - values[0] >= values.length;
  return selects || named || broken ? choice(field, label, signal) : range("div.control", field, label, signal);
}
