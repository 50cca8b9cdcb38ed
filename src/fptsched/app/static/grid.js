// One page of a table, whose cells can be edited by mouse or keyboard.

import { button, drawOptions, fieldName, html, list, refill } from "./parts.js";
import { change } from "./server.js";

const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

function drawMeaning(table, column) {
  const named = (meanings) => meanings.map((own) => [own, fieldName(own)]).sort((a, b) => a[1].localeCompare(b[1]));
  const options = (meanings) => drawOptions(named(meanings), column.meaning);
  const roles = Object.entries(table.choices);
  const listed = roles.map(([label, own]) => (roles.length > 1 ? html("optgroup", { label }, options(own)) : options(own)));
  const choose = (meaning) => change({ kind: "meaning", table: table.key, column: column.key, meaning });
  const control = list(`What ${column.heading} is`, [drawOptions([["", "not used"]], column.meaning), listed], choose);
  return html("td", { class: column.doubt ? "doubt" : column.meaning ? "used" : "unused" },
    roles.length ? control : fieldName(column.meaning),
    html("small", {}, column.doubt ? "⚠ looks like a rule" : column.remark),
  );
}

function edit(table, cell, text) {
  const [row, place] = cell.dataset.focus.split(" ").map(Number);
  const input = html("input", { value: text, "aria-label": `${table.columns[place].heading} in row ${row}` });
  let isOver = false;
  const end = (keeps) => {
    if (isOver) return;
    isOver = true;
    const hadFocus = document.activeElement === input;
    refill(cell, keeps ? input.value : text);
    if (hadFocus) cell.focus();
    if (!keeps || input.value === text) return;
    change({ kind: "cell", table: table.key, row, column: table.columns[place].key, text: input.value });
  };
  input.addEventListener("blur", () => queueMicrotask(() => end(true)));
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Enter" || event.key === "Escape") end(event.key === "Enter");
  });
  cell.append(input);
  input.select();
}

function moveFocus(event) {
  const [down, right] = ARROWS[event.key] ?? [];
  const cell = event.target;
  if (down === undefined || !cell.matches("td")) return;
  event.preventDefault();
  const next = cell.closest("tbody").rows[cell.parentElement.sectionRowIndex + down]?.cells[cell.cellIndex + right];
  (next?.querySelector("button") ?? next)?.focus();
}

function drawRow(table, [row, ...texts], isFirst, marks) {
  const cells = texts.map((text, place) => {
    const begin = ({ target }) => target === cell && text.length < table.longest && edit(table, cell, text);
    const keydown = (event) => (event.key === "Enter" || event.key === "F2") && begin(event);
    const mark = marks(row, place);
    const keys = { tabindex: isFirst && !place ? 0 : -1, "data-focus": `${row} ${place}` };
    const cell = html("td", { class: mark, "aria-invalid": mark === "fault" && "true", ...keys, on: { click: begin, keydown } }, text);
    return cell;
  });
  const remove = () => change({ kind: "remove_row", table: table.key, row });
  const remover = button("×", remove, { "aria-label": `Remove row ${row}`, title: "Remove it", tabindex: -1, "data-focus": null });
  const number = html("th", { scope: "row", class: marks(row, null) }, String(row));
  return html("tr", {}, number, cells, html("td", { class: "end" }, remover));
}

function drawNewRow(table) {
  const add = () => change({ kind: "add_row", table: table.key, texts: inputs.map((input) => input.value) });
  const keydown = ({ key }) => key === "Enter" && add();
  const labels = table.columns.map(({ heading }) => `${heading} of a new row`);
  const inputs = labels.map((label) => html("input", { size: 3, "aria-label": label, on: { keydown } }));
  const cells = inputs.map((input) => html("td", {}, input));
  return html("tr", {}, html("th", {}, "New"), cells, html("td", { class: "end" }, button("Add", add)));
}

/** `fault` is the table, the row and the place that an error is about, or empty. */
export function drawGrid(table, rows, [, faultyRow, faultyPlace]) {
  const edited = new Set(table.edited.map((cell) => JSON.stringify(cell)));
  const marks = (row, place) => {
    if (row === faultyRow && (place === null || place === faultyPlace)) return "fault";
    const column = table.columns[place];
    return column && (edited.has(JSON.stringify([row, column.key])) ? "edited" : !column.meaning && "unused");
  };
  const meanings = table.columns.map((column) => drawMeaning(table, column));
  const headings = table.columns.map(({ heading }) => html("th", { scope: "col" }, heading));
  const head = html("thead", {},
    html("tr", { class: "meanings" }, html("th", {}, "Is"), meanings, html("td")),
    html("tr", {}, html("th", {}, "Row"), headings, html("td")),
  );
  const body = html("tbody", { on: { keydown: moveFocus } }, rows.map((row, at) => drawRow(table, row, !at, marks)));
  const foot = Object.keys(table.choices).length > 0 && html("tfoot", {}, drawNewRow(table));
  return html("div", { class: "grid", "data-shows": `${table.key} ${rows[0]?.[0]}` }, html("table", {}, head, body, foot));
}

export function goToCell(row, place) {
  const cell = document.querySelector(`.grid [data-focus="${row} ${place}"]`);
  cell?.focus({ preventScroll: true });
  cell?.scrollIntoView({ block: "center", inline: "center" });
}
