// What is said of a bar: in a tip at the pointer, and in full below the chart once it is picked.

function drawFacts(title, facts) {
  return [html("strong", {}, title), html("ul", {}, (facts ?? []).map((fact) => html("li", {}, fact)))];
}

function drawDetails(chart) {
  const bar = chart.pickedBar;
  const row = chart.layout.rows[chart.state.row];
  if (!bar) return row ? [html("div", {}, drawFacts(row.label, row.note ? [row.note] : []))] : [];
  const group = chart.data.groups[bar.group];
  const waits = bar.waits ?? group?.waits;
  return [
    html("div", {}, drawFacts(bar.title ?? bar.id, bar.facts)),
    group && html("div", {}, drawFacts(group.title, group.facts)),
    waits && html("div", { class: "waits" }, drawFacts("What it waited for", waits)),
  ];
}

class Tip {
  constructor() {
    this.element = html("div", { class: "fpt-tip", hidden: "", "aria-hidden": "true" });
  }

  /** Near a point of the screen, and wholly on it. */
  show(title, facts, { clientX, clientY }) {
    const tip = refill(this.element, drawFacts(title, facts));
    tip.hidden = false;
    tip.style.left = "0";
    tip.style.left = `${clamped(clientX + 12, 4, document.documentElement.clientWidth - tip.offsetWidth - 4)}px`;
    const fitsBelow = clientY + 24 + tip.offsetHeight < innerHeight;
    tip.style.top = `${fitsBelow ? clientY + 20 : clientY - tip.offsetHeight - 16}px`;
  }

  hide() {
    this.element.hidden = true;
  }
}
