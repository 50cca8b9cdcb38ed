// The chart on paper: all rows of the present view, with the axis on each sheet.

const PAPER_WIDTH = 960; // pixels, which fit across A4 and Letter on their side
const PAGE_HEIGHT = 640; // for rows
const FIRST_PAGE_HEIGHT = 420; // below the headline
const MOST_STRETCHES = 12; // sheets side by side

/** The rows of each sheet, from `first` to before `last`. */
function* bandsOf(layout) {
  for (let first = 0; first < layout.rows.length; ) {
    const fitting = Math.floor((first ? PAGE_HEIGHT : FIRST_PAGE_HEIGHT) / layout.rowHeight);
    const last = Math.min(layout.rows.length, first + fitting);
    yield { first, last };
    first = last;
  }
}

function drawSheet(layout, scale, state, { first, last }, left) {
  const right = Math.min(left + PAPER_WIDTH - layout.indent, scale.width);
  const plot = new Plot(layout, scale, { ...state, row: null }, { left, right, top: first * layout.rowHeight });
  const rows = Array.from({ length: last - first }, (_, at) => plot.drawRow(first + at));
  const body = html("div", { class: "fpt-rows", box: { height: rows.length * layout.rowHeight } }, rows, drawArrows(plot, first, last));
  const sheet = html("div", { class: "fpt-sheet", box: { width: PAPER_WIDTH + left, marginLeft: -left } }, plot.drawHead(), body);
  return html("div", { class: "fpt-page", box: { width: PAPER_WIDTH + 2 } }, sheet);
}

/** A sheet of tasks or orders is scaled to the time that they take. */
function drawDiagonalSheet(layout, scale, state, band) {
  const rows = layout.rows.slice(band.first, band.last).filter((row) => row.bars.length);
  const tasks = rows.filter((row) => !row.summary);
  const [begin, end] = tasks.length ? layout.spanOf(tasks) : [scale.axis.begin, scale.axis.end];
  const room = PAPER_WIDTH - layout.indent;
  const length = Math.max(scale.shown(end) - Math.max(0, scale.shown(begin)), scale.length / 1000);
  scale.density = Math.max((0.85 * room) / length, scale.densityToFit(room));
  return drawSheet(layout, scale, state, band, clamped(scale.x(begin) - MARGIN, 0, scale.width - room));
}

/** A zoomed chart goes on from sheet to sheet. If that takes too many, the part that is on the screen is printed. */
function drawChartOnPaper(chart) {
  const layout = new Layout(chart.data, chart.view, chart.closed, PAPER_WIDTH, { isOnPaper: true });
  const scale = new TimeScale(chart.data.axis, chart.scale.folds);
  const [room, bands] = [PAPER_WIDTH - layout.indent, [...bandsOf(layout)]];
  const legend = (remark) => html("p", { class: "fpt-legend" }, drawLegend(chart), remark && html("span", {}, remark));
  if (layout.isDiagonal && bands.length > 2) {
    return [bands.map((band) => drawDiagonalSheet(layout, scale, chart.state, band)), legend("Each sheet has its own scale.")];
  }
  const stretches = chart.density ? Math.ceil(chart.scale.width / chart.room) : 1;
  const isPart = stretches > MOST_STRETCHES;
  scale.density = isPart ? (chart.scale.density * room) / chart.room : scale.densityToFit(room * stretches);
  const onScreen = Math.max(0, scale.x(chart.scale.time(chart.seenFrom)));
  const lefts = isPart ? [onScreen] : Array.from({ length: stretches }, (_, at) => at * room);
  const sheets = lefts.flatMap((left) => bands.map((band) => drawSheet(layout, scale, chart.state, band, left)));
  return [sheets, legend(isPart && "This is the part of the plan that was on the screen.")];
}
