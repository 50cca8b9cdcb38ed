// What the keyboard does in the chart.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function keysHelp(mover) {
  const moving = mover.isAllowed ? " Shift and an arrow move it, and Enter drops it." : "";
  return `Arrows pick a bar, [ and ] follow its links.${moving} + and − zoom, 0 shows all, Esc clears.`;
}

/** To the bar of another row that is nearest in time. */
function goToRow(chart, at) {
  const { layout, scale, scroller } = chart;
  at = clamped(at, 0, layout.rows.length - 1);
  const x = chart.pickedBar ? scale.x(chart.pickedBar.start) + 1 : scroller.scrollLeft;
  if (layout.rows[at]) chart.goTo(layout.barNear(layout.rows[at], scale, x, Infinity), at);
}

/** `position` gives the place in the row to go to, from the present one. */
function goAlongRow(chart, position) {
  const { row, picked } = chart.state;
  const { bars } = chart.layout.rows[row];
  if (bars.length) chart.goTo(bars[clamped(position(bars.indexOf(picked)), 0, bars.length - 1)], row);
}

/** Along a link of the picked bar, a critical one if there is any. */
function followLink(chart, near, far) {
  const links = chart.data.links.filter((link) => link[near] === chart.state.picked);
  const link = links.find((own) => is(own, "critical")) ?? links[0];
  if (link) chart.goTo(link[far]);
}

function actionOnPick(chart, key) {
  const { layout, state } = chart;
  const row = layout.rows[state.row];
  const page = Math.max(1, Math.floor(chart.scroller.clientHeight / layout.rowHeight) - 2);
  const rows = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page }[key];
  if (!row) return (rows || key in ARROWS) && (() => goToRow(chart, Math.ceil(chart.scroller.scrollTop / layout.rowHeight)));
  if (rows) return () => goToRow(chart, state.row + rows);
  const closes = key === (chart.closed.has(row.key) ? "ArrowRight" : "ArrowLeft");
  if (row.summary && (closes || key === " ")) return () => chart.toggle(row);
  return {
    ArrowLeft: () => goAlongRow(chart, (at) => at - 1),
    ArrowRight: () => goAlongRow(chart, (at) => at + 1),
    Home: () => (chart.view.columns ? goToRow(chart, 0) : goAlongRow(chart, () => 0)),
    End: () => (chart.view.columns ? goToRow(chart, Infinity) : goAlongRow(chart, () => Infinity)),
    "[": () => followLink(chart, "target", "source"),
    "]": () => followLink(chart, "source", "target"),
    Enter: () => row.ref && chart.tell("fpt-row", { ref: row.ref }),
    Escape: () => chart.pick(null),
  }[key];
}

function actionOnMove(chart, mover, event) {
  if (event.key in ARROWS && (mover.move || (event.shiftKey && mover.canMove(chart.state.picked)))) {
    return () => {
      if (!mover.move) mover.begin(chart.state.picked, chart.state.row);
      mover.nudge(...ARROWS[event.key]);
    };
  }
  return mover.move && { Enter: () => mover.drop(), Escape: () => mover.giveUp() }[event.key];
}

/** `announce` has a sentence read out. */
function followKeys(chart, mover, showDetails, announce) {
  const zooms = { "+": 2, "=": 2, "-": 0.5, 0: 0 };
  chart.scroller.addEventListener("keydown", (event) => {
    if (event.metaKey || event.ctrlKey !== event.altKey) return; // both together are AltGr, which [ and ] may need
    const zoom = event.key in zooms && (() => chart.zoom(zooms[event.key]));
    const action = actionOnMove(chart, mover, event) || (!mover.move && (zoom || actionOnPick(chart, event.key)));
    if (!action) return;
    event.preventDefault();
    action();
    if (mover.move) announce(mover.describe());
    else showDetails();
  });
  chart.scroller.addEventListener("blur", () => mover.move && mover.giveUp());
}
