// The frame of the page: its tabs, the trade, Undo, and what has gone wrong.

import { drawDownload } from "./download.js";
import { drawFiles, takeDrops } from "./files.js";
import { drawLevers } from "./levers.js";
import { button, byId, draw, drawOptions, drawRemark, goTo, html, list, panel, sentence, setDrawer } from "./parts.js";
import { drawPlan } from "./plan.js";
import { act, change, events, follow, now, redraw } from "./server.js";
import { drawSettings } from "./settings.js";
import { drawTables, turnToFault } from "./tables.js";

const TABS = { files: "Files", tables: "Tables", plan: "Plan", download: "Download" };
const LOST = "fptsched does not answer. If it has ended, start it again, and open the address that it prints.";

let lastReading;
let dismissed = null; // the refusal that the user has read

function presentTab() {
  const named = location.hash.slice(1);
  return !now.state.files.length ? "files" : Object.hasOwn(TABS, named) ? named : "plan";
}

function drawTabs(tab) {
  const { state, reading } = now;
  const columns = reading?.tables.flatMap((table) => table.columns) ?? [];
  const doubts = reading?.error ? "!" : columns.filter((own) => own.doubt).length;
  const link = ([name, title], at) => {
    const attributes = { href: (!at || state.files.length > 0) && `#${name}`, "aria-current": name === tab && "page" };
    const badge = name === "tables" && doubts && html("mark", { title: "Something here needs a look" }, String(doubts));
    return html("a", { ...attributes, "data-focus": name }, html("i", { "aria-hidden": "true" }, String(at + 1)), title, badge);
  };
  draw("tabs", [tab, doubts, state.files.length > 0], () => Object.entries(TABS).map(link));
}

function drawTools() {
  const { verb, history, isGuessed } = now.state;
  const choose = (chosen) => change({ kind: "verb", verb: chosen });
  const options = drawOptions(Object.entries(now.offers.verbs), verb);
  draw("tools", [verb, isGuessed, history.length, history.at(-1)], () => [
    verb && html("label", {}, html("span", {}, isGuessed ? "Looks like" : "Read as"), list("Trade", options, choose)),
    history.length > 0 && button("Undo", () => act("undo"), { title: `Undo: ${history.at(-1)}` }),
  ]);
}

function drawHistory() {
  const { history } = now.state;
  const items = () => html("ol", { reversed: "" }, history.map((label) => html("li", {}, label)).reverse());
  draw("history", [history.join("\n")], () => history.length > 1 && panel("What you have done", items()));
}

function drawNotice() {
  const refusal = now.state?.refusal?.number === dismissed ? null : now.state?.refusal;
  const close = () => {
    [now.complaint, dismissed] = [null, now.state?.refusal?.number];
    redraw();
  };
  draw("notice", [now.isLost, now.complaint, refusal?.number], () => {
    if (now.isLost) return html("p", {}, LOST);
    if (now.complaint) return [html("p", {}, sentence(`${now.complaint}.`)), button("Close", close)];
    if (!refusal) return null;
    const reasons = refusal.reasons.map((reason) => drawRemark(reason));
    const title = html("b", {}, `Not possible: ${refusal.label}`);
    return [html("div", {}, title, reasons, html("small", {}, "The plan is as it was.")), button("Close", close)];
  });
}

/** A new reading that fails is shown at its cell. */
function followReading() {
  if (now.reading === lastReading) return;
  const isReload = lastReading === undefined && location.hash;
  lastReading = now.reading;
  if (!now.reading?.error) return;
  turnToFault();
  setDrawer(now.reading.error.settings.length > 0);
  if (!isReload) goTo("tables");
}

function drawAll() {
  drawNotice();
  if (!now.state) return;
  followReading();
  const tab = presentTab();
  for (const name of Object.keys(TABS)) byId(name).hidden = name !== tab;
  byId("side").hidden = tab !== "plan" && tab !== "tables";
  byId("levers").hidden = tab !== "plan";
  document.title = [...now.state.files.slice(0, 1), "fptsched"].join(" – ");
  drawTabs(tab);
  drawTools();
  ({ files: drawFiles, tables: drawTables, plan: drawPlan, download: drawDownload })[tab]();
  if (tab === "plan") drawLevers();
  drawSettings(tab);
  drawHistory();
}

function undoByKey(event) {
  const isTyping = event.target.closest?.("input, textarea");
  if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || isTyping || !(now.state?.history.length > 1)) return;
  event.preventDefault();
  act("undo");
}

events.addEventListener("redraw", drawAll);
addEventListener("hashchange", drawAll);
addEventListener("keydown", undoByKey);
byId("drawer").addEventListener("click", ({ target }) => setDrawer(target.ariaExpanded === "false"));
takeDrops();
follow();
