"use strict";
// Names reach the page through textContent only, so they stay text.
const [tip, search, zoom, found, chart] =
  ["tip", "search", "zoom", "found", "chart"].map((id) => document.getElementById(id));

function showTip(event) {
  const { job, facts } = event.target.dataset ?? {};
  tip.hidden = !facts || event.target.tagName === "LI";
  if (tip.hidden) return;
  tip.textContent = job ? `${job}\n${facts}` : facts;
  tip.style.left = "0";
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 4))}px`;
  const below = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.top = `${below ? event.clientY + 16 : event.clientY - tip.offsetHeight - 8}px`;
}
document.addEventListener("pointermove", showTip);
document.addEventListener("pointerdown", showTip);

search?.addEventListener("input", () => {
  const wanted = search.value.trim().toLowerCase();
  const hits = [];
  for (const element of document.querySelectorAll("[data-job]")) {
    const hit = wanted !== "" && element.dataset.job.toLowerCase().includes(wanted);
    element.classList.toggle("hit", hit);
    if (hit) hits.push(element);
  }
  const lines = hits.slice(0, 5).map((element) => {
    const row = element.closest(".row")?.firstChild.title;
    const place = row && row !== element.dataset.job ? `${row}, ` : "";
    return `${element.dataset.job}: ${place}${element.dataset.facts}`;
  });
  found.textContent = wanted ? [`${hits.length} found`, ...lines].join("\n") : "";
});

zoom?.addEventListener("input", () => {
  chart.style.width = `${100 * 2 ** zoom.value}%`;
});
