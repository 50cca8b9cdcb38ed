// The first step: drop files, pick an example, or download a template.

import { button, byId, draw, goTo, html, refill } from "./parts.js";
import { change, download, now, redraw, sendFiles } from "./server.js";

let isSending = false;

async function open(files, adds) {
  if (!files.length) return;
  isSending = true;
  redraw();
  const version = await sendFiles(files, adds);
  isSending = false;
  if (version) goTo(now.state.version > version && now.state.isRead && now.reading?.error ? "tables" : "plan");
  redraw();
}

function chooser(label, adds, attributes) {
  const chosen = () => {
    const files = [...input.files];
    input.value = "";
    open(files, adds);
  };
  const id = adds ? "more-files" : "new-files";
  const input = html("input", { type: "file", multiple: "", hidden: "", id, on: { change: chosen } });
  return [input, button(label, () => input.click(), attributes)];
}

function drawOpenFiles(files) {
  const remove = (file) => button("Remove", () => change({ kind: "remove_file", file }), { "aria-label": `Remove ${file}` });
  const items = files.map((file) => html("li", {}, html("span", {}, file), files.length > 1 && remove(file)));
  return [html("h2", {}, "Open now"), html("ul", { class: "open-files" }, items), chooser("Add files…", true, {})];
}

function drawExample({ name, title, about }) {
  const click = async () => (await change({ kind: "example", example: name })) && goTo("plan");
  return html("button", { type: "button", class: "tile", on: { click } }, html("b", {}, title), html("span", {}, about));
}

export function drawFiles() {
  const { files } = now.state;
  const template = (trade) => button(`${trade}.xlsx`, () => download(`template/${trade}`, `${trade}.xlsx`));
  draw("files", [files.join("/"), isSending], () => [
    html("div", { class: "drop" },
      html("h1", {}, isSending ? "Copying the files…" : "Drop your files here"),
      html("p", {}, "Orders and work centres, a project's tasks, or a cutting list: Excel, CSV or Microsoft Project XML, as they are."),
      chooser(files.length ? "Start anew…" : "Choose files…", false, { class: "main" }),
      html("small", {}, "They stay on this computer, and are never changed."),
    ),
    files.length > 0 && drawOpenFiles(files),
    html("h2", {}, "Or try an example"),
    html("div", { class: "tiles" }, now.offers.examples.map(drawExample)),
    html("h2", {}, "Or fill in a template"),
    html("div", { class: "row" }, now.offers.templates.map(template)),
  ]);
}

/** Files can be dropped anywhere. Where some are open, one half of the window adds to those. */
export function takeDrops() {
  const veil = byId("veil");
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    if (veil.hidden) {
      const adding = now.state?.files.length > 0 && html("div", { "data-adds": "" }, "Drop here to add to the open files");
      refill(veil, html("div", {}, adding ? "Drop here to start anew" : "Drop to plan"), adding).hidden = false;
    }
    for (const half of veil.children) half.classList.toggle("under", half === event.target);
  });
  veil.addEventListener("dragleave", (event) => (veil.hidden = !veil.contains(event.relatedTarget)));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    open([...event.dataTransfer.files], Boolean(event.target.closest?.("[data-adds]")));
  });
}
