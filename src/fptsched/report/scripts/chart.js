// The chart on the screen: it scrolls and zooms, and knows what is picked. `changed` is told of all that others show.

const WIDEST = 8_000_000; // pixels, well within what browsers can lay out
const SPARE_ROWS = 4;
const USUAL_BAR = 56; // pixels, with room for a caption
const USUAL_TASK = 48;
const FEW_BARS = 30;

class Chart {
  constructor(changed) {
    this.changed = changed;
    this.state = { picked: null, row: null, linked: new Set(), found: null, moved: new Set(), arrows: true };
    this.closed = new Set();
    this.isFolded = true;
    this.wanted = "";
    this.density = undefined; // null fits the whole plan; at first it is chosen from the bars
    this.drawn = new Map();
    this.rest = { scrollLeft: 0, scrollTop: 0 }; // where it last stood still
    this.head = html("div");
    this.arrows = html("div");
    this.body = html("div", { class: "fpt-rows" });
    this.sheet = html("div", { class: "fpt-sheet", "aria-hidden": "true" }, this.head, this.body);
    const names = { role: "application", "aria-roledescription": "Gantt chart", "aria-label": "Plan. Arrow keys pick a bar." };
    this.scroller = html("div", { class: "fpt-scroller", tabindex: 0, ...names }, this.sheet);
    this.scroller.addEventListener("scroll", () => this.scrolled());
  }

  get pickedBar() {
    return this.data.bars[this.state.picked];
  }

  /** Show a plan, or a newer one in place of the last. */
  show(data, moved) {
    const id = this.data && this.pickedBar?.id;
    const rowKey = this.layout?.rows[this.state.row]?.key;
    this.data = data;
    this.view = data.views.find((view) => view.title === this.view?.title) ?? data.views[0];
    this.state.moved = new Set(moved);
    this.state.found = this.matches();
    this.setPick(this.indexOf(id));
    this.arrange(rowKey);
  }

  indexOf(id) {
    const index = this.data.bars.findIndex((bar) => bar.id === id);
    return index < 0 ? null : index;
  }

  /** Lay all out anew. The time at the left edge stays there. */
  arrange(rowKey) {
    const { scroller, data } = this;
    const edge = scroller.scrollLeft > 0 && this.scale ? this.scale.time(scroller.scrollLeft) : null;
    this.layout = new Layout(data, this.view, this.closed, scroller.offsetWidth);
    const row = rowKey === undefined ? -1 : this.layout.rows.findIndex((own) => own.key === rowKey);
    this.state.row = this.layout.rowOf.get(this.state.picked) ?? (row < 0 ? null : row);
    this.body.style.height = `${this.layout.rows.length * this.layout.rowHeight}px`;
    this.room = Math.max(50, scroller.clientWidth - this.layout.indent); // the pixels beside the labels
    this.scale = new TimeScale(data.axis, this.isFolded ? data.folds : []);
    if (this.density === undefined && scroller.offsetWidth) this.density = this.legibleDensity();
    this.stretch();
    scroller.scrollLeft = edge === null ? 0 : this.scale.x(edge);
    this.redraw();
    this.changed();
  }

  usualLength() {
    const lengths = this.data.bars.map((bar) => this.scale.shown(bar.end) - this.scale.shown(bar.start));
    const sorted = Float64Array.from(lengths.filter(Boolean)).sort();
    return sorted[sorted.length >> 1] ?? this.scale.length;
  }

  /** Where the whole plan would be a blur, the chart opens on its beginning. */
  legibleDensity() {
    const wanted = (this.view.columns ? USUAL_TASK : USUAL_BAR) / this.usualLength();
    const isSmall = this.data.bars.length <= FEW_BARS && this.room >= NARROW / 2;
    return this.data.opens_whole || isSmall || wanted <= 2 * this.scale.densityToFit(this.room) ? null : wanted;
  }

