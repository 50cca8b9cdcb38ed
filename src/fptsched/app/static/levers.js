// The fourth step: what can be changed beside the chart, and what the last change did.

import { drawCutting } from "./cutting.js";
import { button, byId, counted, draw, drawOptions, drawRemark, field, form, html, panel, whenTyped } from "./parts.js";
import { change, get, now, redraw } from "./server.js";

const MOST_CREWS = 12; // more are chosen from a list

const picked = { job: sessionStorage.getItem("job"), card: null, askedFor: [], crew: null, absentee: null };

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
  picked.absentee = [`${centre} #${unit}`, centre, person].find((name) => absentees.includes(name)) ?? picked.absentee;
  picked.crew = Object.keys(crews).find((name) => name === picked.absentee || picked.absentee?.startsWith(`${name} #`)) ?? picked.crew;
  redraw();
}

function fetchCard() {
  const wanted = [picked.job, now.reading];
  if (wanted.every((own, at) => own === picked.askedFor[at])) return;
  picked.askedFor = wanted;
  const coming = picked.job === null ? Promise.resolve(null) : get(`card?job=${encodeURIComponent(picked.job)}`).catch(() => null);
  coming.then((card) => {
    if (picked.askedFor !== wanted) return;
    picked.card = card && { ...card, job: wanted[0] };
    redraw();
  });
}

function drawPin({ job, pin }) {
  const start = html("input", { type: "datetime-local", required: "", "data-focus": "pin", value: pin.length === 10 ? `${pin}T00:00` : pin.replace(" ", "T") });
  return form(
    () => change({ kind: "pin", job, start: start.value, machine: null }),
    field(pin ? "Pinned to start at" : "Pin its start at", start),
    html("div", { class: "row" }, html("button", {}, "Pin"), pin && button("Unpin", () => change({ kind: "unpin", job }))),
  );
}

function drawCard() {
  const { card } = picked;
  const { noun, display } = now.plan ?? {};
  const canDrag = now.reading.absentees.length > 0 || now.state.verb === "project";
  if (!card) return display?.chart && panel("Change the plan", html("p", { class: "muted" }, `Click a ${noun} to edit it.${canDrag ? " Drag it to pin it." : ""}`));
  const entries = card.entries.map(([name, label, text, note]) => {
    const send = whenTyped((typed) => change({ kind: "edit", job: card.job, entry: name, text: typed }));
    const placeholder = name === "due" && "YYYY-MM-DD";
    return field(label, html("input", { value: text, placeholder, "data-focus": name, on: { change: send } }), note);
  });
  return panel(card.title, html("div", { class: "pairs" }, entries), card.canBePinned && drawPin(card));
}

function drawCrew(who, count) {
  const step = (label, words, to) =>
    button(label, () => change({ kind: "count", who, count: to }), { "aria-label": `${words} ${who}`, "data-focus": `${words} ${who}`, disabled: to < 1 && "" });
  return html("li", {}, html("span", {}, who), step("−", "One fewer", Math.ceil(count) - 1), html("b", {}, String(count)), step("+", "One more", Math.floor(count) + 1));
}

function drawCrews() {
  const { crews } = now.reading;
  const names = Object.keys(crews);
  const choose = ({ target }) => {
    picked.crew = target.value;
    redraw();
  };
  const chosen = names.includes(picked.crew) ? picked.crew : names[0];
  const list = names.length > MOST_CREWS && html("select", { "aria-label": "Which", "data-focus": "crew", on: { change: choose } }, drawOptions(names.map((name) => [name, name]), chosen));
  const items = (list ? [chosen] : names).map((name) => drawCrew(name, crews[name]));
  return names.length > 0 && panel(now.state.verb === "shop" ? "Machines" : "People", list, html("ul", { class: "crews" }, items));
}

function drawAway() {
  const { absentees, decisions, start } = now.reading;
  const who = html("select", { "aria-label": "Who is away", "data-focus": "who" }, drawOptions(absentees.map((name) => [name, name]), picked.absentee));
  const [from, to] = [{ required: "", value: start?.slice(0, 10) }, {}].map((own) => html("input", { type: "date", ...own }));
  const [since, until] = ["Time from", "Time until"].map((label) => html("input", { type: "time", "aria-label": label }));
  const send = () => {
    const last = to.value || from.value;
    const ends = since.value || until.value ? [`${from.value}T${since.value || "00:00"}`, `${last}T${until.value || "23:59"}`] : [from.value, last];
    picked.absentee = who.value;
    change({ kind: "away", who: who.value, from: ends[0], to: ends[1] });
  };
  const days = html("div", { class: "pairs" }, field("From", from), field("To", to, "if later"));
  const times = html("details", {}, html("summary", {}, "Only part of a day"), html("div", { class: "pairs" }, since, until));
  return [
    absentees.length > 0 && panel("Away", form(send, html("div", { class: "row" }, who, html("button", { "data-focus": "away" }, "Mark away")), days, times)),
    decisions.length > 0 && panel("Pins and absences", html("div", { class: "decisions" }, decisions.map((own) => drawRemark(own)))),
  ];
}

function describeMoves({ moved, stayed, new: added, gone }, noun) {
  if (now.state.verb === "cut") return `${counted(stayed, noun)} cut as before, and ${added.toLocaleString("en")} in a new way.`;
  const more = [added > 0 && `${added.toLocaleString("en")} new`, gone > 0 && `${gone.toLocaleString("en")} gone`];
  const moves = moved.length ? `${counted(moved.length, noun)} moved, ${stayed.toLocaleString("en")} stayed` : "Nothing moved";
  return `${[moves, ...more].filter(Boolean).join(", ")}.`;
}

function drawComparison() {
  const { comparison, noun } = now.plan;
  const figure = ({ label, was, now: is, way }) => html("li", {}, `${label}: ${was} → `, html("b", { class: way }, is), html("small", {}, ` ${way}`));
  const move = ({ job, was, now: is }) => html("li", {}, html("b", {}, job), ` ${was} → ${is}`);
  const summary = describeMoves(comparison, noun);
  const isOpen = byId("comparison").querySelector("details")?.open && "";
  return panel(now.state.history.at(-1),
    comparison.figures.length ? html("ul", {}, comparison.figures.map(figure)) : html("p", {}, "No better and no worse."),
    comparison.moves.length ? html("details", { open: isOpen }, html("summary", {}, summary), html("ul", { class: "moves" }, comparison.moves.map(move))) : html("p", {}, summary),
    !comparison.areBest && html("small", {}, "Not both plans are proved best, so some of this may be the search's doing."),
  );
}

export function drawLevers() {
  const { reading, plan, state } = now;
  const isRead = reading && !reading.error;
  fetchCard();
  draw("comparison", [plan, state.isPlanned], () => state.isPlanned && plan?.comparison && drawComparison());
  draw("card", [picked.card, isRead, plan?.noun, state.refusal?.number], () => isRead && drawCard());
  draw("crews", [reading, picked.crew], () => isRead && drawCrews());
  draw("away", [reading, picked.absentee], () => isRead && drawAway());
  draw("cutting", [reading, state.refusal?.number], () => isRead && state.verb === "cut" && drawCutting());
}
