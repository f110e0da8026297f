// Conveniences on the instructor's pages, each of which also works without this.

import "./build.js";
import "./drafts.js";
import "./marking.js";
import "./sitting.js";
import { fetchPage, on, one } from "./dom.js";

const LIVE_EVERY_MS = 15000;

// A draft: unsaved changes are not left behind by accident.

let isUnsaved = false;
on("input", "[data-guard]", () => (isUnsaved = true));
on("submit", "[data-guard]", () => (isUnsaved = false));
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

// Lists of students.

function filterRows() {
  const wanted = one("[data-filter]")?.value.trim().toLowerCase() ?? "";
  for (const row of document.querySelectorAll("[data-filtered] > tr")) {
    row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
  }
}
on("input", "[data-filter]", filterRows);

if (one("[data-live]")) {
  setInterval(async () => {
    if (document.hidden || document.activeElement.closest("[data-live]")) return;
    const page = await fetchPage(location.href);
    for (const part of document.querySelectorAll("[data-live]")) {
      part.replaceWith(page?.getElementById(part.id) ?? part);
    }
    filterRows();
  }, LIVE_EVERY_MS);
}
