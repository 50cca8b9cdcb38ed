// The options of the command, as a form.

import { draw, drawOptions, field, html, whenTyped } from "./parts.js";
import { change, now } from "./server.js";

const opened = new Map(); // the groups that the user has opened or closed

function drawControl({ name, kind, choices, example, values }, isTrial) {
  const send = (own) => change({ kind: "setting", setting: name, values: own, isTrial });
  const on = { change: whenTyped((text) => send(text.split("\n"))) };
  const attributes = { "data-focus": name, placeholder: example && `e.g. ${example}`, on };
  if (kind === "switch") {
    const toggle = ({ target }) => send(target.checked ? ["on"] : []);
    return html("input", { type: "checkbox", "data-focus": name, checked: values.length > 0 && "", on: { change: toggle } });
  }
  if (kind === "list") {
    const lines = html("textarea", { rows: Math.min(6, values.length + 1), ...attributes });
    lines.value = values.join("\n");
    return lines;
  }
  const options = kind === "table" && !example ? now.state.files : choices;
  if (!options.length) return html("input", { value: values[0], ...attributes });
  return html("select", attributes, drawOptions([["", "(not set)"], ...new Set([...options, ...values])], values[0] ?? ""));
}

function drawGroup(title, settings, tab, opensAtFirst) {
  const asked = now.reading.error?.settings ?? [];
  const drawOne = (setting) => {
    const element = field(setting.label, drawControl(setting, tab === "plan"), setting.kind === "list" && "one a line");
    element.classList.toggle("asked", asked.includes(setting.name));
    return element;
  };
  const isOpen = settings.some(({ name }) => asked.includes(name)) || (opened.get(title) ?? opensAtFirst);
  const summary = html("summary", { on: { click: () => opened.set(title, !group.open) } }, html("h2", {}, title));
  const group = html("details", { class: "panel", open: isOpen && "" }, summary, settings.map(drawOne));
  return group;
}

export function drawSettings(tab) {
  const { reading, state } = now;
  draw("settings", [reading, tab, state.refusal?.number], () => {
    if (!reading) return null;
    const hasLevers = reading.absentees.length > 0 || state.verb === "cut";
    return [
      drawGroup("Settings", reading.settings.filter((own) => !own.of_reading), tab, tab === "tables" || !hasLevers),
      drawGroup("How to read the files", reading.settings.filter((own) => own.of_reading), tab, false),
    ];
  });
}
