// The listener's edits: which there are, giving them back to the song, and undo and redo.
//
// The server pins whatever is done to the device, and reports it all as `work`. Here that is a flat map, whose keys are
// "UNIT NAME" for a parameter, "UNIT muted", "UNIT mode", and "battery ADDRESS" for a block of a performance.

import { command } from "./server.js";
import { receive, state, update } from "./store.js";

const MOST_STEPS = 200;
const SAME_STEP_MS = 700;
const SELECTION = /\.(part_mode|bank_select_msb|bank_select_lsb|program_number)$/;

const histories = new Map(); // by song; a step is [key, the value to put back] pairs
let present = new Map();
let songId;
let awaited = []; // what has been asked for, and so is no new step when it comes
let last = {};
let isDragging = false;

function flat({ edits, battery }) {
  const pairs = edits.flatMap(({ values, muted, mode }, unit) =>
    Object.entries({ ...values, muted: muted.join() || null, mode }).map(([name, value]) => [`${unit} ${name}`, value]),
  );
  const blocks = battery.map((dump) => [`battery ${dump.slice(6, 18)}`, dump]);
  return new Map([...pairs, ...blocks].filter(([, value]) => value !== null));
}

function send(work) {
  const under = (owner) =>
    [...work].filter(([key]) => key.startsWith(`${owner} `)).map(([key, value]) => [key.split(" ")[1], value]);
  const edits = state.work.edits.map((_, unit) => {
    const { muted = "", mode = null, ...values } = Object.fromEntries(under(unit));
    return { values, muted: muted ? muted.split(",").map(Number) : [], mode };
  });
  awaited.push(work);
  present = work;
  command("edit", { id: songId, edits, dumps: under("battery").map(([, dump]) => dump) });
}

/** The step that leads from `now` back to `earlier`. */
function stepBack(earlier, now) {
  const keys = [...new Set([...earlier.keys(), ...now.keys()])].filter((key) => earlier.get(key) !== now.get(key));
  return keys.map((key) => [key, earlier.get(key)]);
}

function history() {
  if (!histories.has(songId)) histories.set(songId, { undo: [], redo: [] });
  return histories.get(songId);
}

function announce() {
  update({ canUndo: history().undo.length > 0, canRedo: history().redo.length > 0 });
}

/** A drag, or a quick run of changes to one thing, is one step. */
function record(step) {
  const { undo, redo } = history();
  const [subject, now] = [step.map(([key]) => key).join(), performance.now()];
  if (subject !== last.subject || !(isDragging || now - last.time < SAME_STEP_MS)) undo.push(step);
  last = { subject, time: now };
  undo.splice(0, undo.length - MOST_STEPS);
  redo.length = 0;
}

receive("work", (work) => {
  const [earlier, now] = [present, flat(work)];
  const place = awaited.findIndex((each) => !stepBack(each, now).length);
  if (work.id === songId && place >= 0) {
    awaited.splice(0, place + 1);
    return;
  }
  const step = stepBack(earlier, now);
  if (work.id !== songId) last = {};
  else if (step.length) {
    record(step);
    update({ justEdited: step.map(([key]) => key.split(" ")[1]) });
  }
  [present, songId, awaited] = [now, work.id, []];
  announce();
});

/** Another server numbers its songs afresh. */
receive("connected", (connected) => {
  if (connected) return;
  histories.clear();
  songId = undefined;
});

/** Takes a step, and returns the one that leads back. */
function take(step) {
  const [earlier, work] = [present, new Map(present)];
  for (const [key, value] of step) {
    if (value === undefined) work.delete(key);
    else work.set(key, value);
  }
  send(work);
  last = {};
  return stepBack(earlier, work);
}

function travel(from, to) {
  const stacks = history();
  if (stacks[from].length) stacks[to].push(take(stacks[from].pop()));
  announce();
}

export const undo = () => travel("undo", "redo");
export const redo = () => travel("redo", "undo");

function releaseWhere(isChosen) {
  const keys = [...present.keys()].filter(isChosen);
  if (keys.length) record(take(keys.map((key) => [key, undefined])));
  last = {};
  announce();
}

export function isEdited(field) {
  return field.name in (state.work.edits[state.unit]?.values ?? {});
}

/** Gives a parameter back to the song. A voice's bytes go together, and an effect's type takes its parameters along. */
export function release(field) {
  const page = `${state.unit} ${field.page.name}.`;
  const goesAlong = (key) =>
    SELECTION.test(field.name) ? SELECTION.test(key) : field.row.selects && /parameter/.test(key);
  releaseWhere((key) => key === page + field.row.name || (key.startsWith(page) && goesAlong(key)));
}

export function releasePages(pages) {
  const names = new Set(pages.map((page) => `${state.unit} ${page.name}`));
  releaseWhere((key) => names.has(key.slice(0, key.lastIndexOf("."))));
}

export function releaseAll() {
  releaseWhere((key) => !key.startsWith("battery"));
}

export function countEdits() {
  return flat({ ...state.work, battery: [] }).size;
}

export function listenForUndo() {
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    const isTyping = event.target.matches?.("input[type=search], input[type=text]:not(.value)");
    if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)();
  });
  const follow = ({ type }) => {
    if (type === "pointerdown") last = {};
    isDragging = type === "pointerdown";
  };
  for (const name of ["pointerdown", "pointerup", "pointercancel"]) addEventListener(name, follow, { capture: true });
}
