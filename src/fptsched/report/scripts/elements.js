// Making elements, and fitting text into them. Users' text enters the page only as text nodes.

const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif';

/** Control characters and direction marks written out, so that they do nothing. */
function harmless(text) {
  return String(text).replace(/[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu, (sign) => {
    const code = sign.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code.padStart(4, "0")}`;
  });
}

/** `box` is in pixels. It is set through the style object, which a strict security policy allows. */
function filled(element, { box, on, ...attributes }, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== null && value !== false) element.setAttribute(name, value);
  }
  for (const [side, pixels] of Object.entries(box ?? {})) element.style[side] = `${pixels}px`;
  for (const [type, listener] of Object.entries(on ?? {})) element.addEventListener(type, listener);
  for (const child of children.flat(2)) {
    if (child) element.append(child instanceof Node ? child : harmless(child));
  }
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function refill(element, ...children) {
  element.replaceChildren();
  return filled(element, {}, children);
}

function classes(...names) {
  return names.flat().filter(Boolean).join(" ");
}

const ruler = document.createElement("canvas").getContext("2d");
const measured = new Map();

/** In the chart's letters. */
function textWidth(text) {
  if (!measured.has(text)) {
    ruler.font = `12px ${FONT}`;
    measured.set(text, ruler.measureText(harmless(text)).width);
  }
  return measured.get(text);
}

function firstFitting(texts, room) {
  return texts.find((text) => text && textWidth(text) <= room) ?? "";
}

/** As much of a name as fits, if that still says something. Codes such as WO-2041 are told apart by their ends. */
function clipped(text, room) {
  if (textWidth(text) <= room) return text;
  const letters = [...text];
  const keepsEnd = /\d$/.test(text) && !/\p{L}{3} /u.test(text);
  const number = keepsEnd && text.slice(-20).match(/\d{3,}$/)?.[0];
  if (number && textWidth(number) <= room) return number;
  for (let count = Math.min(letters.length - 1, Math.floor(room / 5)); count >= 3; count -= 1) {
    const short = keepsEnd ? `…${letters.slice(-count).join("")}` : `${letters.slice(0, count).join("").trimEnd()}…`;
    if (textWidth(short) <= room) return short;
  }
  return "";
}

function grouped(count) {
  return count.toLocaleString("en");
}

function clamped(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/** The first index below `count` that passes a test, which all later ones pass too; or `count`. */
function firstIndex(count, passes) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A rectangle, as part of a path. */
function boxPath(left, right, top, height) {
  return `M${left.toFixed(1)} ${top}H${right.toFixed(1)}v${height}H${left.toFixed(1)}z`;
}
