// Saves a paper as it is typed, and keeps its clock.
//
// Each change is stamped with the server's time. The server keeps the latest stamp for each item,
// so a request may be repeated or arrive late without undoing anything.

import { setText, showReading, textOf } from "./boxes.js";
import { ask, Clock, duration } from "./clock.js";
import { Outbox } from "./outbox.js";

const PAUSE_MS = 600; // in typing, before saving
const LONGEST_UNSAVED_MS = 4000; // however steadily the student types
const LAST_MOMENTS_MS = 10000; // in which every keystroke is saved at once
const RETRY_MS = 2000;
const LOOK_EVERY_MS = 30000;
const WARNINGS = [15, 5, 1]; // minutes left
const KEEPALIVE_CHARACTERS = 15000; // a browser will send only so much as a page closes
const OFFLINE = "The server cannot be reached. Keep working: your answers are kept here, and are sent as soon as it is back.";
const SIGNED_OUT = "You are no longer signed in to this paper. Unsaved answers are kept here until you are.";

const form = document.getElementById("paper");
const element = (id) => document.getElementById(id);
const clock = new Clock(form);
const paper = clock.told.paper;
const boxes = new Map([...form.querySelectorAll("[data-box]")].map((x) => [x.dataset.box, x]));
const stamps = new Map([...boxes.keys()].map((x) => [x, Number(form.elements[`shown-${x}`].dataset.stamp)]));
const outbox = new Outbox(`${form.action} ${paper}`, boxes.keys());

let token = form.elements.csrf_token.value;
let timer, unsavedSince, sending, looking, warned;
let lookedAt = Date.now();
let isOver = false;

const timeLeft = () => (clock.told.closes ? clock.told.closes - clock.now : Infinity);

function change(label) {
  const stamp = Math.max(Math.round(clock.now), stamps.get(label) + 1);
  stamps.set(label, stamp);
  outbox.put(label, { text: textOf(boxes.get(label)), stamp });
  unsavedSince ??= Date.now();
  const isUrgent = timeLeft() < LAST_MOMENTS_MS || Date.now() - unsavedSince > LONGEST_UNSAVED_MS;
  saveIn(isUrgent ? 0 : PAUSE_MS);
  showProgress();
}

function saveIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(save, milliseconds);
}

// Resolves when all is saved, or when an attempt has failed and another has been arranged.
function save() {
  sending ??= sendAll().finally(() => (sending = null));
  return sending;
}

async function sendAll() {
  while (outbox.answers.size && !isOver) {
    unsavedSince = null;
    const { status, body } = await post();
    if (status === 200) acknowledge(body);
    else return failed(status, body);
  }
}

function post() {
  const body = JSON.stringify({ paper, answers: Object.fromEntries(outbox.answers) });
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  return ask(form.action, { method: "POST", headers, body, keepalive: body.length < KEEPALIVE_CHARACTERS });
}

function acknowledge(told) {
  for (const [label, held] of Object.entries(told.answers)) {
    outbox.settle(label, held.stamp);
    if (outbox.answers.has(label)) continue; // it has been typed in again since
    const box = boxes.get(label);
    if (held.stamp > stamps.get(label)) setText(box, held.text); // typed later, somewhere else
    stamps.set(label, held.stamp);
    showReading(box, held.says, held.refused);
  }
  showTrouble("");
  hear(told);
  showProgress();
}

async function failed(status, told) {
  if (status === 409) return end(told);
  if ([413, 422].includes(status)) showTrouble(told.error);
  else if (!status || status >= 500) showTrouble(OFFLINE);
  else await look();
  saveIn(RETRY_MS * (1 + Math.random()));
  showProgress();
}

function look() {
  lookedAt = Date.now();
  looking ??= ask(clock.url).then(({ status, body }) => {
    looking = null;
    if (status === 200 && body.paper === paper) {
      token = body.csrf;
      if (!outbox.answers.size && !isOver) showTrouble("");
      hear(body);
    } else if (status && status < 500) showTrouble(SIGNED_OUT, "signed-out");
    else if (!isOver) showTrouble(OFFLINE);
  });
  return looking;
}

