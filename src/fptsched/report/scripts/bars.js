// The bars of one row. `plot` is the Plot that they are drawn for, and positions are in its window.

const THIN = 4; // pixels; thinner bars are drawn together as one path, which keeps thousands of them quick
const THIN_IN_A_CROWD = 24;
const CROWD = 80; // bars of one row in the window

const is = (bar, flag) => bar.flags?.includes(flag) ?? false;
const signOf = (bar) => (is(bar, "running") ? "▶ " : "");

/** The stretches in which a bar is worked on, as pairs of pixels. A pause that is too short to see is not drawn. */
function piecesOf(plot, bar) {
  const pieces = [[plot.x(bar.start), plot.x(bar.end)]];
  const off = plot.chart.calendars[bar.calendar] ?? [];
  for (const [begin, end] of spansWithin(off, Math.max(bar.start, plot.begin), Math.min(bar.end, plot.end))) {
    const [left, right, last] = [plot.x(begin), plot.x(end), pieces.at(-1)];
    if (right - left < 5 || left <= last[0]) continue;
    if (right < last[1]) pieces.push([right, last[1]]);
    last[1] = left;
  }
  return pieces;
}

function captionInside(plot, bar, pieces) {
  const inView = pieces.map(([left, right]) => [Math.max(left, plot.firstInView), right]);
  const [left, right] = inView.reduce((best, own) => (own[1] - own[0] > best[1] - best[0] + 1 ? own : best));
  const room = right - left - 8;
  const captions = ((plot.layout.view.of_groups && bar.in_group) || bar.captions || [bar.id]).map((caption) => signOf(bar) + caption);
  const text = room > 6 && (firstFitting(captions, room) || clipped(captions.at(-1), room));
  return text && svg("text", { x: left + 4, y: plot.middle + 4 }, text);
}

/** After the bar, its marks and its slack unless that is long; or else before. The bar has the row to itself. */
function captionBeside(plot, row, bar) {
  const [end, slack] = [plot.x(bar.end), plot.x(bar.slack ?? bar.end)];
  const marks = (row.marks ?? []).map((mark) => plot.x(mark.time));
  const text = signOf(bar) + (bar.beside ?? "");
  const wanted = textWidth(text) + 8;
  let [left, right] = [plot.x(bar.start) - 18, (slack - end > wanted + 80 ? end : slack) + 12];
  for (const x of marks) {
    if (x > right - 12 && x < right + wanted) right = x + 10;
    if (x < left + 18 && x > left - wanted) left = Math.min(left, x - 10);
  }
  const [before, after] = [left + plot.left, plot.scale.width - plot.left - right - 2];
  const goesAfter = after >= Math.min(wanted, before);
  const place = { x: goesAfter ? right : left, y: plot.middle + 4, "text-anchor": goesAfter ? "start" : "end" };
  return text && svg("text", { class: "beside", ...place }, clipped(text, goesAfter ? after : before));
}

function shapeOf(plot, bar, pieces) {
  const { barTop: top, barHeight: height } = plot.layout;
  const [left, right] = [pieces[0][0], pieces.at(-1)[1]];
  if (is(bar, "milestone")) return svg("path", { class: "body", d: `M${left} ${plot.middle - 8}l8 8l-8 8l-8-8z` });
  if (is(bar, "summary")) {
    const tip = Math.min(6, (right - left) / 2);
    return svg("path", { class: "body", d: `M${left} ${top + 2}H${right}v12l${-tip}-6H${left + tip}l${-tip} 6z` });
  }
  return pieces.map(([begin, end]) => {
    const width = Math.max(2, end - begin - 1);
    return svg("rect", { class: "body", x: begin + 0.5, y: top + 0.5, width, height: height - 1, rx: 3 });
  });
}

function pinAt(x, top) {
  return svg("path", { class: "pin", d: `M${x} ${top + 5}v-5m0 0a2.8 2.8 0 1 1 .01 0` });
}

function drawBar(plot, row, index) {
  const bar = plot.chart.bars[index];
  const { barTop: top, barHeight: height } = plot.layout;
  const pieces = piecesOf(plot, bar);
  const [left, right] = [pieces[0][0], pieces.at(-1)[1]];
  const isBox = !is(bar, "milestone") && !is(bar, "summary");
  const stripe = () => pieces.map(([begin, end]) => boxPath(begin + 1, end - 1, top + height - 6, 5)).join("");
  const slack = plot.layout.view.columns ? plot.x(bar.slack ?? bar.end) : right;
  return svg(
    "g",
    { class: classes("fpt-bar", `hue${bar.hue ?? 0}`, bar.flags, plot.emphasis(index)), "data-id": bar.id },
    slack > right + 2 && svg("path", { class: "slack", d: `M${right} ${plot.middle + 5}H${slack}m0-4v7` }),
    pieces.length > 1 && svg("path", { class: "pause", d: `M${left} ${plot.middle}H${right}` }),
    shapeOf(plot, bar, pieces),
    isBox && is(bar, "late") && svg("path", { class: "stripe", d: stripe() }),
    is(bar, "pinned") && pinAt(left + Math.min(5, (right - left) / 2), top),
    plot.layout.view.columns ? captionBeside(plot, row, bar) : isBox && captionInside(plot, bar, pieces),
  );
}

/** Paths that gather many shapes each, by their classes. */
class Paths extends Map {
  add(name, path) {
    this.set(name, (this.get(name) ?? "") + path);
  }

  draw() {
    return [...this].map(([name, d]) => svg("path", { class: name, d }));
  }
}

function drawBars(plot, row) {
  const { layout } = plot;
  const { barTop: top, barHeight: height } = layout;
  const first = layout.view.columns ? 0 : layout.firstAfter(row, plot.begin);
  const shown = layout.view.columns ? row.bars : row.bars.slice(first, layout.firstAfter(row, plot.end) + 1);
  const thin = layout.view.columns ? 0 : shown.length > CROWD ? THIN_IN_A_CROWD : THIN;
  const [below, stripes, apart] = [new Paths(), new Paths(), []];
  for (const index of shown) {
    const bar = plot.chart.bars[index];
    const [left, right, emphasis] = [plot.x(bar.start), plot.x(bar.end), plot.emphasis(index)];
    if (bar.setup !== undefined) {
      const setup = piecesOf(plot, { start: bar.setup, end: bar.start, calendar: bar.calendar });
      for (const piece of setup) below.add(classes("fpt-setup", emphasis), boxPath(...piece, plot.middle - 6, 12));
    }
    const standsOut = emphasis !== "" && emphasis !== "dim" && emphasis !== "lit";
    if (right - left >= thin || standsOut || bar.start === bar.end || (emphasis === "lit" && shown.length <= CROWD)) {
      apart.push(drawBar(plot, row, index));
      continue;
    }
    const end = Math.max(left + (emphasis === "lit" ? 2 : 0.5), right - (right - left > 3 ? 1 : 0));
    const name = classes("fpt-thin", `hue${bar.hue ?? 0}`, is(bar, "critical") && "critical", emphasis);
    below.add(name, boxPath(left, end, top, height));
    if (is(bar, "late")) stripes.add(classes("stripe", emphasis), boxPath(left, end, top + height - 5, 5));
  }
  return [...below.draw(), ...stripes.draw(), ...apart];
}
