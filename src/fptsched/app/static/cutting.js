// What a cutter changes beside the plan: how many of each piece, and what stock there is.

import { button, field, fieldName, form, grouped, html, panel, whenTyped } from "./parts.js";
import { change, now } from "./server.js";
import { showTable } from "./tables.js";

const MOST_LISTED = 15; // rows of a table; the rest are in the table itself

function placeOf(table, name) {
  return table.columns.findIndex((column) => fieldName(column.meaning) === name);
}

function drawRows(table, editable, naming) {
  const places = editable.map((name) => placeOf(table, name)).filter((place) => place >= 0);
  const labels = naming.map((name) => placeOf(table, name)).filter((place) => place >= 0);
  const line = ([row, ...texts]) => {
    const name = labels.map((place) => texts[place]).filter(Boolean).join(" · ") || `Row ${row}`;
    const input = (place) => {
      const { key, heading } = table.columns[place];
      const send = whenTyped((text) => change({ kind: "cell", table: table.key, row, column: key, text, isTrial: true }));
      const attributes = { "aria-label": `${heading} of ${name}`, "data-focus": `${table.key} ${row} ${place}`, on: { change: send } };
      return html("td", {}, html("input", { value: texts[place], size: 4, ...attributes }));
    };
    return html("tr", {}, html("th", { scope: "row", title: name }, name), places.map(input));
  };
  const head = html("tr", {}, html("td"), places.map((place) => html("th", { scope: "col" }, table.columns[place].heading)));
  return [
    html("table", { class: "amounts" }, head, table.rows.slice(0, MOST_LISTED).map(line)),
    table.count > MOST_LISTED && button(`All ${grouped(table.count)} rows`, () => showTable(table.key)),
  ];
}

/** A new row starts from the first, but for its length and count. */
function drawNewStock(table) {
  const inputs = table.columns.map((column, place) => {
    const name = fieldName(column.meaning);
    const isOwn = !name || ["length", "count", "price", "name"].includes(name);
    return html("input", { value: isOwn ? "" : table.rows[0]?.[place + 1], required: name === "length" && "" });
  });
  const fields = table.columns.map((column, place) => column.meaning && field(column.heading, inputs[place]));
  const send = () => change({ kind: "add_row", table: table.key, texts: inputs.map((input) => input.value), isTrial: true });
  const row = form(send, html("div", { class: "pairs" }, fields), html("button", {}, "Add"));
  return html("details", {}, html("summary", {}, "Add stock"), row);
}

function drawNewLength() {
  const { values } = now.reading.settings.find((setting) => setting.name === "stock");
  const length = html("input", { placeholder: "4.8m", required: "", "aria-label": "A length that can be bought" });
  const send = () => change({ kind: "setting", setting: "stock", values: [...values, length.value], isTrial: true });
  return [html("p", {}, values.join(", ")), form(send, html("div", { class: "row" }, length, html("button", {}, "Add")))];
}

export function drawCutting() {
  const [pieces, stock] = ["pieces", "stock"].map((role) => now.reading.tables.filter((table) => table.role === role));
  return [
    panel("Pieces", pieces.map((table) => drawRows(table, ["length", "count"], ["name", "profile"]))),
    panel("Stock",
      stock.map((table) => drawRows(table, ["length", "count"], ["profile", "material", "name"])),
      stock.length ? drawNewStock(stock[0]) : drawNewLength(),
    ),
  ];
}
