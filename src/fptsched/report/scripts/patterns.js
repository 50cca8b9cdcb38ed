// Cutting patterns, to scale. Positions are shares of the longest bar. A label that has no room is left to the list below.

const FIRST_PATTERNS = 40;
const MOST_BOXES = 30; // to tick off at the saw
const BAR_HEIGHT = 44;

function drawPieceLabel(left, right, lengths, mark) {
  const x = (left + right) / 2;
  const length = firstFitting(lengths, (right - left - 4) / 1.12); // it is bold
  const name = length && mark && clipped(mark, right - left - 6);
  return [
    length && svg("text", { class: "length", x, y: name ? 19 : 27 }, length),
    name && svg("text", { x, y: 35 }, name),
  ];
}

/** The pieces of one row of the list, which lie side by side. Those that are too narrow for labels share one. */
function drawPieces(pieces, width) {
  const [left, pitch, each] = [pieces.start * width, pieces.pitch * width, pieces.share * width];
  const right = left + pitch * (pieces.copies - 1) + each;
  const box = (begin, end) => svg("rect", { class: "body", x: begin, y: 0.5, width: end - begin, height: BAR_HEIGHT });
  if (pieces.copies === 1 || firstFitting([pieces.length], (each - 4) / 1.12)) {
    const lefts = Array.from({ length: pieces.copies }, (_, at) => left + at * pitch);
    return lefts.map((x) => [box(x, x + each), drawPieceLabel(x, x + each, [pieces.length], pieces.mark)].flat());
  }
  const cuts = Array.from({ length: pitch >= 3 ? pieces.copies - 1 : 0 }, (_, at) => left + (at + 1) * pitch);
  const notches = svg("path", { class: "notch", d: cuts.map((x) => `M${x} 0v6m0 ${BAR_HEIGHT - 11}v6`).join("") });
  return [box(left, right), notches, drawPieceLabel(left, right, [`${pieces.count} × ${pieces.length}`], pieces.mark)];
}

/** Where the cuts fall, from the last back, as far as their labels have room. */
function drawCutPositions(pattern, width) {
  let free = Infinity;
  return pattern.cuts.toReversed().map(([share, text]) => {
    const [x, size] = [share * width, textWidth(text)];
    if (x > free || x < size) return null;
    free = x - size - 8;
    const tick = svg("path", { class: "notch", d: `M${x} ${BAR_HEIGHT}v16` });
    return svg("g", {}, tick, svg("text", { class: "position", x: x - 3, y: BAR_HEIGHT + 14 }, text));
  });
}

function drawPattern(pattern, width) {
  const [end, restLeft, restRight] = [pattern.share, ...pattern.rest_span].map((share) => share * width);
  const rest = firstFitting(pattern.rest, restRight - restLeft - 8);
  const drawing = svg(
    "svg",
    { width: width + 2, height: BAR_HEIGHT + 19, viewBox: `-1 0 ${width + 2} ${BAR_HEIGHT + 19}`, "aria-hidden": "true" },
    svg("rect", { class: "stock", y: 0.5, width: end, height: BAR_HEIGHT }),
    pattern.is_kept && svg("rect", { class: "kept", x: restLeft, y: 0.5, width: restRight - restLeft, height: BAR_HEIGHT }),
    pattern.pieces.map((own) => svg("g", { class: `fpt-pieces hue${own.hue}` }, drawPieces(own, width))),
    rest && svg("text", { class: "rest", x: (restLeft + restRight) / 2, y: 27 }, rest),
    drawCutPositions(pattern, width),
  );
  const item = (own) => html("li", { class: `hue${own.hue}` }, html("b", {}, `${own.count} × ${own.length}`), own.mark && ` ${own.mark}`);
  const boxes = Array.from({ length: pattern.times <= MOST_BOXES ? pattern.times : 0 }, () => html("i"));
  return html(
    "article",
    { class: "fpt-pattern" },
    html(
      "h3",
      {},
      html("span", { class: "times" }, `${pattern.count} ×`),
      html("span", {}, pattern.stock),
      html("small", {}, pattern.title),
      html("span", { class: "boxes", "aria-hidden": "true" }, boxes),
    ),
    drawing,
    html("ul", {}, pattern.pieces.map(item), html("li", { class: "rest" }, pattern.rest[0])),
  );
}

function drawPatterns(section, { memory, redraw, width, onPaper }) {
  const shown = onPaper ? section.patterns.length : (memory.shown ?? FIRST_PATTERNS);
  const drawn = section.patterns.slice(0, shown).map((pattern) => drawPattern(pattern, width - 2));
  return [drawn, drawMore(shown, section.patterns.length, redraw)];
}
