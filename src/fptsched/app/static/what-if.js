// What would help most: changes that are tried on the present plan, when the user asks.

import { button, counted, html, muted, panel } from "./parts.js";
import { act, now } from "./server.js";

const TITLE = "What would help most";
const NO_GAIN = ["none", "worse"];

function drawGain([change, outcome, gain, certainty]) {
  return html("li", {}, `${change}: `, html("b", {}, gain), html("small", {}, `${outcome} (${certainty})`));
}

export function drawWhatIf() {
  const { whatIf } = now.plan;
  const focus = { "data-focus": "what-if" };
  if (now.state.isVarying) return panel(TITLE, muted("Trying one change after another…"), button("Stop trying", () => act("stop"), focus));
  if (!whatIf) return panel(TITLE, button("Find out", () => act("what-if"), focus));
  const [gains, others] = [true, false].map((helps) => whatIf.rows.filter((row) => NO_GAIN.includes(row[2]) !== helps));
  const listed = (rows) => html("ul", { class: "gains" }, rows.map(drawGain));
  const rest = others.length > 0 && html("details", {}, html("summary", {}, `${counted(others.length, "change")} without a gain`), listed(others));
  return panel(TITLE, listed(gains), rest, html("small", {}, whatIf.note));
}
