// The player's bar: play, skip, loop, seek and undo.

import { paint, track } from "../controls.js";
import { h, setText, svg } from "../dom.js";
import { redo, undo } from "../edits.js";
import { command } from "../server.js";
import { broughtSound } from "../sound/output.js";
import { state, watch } from "../store.js";
import { minutes } from "../words.js";

const ICONS = {
  Play: "M8 5v14l11-7z",
  Pause: "M7 5h4v14H7zM13 5h4v14h-4z",
  Previous: "M6 6h2v12H6zM18 6v12l-9-6z",
  Next: "M16 6h2v12h-2zM6 6v12l9-6z",
  Loop: "M5 12V7h11V4l4 4-4 4V9H7v3zM19 12v5H8v3l-4-4 4-4v3h9v-3z",
  Undo: "M9 4 3 9l6 5v-4h5a4 4 0 0 1 0 8h-3v2h3a6 6 0 0 0 0-12H9z",
  Redo: "m15 4 6 5-6 5v-4h-5a4 4 0 0 0 0 8h3v2h-3a6 6 0 0 1 0-12h5z",
};
const LOOPS = ["off", "one", "all"];
const RESTART_SECONDS = 3;
const SETTLE_MS = 600;
const TAP_PX = 6;
const SLOW_LOAD_MS = 700;

function label(button, name, icon = name) {
  button.title = name;
  button.setAttribute("aria-label", name);
  button.replaceChildren(svg("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: ICONS[icon] })));
  return button;
}

/** A song that was playing before a reload waits for sound, so the click that brings that must not pause it. */
function playOrPause() {
  command(state.playing && !broughtSound() ? "pause" : "play");
}

/** Wherever the focus is, but in a box for words. Enter works a button. */
function pauseOnSpace(event) {
  if (event.key !== " " || event.target.matches?.("input[type=text], input[type=search]")) return;
  event.preventDefault();
  if (event.type === "keydown" && !event.repeat) playOrPause();
}

function buttons(signal) {
  const back = () => (state.position > RESTART_SECONDS ? command("seek", { seconds: 0 }) : command("skip", { by: -1 }));
  const previous = label(h("button.icon", { onclick: back }), "Previous");
  const play = h("button.icon.main", { onclick: playOrPause });
  const next = label(h("button.icon", { onclick: () => command("skip", { by: 1 }) }), "Next");
  const cycle = () => command("loop", { what: LOOPS[(LOOPS.indexOf(state.loop) + 1) % LOOPS.length] });
  const loop = h("button.icon.loop", { onclick: cycle });
  const draw = () => {
    label(play, state.playing && state.soundAllowed ? "Pause" : "Play");
    label(loop, `Loop: ${state.loop}`, "Loop").dataset.loop = state.loop;
    for (const button of [previous, play, next]) button.disabled = !state.playlist.length;
  };
  watch(["playing", "soundAllowed", "loop", "playlist"], draw, signal);
  return h("div.keys", {}, previous, play, next, loop);
}

function undoButtons(signal) {
  const [back, on] = [
    label(h("button.icon", { onclick: undo }), "Undo"),
    label(h("button.icon", { onclick: redo }), "Redo"),
  ];
  const draw = () => {
    back.disabled = !state.canUndo;
    on.disabled = !state.canRedo;
  };
  watch(["canUndo", "canRedo"], draw, signal);
  return h("div.keys.undo", {}, back, on);
}

function loopBand(signal) {
  const band = h("span.band");
  const draw = () => {
    const [start, end] = state.song?.loop ?? [];
    band.hidden = !end;
    band.style.left = `${(100 * start) / state.duration}%`;
    band.style.width = `${(100 * (Math.min(end, state.duration) - start)) / state.duration}%`;
  };
  watch(["song", "duration"], draw, signal);
  return band;
}

function seekBar(signal) {
  const input = h("input", { type: "range", min: 0, step: "any", "aria-label": "Position" });
  const [now, end] = [h("span.time"), h("span.time")];
  let heldUntil = 0;
  const show = () => {
    setText(now, minutes(input.valueAsNumber));
    input.setAttribute("aria-valuetext", now.textContent);
    paint(input);
  };
  const seek = () => {
    heldUntil = performance.now() + SETTLE_MS;
    command("seek", { seconds: input.valueAsNumber });
    show();
  };
  input.oninput = () => {
    heldUntil = Infinity;
    show();
  };
  input.onchange = seek;
  const bar = track(input);
  bar.append(loopBand(signal));
  bar.onpointerup = bar.onpointercancel = () => {
    heldUntil = performance.now() + SETTLE_MS;
  };
  let pressedAt;
  bar.onpointerdown = ({ clientX }) => {
    pressedAt = clientX;
  };
  bar.querySelector(".grip").onclick = ({ clientX, offsetX, target }) => {
    if (input.disabled || Math.abs(clientX - pressedAt) > TAP_PX) return;
    input.valueAsNumber = (offsetX / target.clientWidth) * input.max;
    seek();
  };
  input.onkeydown = (event) => {
    const step = { ArrowLeft: -5, ArrowRight: 5 }[event.key];
    if (!step) return;
    event.preventDefault();
    input.valueAsNumber += step;
    seek();
  };
  const draw = () => {
    input.disabled = !state.song;
    input.max = state.song ? state.duration : 0;
    setText(end, minutes(Number(input.max)));
    if (performance.now() > heldUntil) input.value = state.position;
    show();
  };
  watch(["song", "position", "duration", "loading"], draw, signal);
  return h("div.seek", {}, now, bar, end);
}

function loadingText() {
  if (!state.ready) return "Starting the sound engine, which takes up to a minute the first time…";
  const song = state.playlist.find(({ id }) => id === state.loading);
  return `Loading ${state.newFont ? state.fonts[state.chosen.font] : (song?.title ?? "the device")}…`;
}

/** A seek or an undo is a load too, which is only worth a word if it is slow. */
function caption(signal) {
  const title = h("strong");
  const cancel = h("button.chip", { onclick: () => command("cancel") }, "Cancel");
  const element = h("div.caption");
  let timer;
  const draw = (isSlow) => {
    const name = state.song && (state.song.title || state.song.name);
    const isShown = state.loading && (isSlow || state.newFont || !state.ready || state.loading !== state.work.id);
    setText(title, isShown ? loadingText() : (name ?? "No song"));
    if (Boolean(isShown) !== cancel.isConnected) element.replaceChildren(title, ...(isShown ? [cancel] : []));
    document.title = name ? `${name} · mu50` : "mu50";
    clearTimeout(timer);
    if (state.loading && !isShown) timer = setTimeout(draw, SLOW_LOAD_MS, true);
  };
  element.append(title);
  watch(["song", "loading", "newFont", "ready"], () => draw(false), signal);
  return element;
}

export function transport(signal) {
  for (const name of ["keydown", "keyup"]) addEventListener(name, pauseOnSpace, { signal });
  return [buttons(signal), caption(signal), undoButtons(signal), seekBar(signal)];
}
