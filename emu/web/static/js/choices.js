// The model, mode and font. The browser remembers what was chosen, and asks a server that has just started for it.

import { command } from "./server.js";
import { receive, state } from "./store.js";

const PLACE = "mu50 choices";
const UNCHOSEN = { model: "auto", mode: "auto", font: "Default" };

/** Each choice's [value, text] pairs. */
export function offered() {
  const models = state.models.map((name) => [name, name.toUpperCase()]);
  return { model: [["auto", "Auto"], ...models], mode: state.modes, font: [...state.fonts.entries()] };
}

const named = () => ({ ...state.chosen, font: state.fonts[state.chosen.font] });

/** A browser may refuse its storage, and then nothing is remembered. */
function remembered(changes = {}) {
  try {
    const all = { ...JSON.parse(localStorage.getItem(PLACE)), ...changes };
    localStorage.setItem(PLACE, JSON.stringify(all));
    return all;
  } catch {
    return {};
  }
}

export function forgetChoices() {
  remembered(UNCHOSEN);
  command("choose", { model: "auto", mode: "auto" });
}

let seen; // what the server last had, or nothing before its first word

receive("connected", () => {
  seen = undefined;
});

/** A flag or a setting wins. */
receive("isFirst", (isFirst) => {
  seen = named();
  const earlier = Object.entries(remembered()).filter(
    ([name, value]) => seen[name] === UNCHOSEN[name] && value !== seen[name],
  );
  const wanted = earlier.map(([name, value]) => [name, name === "font" ? state.fonts.indexOf(value) : value]);
  const possible = wanted.filter(([, value]) => value !== -1);
  if (isFirst && possible.length) command("choose", Object.fromEntries(possible));
});

receive("chosen", () => {
  if (!seen) return;
  remembered(Object.fromEntries(Object.entries(named()).filter(([name, value]) => value !== seen[name])));
  seen = named();
});
