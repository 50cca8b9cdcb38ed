// Draws the head and the rows of a chart between two pixels of its scale: the window. Only this much is ever on the page.

class Plot {
  /** `state` has what is picked, found and moved. Captions begin at `inView`, and the pixel `top` is drawn at 0. */
  constructor(layout, scale, state, { left, right, inView = left, top = 0 }) {
    Object.assign(this, { layout, scale, state, left, top, chart: layout.chart });
    this.width = right - left;
    this.firstInView = inView - left;
    [this.begin, this.end] = [scale.time(left - 1), scale.time(right)];
    this.middle = layout.rowHeight / 2;
    this.cells = axisCells(scale, left, right);
    this.offPaths = new Map();
    const lines = (cells) => cells.map((cell) => `M${Math.round(cell.left - left) + 0.5} 0v${layout.rowHeight}`).join("");
    const weeks = this.cells.lower.filter((cell) => cell.opensWeek);
    this.grid = { lower: lines(this.cells.lower), upper: lines([...this.cells.upper, ...weeks]) };
  }

  /** In the window, and never far outside it. */
  x(time) {
    return clamped(this.scale.x(time) - this.left, -2000, this.width + 2000);
  }

  /** Whether a bar is of the picked bar's order or job. */
  isOfPick(index) {
    const [bar, picked] = [this.chart.bars[index], this.chart.bars[this.state.picked]];
    return picked !== undefined && (bar.group === undefined ? bar.id === picked.id : bar.group === picked.group);
  }

  emphasis(index) {
    const { picked, found, moved, linked } = this.state;
    if (index === picked) return "lit picked";
    if (this.isOfPick(index) || linked.has(index) || found?.has(index)) return "lit";
    if (picked !== null || found) return "dim";
    return moved.has(this.chart.bars[index].id) ? "moved" : "";
  }

  offPath(calendar) {
    if (!this.offPaths.has(calendar)) {
      const spans = [...spansWithin(this.chart.calendars[calendar], this.begin, this.end)];
      const seen = spans.map((span) => span.map((time) => this.x(time))).filter(([left, right]) => right - left >= 1.5);
      this.offPaths.set(calendar, seen.map((span) => boxPath(...span, 0, this.layout.rowHeight)).join(""));
    }
    return this.offPaths.get(calendar);
  }

  drawMark({ style, time, until }) {
    const { rowHeight, barTop, barHeight } = this.layout;
    const x = this.x(time);
    const shapes = {
      closed: () => boxPath(x, this.x(until), barTop, barHeight),
      overdue: () => boxPath(x, this.x(until), 1, rowHeight - 2),
      due: () => `M${x} ${rowHeight - 2}V7l-4.5-6h9l-4.5 6`,
      deadline: () => `M${x - 5} 2h5V${rowHeight - 2}h-5`,
      line: () => `M${x} 0v${rowHeight}`,
    };
    return svg("path", { class: `fpt-mark ${style}`, d: (shapes[style] ?? shapes.line)() });
  }

  /** Those across all rows: the view's own, and the due date of the picked order. */
  lines() {
    const due = this.chart.groups[this.chart.bars[this.state.picked]?.group]?.due;
    const isInside = due >= this.scale.axis.begin && due <= this.scale.axis.end;
    return [...(this.layout.view.lines ?? []), ...(isInside ? [{ style: "picked-due", time: due }] : [])];
  }

  drawLabel(row) {
    const { layout } = this;
    const toggle = row.summary && (layout.closed.has(row.key) ? "▸" : "▾");
    const name = layout.view.columns
      ? html("span", { class: "name", box: { paddingLeft: 14 * ((row.level ?? 1) - 1) } }, html("i", {}, toggle), row.label)
      : html("span", { class: "name" }, html("b", {}, row.label), html("small", {}, row.note));
    const cells = layout.columns.map((column, at) =>
      html("span", { class: "cell", box: { width: column.width } }, row.cells.at(at - layout.columns.length)),
    );
    const title = harmless([row.label, row.note].filter(Boolean).join(": "));
    return html("div", { class: "fpt-label", title, box: { width: layout.indent } }, name, cells);
  }

  drawRow(at) {
    const { layout } = this;
    const row = layout.rows[at];
    const marks = [...(row.marks ?? []), ...this.lines()];
    const drawing = svg(
      "svg",
      { width: this.width, height: layout.rowHeight, box: { left: layout.indent + this.left } },
      row.calendar !== undefined && svg("path", { class: "fpt-off", d: this.offPath(row.calendar) }),
      svg("path", { class: "fpt-grid", d: this.grid.lower }),
      svg("path", { class: "fpt-grid upper", d: this.grid.upper }),
      marks.filter((mark) => "until" in mark).map((mark) => this.drawMark(mark)),
      drawBars(this, row),
      marks.filter((mark) => !("until" in mark)).map((mark) => this.drawMark(mark)),
    );
    const look = classes("fpt-row", row.flags, row.summary && "summary", at === this.state.row && "current");
    const box = { top: at * layout.rowHeight - this.top, height: layout.rowHeight };
    return html("div", { class: look, box }, this.drawLabel(row), drawing);
  }

  drawHead() {
    const { layout, cells } = this;
    const titles = layout.columns.map((own) => html("span", { class: "cell", box: { width: own.width } }, own.title));
    const name = html("span", { class: "name" }, layout.view.heading);
    return html(
      "div",
      { class: classes("fpt-head", cells.upper.length && "tiered") },
      html("div", { class: "fpt-label", box: { width: layout.indent } }, name, titles),
      drawTier(cells.upper, "upper", layout.indent),
      drawTier(cells.lower, "lower", layout.indent),
    );
  }
}
