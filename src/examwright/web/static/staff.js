// Conveniences on the instructor's pages, each of which also works without this.

import { ask } from "./clock.js";

const SEARCH_PAUSE_MS = 250;
const JOB_EVERY_MS = 500;
const LIVE_EVERY_MS = 15000;
const NO_REPLY = "The server did not reply. Reload the page.";

const one = (selector) => document.querySelector(selector);

function on(type, selector, act) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target && !event.defaultPrevented) act(target, event);
  });
}

async function fetchPage(url) {
  try {
    return new DOMParser().parseFromString(await (await fetch(url)).text(), "text/html");
  } catch {
    return null;
  }
}

function send(form, event) {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(form, event.submitter));
  return ask(form.getAttribute("action"), { method: "POST", body });
}

// The bank: searching as one types, previews in place, and adding to a draft.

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

// A draft: unsaved changes are not left behind by accident.

let isUnsaved = false;
on("input", "[data-guard]", () => (isUnsaved = true));
on("submit", "[data-guard]", () => (isUnsaved = false));
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

// Marking: the rubric adds itself up, and a pile is marked without leaving the page.

on("change", "[data-marks]", ({ form }) => {
  const met = [...form.querySelectorAll("[data-marks]:checked")];
  form.elements.marks.value = Number(met.reduce((sum, x) => sum + Number(x.dataset.marks), 0).toFixed(4));
});

on("submit", ".script [data-marking]", async (form, event) => {
  const script = form.closest(".script");
  const { status, body } = await send(form, event);
  if (status === 200 && !body.done) return location.reload();
  const notice = script.querySelector("[role=status]");
  notice.className = `notice ${status === 200 ? "good" : "bad"}`;
  notice.textContent = body.said ?? body.error ?? NO_REPLY;
  notice.hidden = false;
  if (status !== 200) return notice.focus();
  script.querySelector(".columns").remove();
  script.nextElementSibling.querySelector("input:not([type=hidden]), .button")?.focus();
  script.scrollIntoView();
});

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

// Until an exam has a time zone, the instructor's own is a better guess than the server's.
const zone = one("[data-own-zone]");
const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zone && [...zone.list.options].some((each) => each.value === ownZone)) zone.value = ownZone;

// A long job.

async function watchJob() {
  const { status, body } = await ask(location.href);
  if (status && body.state !== "running") return location.reload();
  if (status) {
    const [bar, isCounted] = [one("progress"), body.total > 1];
    if (one("#stage").textContent !== body.stage) one("#stage").textContent = body.stage;
    one("#done").textContent = isCounted ? `${body.done} of ${body.total}` : "";
    if (isCounted) Object.assign(bar, { max: body.total, value: body.done });
    else bar.removeAttribute("value");
  }
  setTimeout(watchJob, JOB_EVERY_MS);
}
if (one("[data-job]")) watchJob();
