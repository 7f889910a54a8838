// Reads a value that is typed in a parameter's own units, such as "300 ms", "1.2k", "L20" or "C#3".

const UNITS = { ms: 0.001, s: 1, hz: 1, k: 1000, khz: 1000 };

function plain(text) {
  return text.toLowerCase().replaceAll("−", "-").replace(/\s+/g, "");
}

/** As [the number, its unit]. A pan counts from the centre, and leftwards is negative. */
function quantity(text) {
  const spelt = plain(text)
    .replace(/^c$/, "0")
    .replace(/^l(?=\d)/, "-")
    .replace(/^r(?=\d)/, "")
    .replace(",", ".");
  const [, number, unit] = spelt.match(/^([+-]?(?:\d+\.?\d*|\.\d+))([a-z%°]*)$/) ?? [];
  return [Number(number), unit];
}

/** The place among `texts` of what was typed, or of the nearest to it. It is -1 for what is out of range or no value. */
export function placeOf(typed, texts) {
  const exact = texts.findIndex((text) => plain(text) === plain(typed));
  if (exact >= 0) return exact;
  const [number, unit] = quantity(typed);
  const steps = texts.map((text, place) => [...quantity(text), place]).filter(([each]) => !Number.isNaN(each));
  if (!steps.length) return -1;
  const scale = (name) => UNITS[name] ?? 1;
  const sizes = steps.map(([each, its]) => each * scale(its));
  const wanted = number * scale(unit || steps[0][1]);
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  if (!(wanted >= least - 1e-9 && wanted <= most + 1e-9)) return -1;
  const misses = sizes.map((size) => Math.abs(size - wanted));
  return steps[misses.indexOf(Math.min(...misses))][2];
}
