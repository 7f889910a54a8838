// What the server has said of the device and the player. Views draw from it, once in an animation frame.

export const state = { connected: false };

const watchers = new Set();
const receivers = new Map();
let changed = new Set();

function draw() {
  const keys = changed;
  changed = new Set();
  for (const watcher of [...watchers]) {
    if (watchers.has(watcher) && watcher.keys.some((key) => keys.has(key))) watcher.draw();
  }
}

/** Takes in the keys that have changed. */
export function update(changes) {
  Object.assign(state, changes);
  for (const [key, value] of Object.entries(changes)) {
    if (!changed.size) requestAnimationFrame(draw);
    changed.add(key);
    for (const take of receivers.get(key) ?? []) take(value);
  }
}

/** Draws now, and again after any of these keys changes, until the signal is aborted. */
export function watch(keys, draw, signal) {
  if (signal?.aborted) return;
  const watcher = { keys, draw };
  watchers.add(watcher);
  signal?.addEventListener("abort", () => watchers.delete(watcher));
  draw();
}

/** Hands over every value of a key as it arrives, even in a hidden tab, which draws nothing. */
export function receive(key, take) {
  receivers.set(key, [...(receivers.get(key) ?? []), take]);
}
