// Songs, playlists, fonts and set-ups to the server, and downloads back.

import { h } from "./dom.js";
import { notify } from "./notices.js";
import { command, request } from "./server.js";
import { state } from "./store.js";
import { counted } from "./words.js";

const FONT = /\.(sf2|sf3|dls)$/i;
const PLAYLIST = /\.m3u8?$/i;
const byName = new Intl.Collator(undefined, { numeric: true });

export function accepted() {
  return [...state.accepts, ".zip", ".m3u", ".m3u8", ".syx", ".sf2", ".sf3", ".dls"];
}

function upload(path, file) {
  return request(path, { name: file.name }, { method: "POST", body: file });
}

export async function loadSetup(file) {
  const response = await upload("setup", file);
  if (!response) return;
  const { sent, notes } = await response.json();
  notify(`${file.name}: ${[`${counted(sent, "message")} sent`, ...notes].join("; ")}`);
}

/** The file names that a playlist gives, without their folders. */
async function namesIn(playlist) {
  const bytes = new Uint8Array(await playlist.arrayBuffer());
  const wide = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]];
  const text = new TextDecoder(wide).decode(bytes);
  const lines = (text.includes("\ufffd") ? new TextDecoder("windows-1252").decode(bytes) : text).split(/[\r\n]+/);
  const paths = lines.map((line) => line.trim().replace(/^"|"$/g, "")).filter((line) => line && !line.startsWith("#"));
  return paths.map((path) => path.split(/[/\\]/).at(-1));
}

function isCalled(song, name) {
  const folded = (text) => text.normalize().toLowerCase();
  return [song.name, encodeURI(song.name), encodeURIComponent(song.name)].map(folded).includes(folded(name));
}

/** A page cannot open the paths in a playlist. So its songs are those that came with it, or were here already. */
async function follow(playlist, added) {
  const names = await namesIn(playlist);
  const songs = names.map((name) => [...added, ...state.playlist].find((song) => isCalled(song, name)));
  const lacking = names.filter((_, place) => !songs[place]);
  if (!names.length) notify(`${playlist.name}: no songs in this playlist`);
  if (lacking.length) {
    const which = `${counted(lacking.length, "song")}, such as ${lacking[0].slice(0, 80)}`;
    notify(`${playlist.name}: it names ${which}, that did not come with it. Drop it with its songs, or their folder.`);
  }
  const ids = [...new Set(songs.filter(Boolean).map(({ id }) => id))];
  for (const id of ids) command("move", { id, place: 2 ** 31 });
  return ids[0];
}

/** Adds songs, and plays the first unless one is playing. A font is chosen, and a .syx file is sent to the device. */
export async function takeFiles(files) {
  const playlists = files.filter(({ name }) => PLAYLIST.test(name));
  const added = [];
  let start = !state.playing;
  const play = (id) => {
    if (start && id) command("play", { id });
    start &&= !id;
  };
  for (const file of files.filter((each) => !playlists.includes(each))) {
    if (/\.syx$/i.test(file.name)) await loadSetup(file);
    else if (FONT.test(file.name)) await upload("font", file);
    else {
      const id = (await (await upload("songs", file))?.json())?.id;
      if (id) added.push({ id, name: file.name });
      if (!playlists.length) play(id);
    }
  }
  for (const playlist of playlists) play(await follow(playlist, added));
  play(added[0]?.id);
}

export async function save(path, query, name, signal) {
  const response = await request(path, query, { signal });
  const blob = await response?.blob().catch(() => signal?.aborted || notify(`${name}: the download was cut short`));
  if (!(blob instanceof Blob)) return;
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The songs, zips and playlists under a dropped folder, sorted as people count: 1, 2, 10. */
async function songsIn(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (let batch; batch?.length !== 0; entries.push(...batch)) {
    batch = await new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
  }
  const ends = [...state.accepts, ".zip", ".m3u", ".m3u8"];
  const isSong = ({ name }) => !name.startsWith("._") && ends.some((end) => name.toLowerCase().endsWith(end));
  const read = (entry) => new Promise((resolve) => entry.file(resolve, () => resolve([])));
  entries.sort((a, b) => byName.compare(a.name, b.name));
  const found = entries.map((entry) => (entry.isDirectory ? songsIn(entry) : isSong(entry) ? read(entry) : []));
  return (await Promise.all(found)).flat();
}

async function takeDrop(items) {
  const name = (item) => item.getAsFile()?.name ?? "";
  items.sort((a, b) => byName.compare(name(a), name(b)));
  const found = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? songsIn(entry) : item.getAsFile();
  });
  const files = (await Promise.all(found)).flat();
  if (!files.length) notify("There are no songs in that folder.");
  await takeFiles(files);
}

/** Lets files and folders be dropped anywhere on the page. */
export function acceptDrops() {
  const mark = (over) => document.body.classList.toggle("dropping", over);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || mark(false));
  addEventListener("drop", (event) => {
    mark(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    takeDrop([...event.dataTransfer.items].filter((item) => item.kind === "file"));
  });
}
