// The player's bar: play, skip, loop, seek, and the line being sung.

import { paint } from "../controls.js";
import { h, setText, svg } from "../dom.js";
import { command } from "../server.js";
import { state, watch } from "../store.js";
import { minutes } from "../words.js";

const ICONS = {
  Play: "M8 5v14l11-7z",
  Pause: "M7 5h4v14H7zM13 5h4v14h-4z",
  Previous: "M6 6h2v12H6zM18 6v12l-9-6z",
  Next: "M16 6h2v12h-2zM6 6v12l9-6z",
  Loop: "M5 12V7h11V4l4 4-4 4V9H7v3zM19 12v5H8v3l-4-4 4-4v3h9v-3z",
};
const LOOPS = ["off", "one", "all"];
const RESTART_SECONDS = 3;
const SETTLE_MS = 600;

function label(button, name, icon = name) {
  button.title = name;
  button.setAttribute("aria-label", name);
  button.replaceChildren(svg("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: ICONS[icon] })));
  return button;
}

function playOrPause() {
  command(state.playing ? "pause" : "play");
}

/** Unless the space is meant for a control. */
function pauseOnSpace(event) {
  if (event.key !== " " || event.target.closest?.("button, select, input:not([type=range]), dialog")) return;
  event.preventDefault();
  if (!event.repeat) playOrPause();
}

function buttons(signal) {
  const back = () => (state.position > RESTART_SECONDS ? command("seek", { seconds: 0 }) : command("skip", { by: -1 }));
  const previous = label(h("button.icon", { onclick: back }), "Previous");
  const play = h("button.icon.main", { onclick: playOrPause });
  const next = label(h("button.icon", { onclick: () => command("skip", { by: 1 }) }), "Next");
  const cycle = () => command("loop", { what: LOOPS[(LOOPS.indexOf(state.loop) + 1) % LOOPS.length] });
  const loop = h("button.icon.loop", { onclick: cycle });
  const draw = () => {
    label(play, state.playing ? "Pause" : "Play");
    label(loop, `Loop: ${state.loop}`, "Loop").dataset.loop = state.loop;
    for (const button of [previous, play, next]) button.disabled = !state.playlist.length;
  };
  watch(["playing", "loop", "playlist"], draw, signal);
  return h("div.keys", {}, previous, play, next, loop);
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
  input.onpointerup = input.onpointercancel = () => {
    heldUntil = performance.now() + SETTLE_MS;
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
    input.max = state.song?.seconds ?? 0;
    setText(end, minutes(Number(input.max)));
    if (performance.now() > heldUntil && !state.loading) input.value = state.position;
    show();
  };
  watch(["song", "position", "loading"], draw, signal);
  return h("div.seek", {}, now, input, end);
}

function caption(signal) {
  const [title, sung, coming] = [h("strong"), h("mark"), h("span")];
  const draw = () => {
    setText(title, state.loading || (state.song?.title ?? "No song"));
    setText(sung, state.lyric[0]);
    setText(coming, state.lyric[1]);
    document.title = state.song ? `${state.song.title} · mu50` : "mu50";
  };
  watch(["song", "loading", "lyric"], draw, signal);
  return h("div.caption", {}, title, h("span.lyric", {}, sung, coming));
}

export function transport(signal) {
  addEventListener("keydown", pauseOnSpace, { signal });
  return [buttons(signal), caption(signal), seekBar(signal)];
}
