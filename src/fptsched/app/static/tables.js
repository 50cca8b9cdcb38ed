// The second step: the user's tables, with what each column was taken for above it.

import { drawGrid, goToCell } from "./grid.js";
import { box, button, counted, draw, drawOptions, drawRemark, goTo, grouped, html, list, muted } from "./parts.js";
import { change, now, redraw } from "./server.js";

const ROWS = 100; // on a page

const view = { table: sessionStorage.getItem("table"), page: 0, wanted: "", cell: null };

function look(changes) {
  Object.assign(view, changes);
  sessionStorage.setItem("table", view.table);
  redraw();
}

/** Turns to the table, the page and the cell that the error is about. */
export function turnToFault() {
  const [key, row, place] = now.reading.error.cell ?? [];
  const table = now.reading.tables.find((own) => own.key === key);
  const at = Math.max(0, table?.rows.findIndex(([number]) => number === row) ?? 0);
  const cell = row ? [row, place ?? 0] : null;
  Object.assign(view, { table: key ?? view.table, page: Math.floor(at / ROWS), wanted: "", cell });
}

export function showTable(key) {
  look({ table: key, page: 0, wanted: "" });
  goTo("tables");
}

function drawTrouble() {
  const { error, warnings } = now.reading;
  return [
    error && box("bad", html("b", {}, "This must be settled first"), drawRemark(error.remark)),
    warnings.length > 0 && box("warn", warnings.map((warning) => drawRemark(warning))),
  ];
}

function drawChoiceOfTable(shown) {
  const { tables, error } = now.reading;
  const tab = (table) => {
    const needsLook = error?.cell?.[0] === table.key || table.columns.some((column) => column.doubt);
    const on = { click: () => showTable(table.key) };
    const attributes = { type: "button", "aria-pressed": String(table === shown), "data-focus": table.key, on };
    return html("button", attributes, table.title, needsLook && html("mark", {}, "!"));
  };
  const onward = !error && button("See the plan", () => goTo("plan"), { class: "main" });
  return html("div", { class: "row sheets" }, tables.map(tab), onward);
}

function drawRole(table) {
  const { roles } = now.reading;
  if (!roles.length || !Object.keys(table.choices).length) return table.role && html("span", {}, `Read as ${table.role}`);
  const options = drawOptions(table.role ? roles : [["", "not used"], ...roles], table.role ?? "");
  const choose = (role) => change({ kind: "role", table: table.key, role });
  return html("label", {}, "This table holds ", list("This table holds", options, choose));
}

function drawPaging(table, found) {
  const last = Math.max(0, Math.ceil(found / ROWS) - 1);
  const turn = (label, page) => button(label, () => look({ page }), { disabled: (page < 0 || page > last) && "" });
  const span = `${grouped(view.page * ROWS + 1)}–${grouped(Math.min(found, (view.page + 1) * ROWS))} of `;
  const cut = table.count > table.rows.length && `, of ${grouped(table.count)} that were read`;
  return [
    html("span", { class: "muted" }, last > 0 && span, counted(found, "row"), cut),
    last > 0 && [turn("Earlier", view.page - 1), turn("Later", view.page + 1)],
  ];
}

function drawSheet() {
  const { tables, error } = now.reading;
  const table = tables.find((own) => own.key === view.table) ?? tables[0];
  if (!table) return !error && html("p", {}, "These files hold no table that could be changed here.");
  const wanted = view.wanted.toLowerCase();
  const rows = table.rows.filter((row) => !wanted || row.some((cell, at) => at && cell.toLowerCase().includes(wanted)));
  view.page = Math.min(view.page, Math.max(0, Math.ceil(rows.length / ROWS) - 1));
  const search = ({ target }) => look({ wanted: target.value, page: 0 });
  const names = { placeholder: "Find rows", "aria-label": "Find rows", "data-focus": "find" };
  const finder = html("input", { type: "search", ...names, value: view.wanted, on: { input: search } });
  const doubts = table.columns.filter((column) => column.doubt).map((column) => drawRemark(column.doubt));
  return [
    drawChoiceOfTable(table),
    doubts.length > 0 && box("warn", html("b", {}, "Not used, though it looks like a rule"), doubts),
    html("div", { class: "row" }, drawRole(table), finder, drawPaging(table, rows.length)),
    drawGrid(table, rows.slice(view.page * ROWS, (view.page + 1) * ROWS), error?.cell?.[0] === table.key ? error.cell : []),
    muted("Click a cell to change it. Your file stays as it is; the workbook that you download has the changes."),
  ];
}

function drawNotes() {
  const notes = now.reading.notes.map((note) => drawRemark(note));
  return notes.length > 0 && html("details", {}, html("summary", {}, "How the files were read"), notes);
}

export function drawTables() {
  const { reading, state } = now;
  const scroller = () => document.querySelector(".grid");
  const { scrollLeft, scrollTop, dataset } = scroller() ?? {};
  draw("trouble", [reading, state.failure], () => (reading ? drawTrouble() : html("p", {}, state.failure ?? "Reading the files…")));
  draw("sheet", [reading, view.table, view.page, view.wanted], () => reading && drawSheet());
  draw("notes", [reading], () => reading && drawNotes());
  if (dataset && dataset.shows === scroller()?.dataset.shows) scroller().scrollTo(scrollLeft, scrollTop);
  if (view.cell) goToCell(...view.cell);
  view.cell = null;
}
