// Moving a bar to another time or machine, where the app allows it. The chart only proposes the move, with `fpt-move`.

const SNAPS = [1, 5, 15, 30, 60].map((minutes) => minutes * MINUTE);

class Mover {
  /** `ended` is called after each move, whether it was dropped or given up. */
  constructor(chart, tip, ended) {
    Object.assign(this, { chart, tip, ended, isAllowed: false, move: null, ghost: null });
  }

  canMove(index) {
    const bar = this.chart.data.bars[index];
    return this.isAllowed && bar !== undefined && is(bar, "movable");
  }

  begin(index, row) {
    this.move = { bar: this.chart.data.bars[index], home: row, row, start: this.chart.data.bars[index].start };
  }

  /** A round time that is a few pixels long. */
  get snap() {
    return SNAPS.find((seconds) => seconds * this.chart.scale.density >= 5) ?? SNAPS.at(-1);
  }

  /** Whether the bar may be put in a row: its own, or that of another machine that can do it. */
  accepts(at) {
    const { bar, home } = this.move;
    return at === home || (bar.centres?.includes(this.chart.layout.rows[at]?.ref?.centre) ?? false);
  }

  get offTimes() {
    const { bar, row, home } = this.move;
    return this.chart.data.calendars[row === home ? bar.calendar : this.chart.layout.rows[row].calendar] ?? [];
  }

  /** The off time in which a time lies, if any. */
  pauseAt(time) {
    const [pause] = spansWithin(this.offTimes, time, time + 1e-3);
    return pause;
  }

  /** To a round time, not before the plan's start, at which the row works. */
  place(time, row) {
    const { axis } = this.chart.data;
    if (row !== null && this.accepts(row)) this.move.row = row;
    const round = Math.round(dateOf(axis, time) / 1000 / this.snap) * this.snap;
    const start = Math.max(0, timeOf(axis, round * 1000));
    this.move.start = this.pauseAt(start)?.[1] ?? start;
    this.draw();
  }

  /** By the keyboard: one step earlier or later, and to the next row that will do. */
  nudge(steps, rows) {
    const { chart, move } = this;
    let row = move.row + rows;
    while (rows && chart.layout.rows[row] && !this.accepts(row)) row += rows;
    let time = move.start + steps * this.snap;
    while (steps < 0 && time > 0 && this.pauseAt(time)) time = (Math.ceil(this.pauseAt(time)[0]) - this.snap);
    chart.reveal(chart.layout.rows[row] ? row : move.row, time, time);
    this.place(time, row);
  }

  describe() {
    const { move, chart } = this;
    const machine = move.row === move.home ? "" : ` on ${chart.layout.rows[move.row].label}`;
    return `Start ${momentOf(dateOf(chart.data.axis, move.start))}${machine}`;
  }

  draw() {
    const { layout, scale, body } = this.chart;
    const { bar, row, start } = this.move;
    const left = scale.x(start);
    const width = clamped(scale.x(bar.end) - scale.x(bar.start), 6, Math.max(6, scale.width - left));
    const box = { left: layout.indent + left, top: row * layout.rowHeight + layout.barTop, width, height: layout.barHeight };
    this.clear();
    this.ghost = body.appendChild(html("div", { class: "fpt-ghost", box }));
    const frame = this.ghost.getBoundingClientRect();
    this.tip.show(bar.id, [this.describe()], { clientX: frame.left - 12, clientY: frame.bottom - 12 });
  }

  clear() {
    this.ghost?.remove();
  }

  /** The ghost stays until the next plan is shown. */
  drop() {
    const { chart, move } = this;
    const { bar, row, home } = move;
    if (move.start === bar.start && row === home) return this.giveUp();
    const { centre, unit } = row === home ? bar.ref : chart.layout.rows[row].ref;
    const start = dateOf(chart.data.axis, move.start).toISOString().slice(0, 19);
    this.ghost.classList.add("pending");
    this.end();
    chart.tell("fpt-move", { id: bar.id, ref: bar.ref, start, machine: centre === undefined ? null : { centre, unit } });
  }

  giveUp() {
    this.clear();
    this.end();
  }

  end() {
    this.move = null;
    this.tip.hide();
    this.ended();
  }
}
