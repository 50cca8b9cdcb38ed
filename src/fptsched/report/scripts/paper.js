// The chart on paper: all rows of the present view, over the time that is on the screen, with the axis on each page.

const PAPER_WIDTH = 960; // pixels, which fit across A4 and Letter on their side
const PAGE_HEIGHT = 600;
const FIRST_PAGE_HEIGHT = 380; // below the headline

function drawChartOnPaper(chart) {
  const layout = new Layout(chart.data, chart.view, chart.closed, chart.view.columns ? 1100 : PAPER_WIDTH);
  const scale = new TimeScale(chart.data.axis, chart.scale.folds);
  const room = PAPER_WIDTH - layout.indent;
  scale.density = chart.density ? (chart.scale.density * room) / chart.room : scale.densityToFit(room);
  const left = chart.density ? Math.max(0, scale.x(chart.scale.time(chart.seenFrom))) : 0;
  const state = { ...chart.state, row: null };
  const pages = [];
  for (let first = 0; first < layout.rows.length; ) {
    const fitting = Math.floor((first ? PAGE_HEIGHT : FIRST_PAGE_HEIGHT) / layout.rowHeight);
    const last = Math.min(layout.rows.length, first + fitting);
    const plot = new Plot(layout, scale, state, { left, right: left + room, top: first * layout.rowHeight });
    const rows = Array.from({ length: last - first }, (_, at) => plot.drawRow(first + at));
    const box = { height: (last - first) * layout.rowHeight };
    const body = html("div", { class: "fpt-rows", box }, rows, drawArrows(plot, first, last));
    const sheet = html("div", { class: "fpt-sheet", box: { width: PAPER_WIDTH + left, marginLeft: -left } }, plot.drawHead(), body);
    pages.push(html("div", { class: "fpt-page", box: { width: PAPER_WIDTH + 2 } }, sheet));
    first = last;
  }
  const part = chart.density && html("span", {}, "This is the part of the plan that was on the screen.");
  return [pages, html("p", { class: "fpt-legend" }, drawLegend(chart), part)];
}
