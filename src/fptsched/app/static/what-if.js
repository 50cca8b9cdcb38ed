// What would help most: changes that are tried on the present plan, when the user asks.

import { button, html, muted, panel } from "./parts.js";
import { act, now } from "./server.js";

const TITLE = "What would help most";

function drawGain([change, outcome, gain, certainty]) {
  return html("li", {}, `${change}: `, html("b", {}, gain === "none" ? "no gain" : gain), html("small", {}, `${outcome} (${certainty})`));
}

export function drawWhatIf() {
  const { whatIf } = now.plan;
  const focus = { "data-focus": "what-if" };
  if (now.state.isVarying) return panel(TITLE, muted("Trying one change after another…"), button("Stop trying", () => act("stop"), focus));
  if (!whatIf) return panel(TITLE, button("Find out", () => act("what-if"), focus));
  return panel(TITLE, html("ul", { class: "gains" }, whatIf.rows.map(drawGain)), html("small", {}, whatIf.note));
}
