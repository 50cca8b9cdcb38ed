// The fourth step: what can be changed beside the chart, and what the last change did.

import { drawCutting } from "./cutting.js";
import { button, byId, counted, draw, drawOptions, drawRemark, field, form, grouped } from "./parts.js";
import { html, list, muted, panel, whenTyped } from "./parts.js";
import { change, get, now, redraw } from "./server.js";
import { drawWhatIf } from "./what-if.js";

const MOST_CREWS = 12; // more are chosen from a list

const picked = { job: sessionStorage.getItem("job"), card: null, askedFor: [], crew: null, absentee: null, row: null };

export function pickedJob() {
  return picked.job;
}

export function pickJob(id) {
  picked.job = id;
  if (id === null) sessionStorage.removeItem("job");
  else sessionStorage.setItem("job", id);
  redraw();
}

/** From a row of the chart. */
export function pickCrew({ centre, unit, person }) {
  const { crews, absentees } = now.reading;
  const who = [`${centre} #${unit}`, centre, person].find((name) => absentees.includes(name));
  if (who === undefined) return;
  picked.absentee = who;
  picked.row = [who]; // a new one each time, so that the form is drawn again
  picked.crew = Object.keys(crews).find((name) => who === name || who.startsWith(`${name} #`));
  redraw();
}

function fetchCard() {
  const wanted = [picked.job, now.reading];
  if (wanted.every((own, at) => own === picked.askedFor[at])) return;
  picked.askedFor = wanted;
  const path = `card?job=${encodeURIComponent(picked.job)}`;
  const coming = picked.job === null ? Promise.resolve(null) : get(path).catch(() => null);
  coming.then((card) => {
    if (picked.askedFor !== wanted) return;
    picked.card = card && { ...card, job: wanted[0] };
    redraw();
  });
}

function drawPin({ job, pin }) {
  const value = pin.length === 10 ? `${pin}T00:00` : pin.replace(" ", "T");
  const start = html("input", { type: "datetime-local", required: "", "data-focus": "pin", value });
  return form(
    () => change({ kind: "pin", job, start: start.value, machine: null }),
    field(pin ? "Pinned to start at" : "Pin its start at", start),
    html("div", { class: "row" }, html("button", {}, "Pin"), pin && button("Unpin", () => change({ kind: "unpin", job }))),
  );
}

function drawCard() {
  const { card } = picked;
  const { noun, display } = now.plan ?? {};
  const hint = `Click a ${noun} to edit it.${["shop", "project"].includes(now.state.verb) ? " Drag it to pin it." : ""}`;
  if (!card) return display?.chart && panel("Change the plan", muted(hint));
  const entries = card.entries.map(([name, label, text, note]) => {
    const send = whenTyped((typed) => change({ kind: "edit", job: card.job, entry: name, text: typed }));
    const placeholder = name === "due" && "YYYY-MM-DD";
    return field(label, html("input", { value: text, placeholder, "data-focus": name, on: { change: send } }), note);
  });
  return panel(card.title, html("div", { class: "pairs" }, entries), card.canBePinned && drawPin(card));
}

function drawCrew(who, count) {
  const step = (sign, label, to) => {
    const attributes = { "aria-label": label, "data-focus": label, disabled: to < 1 && "" };
    return button(sign, () => change({ kind: "count", who, count: to }), attributes);
  };
  return html("li", {},
    html("span", {}, who),
    step("−", `One fewer ${who}`, Math.ceil(count) - 1),
    html("b", {}, String(count)),
    step("+", `One more ${who}`, Math.floor(count) + 1),
  );
}

function drawCrews() {
  const { crews } = now.reading;
  const names = Object.keys(crews);
  const choose = (name) => {
    picked.crew = name;
    redraw();
  };
  const chosen = names.includes(picked.crew) ? picked.crew : names[0];
  const which = names.length > MOST_CREWS && list("Which", drawOptions(names, chosen), choose);
  const items = (which ? [chosen] : names).map((name) => drawCrew(name, crews[name]));
  const title = now.state.verb === "shop" ? "Machines" : "People";
  return names.length > 0 && panel(title, which, html("ul", { class: "crews" }, items));
}

