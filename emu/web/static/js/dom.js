// Builds elements. Every string becomes a text node or an attribute, and never markup.

const SVG = "http://www.w3.org/2000/svg";

function fill(element, classes, attributes, children) {
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child || child === 0) element.append(child);
  return element;
}

/** `h("button.wide", { onclick }, "Play")`. Children may be lists, and those that are false are left out. */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElement(tag), classes, attributes, children);
}

export function svg(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElementNS(SVG, tag), classes, attributes, children);
}

export function card(title, ...children) {
  return h("section.card", { "aria-label": title }, h("h2", {}, title), ...children);
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Also once when the element is first laid out. */
export function onResize(element, take, signal) {
  const observer = new ResizeObserver(take);
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

/** A `select` of [value, text] pairs, whose values may be of any type. */
export function menu(label, options, chosen, choose) {
  const select = h(
    "select",
    { "aria-label": label, onchange: () => choose(options[select.selectedIndex][0]) },
    options.map(([, text]) => h("option", {}, text)),
  );
  select.selectedIndex = options.findIndex(([value]) => value === chosen);
  return select;
}

/** A row of buttons for [value, text] pairs, of which one is down. */
export function chips(label, options, chosen, choose) {
  const mark = (value) => {
    buttons.forEach((button, index) => {
      button.setAttribute("aria-pressed", options[index][0] === value);
    });
  };
  const buttons = options.map(([value, text]) => {
    const onclick = () => {
      mark(value);
      choose(value);
    };
    return h("button.chip", { onclick }, text);
  });
  mark(chosen);
  return Object.assign(h("div.chips", { role: "group", "aria-label": label }, buttons), { mark });
}

/** A button that asks for files. */
export function filePicker(selector, text, attributes, take) {
  const onchange = () => {
    take([...input.files]);
    input.value = "";
  };
  const input = h("input", { type: "file", hidden: "", onchange, ...attributes });
  return [h(selector, { onclick: () => input.click() }, text), input];
}

/** Returns the function that puts the focus back on the like of what has it now, once the element is built anew. */
function keepFocus(element) {
  const stops = () => [...element.querySelectorAll("a, button, select, input")];
  const name = (stop) => stop.dataset.name ?? stop.getAttribute("aria-label") ?? stop.textContent;
  const focused = element.contains(document.activeElement) ? name(document.activeElement) : null;
  return () =>
    focused &&
    stops()
      .find((stop) => name(stop) === focused)
      ?.focus({ preventScroll: true });
}

/** Part of a view that is built anew from time to time. Each build gets a signal, which ends with the next. */
export function region(element, outer, build) {
  let current;
  return (...given) => {
    const refocus = keepFocus(element);
    current?.abort();
    current = new AbortController();
    element.replaceChildren(...[build(AbortSignal.any([outer, current.signal]), ...given)].flat().filter(Boolean));
    refocus();
  };
}
