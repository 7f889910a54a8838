// The front panel: the name, the volume knob, the LCD and the buttons.

import { paint, track } from "../controls.js";
import { h, setText } from "../dom.js";
import { field, pagesOf } from "../ram.js";
import { volume } from "../sound/output.js";
import { state, watch } from "../store.js";
import { lcd } from "./lcd.js";

const SCREENS = ["play", "edit", "util", "effect", "mode", "eq"];
const ROWS = [
  ["mute", "part"],
  ["enter", "select"],
  ["exit", "value"],
];
const REPEAT_MS = { first: 400, later: 60 };

/** It sends the button's Remote Switch message. */
function button(selector, name, text) {
  const remote = field(pagesOf("remote")[0], name);
  if (!remote) return null;
  const element = h(selector, { "aria-label": `${remote.row.label} button` }, text);
  let timer;
  const repeat = (delay) => {
    remote.set(1);
    if (/[+-]$/.test(name)) timer = setTimeout(repeat, delay, REPEAT_MS.later);
  };
  element.onpointerdown = (event) => {
    if (event.button) return;
    clearTimeout(timer);
    element.setPointerCapture(event.pointerId);
    repeat(REPEAT_MS.first);
  };
  element.onlostpointercapture = () => clearTimeout(timer);
  element.onclick = (event) => event.detail || remote.set(1); // from the keyboard
  return element;
}

function screenButtons() {
  const buttons = SCREENS.map((name) => button("button.round", name, h("span", {}, name)));
  return h("div.screens", {}, buttons);
}

function cursorButtons() {
  const rows = ROWS.flatMap(([single, pair]) => [
    button("button.key", single, single),
    button("button.key", `${pair}-`, "−"),
    h("span", { "aria-hidden": true }, pair),
    button("button.key", `${pair}+`, "+"),
  ]);
  return h("div.cursors", {}, rows);
}

/** As on the hardware, it comes after the converter, and no MIDI message moves it. */
function volumeKnob() {
  const input = h("input", { type: "range", min: 0, max: 100, "aria-label": "Output volume" });
  const knob = h("div.knob.large", {}, track(input, true), h("span.name", {}, "Volume"));
  input.value = 80 * Math.sqrt(volume.gain.value);
  input.addEventListener("input", () => {
    volume.gain.setTargetAtTime((input.valueAsNumber / 80) ** 2, 0, 0.01);
    paint(input, knob);
  });
  paint(input, knob);
  return knob;
}

function condition() {
  if (!state.connected) return ["off", "No server"];
  if (!state.soundAllowed) return ["standby", "Click for sound"];
  if (!state.speaker) return ["standby", "Click to listen here"];
  const gaps = state.gaps ? ` · ${state.gaps} ${state.gaps > 1 ? "gaps" : "gap"}` : "";
  return ["on", `${state.elements} / ${state.polyphony} elements${gaps}`];
}

function lamp(signal) {
  const element = h("p.lamp");
  const draw = () => {
    const [name, text] = condition();
    element.dataset.condition = name;
    setText(element, text);
  };
  watch(["connected", "soundAllowed", "speaker", "elements", "polyphony", "gaps"], draw, signal);
  return element;
}

export function frontPanel(signal) {
  const name = h("h1", {}, state.map.model.toUpperCase(), h("small", {}, "Tone generator"));
  return [
    h("div.badge", {}, name, volumeKnob(), lamp(signal)),
    lcd(signal),
    h("div.buttons", { role: "group", "aria-label": "Panel buttons" }, screenButtons(), cursorButtons()),
  ];
}