  stretch() {
    const least = this.scale.densityToFit(this.room);
    if (this.density <= least * 1.001) this.density = null;
    this.scale.density = Math.min(this.density ?? least, WIDEST / this.scale.length);
    this.sheet.style.width = `${Math.floor(this.layout.indent + this.scale.width + 0.01)}px`;
  }

  /** The time at `x`, counted from the labels, stays where it is. Without one, that of the picked bar or the left edge. */
  zoom(factor, x) {
    const { scale, scroller } = this;
    const picked = this.pickedBar && scale.x(this.pickedBar.start) - scroller.scrollLeft;
    x ??= picked >= 0 && picked <= this.room ? picked : MARGIN;
    const time = scale.time(scroller.scrollLeft + x);
    this.density = Math.min(scale.density * factor, WIDEST / scale.length);
    this.stretch();
    scroller.scrollLeft = scale.x(time) - x;
    this.redraw();
    this.changed();
  }

  redraw() {
    const { scroller, scale, room } = this;
    const inView = (this.seenFrom = scroller.scrollLeft);
    const [left, right] = [Math.max(0, Math.floor(inView - room / 2)), Math.min(scale.width, inView + 1.5 * room)];
    this.plot = new Plot(this.layout, scale, this.state, { left, right: Math.floor(right + 0.01), inView });
    this.head.replaceWith((this.head = this.plot.drawHead()));
    for (const element of this.drawn.values()) element.remove();
    this.drawn.clear();
    this.drawRows();
  }

  /** Add the rows that have come near, and drop those that have gone. */
  drawRows() {
    const { scroller, layout, drawn } = this;
    const top = Math.floor(scroller.scrollTop / layout.rowHeight);
    const first = Math.max(0, top - SPARE_ROWS);
    const last = Math.min(layout.rows.length, top + Math.ceil(scroller.clientHeight / layout.rowHeight) + SPARE_ROWS);
    const missing = Array.from({ length: last - first }, (_, at) => first + at).filter((at) => !drawn.has(at));
    if (!missing.length && drawn.size) return;
    for (const [at, element] of drawn) {
      if (at < first || at >= last) drawn.delete(at) && element.remove();
    }
    for (const at of missing) drawn.set(at, this.body.appendChild(this.plot.drawRow(at)));
    this.arrows.remove();
    this.arrows = this.body.appendChild(drawArrows(this.plot, first, Math.max(first, last)));
  }

