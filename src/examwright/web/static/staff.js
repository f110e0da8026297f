// Conveniences on the instructor's pages, each of which also works without this.

import "./build.js";
import "./drafts.js";
import "./marking.js";
import "./sitting.js";
import { on, one } from "./dom.js";

function filterRows() {
  const wanted = one("[data-filter]")?.value.trim().toLowerCase() ?? "";
  for (const row of document.querySelectorAll("[data-filtered] > tr")) {
    row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
  }
}
on("input", "[data-filter]", filterRows);
document.addEventListener("refreshed", filterRows);

// Back can bring a page back as it was left, which may no longer be how things stand.
addEventListener("pageshow", (event) => event.persisted && location.reload());
