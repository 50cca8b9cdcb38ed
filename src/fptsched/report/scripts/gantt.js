// The chart with all that is around it: the tools above, and the legend and the details below.

class Gantt {
  /** `searched` is told what is looked for. `resume` is called when a move has ended, and updates may go on. */
  constructor(searched, resume) {
    this.chart = new Chart(() => this.refresh());
    this.tip = new Tip();
    this.mover = new Mover(this.chart, this.tip, resume);
    this.views = html("div", { class: "fpt-buttons", role: "group", "aria-label": "View" });
    this.found = html("span", { class: "fpt-found", role: "status" });
    this.legend = html("p", { class: "fpt-legend" });
    this.help = html("p", { class: "fpt-help" });
    this.details = html("div", { class: "fpt-details", "aria-live": "polite" });
    this.spoken = html("div", { class: "fpt-spoken", "aria-live": "assertive" });
    const parts = [this.chart.scroller, this.details, this.legend, this.help, this.spoken, this.tip.element];
    this.element = html("section", { class: "fpt-gantt" }, this.drawTools(searched), parts);
    const showDetails = () => this.legend.scrollIntoView({ block: "nearest" });
    followPointer(this.chart, this.tip, this.mover, showDetails);
    followKeys(this.chart, this.mover, showDetails, (sentence) => refill(this.spoken, sentence));
  }

  drawTools(searched) {
    const { chart } = this;
    const tick = (label, set) => {
      const change = (event) => {
        set(event.target.checked);
        chart.arrange();
      };
      return html("label", {}, html("input", { type: "checkbox", checked: "", on: { change } }), label);
    };
    this.fold = tick("Fold off time", (isOn) => (chart.isFolded = isOn));
    this.arrows = tick("Arrows", (isOn) => (chart.state.arrows = isOn));
    const zoom = (text, name, factor) =>
      html("button", { type: "button", "aria-label": name, on: { click: () => chart.zoom(factor) } }, text);
    this.whole = zoom("Whole plan", null, 0);
    const input = (event) => {
      const wanted = event.target.value.trim().toLowerCase();
      chart.find(wanted);
      searched(wanted);
    };
    const keydown = (event) => event.key === "Enter" && chart.goToNextFound();
    return html(
      "div",
      { class: "fpt-tools" },
      this.views,
      html("input", { type: "search", placeholder: "Find by name", "aria-label": "Find by name", on: { input, keydown } }),
      this.found,
      this.fold,
      this.arrows,
      html("div", { class: "fpt-buttons" }, zoom("−", "Zoom out", 0.5), zoom("+", "Zoom in", 2), this.whole),
    );
  }

  show(data, moved) {
    const titles = data.views.map((view) => view.title);
    if (titles.join() !== this.titles?.join()) {
      const button = (title, at) => {
        const click = () => this.chart.setView(this.chart.data.views[at]);
        return html("button", { type: "button", on: { click } }, title);
      };
      refill(this.views, titles.map(button)).hidden = titles.length < 2;
      this.titles = titles;
    }
    this.mover.clear();
    this.chart.show(data, moved);
  }

  refresh() {
    const { chart } = this;
    [...this.views.children].forEach((button, at) => (button.ariaPressed = chart.data.views[at] === chart.view));
    this.whole.ariaPressed = !chart.density;
    this.fold.hidden = !chart.data.folds.length;
    this.arrows.hidden = !chart.view.columns || !chart.data.links.length;
    refill(this.found, chart.state.found && `${grouped(chart.state.found.size)} found`);
    refill(this.legend, drawLegend(chart));
    refill(this.help, keysHelp(this.mover));
    const details = html("div", {}, drawDetails(chart));
    if (details.textContent !== this.details.textContent) refill(this.details, [...details.children]); // or it is read out again
  }
}
