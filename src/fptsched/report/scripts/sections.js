// A section below the chart. It folds away, and remembers how it was sorted and paged while newer plans are shown.

const SECTION_KINDS = { lists: drawLists, load: drawLoad, patterns: drawPatterns };

class Section {
  /** `shared` gives what is `wanted`, and `goTo`. */
  constructor(title, shared) {
    this.shared = shared;
    this.memory = {};
    this.heading = html("summary");
    this.body = html("div");
    const toggle = () => this.body.hasChildNodes() || this.draw();
    const attributes = { class: "fpt-section", "data-title": title, open: "", on: { toggle } };
    this.element = html("details", attributes, this.heading, this.body);
  }

  show(data) {
    this.data = data;
    refill(this.heading, this.drawTitle());
    this.draw();
  }

  drawTitle() {
    return html("h2", {}, this.data.title, this.data.count && html("small", {}, this.data.count));
  }

  drawBody(width, onPaper) {
    const redraw = (changes) => {
      Object.assign(this.memory, changes);
      this.draw();
    };
    const context = { ...this.shared, memory: this.memory, redraw, width, onPaper };
    const note = this.data.note && html("p", { class: "fpt-note" }, this.data.note);
    return [note, SECTION_KINDS[this.data.kind](this.data, context)].flat(3);
  }

  /** The keyboard's focus stays on the control that had it. */
  draw() {
    const focus = this.body.contains(document.activeElement) && document.activeElement.dataset.focus;
    refill(this.body, this.element.open && this.drawBody(Math.max(200, this.element.clientWidth), false));
    if (focus) (this.body.querySelector(`[data-focus="${focus}"]`) ?? this.heading).focus({ preventScroll: true });
  }

  /** What is folded away is not printed. */
  drawOnPaper(width) {
    return this.element.open && html("section", { class: "fpt-section" }, this.drawTitle(), this.drawBody(width, true));
  }
}
