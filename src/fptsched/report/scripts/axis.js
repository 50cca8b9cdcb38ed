// The axis: cells of round numbers, or of hours, days, weeks or months under a tier of longer ones.
// A label is written only inside its own cell, so no two overlap.

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = "January February March April May June July August September October November December".split(" ");
const A_MONDAY = 4 * DAY * 1000;

const monthOf = (date) => MONTHS[date.getUTCMonth()].slice(0, 3);
const dayOf = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`;
const clockOf = (date, letters = 5) => date.toISOString().split("T")[1].slice(0, letters);
const momentOf = (date) => `${dayOf(date)} ${monthOf(date)} ${clockOf(date)}`;

/** A stride has the `room` that its cells need, and gives the labels of one from the longest to the shortest. */
function everySeconds(seconds, room, labels) {
  const size = seconds * 1000;
  const floor = (date) => new Date(Math.floor((date - A_MONDAY) / size) * size + A_MONDAY);
  return { seconds, room, labels, floor, next: (date) => new Date(+date + size) };
}

function everyMonths(months, room, labels) {
  const count = (date) => 12 * date.getUTCFullYear() + date.getUTCMonth();
  const first = (month) => new Date(new Date(0).setUTCFullYear(0, month, 1));
  const floor = (date) => first(count(date) - (count(date) % months));
  return { seconds: months * 30.4 * DAY, room, labels, floor, next: (date) => first(count(date) + months) };
}

const dayLabels = (date) => [dayOf(date), dayOf(date).replace(/. /, " "), `${date.getUTCDate()}`];
const yearLabels = (date) => [`${date.getUTCFullYear()}`];
const WHOLE_YEARS = everyMonths(12, 0, yearLabels);
const WHOLE_MONTHS = everyMonths(1, 0, (date) => {
  const year = date.getUTCFullYear();
  return [`${MONTHS[date.getUTCMonth()]} ${year}`, `${monthOf(date)} ${year}`, monthOf(date)];
});
const WHOLE_DAYS = everySeconds(DAY, 0, (date) => {
  const day = `${dayOf(date)} ${monthOf(date)}`;
  return [`${day} ${date.getUTCFullYear()}`, day, dayOf(date), `${date.getUTCDate()}`];
});

/** The lower tier and the upper, from the finest to the coarsest. */
const TIERS = [
  ...[1, 5, 15].map((seconds) => [everySeconds(seconds, 70, (date) => [clockOf(date, 8)]), WHOLE_DAYS]),
  ...[1, 5, 15, 30, 60, 120, 180, 360].map((minutes) => [
    everySeconds(minutes * MINUTE, 46, (date) => [clockOf(date)]),
    WHOLE_DAYS,
  ]),
  [everySeconds(DAY, 21, dayLabels), WHOLE_MONTHS],
  [everySeconds(7 * DAY, 24, dayLabels), WHOLE_MONTHS],
  ...[1, 3].map((months) => [everyMonths(months, 34, (date) => [monthOf(date)]), WHOLE_YEARS]),
  ...[1, 2, 5, 10, 50, 100, 500, 5000].map((years) => [everyMonths(12 * years, 44, yearLabels), null]),
];

function tiersOf(scale) {
  const share = scale.length / (scale.axis.end - scale.axis.begin); // of a day or more, only this much is shown
  const width = ({ seconds }) => seconds * scale.density * (seconds >= DAY ? share : 1);
  return TIERS.find(([lower]) => width(lower) >= lower.room) ?? TIERS.at(-1);
}

function datedCells(scale, stride, left, right) {
  const { axis } = scale;
  const cells = [];
  const last = Math.min(axis.end, scale.time(right));
  let date = stride.floor(dateOf(axis, Math.max(axis.begin, scale.time(left))));
  while (timeOf(axis, date) < last) {
    const [begin, end] = [timeOf(axis, date), timeOf(axis, stride.next(date))];
    const [fold] = spansWithin(scale.folds, begin, begin + 1e-3);
    const opens = Math.max(begin, axis.begin, fold?.[1] ?? begin);
    if (opens < end) {
      const labels = stride.labels(dateOf(axis, opens));
      const opensWeek = stride.seconds === DAY && date.getUTCDay() === 1;
      cells.push({ left: scale.x(opens), right: Math.min(scale.x(end), scale.width), labels, opensWeek });
    }
    date = opens < end ? stride.next(date) : stride.floor(dateOf(axis, opens));
  }
  return cells;
}

function numberLabel(axis, time) {
  const number = Number(time.toPrecision(12));
  if (number && axis.power) return `${number}e${axis.power}`;
  const isPlain = !number || (number >= 1e-4 && number < 1e9);
  return isPlain ? number.toLocaleString("en", { maximumFractionDigits: 10 }) : number.toExponential().replace("+", "");
}

function plainCells(scale, left, right) {
  const { axis } = scale;
  const least = Math.max(80, textWidth(`${numberLabel(axis, Number(axis.end.toPrecision(3)))} ${axis.unit}`) + 24);
  const power = 10 ** Math.floor(Math.log10(least / scale.density));
  const step = power * [1, 2, 5, 10, 20].find((multiple) => multiple * power * scale.density >= least);
  const cells = [];
  let count = Math.max(0, Math.floor(scale.time(left) / step));
  while (count * step <= Math.min(axis.end, scale.time(right))) {
    const [fold] = spansWithin(scale.folds, count * step, (count + 1e-6) * step);
    const opens = fold?.[1] ?? count * step;
    count = Math.max(count + 1, Math.floor(opens / step) + 1);
    const label = numberLabel(axis, opens);
    const end = Math.min(scale.x(count * step), scale.width);
    cells.push({ left: scale.x(opens), right: end, labels: [`${label} ${axis.unit}`.trim(), label] });
  }
  return cells;
}

/** The cells between two pixels, as `upper` and `lower`. */
function axisCells(scale, left, right) {
  const cut = (cells) => cells.map((cell) => ({ ...cell, left: Math.max(left, cell.left), right: Math.min(right, cell.right) }));
  if (!scale.axis.start) return { upper: [], lower: cut(plainCells(scale, left, right)) };
  const [lower, upper] = tiersOf(scale).map((stride) => (stride ? cut(datedCells(scale, stride, left, right)) : []));
  return { upper, lower };
}

/** All cells of a tier take the form of label that fits the usual one. `indent` is the width of the rows' labels. */
function drawTier(cells, name, indent) {
  const widths = cells.map((cell) => cell.right - cell.left);
  const usual = widths.toSorted((a, b) => a - b)[widths.length >> 1];
  const fitsAll = (form) => cells.every((cell) => textWidth(cell.labels[form]) <= usual - 6);
  const form = cells[0]?.labels.findIndex((_, at) => fitsAll(at));
  return cells.map((cell, at) => {
    const label = firstFitting(cell.labels.slice(form), widths[at] - 4);
    const box = { left: indent + cell.left, width: widths[at] };
    return html("div", { class: `fpt-tick ${name}`, box }, label && html("span", { box: { left: indent } }, label));
  });
}
