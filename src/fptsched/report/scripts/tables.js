// A section's lists. A cell is text, `[text, number to sort by]`, or `{ lines }`.

const FIRST_ROWS = 15;
const FIRST_ROWS_OF_PROSE = 8;
const MORE_ROWS = 200;
const ALL_LISTS_AT_ONCE = 60; // rows; beyond these, one list is shown at a time

const textOf = (cell) => (Array.isArray(cell) ? cell[0] : (cell.lines?.join(" ") ?? cell));
const collator = new Intl.Collator(undefined, { numeric: true });

function compareCells(a, b) {
  if (Array.isArray(a) || Array.isArray(b)) return (Array.isArray(a) ? a[1] : 0) - (Array.isArray(b) ? b[1] : 0);
  return collator.compare(textOf(a), textOf(b));
}

/** `context` has what is `wanted`, whether this is `onPaper`, and `goTo`, `memory` and `redraw` of the section. */
function drawEntry(section, entry, context) {
  const cells = entry.cells.map((cell, at) => {
    const column = section.columns[at];
    let content = cell.lines ? html("ul", {}, cell.lines.map((line) => html("li", {}, line))) : textOf(cell);
    if (column.picks && entry.bar !== undefined && !context.onPaper) {
      const click = () => context.goTo(entry.bar);
      content = html("button", { type: "button", "data-focus": `bar${entry.bar}`, on: { click } }, content);
    }
    const look = classes(column.style, column.warns && entry.late && "late");
    return html("td", { class: look || null, "data-column": column.title }, content);
  });
  return html("tr", {}, cells);
}

function drawTitles(section, { memory, redraw, onPaper }) {
  const titles = section.columns.map((column, at) => {
    const order = memory.column === at && (memory.sign > 0 ? "ascending" : "descending");
    const click = () => redraw({ column: at, sign: order === "ascending" ? -1 : 1 });
    const button = html("button", { type: "button", "data-focus": `title${at}`, on: { click } }, column.title);
    return html("th", { scope: "col", class: column.style, "aria-sort": order }, onPaper ? column.title : button);
  });
  return html("thead", {}, html("tr", {}, titles));
}

/** Offers more of a long list, of which `shown` are drawn. */
function drawMore(shown, total, redraw) {
  const click = () => redraw({ shown: shown + MORE_ROWS });
  const button = html("button", { type: "button", "data-focus": "more", on: { click } }, "Show more");
  return total > shown && html("p", { class: "fpt-more" }, button, `${grouped(shown)} of ${grouped(total)}`);
}

function drawList(section, list, context) {
  const { memory } = context;
  const order = (a, b) => memory.sign * compareCells(a.cells[memory.column], b.cells[memory.column]);
  const entries = memory.column < section.columns.length ? list.entries.toSorted(order) : list.entries;
  const hasProse = section.columns.some((column) => column.style === "prose");
  const first = hasProse ? FIRST_ROWS_OF_PROSE : FIRST_ROWS;
  const shown = context.onPaper || entries.length <= 2 * first ? entries.length : (memory.shown ?? first);
  const rows = entries.slice(0, shown).map((entry) => drawEntry(section, entry, context));
  const table = html("table", { class: hasProse && "wordy" }, drawTitles(section, context), html("tbody", {}, rows));
  return html(
    "div",
    { class: "fpt-list" },
    list.title && html("h3", {}, list.title, html("small", {}, list.note)),
    html("div", { class: "fpt-wide" }, table),
    drawMore(shown, entries.length, context.redraw),
  );
}

function drawLists(section, context) {
  const { wanted, memory } = context;
  const isWanted = (entry) => entry.cells.some((cell) => !cell.lines && textOf(cell).toLowerCase().includes(wanted));
  const found = (list) => ({ ...list, entries: list.entries.filter(isWanted) });
  const lists = wanted ? section.lists.map(found).filter((list) => list.entries.length) : section.lists;
  if (!lists.length) return html("p", { class: "fpt-note" }, "Nothing here has that name.");
  const rows = lists.reduce((sum, list) => sum + list.entries.length, 0);
  if (context.onPaper || lists.length === 1 || rows <= ALL_LISTS_AT_ONCE) {
    return lists.map((list) => drawList(section, list, context));
  }
  const chosen = lists.find((list) => list.title === memory.list) ?? lists[0];
  const change = (event) => context.redraw({ list: lists[event.target.selectedIndex].title, shown: undefined });
  const options = lists.map((list) => html("option", { selected: list === chosen && "" }, list.title));
  const choice = html("select", { "aria-label": `${section.title} of`, "data-focus": "list", on: { change } }, options);
  return [choice, drawList(section, chosen, context)];
}
