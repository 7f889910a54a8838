// Sound out: joins the socket's worker to the worklet, and chooses how far ahead the server renders.

import { notify } from "../notices.js";
import { command, socket } from "../server.js";
import { receive, state, update } from "../store.js";

const SAMPLE_RATE = 44100;
const KEYS_LEAD = 512; // frames, beyond the browser's own buffer
const SONG_LEAD = 4608;
// Firefox reports no buffer of its own, and passes the socket's messages through the page's thread, which may be busy.
const FIREFOX = { burst: 2048, songLead: 13230, outputSeconds: 0.05 };
const KEYS_MS = 30_000;

export const context = new AudioContext({ sampleRate: SAMPLE_RATE, latencyHint: "interactive" });
export const volume = new GainNode(context);
let speaker;
let keysTimer;
let wasSilent = false;

/** A song alone gets a long lead, against gaps. Keys need a short one. */
function chooseLead() {
  const { baseLatency } = context;
  const { burst, songLead, outputSeconds } = baseLatency
    ? // Reading outputLatency can hang Firefox.
      {
        burst: baseLatency * SAMPLE_RATE,
        songLead: SONG_LEAD,
        outputSeconds: baseLatency + (context.outputLatency ?? 0),
      }
    : FIREFOX;
  speaker?.port.postMessage({ lead: Math.round(burst) + (state.playing && !keysTimer ? songLead : KEYS_LEAD) });
  socket.postMessage({ outputMs: 1000 * outputSeconds });
}

/** Keeps the lead short for a while. */
export function expectKeys() {
  const already = keysTimer;
  clearTimeout(keysTimer);
  keysTimer = setTimeout(() => {
    keysTimer = undefined;
    chooseLead();
  }, KEYS_MS);
  if (!already) chooseLead();
}

/** A browser allows sound only after a click or a key. That also brings the sound here from another tab. */
function listen({ type }) {
  if (type !== "pointerup") wasSilent = context.state !== "running";
  if (context.state !== "running") context.resume();
  if (!state.speaker) command("listen");
}

/** Whether the click or key in hand is the one that brought the sound. */
export function broughtSound() {
  return wasSilent;
}

export async function startSound() {
  update({ gaps: 0, soundAllowed: context.state === "running" });
  context.onstatechange = () => {
    update({ soundAllowed: context.state === "running" });
    chooseLead();
  };
  for (const name of ["pointerdown", "pointerup", "keydown"]) addEventListener(name, listen, { capture: true });
  receive("playing", chooseLead);
  try {
    await context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
  } catch (error) {
    notify(`This browser cannot play the sound: ${error.message}`);
    return;
  }
  speaker = new AudioWorkletNode(context, "speaker", { numberOfInputs: 0, outputChannelCount: [2] });
  speaker.port.onmessage = ({ data }) => update(data);
  chooseLead();
  const { port1, port2 } = new MessageChannel();
  socket.postMessage({ worklet: port1 }, [port1]);
  speaker.port.postMessage({ socket: port2 }, [port2]);
  speaker.connect(volume).connect(context.destination);
}
