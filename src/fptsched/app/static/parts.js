// What the parts of the page are made of. Users' text enters it only as text nodes and attribute values.

import { change, redraw } from "./server.js";

// The chart's own helpers, for children in lists of any depth.
export const html = (tag, attributes, ...children) => fptsched.html(tag, attributes, children.flat(Infinity));
export const refill = (element, ...children) => fptsched.refill(element, children.flat(Infinity));
export const { svg } = fptsched;

const drawnFor = new Map();

export function byId(id) {
  return document.getElementById(id);
}

let typedInto = null; // the field that has text which is not sent yet

addEventListener("input", ({ target }) => (typedInto = target.type === "search" ? null : target), true);
for (const type of ["change", "focusout"]) {
  addEventListener(type, () => {
    if (typedInto) setTimeout(redraw);
    typedInto = null;
  }, true);
}

/** Fills a part of the page, unless its `inputs` are those of last time, or the user is typing in it. The focus stays. */
export function draw(id, inputs, contents) {
  const [last, element] = [drawnFor.get(id), byId(id)];
  if (last?.every((input, at) => input === inputs[at]) || element.contains(typedInto)) return;
  drawnFor.set(id, inputs);
  const { dataset, selectionStart, selectionEnd } = element.contains(document.activeElement) ? document.activeElement : {};
  refill(element, contents() || []);
  const controls = dataset?.focus ? [...element.querySelectorAll("[data-focus]")] : [];
  const control = controls.find((own) => own.dataset.focus === dataset.focus);
  if (control) control.focus({ preventScroll: true });
  if (control && typeof selectionStart === "number") control.setSelectionRange(selectionStart, selectionEnd);
}

/** A listener for what the user has typed into a field. */
export function whenTyped(listener) {
  return ({ target }) => listener(target.value);
}

export function button(label, click, attributes = {}) {
  return html("button", { type: "button", "data-focus": label, on: { click }, ...attributes }, label);
}

/** Each of the `options` is a pair of value and text, or a value that is its own text. */
export function drawOptions(options, chosen) {
  const pairs = options.map((own) => (Array.isArray(own) ? own : [own, own]));
  return pairs.map(([value, text]) => html("option", { value, selected: value === chosen && "" }, text));
}

/** `choose` is given the value that the user picks. */
export function list(label, options, choose) {
  const on = { change: ({ target }) => choose(target.value) };
  return html("select", { "aria-label": label, "data-focus": label, on }, options);
}

/** The tone is "bad" or "warn". */
export function box(tone, ...contents) {
  return html("div", { class: `box ${tone}`, role: tone === "bad" && "alert" }, contents);
}

export function muted(text) {
  return html("p", { class: "muted" }, text);
}

export function field(label, control, note) {
  return html("label", { class: "field" }, html("span", {}, label, note && html("small", {}, ` ${note}`)), control);
}

export function form(submit, ...contents) {
  const send = (event) => {
    event.preventDefault();
    submit();
  };
  return html("form", { on: { submit: send } }, contents);
}

export function panel(title, ...contents) {
  return html("section", { class: "panel" }, html("h2", {}, title), contents);
}

/** With a capital, unless it begins with a file's name. */
export function sentence(text) {
  return /^[^:]+\.\w+[:,] /.test(text) ? text : text.replace(/^./, (letter) => letter.toUpperCase());
}

/** A sentence, with a button for each change that would act on it. */
export function drawRemark([text, offers], attributes = {}) {
  const buttons = offers.map(([label, request]) => button(label, () => change(request), { class: "offer" }));
  return html("p", { class: "remark", ...attributes }, sentence(text), buttons);
}

export function grouped(count) {
  return count.toLocaleString("en");
}

export function counted(count, noun) {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** As "piece time" for steps.piece_time. */
export function fieldName(meaning) {
  return meaning.slice(meaning.indexOf(".") + 1).replaceAll("_", " ");
}

/** On a narrow screen, the side of the page is a drawer at its foot. */
export function setDrawer(isOpen) {
  byId("drawer").ariaExpanded = String(isOpen);
}

export function goTo(tab) {
  location.hash = tab;
}
