// What a mouse, a pen or a finger does in the chart.

const SLIP = 4; // pixels that a click may move

function clickLabel(chart, at, event) {
  const row = chart.layout.rows[at];
  if (row.summary && event.target.closest("i")) return chart.toggle(row);
  chart.goTo(chart.layout.isDiagonal ? (row.bars[0] ?? null) : null, at);
  if (row.ref) chart.tell("fpt-row", { ref: row.ref });
}

function followPointer(chart, tip, mover, showDetails) {
  const { scroller } = chart;
  let press = null; // where the button went down, and on what

  scroller.addEventListener("pointerdown", (event) => {
    const isOnSheet = chart.sheet.contains(event.target);
    if (mover.move) mover.giveUp();
    press = event.button === 0 && isOnSheet ? { ...chart.under(event), event, data: chart.data } : null;
    // A finger scrolls, unless its bar was picked before.
    const mayDrag = press && mover.canMove(press.bar) && (event.pointerType !== "touch" || press.bar === chart.state.picked);
    if (!mayDrag) return;
    scroller.setPointerCapture(event.pointerId);
    mover.begin(press.bar, press.row);
    press.grip = press.x - chart.scale.x(mover.move.start);
  });

  scroller.addEventListener("touchmove", (event) => mover.move && event.cancelable && event.preventDefault(), { passive: false });

  scroller.addEventListener("pointermove", (event) => {
    const { x, row, bar } = chart.under(event);
    if (press && Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) > SLIP) {
      press.hasMoved = true;
    }
    if (mover.move) {
      if (!press?.hasMoved) return;
      const time = chart.scale.time(clamped(x - press.grip, MARGIN, chart.scale.width - MARGIN));
      if (x < scroller.scrollLeft + 16) scroller.scrollLeft -= 16;
      if (x > scroller.scrollLeft + chart.room - 16) scroller.scrollLeft += 16;
      return mover.place(time, row);
    }
    scroller.style.cursor = bar === null ? "" : mover.canMove(bar) ? "grab" : "pointer";
    const own = chart.data.bars[bar];
    if (own && event.pointerType !== "touch") tip.show(own.title ?? own.id, own.facts, event);
    else tip.hide();
  });

  scroller.addEventListener("pointerup", (event) => {
    const was = press;
    press = null;
    if (mover.move && was?.hasMoved) return mover.drop();
    if (was && !was.hasMoved && was.row !== null && was.data === chart.data) {
      if (was.isLabel) clickLabel(chart, was.row, was.event);
      else chart.pick(was.bar, was.bar === null ? null : was.row);
      if (event.pointerType === "touch") showDetails();
    }
    if (mover.move) mover.giveUp();
  });

  scroller.addEventListener("pointercancel", () => {
    press = null;
    if (mover.move) mover.giveUp();
  });
  for (const type of ["pointerleave", "scroll"]) scroller.addEventListener(type, () => mover.move || tip.hide());

  const zoomByWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    chart.zoom(2 ** clamped(-event.deltaY / 100, -0.5, 0.5), Math.max(0, chart.under(event).x - scroller.scrollLeft));
  };
  scroller.addEventListener("wheel", zoomByWheel, { passive: false });
}
