// The bank: searching as one types, previews in place, and adding to a draft.

import { fetchPage, NO_REPLY, on, one, send } from "./dom.js";

const SEARCH_PAUSE_MS = 250;

let searchTimer, searched;
on("input", "[data-search]", (form) => {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(async () => {
    const url = (searched = `?${new URLSearchParams(new FormData(form))}`);
    const page = await fetchPage(url);
    if (url !== searched) return;
    if (!page?.getElementById("found")) return form.submit();
    one("#found").replaceWith(page.getElementById("found"));
    one("#count").textContent = page.getElementById("count").textContent;
    history.replaceState(null, "", url);
  }, SEARCH_PAUSE_MS);
});

async function sampleAt(url) {
  const sample = (await fetchPage(url))?.getElementById("sample");
  if (!sample) location.assign(url); // which says what is wrong
  sample?.removeAttribute("id");
  return sample ?? "";
}

on("click", "[data-preview]", async (button) => {
  const preview = button.closest("li").querySelector(".preview");
  if (!preview.firstChild) preview.replaceChildren(await sampleAt(button.dataset.preview));
  preview.hidden = !preview.hidden;
  button.setAttribute("aria-expanded", !preview.hidden);
});

on("click", "[data-redraw]", async (link, event) => {
  event.preventDefault();
  const [old, sample] = [link.closest(".sample"), await sampleAt(link.href)];
  if (!sample) return;
  sample.querySelector("details").open = old.querySelector("details").open;
  old.replaceWith(sample);
  sample.querySelector("[data-redraw]").focus();
});

on("submit", "[data-adding]", async (form, event) => {
  const reply = send(form, event);
  form.querySelector("button").disabled = true;
  const { status, body } = await reply;
  const badge = Object.assign(document.createElement("span"), { tabIndex: -1 });
  badge.className = status === 200 ? "badge good" : "notice bad";
  badge.textContent = body.said ?? body.error ?? NO_REPLY;
  form.replaceWith(badge);
  badge.focus();
});
