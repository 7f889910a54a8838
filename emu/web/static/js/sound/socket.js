// A worker that owns the WebSocket, so that audio reaches the worklet however busy the page is.
// News of the device comes in the same stream, and is held until the audio that came before it has been heard.

const FRAME_BYTES = 8;
const RETRY_MS = 1000;
const LONGEST_HOLD_MS = 600;

let key;
let socket;
let worklet;
let received = 0; // frames, over all connections
let receivedBefore = 0; // this connection
let played = 0;
let outputMs = 0; // from the worklet to the ear
let timer;
const held = [];

function send(command) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
}

function hold(changes) {
  const now = performance.now();
  held.push({ changes, frame: received, due: received > played ? now + LONGEST_HOLD_MS : now });
  release();
}

function release() {
  const now = performance.now();
  for (const each of held) {
    if (each.frame <= played) each.due = Math.min(each.due, now + outputMs);
  }
  while (held.length && held[0].due <= now) postMessage(held.shift().changes);
  clearTimeout(timer);
  if (held.length) timer = setTimeout(release, held[0].due - now);
}

function connect() {
  socket = new WebSocket(`ws://${location.host}/socket?${new URLSearchParams({ key })}`);
  socket.binaryType = "arraybuffer";
  receivedBefore = received;
  socket.onmessage = ({ data }) => {
    if (typeof data === "string") {
      hold(JSON.parse(data));
    } else {
      received += data.byteLength / FRAME_BYTES;
      worklet.postMessage(data, [data]);
    }
  };
  socket.onclose = () => {
    hold({ connected: false });
    setTimeout(connect, RETRY_MS);
  };
}

function hearFromWorklet({ data }) {
  played = data.played;
  send({ do: "want", frames: Math.max(played + data.lead - receivedBefore, 0) });
  release();
}

addEventListener("message", ({ data }) => {
  if ("key" in data) {
    key = data.key;
    connect();
  }
  if (data.command) send(data.command);
  outputMs = data.outputMs ?? outputMs;
  if (data.worklet) {
    worklet = data.worklet;
    worklet.onmessage = hearFromWorklet;
  }
});
