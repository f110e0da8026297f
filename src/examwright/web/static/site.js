// What every page shares. Each page also works without it.

import { on, renewKey } from "./dom.js";
import "./live.js";
import "./unsaved.js";

const SAME_SUBMIT_MS = 3000; // not for ever, as a form that downloads a file stays on the page

document.documentElement.classList.add("scripted");

// The second click of a double click would land on whatever has taken the first one's place.
addEventListener("click", (event) => {
  if (event.detail < 2 || !event.target.closest("button, a[href]")) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}, true);

addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
}, true);

let lastSubmit = {};
addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  const sent = String(new URLSearchParams(new FormData(event.target, event.submitter)));
  const { form, at } = lastSubmit;
  if (form === event.target && sent === lastSubmit.sent && event.timeStamp - at < SAME_SUBMIT_MS) event.preventDefault();
  else lastSubmit = { form: event.target, sent, at: event.timeStamp };
});

// Back can bring a page back as it was left, with keys that have been used.
addEventListener("pageshow", (event) => event.persisted && [...document.forms].forEach(renewKey));

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
});

// A wide formula or table scrolls, which a keyboard can do only if it can reach it.
const scrollers = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth + 1) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
for (const box of document.querySelectorAll(".stem, .ask, .solution, .data, .working, math[display=block]")) {
  scrollers.observe(box);
}

// Back to a question that answered a POST would ask to send it again, so its form's page stands in.
on("submit", "[data-passes-on]", () => history.replaceState(null, "", document.body.dataset.page || null));
