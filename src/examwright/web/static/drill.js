// Comforts for a drill question, which also works without them: the box says how its text is read,
// and a draft outlasts a hint or a reload.

import { setText, showReading, textOf } from "./boxes.js";

const PAUSE_MS = 300;
const DRAFT = "examwright-drill-draft";

const form = document.querySelector("#move");
const box = form?.querySelector("[data-box]");
let timer;

async function read() {
  const text = textOf(box);
  try {
    const body = new URLSearchParams(new FormData(form));
    const headers = { Accept: "application/json" };
    const reading = await (await fetch(form.dataset.reading, { method: "POST", body, headers })).json();
    if (text === textOf(box)) showReading(box, reading.says ?? "", reading.refused);
  } catch {
    showReading(box, ""); // the answer is read again when it is checked
  }
}

function edited() {
  sessionStorage.setItem(DRAFT, JSON.stringify([form.dataset.draft, textOf(box)]));
  if (box.dataset.kind !== "numeric") return showReading(box, "");
  clearTimeout(timer);
  timer = setTimeout(read, PAUSE_MS);
}

function restoreDraft() {
  const [owner, text] = JSON.parse(sessionStorage.getItem(DRAFT)) ?? [];
  if (owner !== form.dataset.draft || !text || textOf(box)) return;
  setText(box, text);
  edited();
}

// After a move the next number can be typed at once, and a screen reader hears what came of it.
function focusBox() {
  const input = box.querySelector(".box input");
  if (!input || !location.hash) return;
  if (location.hash === "#latest") {
    input.setAttribute("aria-describedby", `latest ${input.getAttribute("aria-describedby")}`);
  }
  input.focus({ preventScroll: true });
}

if (box) {
  box.addEventListener("input", edited);
  addEventListener("load", () => setTimeout(focusBox));
  restoreDraft();
}
