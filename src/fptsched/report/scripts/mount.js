// The whole display of a plan in an element: its figures, its chart and its sections. `report/display.py` describes the data.

const UPRIGHT_PAPER_WIDTH = 680;

function drawFigure({ label, value, note, tone }) {
  const parts = [html("dt", {}, label), html("dd", {}, html("b", {}, value), note && html("small", {}, note))];
  return html("div", { class: classes("fpt-figure", tone) }, parts);
}

class PlanView {
  constructor(element, display, { movable = false } = {}) {
    this.sections = new Map();
    this.shared = { wanted: "", goTo: (index) => this.goTo(index) };
    this.gantt = new Gantt((wanted) => this.search(wanted), () => this.held && this.update(...this.held));
    this.gantt.mover.isAllowed = movable;
    this.figures = html("dl", { class: "fpt-figures" });
    this.below = html("div");
    this.paper = html("div", { class: "fpt-paper" });
    const screen = html("div", { class: "fpt-screen" }, this.gantt.element, this.below);
    this.root = html("div", { class: "fpt" }, drawHatchings(), this.figures, screen, this.paper);
    element.replaceChildren(this.root);
    this.update(display);
    this.follow();
  }

  /** The size of the element, and printing. */
  follow() {
    const { scroller } = this.gantt.chart;
    const measure = () => `${this.below.clientWidth} ${scroller.clientWidth}`;
    let size = measure();
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => {
      if (!this.below.clientWidth) return;
      if (size !== measure()) this.update(this.display, { moved: this.gantt.chart.state.moved });
      else if (this.display.chart) this.gantt.chart.drawRows();
      size = measure();
    }));
    for (const element of [this.below, scroller]) this.observer.observe(element);
    this.listening = new AbortController();
    const { signal } = this.listening;
    addEventListener("beforeprint", () => this.drawOnPaper(), { signal });
    addEventListener("afterprint", () => refill(this.paper), { signal });
    this.printing = matchMedia("print");
    this.printing.addEventListener("change", ({ matches }) => matches && !this.paper.hasChildNodes() && this.drawOnPaper(), { signal });
  }

  /** Show a newer plan, keeping all that the user has chosen. During a move it waits. `moved` has ids to outline. */
  update(display, { moved = [] } = {}) {
    this.held = this.gantt.mover.move && [display, { moved }];
    if (this.held) return;
    this.display = display;
    refill(this.figures, display.figures.map(drawFigure));
    this.gantt.element.hidden = !display.chart;
    if (display.chart) this.gantt.show(display.chart, moved);
    const titles = display.sections.map((section) => section.title);
    if (titles.join() !== [...this.sections.keys()].join()) {
      this.sections = new Map(titles.map((title) => [title, this.sections.get(title) ?? new Section(title, this.shared)]));
      refill(this.below, [...this.sections.values()].map((section) => section.element));
    }
    for (const data of display.sections) this.sections.get(data.title).show(data);
  }

  search(wanted) {
    this.shared.wanted = wanted;
    for (const section of this.sections.values()) section.draw();
  }

  goTo(index) {
    const { chart, element } = this.gantt;
    chart.goTo(index);
    chart.scroller.focus({ preventScroll: true });
    element.scrollIntoView({ block: "nearest" });
  }

  drawOnPaper() {
    const { chart } = this.display;
    const width = chart ? PAPER_WIDTH : UPRIGHT_PAPER_WIDTH;
    const sections = [...this.sections.values()].map((section) => section.drawOnPaper(width));
    refill(this.paper, chart && drawChartOnPaper(this.gantt.chart), sections);
  }

  /** Pick the bar with this id and scroll to it. Null clears the pick. */
  pick(id) {
    if (this.display.chart) this.gantt.chart.goTo(this.gantt.chart.indexOf(id));
  }

  setMovable(isAllowed) {
    const { mover } = this.gantt;
    mover.isAllowed = isAllowed;
    if (mover.move && !isAllowed) mover.giveUp();
    if (this.display.chart) this.gantt.refresh();
  }

  destroy() {
    this.observer.disconnect();
    this.listening.abort();
    this.root.remove();
  }
}

const mount = (element, display, options) => new PlanView(element, display, options);
globalThis.fptsched = { mount, html, svg, refill };
