// The lyrics, to sing from: the line in hand with what has been sung lit, and the next one under it.

import { h, setText } from "../dom.js";
import { state, watch } from "../store.js";

const LONG_LINE = 48; // letters; where a song marks no lines, one ends at the first space after so many
const TURN_SECONDS = 1;

/** Each line is a list of [seconds, text]. */
function linesOf(syllables) {
  const lines = [[]];
  const isUnmarked = !syllables.some(([, text]) => text.includes("\n"));
  let letters = 0;
  for (const [seconds, syllable] of syllables) {
    syllable.split("\n").forEach((text, index) => {
      const isBetweenWords = text.startsWith(" ") || lines.at(-1).at(-1)?.[1].endsWith(" ") || letters > 2 * LONG_LINE;
      if (index || (letters > LONG_LINE * (isUnmarked ? 0.7 : 2) && isBetweenWords)) {
        lines.push([]);
        letters = 0;
      }
      if (text) lines.at(-1).push([seconds, text]);
      letters += text.length;
    });
  }
  return lines.filter((line) => line.some(([, text]) => text.trim()));
}

const words = (line = []) => line.map(([, text]) => text).join("");

export function lyrics(signal) {
  const lines = linesOf(state.song?.lyrics ?? []);
  if (!lines.length) return null;
  const [sung, coming, next] = [h("mark"), h("span"), h("p.next")];
  const draw = () => {
    const turnsAt = (index) => Math.min(lines[index].at(-1)[0] + TURN_SECONDS, lines[index + 1][0][0]);
    const index = lines.findIndex((_, each) => each === lines.length - 1 || state.sung < turnsAt(each));
    setText(sung, words(lines[index].filter(([seconds]) => seconds <= state.sung)));
    setText(coming, words(lines[index].filter(([seconds]) => seconds > state.sung)));
    setText(next, words(lines[index + 1]));
  };
  watch(["sung"], draw, signal);
  const whole = h("details", {}, h("summary", {}, "All the words"), h("p.lyrics", {}, lines.map(words).join("\n")));
  return h("section.card.singing", { "aria-label": "Lyrics" }, h("p.lyric", {}, sung, coming), next, whole);
}
