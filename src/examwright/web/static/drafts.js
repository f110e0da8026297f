// The draft editor's total, and the bank: searching as one types, previews in place, and adding.

import { element, fetchPage, NO_REPLY, on, one, send } from "./dom.js";
import { refresh } from "./live.js";
import { hasUnsaved } from "./unsaved.js";

const SEARCH_PAUSE_MS = 250;
const NOT_SEARCHED = "The server did not reply, so this is still the earlier list. Press Enter to try again.";
const NOT_LOADED = "The server did not reply. Try again.";

const failure = (words) => element("p", { className: "notice bad", role: "alert" }, words);

// The total is the server's, so it does not count what has been typed since.
function qualifyTotal() {
  const words = one("#as-saved");
  if (words) words.hidden = !hasUnsaved(words.closest("form"));
}
for (const type of ["input", "reset"]) on(type, ".editor", () => setTimeout(qualifyTotal));
qualifyTotal();

let searchTimer, searched;
on("input", "[data-search]", (form) => {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(async () => {
    const url = (searched = `?${new URLSearchParams(new FormData(form))}`);
    const page = await fetchPage(url);
    if (url !== searched) return;
    if (!page) return void (one("#count").textContent = NOT_SEARCHED);
    if (!page.getElementById("found")) return form.submit();
    one("#found").replaceWith(page.getElementById("found"));
    one("#count").textContent = page.getElementById("count").textContent;
    history.replaceState(null, "", url);
  }, SEARCH_PAUSE_MS);
});

async function sampleAt(url) {
  const page = await fetchPage(url);
  const sample = page?.getElementById("sample");
  if (page && !sample) location.assign(url); // which says what is wrong
  sample?.removeAttribute("id");
  return sample ?? "";
}

on("click", "[data-preview]", async (button) => {
  const preview = button.closest("li").querySelector(".preview");
  preview.hidden = !preview.hidden;
  button.setAttribute("aria-expanded", !preview.hidden);
  if (preview.hidden || preview.querySelector(".sample")) return;
  preview.replaceChildren(element("p", { className: "muted" }, "Loading…"));
  preview.replaceChildren((await sampleAt(button.dataset.preview)) || failure(NOT_LOADED));
});

on("click", "[data-redraw]", async (link, event) => {
  event.preventDefault();
  const [old, sample] = [link.closest(".sample"), await sampleAt(link.href)];
  old.querySelector(".notice.bad")?.remove();
  if (!sample) return old.append(failure(NOT_LOADED));
  sample.querySelector("details").open = old.querySelector("details").open;
  old.replaceWith(sample);
  sample.querySelector("[data-redraw]").focus();
});

on("submit", "[data-adding]", async (form, event) => {
  const { status, body } = await send(form, event);
  const row = form.closest("li, .headline");
  row.querySelector(":scope > .notice")?.remove();
  if (status !== 200) return row.append(failure(body.error ?? NO_REPLY));
  const badge = element("span", { className: "badge good", tabIndex: -1 }, body.said);
  form.replaceWith(badge);
  badge.focus();
  refresh();
});
