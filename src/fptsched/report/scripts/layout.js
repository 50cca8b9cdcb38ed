// Where the rows of a view lie, and which bar is where.

const NARROW = 640; // pixels; a chart below this width has short labels

class Layout {
  /** `closed` has the keys of the summary rows whose rows are hidden. `width` is that of the whole chart. */
  constructor(chart, view, closed, width, { isOnPaper = false } = {}) {
    this.chart = chart;
    this.view = view;
    this.closed = closed;
    this.isDiagonal = Boolean(view.columns || view.of_groups); // whether each row is one task or order
    this.rows = [];
    let hiddenBelow = Infinity;
    for (const row of view.rows) {
      if (row.level > hiddenBelow) continue;
      hiddenBelow = row.summary && closed.has(row.key) ? row.level : Infinity;
      this.rows.push(row);
    }
    this.rowOf = new Map(); // of each bar, by its index; the first if it is in several
    this.rows.forEach((row, at) => row.bars.forEach((bar) => this.rowOf.has(bar) || this.rowOf.set(bar, at)));
    const placed = chart.links.map((link) => ({ link, from: this.rowOf.get(link.source), to: this.rowOf.get(link.target) }));
    this.links = placed.filter(({ from, to }) => from !== undefined && to !== undefined);
    this.rowHeight = isOnPaper ? (view.columns ? 24 : 32) : view.columns ? 28 : this.rows.length <= 8 ? 52 : 38;
    this.barHeight = view.columns ? 16 : this.rowHeight - (isOnPaper ? 8 : 14);
    this.barTop = (this.rowHeight - this.barHeight) / 2;
    this.columns = (view.columns ?? []).slice(width < NARROW ? Infinity : width < 900 ? -1 : 0);
    this.indent = this.nameWidth(width) + this.columns.reduce((sum, column) => sum + column.width, 0);
  }

  nameWidth(width) {
    const wanted = this.view.rows.slice(0, 2000).map((row) => {
      const before = this.view.columns ? 14 * (row.level ?? 1) + 8 : 0;
      return 26 + Math.max(before + 1.16 * textWidth(row.label), width < NARROW ? 0 : (is(row, "late") ? 1.06 : 0.94) * textWidth(row.note ?? ""));
    });
    return Math.ceil(clamped(Math.max(0, ...wanted), 72, Math.min(280, width * (width < NARROW ? 0.38 : 0.24))));
  }

  /** The first start and the last end in some rows that have bars. */
  spanOf(rows) {
    const { bars } = this.chart;
    const starts = rows.map((row) => bars[row.bars[0]].setup ?? bars[row.bars[0]].start);
    return [Math.min(...starts), Math.max(...rows.map((row) => bars[row.bars.at(-1)].end))];
  }

  /** The position in its row of the first bar that ends at or after a time. A row's bars do not overlap. */
  firstAfter(row, time) {
    return firstIndex(row.bars.length, (at) => this.chart.bars[row.bars[at]].end >= time);
  }

  /** The index of the bar of a row that is nearest to a pixel, and no further than `reach`; or null. */
  barNear(row, scale, x, reach) {
    const after = this.firstAfter(row, scale.time(x));
    let found = null;
    for (const index of row.bars.slice(Math.max(0, after - 1), after + 2)) {
      const bar = this.chart.bars[index];
      const distance = Math.max(scale.x(bar.setup ?? bar.start) - x, x - scale.x(bar.end), 0);
      if (distance <= reach) [found, reach] = [index, distance - 0.01];
    }
    return found;
  }
}