function hear(told) {
  clock.hear(told);
  element("closing").textContent = clock.told.closing ?? "When your instructor closes it";
  if (clock.told.state !== "writing") end(clock.told);
  else if (isOver) location.reload(); // more time has been given
}

function end(told) {
  clock.hear(told);
  isOver = true;
  for (const [label, stamp] of Object.entries(told.stamps)) outbox.settle(label, stamp);
  const lost = [...outbox.answers.keys()];
  if (!lost.length) return location.reload();
  for (const control of form.elements) control.disabled = true;
  showTrouble(`The paper is closed. Your last changes to ${lost.join(", ")} did not arrive in time. Leave this page open and tell your instructor, who can give you time to send them.`, "closed");
  showProgress();
}

function showTrouble(words, link = "") {
  const notice = element("trouble");
  notice.hidden = !words;
  if (notice.firstChild.textContent !== words) notice.firstChild.textContent = words;
  for (const each of notice.querySelectorAll("a")) each.hidden = each.dataset.when !== link;
}

function showProgress() {
  const answered = [...boxes.values()].filter((box) => textOf(box).trim()).length;
  const waiting = element("trouble").hidden ? "Saving…" : `${outbox.answers.size} not saved`;
  element("answered").textContent = `${answered} of ${boxes.size} answered`;
  element("saved").textContent = outbox.answers.size ? waiting : "All saved";
  element("saved").className = `badge ${outbox.answers.size ? "warn" : "good"}`;
}

function tick() {
  const left = isOver ? 0 : timeLeft();
  const words = left === Infinity ? "No set closing time" : `${duration(left)} left`;
  element("time-left").textContent = left > 0 ? words : "Time is up";
  const due = WARNINGS.findLast((minutes) => left <= minutes * 60000);
  element("time-left").classList.toggle("late", due <= WARNINGS[1]);
  if (due && due !== warned) element("announced").textContent = `Less than ${due} minute${due > 1 ? "s" : ""} left.`;
  warned = due;
  // Only the server can say that time is up: it may have given more.
  if (Math.abs(Date.now() - lookedAt) > (left <= 0 && !isOver ? RETRY_MS : LOOK_EVERY_MS)) look();
}

function restore() {
  for (const [label, kept] of [...outbox.answers]) {
    outbox.settle(label, stamps.get(label));
    if (!outbox.answers.has(label)) continue;
    stamps.set(label, kept.stamp);
    setText(boxes.get(label), kept.text);
  }
}

// Something may have been typed before this script arrived.
function isTouched(box) {
  const differs = (x) => x.checked !== x.defaultChecked || x.value !== (x.defaultValue ?? x.value);
  const isPicked = (x) => x.selected && !x.defaultSelected && (x.index || x.parentNode.querySelector("[selected]"));
  return [...box.querySelectorAll("input, textarea")].some(differs) || [...box.querySelectorAll("option")].some(isPicked);
}

form.addEventListener("input", (event) => change(event.target.closest("[data-box]").dataset.box));
form.addEventListener("change", () => saveIn(0));
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const isFinishing = event.submitter?.value === "submit";
  await save();
  if (isFinishing && !outbox.answers.size) location.assign(form.dataset.submitUrl);
});
addEventListener("online", () => (outbox.answers.size ? save() : look()));
document.addEventListener("visibilitychange", () => (document.hidden ? save() : look()));
addEventListener("beforeunload", (event) => {
  if (!outbox.answers.size || isOver) return;
  post();
  if (!element("trouble").hidden) event.preventDefault();
});

const touched = [...boxes.keys()].filter((label) => isTouched(boxes.get(label)));
touched.forEach(change);
restore();
showProgress();
save();
tick();
setInterval(tick, 500);
