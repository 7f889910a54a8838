// The parts: which is selected, and playing notes on one.

import { notify } from "./notices.js";
import { field, pagesOf } from "./ram.js";
import { command, lookUp, sendMidi } from "./server.js";
import { expectKeys } from "./sound/output.js";
import { state } from "./store.js";

export function selectPart(part) {
  if (part !== state.part) command("select", { part });
}

/** The channel that a part receives, counting on through the ports, or null. */
export function channelOf(part) {
  const page = pagesOf("part")[part];
  const channel = page && field(page, "rcv_channel");
  return !channel || channel.text === "Off" ? null : channel.value;
}

/** Sends a note on, and returns the function that sends its note off. */
export function strike(part, note, velocity = 100) {
  const channel = channelOf(part);
  if (channel === null) {
    notify(`Part ${part + 1} receives no channel. Set its Rcv Channel under Parts.`);
    return () => {};
  }
  const send = (status, value) => sendMidi([status | (channel % 16), note, value], channel >> 4);
  send(0x90, velocity);
  expectKeys();
  return () => send(0x80, 64);
}

/** The voices and kits of the model in its present mode that a search finds, best first. */
export function catalogue(text = "") {
  return lookUp("sounds", { model: state.map.model, mode: state.mode, text });
}
