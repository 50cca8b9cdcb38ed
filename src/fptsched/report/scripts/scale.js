// From times to pixels and back. Times that are folded away take no room.

const MARGIN = 12; // pixels before the first time and after the last

/** Those of some ordered spans that reach between two times. */
function* spansWithin(spans, begin, end) {
  for (let at = firstIndex(spans.length, (own) => spans[own][1] > begin); spans[at]?.[0] < end; at += 1) yield spans[at];
}

class TimeScale {
  constructor(axis, folds) {
    this.axis = axis;
    this.folds = folds;
    this.hidden = [0]; // the time that is folded away before each fold
    for (const [begin, end] of folds) this.hidden.push(this.hidden.at(-1) + end - begin);
    this.length = this.shown(axis.end) || 1;
    this.density = 1; // pixels for a unit of time
  }

  /** How much time is shown before this one. */
  shown(time) {
    const at = firstIndex(this.folds.length, (own) => this.folds[own][1] > time);
    return Math.min(time, this.folds[at]?.[0] ?? time) - this.hidden[at] - this.axis.begin;
  }

  x(time) {
    return MARGIN + this.shown(time) * this.density;
  }

  /** At a fold, the time at which work goes on. */
  time(x) {
    const time = (x - MARGIN) / this.density + this.axis.begin;
    return time + this.hidden[firstIndex(this.folds.length, (own) => this.folds[own][0] - this.hidden[own] > time)];
  }

  get width() {
    return this.length * this.density + 2 * MARGIN;
  }

  densityToFit(width) {
    return Math.max(1, width - 2 * MARGIN) / this.length;
  }
}

/** A time of a dated axis is in seconds from its start. The clock on the wall is kept as UTC, which has no summer time. */
function dateOf(axis, time) {
  return new Date(Date.parse(`${axis.start}Z`) + Math.round(time * 1000));
}

function timeOf(axis, date) {
  return (date - Date.parse(`${axis.start}Z`)) / 1000;
}
