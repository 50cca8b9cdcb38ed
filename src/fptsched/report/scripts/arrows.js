// Arrows from the bars that a bar waits for.

const FAR = 30; // rows; among many links, a longer one is drawn only for the picked bar
const MANY_LINKS = 150;

/** Leaves the end or the start of one bar, and enters the start or the end of the other. Returns the line and its head. */
function arrowPath(plot, link, fromRow, toRow) {
  const { rowHeight, barHeight } = plot.layout;
  const [from, to] = [plot.chart.bars[link.source], plot.chart.bars[link.target]];
  const [out, into] = [link.kind[0] === "F" ? 1 : -1, link.kind[1] === "S" ? 1 : -1];
  const tip = (bar) => (is(bar, "milestone") ? 8 : 0);
  const x1 = plot.x(out > 0 ? from.end : from.start) + out * tip(from);
  const edge = plot.x(into > 0 ? to.start : to.end);
  const [y1, y2] = [fromRow, toRow].map((row) => row * rowHeight + plot.middle);
  const down = Math.sign(y2 - y1);
  if (link.kind === "FS" && down && edge >= x1 - tip(from) - 0.5) {
    const x = tip(to) ? edge : edge + Math.min(6, (plot.x(to.end) - edge) / 2);
    const y = y2 - down * (barHeight / 2);
    const start = x > x1 ? `M${x1} ${y1}H${x}` : `M${x} ${y1 + (down * barHeight) / 2}`;
    return [`${start}V${y - 4 * down}`, `M${x} ${y}l-3.5 ${-5 * down}h7z`];
  }
  const x2 = edge - into * tip(to);
  const head = `M${x2} ${y2}l${-5 * into}-3.5v7z`;
  if (!down) return x2 - x1 > 6 ? [`M${x1} ${y1}H${x2}`, head] : ["", ""];
  const [first, second] = [x1 + 6 * out, x2 - 10 * into];
  if (out !== into) return [`M${x1} ${y1}H${(out > 0 ? Math.max : Math.min)(first, second)}V${y2}H${x2}`, head];
  return [`M${x1} ${y1}H${first}V${y2 - (down * rowHeight) / 2}H${second}V${y2}H${x2}`, head];
}

/** Those that cross the rows from `first` to before `last`. An outline has all; other views have the lit bars'. */
function drawArrows(plot, first, last) {
  const { layout, chart, state } = plot;
  const [lines, heads] = [new Paths(), new Paths()];
  const showsAll = layout.view.columns && state.arrows;
  for (const { link, from, to } of showsAll || state.picked !== null ? layout.links : []) {
    if (Math.max(from, to) < first || Math.min(from, to) >= last) continue;
    const isLit = link.source === state.picked || link.target === state.picked || plot.isOfPick(link.target);
    if (!isLit && (!showsAll || (chart.links.length > MANY_LINKS && Math.abs(from - to) > FAR))) continue;
    const [line, head] = arrowPath(plot, link, from, to);
    const look = classes(link.flags, isLit ? "lit" : state.picked !== null && "dim");
    lines.add(`fpt-arrow ${look}`, line);
    heads.add(`fpt-arrowhead ${look}`, head);
  }
  const [top, height] = [first * layout.rowHeight, (last - first) * layout.rowHeight];
  const frame = { width: plot.width, height, viewBox: `0 ${top} ${plot.width} ${height}` };
  const box = { left: layout.indent + plot.left, top: top - plot.top };
  return svg("svg", { class: "fpt-arrows", ...frame, box }, lines.draw(), heads.draw());
}
