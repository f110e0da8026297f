// Extras for a drill question, which also works without them: the box says how its text is read,
// and a hint leaves the page where it was.

import { showReading, textOf } from "./boxes.js";
import { one } from "./dom.js";
import { hasUnsaved } from "./unsaved.js";

const PAUSE_MS = 300;
const DOUBLE_TAP_MS = 700;
const AFTER_HINT = "#hint-at-"; // with the button's height in the window; it names no element

const form = one("#move");
const box = form?.querySelector("[data-box]");
const hintButton = one("#hint-button");
let timer;

async function read() {
  const text = textOf(box);
  try {
    const body = new URLSearchParams(new FormData(form));
    body.delete("_once"); // or the form would count as accepted
    const headers = { Accept: "application/json" };
    const reading = await (await fetch(form.dataset.reading, { method: "POST", body, headers })).json();
    if (text === textOf(box)) showReading(box, reading.says ?? "", reading.refused);
  } catch {
    showReading(box, ""); // the answer is read again when it is checked
  }
}

function edited() {
  if (box.dataset.kind !== "numeric") return showReading(box, "");
  clearTimeout(timer);
  timer = setTimeout(read, PAUSE_MS);
}

function notePlace() {
  hintButton.formAction = form.action.split("#")[0] + AFTER_HINT + Math.round(hintButton.getBoundingClientRect().top);
}

// A second tap must find the same button under it. Only later is the hint brought into view.
function keepPlace() {
  scrollBy(0, hintButton.getBoundingClientRect().top - Number(location.hash.slice(AFTER_HINT.length)));
  setTimeout(() => one("#latest")?.scrollIntoView({ block: "nearest", behavior: "smooth" }), DOUBLE_TAP_MS);
}

// After a move the next number can be typed at once, and a screen reader hears what came of it.
function focusBox() {
  // Any sooner, and the browser would scroll there.
  if (location.hash.startsWith(AFTER_HINT)) history.replaceState(null, "", "#latest");
  const input = box.querySelector(".box input");
  if (!input || !location.hash) return;
  if (location.hash === "#latest") {
    input.setAttribute("aria-describedby", `latest ${input.getAttribute("aria-describedby")}`);
  }
  input.focus({ preventScroll: true });
}

if (box) {
  box.addEventListener("input", edited);
  form.addEventListener("reset", edited);
  hintButton?.addEventListener("click", notePlace);
  addEventListener("load", () => setTimeout(focusBox));
  if (hintButton && location.hash.startsWith(AFTER_HINT)) keepPlace();
  if (hasUnsaved(form)) edited();
}