function drawAway() {
  const { absentees, start } = now.reading;
  const who = list("Who is away", drawOptions(absentees, picked.absentee), (name) => (picked.absentee = name));
  const from = html("input", { type: "date", required: "", value: start?.slice(0, 10), "data-focus": "from" });
  const to = html("input", { type: "date", "data-focus": "to" });
  const [since, until] = ["Time from", "Time until"].map((label) => html("input", { type: "time", "aria-label": label }));
  const send = () => {
    const hasTimes = since.value || until.value;
    const moment = (day, time) => (hasTimes ? `${day}T${time}` : day);
    const [first, last] = [moment(from.value, since.value || "00:00"), moment(to.value || from.value, until.value || "23:59")];
    change({ kind: "away", who: who.value, from: first, to: last });
  };
  return panel("Away", form(send,
    html("div", { class: "row" }, who, html("button", { "data-focus": "away" }, "Mark away")),
    html("div", { class: "pairs" }, field("From", from), field("To", to, "if later")),
    html("details", {}, html("summary", {}, "Only part of a day"), html("div", { class: "pairs" }, since, until)),
  ));
}

function drawDecisions() {
  const remarks = now.reading.decisions.map((own) => drawRemark(own));
  return remarks.length > 0 && panel("Pins and absences", html("div", { class: "decisions" }, remarks));
}

function describeMoves({ moved, stayed, new: added, gone }, noun) {
  if (now.state.verb === "cut") return `${counted(stayed, noun)} cut as before, and ${grouped(added)} in a new way.`;
  const more = [added > 0 && `${grouped(added)} new`, gone > 0 && `${grouped(gone)} gone`];
  const moves = moved.length ? `${counted(moved.length, noun)} moved, ${grouped(stayed)} stayed` : "Nothing moved";
  return `${[moves, ...more].filter(Boolean).join(", ")}.`;
}

function drawComparison() {
  const { comparison, noun } = now.plan;
  const figure = ({ label, was, now: is, way }) =>
    html("li", {}, `${label}: ${was} → `, html("b", { class: way }, is), html("small", {}, ` ${way}`));
  const moves = comparison.moves.map(({ job, was, now: is }) => html("li", {}, html("b", {}, job), ` ${was} → ${is}`));
  const summary = describeMoves(comparison, noun);
  const open = byId("comparison").querySelector("details")?.open && "";
  const listed = html("details", { open }, html("summary", {}, summary), html("ul", { class: "moves" }, moves));
  return panel(now.state.history.at(-1),
    comparison.figures.length ? html("ul", {}, comparison.figures.map(figure)) : html("p", {}, "No better and no worse."),
    moves.length ? listed : html("p", {}, summary),
    !comparison.areBest && html("small", {}, "Not both plans are proved best, so some of this may be the search's doing."),
  );
}

export function drawLevers() {
  const { reading, plan, state } = now;
  const isRead = reading && !reading.error;
  fetchCard();
  draw("comparison", [plan, state.isPlanned], () => state.isPlanned && plan?.comparison && drawComparison());
  draw("card", [picked.card, isRead, plan?.noun, state.refusal?.number], () => isRead && drawCard());
  const mayVary = isRead && state.isPlanned && !state.isWorking;
  draw("help", [plan, mayVary, state.isVarying], () => mayVary && plan && drawWhatIf());
  draw("crews", [reading, picked.crew], () => isRead && drawCrews());
  draw("away", [reading, picked.row], () => isRead && [reading.absentees.length > 0 && drawAway(), drawDecisions()]);
  draw("cutting", [reading, state.refusal?.number], () => isRead && state.verb === "cut" && drawCutting());
}
