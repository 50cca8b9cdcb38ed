// Load as a grid: a row for each work centre or person, and a column for each day or week.

const LOAD_CELL = 52; // pixels across

function drawLoadCell(percent) {
  if (percent === null) return html("td", { class: "off" }, "off");
  const cell = html("td", { class: classes(percent >= 95 && "full", !percent && "idle") }, `${percent}`);
  cell.style.setProperty("--share", `${Math.min(100, percent)}%`);
  return cell;
}

function drawLoadGrid(section, rows, first, count) {
  const periods = section.periods.slice(first, first + count);
  const titles = periods.map(([upper, lower]) => html("th", { scope: "col" }, html("small", {}, upper), lower));
  const drawRow = (row) =>
    html(
      "tr",
      {},
      html("th", { scope: "row", title: harmless(row.label) }, row.label),
      html("td", { class: "whole" }, `${row.whole}%`),
      row.percents.slice(first, first + count).map(drawLoadCell),
    );
  const head = html("tr", {}, html("td"), html("th", { scope: "col", class: "whole" }, "In all"), titles);
  const table = html("table", { class: "fpt-load" }, html("thead", {}, head), html("tbody", {}, rows.map(drawRow)));
  return html("div", { class: "fpt-wide" }, table);
}

function drawLoad(section, { memory, redraw, width, onPaper }) {
  const total = section.periods.length;
  const count = Math.max(3, Math.floor((width - (width < NARROW ? 150 : 230)) / LOAD_CELL));
  if (onPaper) {
    return Array.from({ length: Math.ceil(total / count) }, (_, at) => drawLoadGrid(section, section.rows, at * count, count));
  }
  const first = clamped(memory.first ?? 0, 0, total - count);
  const shown = section.rows.length <= 2 * FIRST_ROWS ? section.rows.length : (memory.shown ?? FIRST_ROWS);
  const turn = (text, to, isAtEnd) => {
    const click = () => redraw({ first: to });
    return html("button", { type: "button", "data-focus": text, "aria-disabled": `${isAtEnd}`, on: { click } }, text);
  };
  const turns = [turn("Earlier", first - count, first === 0), turn("Later", first + count, first + count >= total)];
  return [
    drawLoadGrid(section, section.rows.slice(0, shown), first, count),
    total > count && html("p", { class: "fpt-more" }, turns, `${first + 1} to ${first + count} of ${grouped(total)}`),
    drawMore(shown, section.rows.length, redraw),
  ];
}
