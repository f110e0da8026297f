// The paper's page: each box shows the saver's answer, and the bar says what is saved.
// Until this has run to its end, the page is a plain form with Save buttons.

import { servedText, setText, showReading, textOf } from "./boxes.js";
import { duration } from "./clock.js";
import { showConflict } from "./conflict.js";
import { PaperCopy } from "./paper_copy.js";
import { countAnswered } from "./progress.js";
import { Saver } from "./saver.js";
import { showTrouble } from "./trouble.js";

const PAUSE_MS = 600; // in typing, before saving
const LONGEST_UNSAVED_MS = 4000; // however steadily the student types
const LAST_MOMENTS_MS = 10000; // in which every keystroke is saved at once
const LOOK_EVERY_MS = 30000;
const LOOK_SOON_MS = 4000; // while something is wrong, or time is up
const WARNINGS = [15, 5, 1]; // minutes left

const form = document.getElementById("paper");
const part = (id) => form.querySelector(`#${id}`);
const boxes = new Map([...form.querySelectorAll("[data-box]")].map((x) => [x.dataset.box, x]));
const saver = new Saver(form);
const { clock } = saver;
const copy = new PaperCopy(form, saver);
const { wording } = JSON.parse(form.dataset.served);

// For each box, the answer that it was last given or gave, and its own text at that moment.
// The two differ where controls cannot hold a text exactly.
const shown = new Map();
let unsavedSince, warned, isLeaving;

const timeLeft = () => (!saver.isWriting ? 0 : clock.told.closes ? clock.told.closes - clock.now : Infinity);
const hasChanged = (label) => textOf(boxes.get(label)) !== shown.get(label).text;

// Compares the boxes themselves, as not every change of a box comes with an event.
function readBoxes() {
  const changed = [...boxes.keys()].filter(hasChanged);
  for (const label of changed) {
    const text = textOf(boxes.get(label));
    shown.set(label, { answer: text, text });
    saver.edit(label, text);
  }
  if (!changed.length) return false;
  unsavedSince ??= Date.now();
  const isUrgent = timeLeft() < LAST_MOMENTS_MS || Date.now() - unsavedSince > LONGEST_UNSAVED_MS;
  if (isUrgent) unsavedSince = null;
  saver.saveIn(isUrgent ? 0 : PAUSE_MS);
  return true;
}

function showBox(box, label) {
  const [edit, stored] = [saver.pending.get(label), saver.storedAt(label)];
  const answer = (edit ?? stored).text;
  if (answer !== shown.get(label).answer) {
    setText(box, answer);
    shown.set(label, { answer, text: textOf(box) });
  }
  const excess = edit ? [...answer].length - box.dataset.longest : 0;
  if (excess > 0) {
    const [over, most] = [excess, Number(box.dataset.longest)].map((x) => x.toLocaleString("en"));
    showReading(box, `Too long, so not saved. An answer may have ${most} characters: shorten it by ${over}.`, true);
  } else if (edit) showReading(box, saver.trouble || edit.outcome ? "Not saved yet." : "");
  else showReading(box, stored.says, stored.refused);
  showConflict(box, edit?.isInConflict && saver.isWriting ? stored.text : null, (text) => choose(label, text));
  box.parentNode.querySelector(".versions").hidden = !stored.stamp;
}

function choose(label, text) {
  saver.edit(label, text, true);
  show();
  saver.save();
}

function show() {
  if (saver.isStopped) return;
  boxes.forEach(showBox);
  const unsaved = [...saver.pending.values()];
  const isStuck = saver.trouble || unsaved.some((x) => x.outcome || x.isInConflict);
  const [done, all] = countAnswered(JSON.parse(form.dataset.choices), (x) => shown.get(x).text.trim());
  if (!saver.hasUnsent) unsavedSince = null;
  part("answered").textContent = `${done} of ${all} answered`;
  part("saved").textContent = !unsaved.length ? "All saved" : isStuck ? `${unsaved.length} not saved` : "Saving…";
  part("saved").className = `badge ${unsaved.length ? "warn" : "good"}`;
  part("closing").textContent = clock.told.closing ?? "When your instructor closes it";
  part("reworded").hidden = clock.told.wording === wording;
  lock(!saver.isWriting || saver.trouble === "withdrawn");
  showTime();
  if (!saver.isWriting && !unsaved.length && !isLeaving) {
    isLeaving = true;
    location.reload();
  }
}

function lock(isLocked) {
  for (const control of form.querySelectorAll("[data-box] :is(input, select, textarea), [value=submit]")) {
    control[["text", "textarea"].includes(control.type) ? "readOnly" : "disabled"] = isLocked;
  }
}

function showTime() {
  const left = timeLeft();
  const words = left === Infinity ? "No set closing time" : `${duration(left)} left`;
  const over = clock.told.state === "submitted" ? "Submitted" : "Time is up";
  part("time-left").textContent = left > 0 ? words : over;
  const due = WARNINGS.findLast((minutes) => left <= minutes * 60000);
  part("time-left").classList.toggle("late", due <= WARNINGS[1]);
  if (due && due !== warned && left > 0) part("announced").textContent = `Less than ${due} minute${due > 1 ? "s" : ""} left.`;
  warned = due;
  showTrouble(part("trouble"), saver, [...boxes.keys()], { isTimeUp: left <= 0, reloading: copy.reloading });
}

function tick() {
  if (saver.isStopped) return;
  if (readBoxes()) show();
  else showTime();
  // Only the server can say that time is up: it may have given more.
  const isUrgent = timeLeft() <= 0 || saver.trouble === "offline";
  if (Math.abs(Date.now() - saver.lookedAt) > (isUrgent ? LOOK_SOON_MS : LOOK_EVERY_MS)) saver.look();
}

// Leaves for a page that lists the stored answers, unless that would pass over unsent ones.
async function leaveFor(url) {
  readBoxes();
  await saver.save();
  const [undecided] = [...saver.pending.values()].filter((x) => x.outcome);
  if (!saver.pending.size) location.assign(url);
  else if (undecided) boxes.get(undecided.label).querySelector("input, select, textarea").focus();
}

saver.learn(JSON.parse(form.dataset.answers));
for (const [label, box] of boxes) {
  const isUnsaved = "unsaved" in form.elements[`shown-${label}`].dataset;
  shown.set(label, { answer: saver.storedAt(label).text, text: isUnsaved ? null : servedText(box) });
}
readBoxes(); // whatever was typed before this script arrived
copy.start();
saver.adopt();

saver.addEventListener("beforechange", readBoxes);
saver.addEventListener("change", show);
form.addEventListener("input", () => readBoxes() && show());
form.addEventListener("change", () => saver.saveIn(0));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.submitter?.value === "submit") leaveFor(form.dataset.submitUrl);
  else saver.save();
});
addEventListener("beforeunload", (event) => {
  readBoxes();
  saver.saveAtOnce();
  const isCutOff = saver.trouble === "offline" && copy.reloading !== "works";
  if (isCutOff || (saver.hasUnsent && (saver.trouble || !saver.isKept))) event.preventDefault();
});

show();
for (const each of form.querySelectorAll("[data-autosave]")) each.hidden = each.dataset.autosave === "off";
if (copy.isShown) saver.look();
else saver.save();
setInterval(tick, 500);