  scrolled() {
    const { plot, scroller } = this;
    const [left, right] = [scroller.scrollLeft, Math.min(scroller.scrollLeft + this.room, this.scale.width - 1)];
    if (left < plot.left || right > plot.left + plot.width) this.redraw();
    else this.drawRows();
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.settle(), 200);
  }

  /** Once the chart is at rest, the captions of long bars come back into view. */
  settle() {
    const { scrollLeft, scrollTop } = this.scroller;
    if (this.rest.scrollLeft === scrollLeft && this.rest.scrollTop !== scrollTop) this.followRows();
    this.rest = { scrollLeft: this.scroller.scrollLeft, scrollTop };
    if (this.rest.scrollLeft !== this.seenFrom) this.redraw();
  }

  /** Tasks and orders lie along a diagonal. Whoever scrolls down past it is taken along. */
  followRows() {
    const { scroller, layout, scale, room } = this;
    const top = Math.floor(scroller.scrollTop / layout.rowHeight);
    const rows = layout.rows.slice(top, top + Math.floor(scroller.clientHeight / layout.rowHeight));
    if (!layout.isDiagonal || rows.includes(layout.rows[this.state.row])) return;
    const spans = rows.filter((row) => row.bars.length && !row.summary).map((row) => layout.spanOf([row]).map((time) => scale.x(time)));
    const seen = spans.filter(([left, right]) => right > scroller.scrollLeft && left < scroller.scrollLeft + room);
    const lefts = spans.map(([left]) => left).sort((a, b) => a - b);
    if (2 * seen.length < spans.length) scroller.scrollLeft = lefts[lefts.length >> 1] - room / 3;
  }

  /** The row, the bar and the pixel of the scale under a pointer. The row and the bar may be null. */
  under(event) {
    const { layout } = this;
    const frame = this.body.getBoundingClientRect();
    const x = event.clientX - frame.left - layout.indent;
    const at = Math.floor((event.clientY - frame.top) / layout.rowHeight);
    const row = layout.rows[at] && event.clientY >= this.head.getBoundingClientRect().bottom ? at : null;
    const isLabel = x < this.scroller.scrollLeft;
    return { x, row, isLabel, bar: row === null || isLabel ? null : layout.barNear(layout.rows[row], this.scale, x, 8) };
  }

  setPick(index) {
    const links = this.view.columns ? this.data.links.filter((link) => link.source === index || link.target === index) : [];
    this.state.picked = index;
    this.state.linked = new Set(links.flatMap((link) => [link.source, link.target]));
  }

  /** A bar by its index, or none. `row` is where the keyboard goes on from. */
  pick(index, row = this.layout.rowOf.get(index) ?? null) {
    const isNew = index !== this.state.picked;
    this.setPick(index);
    this.state.row = row;
    this.redraw();
    this.changed();
    if (isNew) this.tell("fpt-pick", { id: this.pickedBar?.id ?? null, ref: this.pickedBar?.ref ?? null });
  }

  /** Pick a bar and scroll to it, in another view if this one does not have it. */
  goTo(index, row) {
    if (index !== null && !this.layout.rowOf.has(index)) {
      this.closed.clear();
      const hasIt = (view) => view.rows.some((own) => own.bars.includes(index));
      this.setView([this.view, ...this.data.views].find(hasIt) ?? this.view);
    }
    row ??= this.layout.rowOf.get(index) ?? null;
    const bar = this.data.bars[index];
    this.reveal(row, bar?.start, bar?.end);
    this.pick(index, row);
  }

  reveal(row, begin, end) {
    const { scroller, layout, scale, room } = this;
    if (row !== null) {
      const top = row * layout.rowHeight;
      const least = top + layout.rowHeight + this.head.offsetHeight - scroller.clientHeight;
      scroller.scrollTop = clamped(scroller.scrollTop, least, top);
    }
    if (begin === undefined) return;
    const [left, right] = [scale.x(begin), Math.min(scale.x(end), scale.x(begin) + room / 2)];
    if (left < scroller.scrollLeft || right > scroller.scrollLeft + room) scroller.scrollLeft = left - room / 4;
  }

  setView(view) {
    this.view = view;
    this.scroller.scrollTop = 0;
    this.setPick(this.state.picked);
    this.arrange();
    this.reveal(this.state.row);
  }

  /** Hide or show the rows below a summary. */
  toggle(row) {
    if (!this.closed.delete(row.key)) this.closed.add(row.key);
    this.arrange(row.key);
  }

  matches() {
    if (!this.wanted) return null;
    const has = (text) => text?.toLowerCase().includes(this.wanted);
    const found = new Set();
    this.data.bars.forEach((bar, at) => (has(bar.id) || bar.captions?.some(has) || has(bar.beside)) && found.add(at));
    return found;
  }

  /** Light up the bars with this text, which is in lower case, and scroll to the first. */
  find(wanted) {
    this.wanted = wanted;
    this.state.found = this.matches();
    const [first] = this.state.found ?? [];
    const bar = this.data.bars[first];
    if (bar) this.reveal(this.layout.rowOf.get(first) ?? null, bar.start, bar.end);
    this.pick(null);
  }

  goToNextFound() {
    const found = [...(this.state.found ?? [])];
    if (found.length) this.goTo(found[(found.indexOf(this.state.picked) + 1) % found.length]);
  }

  tell(type, detail) {
    this.scroller.dispatchEvent(new CustomEvent(type, { detail, bubbles: true }));
  }
}
