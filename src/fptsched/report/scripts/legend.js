// The key to a chart's shapes, drawn with the chart's own styles, and the hatchings that those use.

function drawHatchings() {
  const hatching = (name, size, width) => {
    const frame = { width: size, height: size, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
    const stripes = [svg("rect", { class: "ground", width: size, height: size }), svg("rect", { width, height: size })];
    return svg("pattern", { id: `fpt-hatch-${name}`, ...frame }, stripes);
  };
  const all = [hatching("grey", 4, 1.3), hatching("late", 5, 3.4), hatching("overdue", 7, 1.2), hatching("critical", 6, 1.6)];
  return svg("svg", { class: "fpt-hatchings", "aria-hidden": "true" }, all);
}

function drawKey(style) {
  const path = (name, d) => svg("path", { class: name, d });
  const bar = (look, ...parts) => svg("g", { class: `fpt-key ${look}` }, parts);
  const box = () => svg("rect", { class: "body", x: 1, y: 2, width: 20, height: 12, rx: 2 });
  const keys = {
    late: () => bar("hue0", box(), path("stripe", boxPath(1.5, 20.5, 9, 4.5))),
    pinned: () => bar("hue0", box(), pinAt(6, 6)),
    running: () => bar("hue0", box(), path("pin", "M7 4.5l7 3.5l-7 3.5z")),
    milestone: () => bar("milestone", path("body", "M11 1l7 7l-7 7l-7-7z")),
    summary: () => bar("summary", path("body", "M1 3H21v10l-5-5H6l-5 5z")),
    slack: () => bar("", path("slack", "M1 8H20m0-4v8")),
    setup: () => path("fpt-setup", boxPath(1, 21, 3, 10)),
    off: () => path("fpt-off", boxPath(1, 21, 0, 16)),
    closed: () => path("fpt-mark closed", boxPath(1, 21, 2, 12)),
    overdue: () => path("fpt-mark overdue", boxPath(1, 21, 0, 16)),
    due: () => path("fpt-mark due", "M11 16V7l-4.5-6h9l-4.5 6"),
    deadline: () => path("fpt-mark deadline", "M8 1h5V15h-5"),
    bound: () => path("fpt-mark bound", "M11 0v16"),
    now: () => path("fpt-mark now", "M11 0v16"),
    handover: () => [path("fpt-arrow handover critical", "M0 8H17"), path("fpt-arrowhead critical", "M22 8l-5-3.5v7z")],
  };
  return svg("svg", { width: 22, height: 16, "aria-hidden": "true" }, keys[style]?.() ?? bar(`hue0 ${style}`, box()));
}

function drawLegend(chart) {
  const { view, data, scale, state } = chart;
  const showsOff = view.rows.some((row) => row.calendar !== undefined && chart.plot.offPath(row.calendar));
  const entries = Object.entries(view.legend).filter(([style]) => style !== "off" || !scale.folds.length || showsOff);
  if (chart.plot.lines().some((line) => line.style === "picked-due")) entries.push(["bound", "the picked order is due"]);
  if (state.moved.size) entries.push(["moved", "moved"]);
  const remarks = [
    scale.folds.length && (showsOff ? "Off time is folded away where nothing runs." : "Off time is folded away."),
    view.columns && data.links.length > MANY_LINKS && state.arrows && "Long arrows appear when a task is picked.",
    data.remark,
  ];
  return [
    entries.map(([style, meaning]) => html("span", {}, drawKey(style), meaning)),
    remarks.map((remark) => remark && html("span", {}, remark)),
  ];
}
