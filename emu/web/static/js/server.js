// The page's line to the server: commands and MIDI over the socket, and files over HTTP.

import { notify } from "./notices.js";
import { update } from "./store.js";

const key = new URLSearchParams(location.search).get("key");

export const socket = new Worker(new URL("sound/socket.js", import.meta.url), { type: "module" });
socket.postMessage({ key });
socket.onmessage = ({ data }) => update(data);

export function command(name, given = {}) {
  socket.postMessage({ command: { do: name, ...given } });
}

export function sendMidi(bytes, port = 0) {
  command("midi", { data: [...bytes], port });
}

/** The response, or else nothing, after a notice of what went wrong. */
export async function request(path, query = {}, options = {}) {
  try {
    const response = await fetch(`api/${path}?${new URLSearchParams({ ...query, key })}`, options);
    if (response.ok) return response;
    notify(await response.text());
  } catch {
    if (options.signal?.aborted) return null;
    notify(query.name ? `${query.name}: it could not be read and sent` : "The server does not answer.");
  }
  return null;
}

const answers = new Map();

/** JSON that depends on nothing but the query, and so is asked for once. */
export function lookUp(path, query) {
  const key = JSON.stringify([path, query]);
  if (!answers.has(key)) {
    const answer = request(path, query).then((response) => {
      if (!response) answers.delete(key);
      return response?.json();
    });
    answers.set(key, answer);
  }
  return answers.get(key);
}
