// The third step: the answer, how far the search has come, and the chart.

import { pickJob, pickedJob, pickCrew } from "./levers.js";
import { box, button, byId, draw, drawRemark, goTo, html, refill, setDrawer, svg } from "./parts.js";
import { act, change, now } from "./server.js";
import { turnToFault } from "./tables.js";

const STATUS = {
  optimal: "Proved best",
  within_gap: "Close enough",
  feasible: "Best found",
  infeasible: "No plan exists",
  unknown: "No plan found",
};
const [WIDTH, HEIGHT] = [132, 34]; // of the drawing of the search

let view = null;
let shown = []; // what the chart was last drawn for
let shownFiles = null;
let clock = { pulses: 0, zero: 0 }; // when the search began, by this page's clock

/** Of very many like machines, the plan picks one itself. */
function pin({ detail: { id, start, machine } }) {
  const named = machine && [`${machine.centre} #${machine.unit}`].find((name) => now.reading.absentees.includes(name));
  const request = { kind: "pin", job: id, start, machine: named ?? machine?.centre ?? null };
  pickJob(id);
  setDrawer(true);
  change(request).then((isMade) => isMade || view.update(now.plan.display));
}

function drawChart() {
  const { plan, state } = now;
  const element = byId("chart");
  element.hidden = !plan;
  element.classList.toggle("stale", !state.isPlanned);
  const inputs = [plan, state.refusal?.number];
  if (!plan || inputs.every((input, at) => input === shown[at])) return;
  const isNew = !view || (!plan.comparison && shownFiles !== state.files.join("/"));
  [shown, shownFiles] = [inputs, state.files.join("/")];
  if (isNew) {
    view?.destroy();
    view = fptsched.mount(element, plan.display, { movable: true });
  }
  if (!isNew || plan.comparison) view.update(plan.display, { moved: plan.comparison?.moved ?? [] });
  if (isNew && pickedJob()) view.pick(pickedJob());
}

function drawAnswer() {
  const { plan, state, reading } = now;
  const error = state.isRead && reading?.error;
  const waiting = state.isRead ? "Looking for a plan…" : "Reading the files…";
  draw("answer", [plan?.headline, error, state.failure, state.isRead], () => [
    error && box("bad", drawRemark(error.remark), button("Show it in the table", () => (turnToFault(), goTo("tables")))),
    state.failure && box("bad", state.failure),
    (plan || !(error || state.failure)) && html("h1", {}, plan?.headline ?? waiting),
  ]);
}

/** The value and the bound over time, as two stairs that close in on each other. */
function drawStairs(pulses, seconds) {
  const numbers = pulses.flatMap(([, value, bound]) => [value, bound]).filter((number) => number !== null);
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  const y = (number) => (HEIGHT - 3 - ((HEIGHT - 6) * (number - least)) / (most - least || 1)).toFixed(1);
  const stairs = (which) => {
    const known = pulses.filter((pulse) => pulse[which] !== null);
    const steps = known.map((pulse) => `H${((WIDTH * pulse[0]) / seconds).toFixed(1)}V${y(pulse[which])}`);
    return known.length ? `M0 ${y(known[0][which])}${steps.join("")}H${WIDTH}` : null;
  };
  const lines = [svg("path", { class: "value", d: stairs(1) }), svg("path", { class: "bound", d: stairs(2) })];
  return svg("svg", { width: WIDTH, height: HEIGHT, role: "img", "aria-label": "The best plan and the bound, over time" }, lines);
}

function secondsSoFar({ pulses, isWorking }) {
  const last = pulses.at(-1)?.[0] ?? 0;
  if (clock.pulses !== pulses.length) clock = { pulses: pulses.length, zero: performance.now() - 1000 * last };
  return isWorking && pulses.length ? (performance.now() - clock.zero) / 1000 : last;
}

function drawProgress() {
  const { plan, state } = now;
  const own = state.isPlanned ? plan : null;
  const [, value, bound, proved] = state.pulses.at(-1) ?? [0, null, null, ""];
  const seconds = secondsSoFar(state);
  const gap = bound && value !== null && (100 * Math.abs(value - bound)) / Math.min(Math.abs(value), Math.abs(bound));
  const near = gap > 0 && gap < 100 ? `Within ${Math.ceil(10 * gap) / 10}% of the best: ` : "A better plan may exist, but ";
  const isOpen = value !== null && value !== bound && (state.isWorking || own?.status === "feasible");
  refill(byId("progress"),
    own?.value && html("span", {}, `${own.value[0]} `, html("b", {}, own.value[1])),
    state.pulses.length > 2 && drawStairs(state.pulses, seconds),
    state.pulses.length > 0 && html("span", { class: "muted" }, `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`),
    isOpen && html("span", { class: "proved", title: proved }, `${near}${proved}`),
  );
}

function drawSearch() {
  const { plan, state, reading } = now;
  const status = state.isWorking ? "working" : state.isPlanned ? plan?.status : "stale";
  const words = { ...STATUS, working: "Searching", stale: plan && "The plan before your last change" }[status];
  const mayGoOn = !reading?.error && ["feasible", "unknown", "stale"].includes(status);
  draw("search", [status, words, mayGoOn], () => [
    words && html("span", { class: `pill ${status}`, role: "status" }, words),
    html("span", { id: "progress" }),
    state.isWorking && button("Stop", () => act("stop"), { title: "Keep the best plan so far", "data-focus": "search" }),
    mayGoOn && button(state.isPlanned ? "Search on" : "Solve", () => act("search"), { "data-focus": "search" }),
  ]);
  drawProgress();
}

export function drawPlan() {
  const { plan, state } = now;
  drawAnswer();
  drawSearch();
  const isInProgress = state.isWorking || (plan?.status === "feasible" && state.pulses.length > 0);
  const remarks = (plan?.verdict ?? []).slice(isInProgress ? 1 : 0);
  draw("verdict", [JSON.stringify(remarks), plan?.status], () => {
    const lines = remarks.map((remark) => drawRemark(remark, remark[1].length ? { class: "remark doubt" } : {}));
    return plan?.value ? lines : lines.length > 0 && box("bad", lines);
  });
  drawChart();
}

byId("chart").addEventListener("fpt-move", pin);
byId("chart").addEventListener("fpt-pick", ({ detail }) => pickJob(detail.id));
byId("chart").addEventListener("fpt-row", ({ detail }) => pickCrew(detail.ref));
setInterval(() => now.state?.isWorking && byId("progress") && drawProgress(), 250);
