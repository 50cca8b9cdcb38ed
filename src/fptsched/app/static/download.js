// The last step: the plan as files, and the command that does the same.

import { button, draw, html, muted } from "./parts.js";
import { download, now } from "./server.js";

const OUTPUTS = [
  ["xlsx", "Workbook", "The plan, with your tables as you changed them. Drop it in tomorrow to go on from here."],
  ["html", "Page", "The chart and the lists in one file, to send or to print. It works offline."],
  ["csv", "CSV", "The plan's rows, for another program."],
  ["xml", "Microsoft Project", "XML with the new dates."],
];

function drawOutput([extension, title, about], stem) {
  const click = async () => {
    tile.setAttribute("aria-busy", "true");
    await download(`output/${extension}`, `${stem}.${extension}`);
    tile.removeAttribute("aria-busy");
  };
  const contents = [html("b", {}, title, html("small", {}, ` ${stem}.${extension}`)), html("span", {}, about)];
  const tile = html("button", { type: "button", class: "tile", "data-focus": extension, on: { click } }, contents);
  return tile;
}

export function drawDownload() {
  const { plan, reading, state } = now;
  const command = state.isPlanned && reading?.command;
  draw("download", [command, plan?.headline, state.isWorking], () => {
    if (!command) return html("h1", {}, "There is no plan to download yet");
    const outputs = OUTPUTS.filter(([extension]) => extension !== "xml" || (state.verb === "project" && plan.value));
    const copy = button("Copy", () => navigator.clipboard.writeText(command.line).then(() => (copy.textContent = "Copied")));
    return [
      html("h1", {}, plan.headline),
      state.isWorking && muted("The search goes on. You get the best plan so far."),
      html("div", { class: "tiles" }, outputs.map((output) => drawOutput(output, command.stem))),
      html("h2", {}, "The command that does the same"),
      muted(command.isEdited ? "It reads the workbook, which has your changes." : "Run it in the folder of your files."),
      html("div", { class: "command" }, html("code", {}, command.line), copy),
    ];
  });
}
