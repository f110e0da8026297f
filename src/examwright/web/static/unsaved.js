// What has been typed into a form and not yet accepted by the server.
//
// A form with `data-keep` has it kept for this tab, and put back whenever the page is shown again.
// A form with `data-guard` warns before the page is left.

import { element, on } from "./dom.js";

const PREFIX = "unsaved ";
const OWN_FIELDS = ["csrf_token", "_once", "_page"];
const NOT_KEPT = ["hidden", "password", "file", "submit", "button", "reset"];

const isTick = (control) => ["checkbox", "radio"].includes(control.type);
const controlsOf = (form) =>
  [...form.elements].filter((x) => x.name && x.matches("input, select, textarea") && !NOT_KEPT.includes(x.type));
const keyOf = (form) => form.querySelector("[name=_once]")?.value;

function shown(control) {
  if (isTick(control)) return control.checked;
  return control.options ? [...control.selectedOptions].map((x) => x.value).join("\n") : control.value;
}

function served(control) {
  if (isTick(control)) return control.defaultChecked;
  if (!control.options) return control.defaultValue.replaceAll("\r\n", "\n");
  const chosen = [...control.options].filter((x) => x.defaultSelected);
  if (!chosen.length && !control.multiple) return control.options[0]?.value ?? "";
  return chosen.map((x) => x.value).join("\n");
}

function show(control, value) {
  if (isTick(control)) control.checked = value;
  else if (!control.options) control.value = value;
  else for (const option of control.options) option.selected = value.split("\n").includes(option.value);
}

export function hasUnsaved(form) {
  const hasFile = [...form.elements].some((x) => x.files?.length);
  return hasFile || form.querySelector(".unsaved") !== null || controlsOf(form).some((x) => shown(x) !== served(x));
}

// Controls by a name that is theirs alone in the form. `data-key` stands in for a name that is a position.
function named(form) {
  const found = new Map();
  for (const control of controlsOf(form)) {
    let name = control.dataset.key ?? control.name;
    if (isTick(control)) name += `=${control.value}`;
    while (found.has(name)) name += "+";
    found.set(name, control);
  }
  return found;
}

// The hidden fields say what the form is about, and which version of it.
function versionOf(form) {
  const hidden = [...form.elements].filter((x) => x.type === "hidden" && !OWN_FIELDS.includes(x.name));
  return JSON.stringify(hidden.map((x) => [x.name, x.value]));
}

// Storage can be switched off or full, and the page must work on.

function stored() {
  try {
    const names = Object.keys(sessionStorage).filter((x) => x.startsWith(PREFIX));
    return new Map(names.map((x) => [x, JSON.parse(sessionStorage.getItem(x))]));
  } catch {
    return new Map();
  }
}

function store(name, entry) {
  try {
    if (entry) sessionStorage.setItem(name, JSON.stringify(entry));
    else sessionStorage.removeItem(name);
  } catch {}
}

function nameOf(form) {
  const { account, page } = document.body.dataset;
  return PREFIX + JSON.stringify([account, page.split("?")[0], form.dataset.keep]);
}

function labelOf(control) {
  const ids = control.closest("[aria-labelledby]")?.getAttribute("aria-labelledby").split(" ");
  const named = ids?.map((id) => document.getElementById(id)?.textContent).join(" ");
  return (control.labels[0]?.textContent ?? control.ariaLabel ?? named ?? control.name).replace(/\s+/g, " ").trim();
}

function keep(form, sent = null) {
  const changed = [...named(form)].filter(([, x]) => shown(x) !== served(x));
  const changes = changed.map(([name, x]) => ({
    name,
    label: labelOf(x),
    value: shown(x),
  }));
  store(nameOf(form), changes.length ? { version: versionOf(form), changes, sent } : null);
}

function tell(form, words, list, button, act) {
  const discard = element("button", { type: "button", className: "link", textContent: button });
  const notice = element("div", { className: "notice warn unsaved", role: "status" }, `${words} `, ...list, discard);
  discard.addEventListener("click", () => {
    notice.remove();
    act();
    keep(form);
  });
  form.append(notice);
  for (let part = form.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
}

function restore(form, { version, changes }) {
  const controls = named(form);
  const unsaved = changes.filter((x) => !controls.has(x.name) || shown(controls.get(x.name)) !== x.value);
  if (!unsaved.length) return keep(form);
  const isSameField = ({ name }) => controls.has(name) && (version === versionOf(form) || "key" in controls.get(name).dataset);
  if (unsaved.every(isSameField)) {
    for (const { name, value } of unsaved) {
      show(controls.get(name), value);
      controls.get(name).closest("details")?.setAttribute("open", "");
    }
    return tell(form, "What you entered here is not saved yet.", [], "Discard it", () => form.reset());
  }
  // The same field may now stand for something else, so the person puts these back.
  const words = (value) => (value === true ? "ticked" : value === false ? "not ticked" : value || "emptied");
  const list = element("ul", {}, ...unsaved.map((x) => element("li", {}, `${x.label}: ${words(x.value)}`)));
  tell(form, "This has changed since you entered the following, which was not saved:", [list], "Dismiss", () => {});
}

// For forms that a script adds to the page, too.
export function restoreForms(within) {
  const entries = stored();
  for (const form of within.querySelectorAll("[data-keep], [data-guard]")) {
    form.setAttribute("autocomplete", "off"); // after Back, a browser refills fields by position
    if ("keep" in form.dataset && entries.has(nameOf(form))) restore(form, entries.get(nameOf(form)));
  }
}

function forget(isDone) {
  for (const [name, entry] of stored()) if (isDone(entry)) store(name, null);
}

// A page that asks a question sends the form on under a key of its own.
function passOn(form) {
  const key = sessionStorage.getItem("last sent");
  for (const [name, entry] of stored()) if (entry.sent === key) store(name, { ...entry, sent: keyOf(form) });
}

function noteSent(form) {
  try {
    if ("passesOn" in form.dataset) passOn(form);
    if ("keep" in form.dataset) keep(form, keyOf(form));
    if ("keep" in form.dataset || "passesOn" in form.dataset) sessionStorage.setItem("last sent", keyOf(form));
  } catch {}
  leaving = form;
}

// What was sent is now what the server has. What has been typed since is not.
function noteAccepted(form, { detail: sent }) {
  for (const control of controlsOf(form)) {
    const values = sent.getAll(control.name);
    if (isTick(control)) control.defaultChecked = values.includes(control.value);
    else if (control.options) for (const x of control.options) x.defaultSelected = values.includes(x.value);
    else if (values.includes(control.value)) control.defaultValue = control.value;
  }
  form.querySelector(".unsaved")?.remove();
  if ("keep" in form.dataset) keep(form);
}

let leaving = null;
addEventListener("beforeunload", (event) => {
  const guarded = [...document.querySelectorAll("[data-guard]")];
  if (guarded.some((x) => x !== leaving && hasUnsaved(x))) event.preventDefault();
});

for (const type of ["input", "change"]) {
  // On the window, so that it follows the scripts that fill one field from another.
  addEventListener(type, ({ target: { form } }) => {
    leaving = null;
    if (form && "keep" in form.dataset) keep(form);
  });
}
addEventListener("submit", (event) => event.defaultPrevented || noteSent(event.target));
on("sent", "form", noteSent);
on("accepted", "form", noteAccepted);
on("click", "[data-forget-sent]", () => forget((x) => x.sent && x.sent === sessionStorage.getItem("last sent")));
on("submit", "[data-sign-out]", () => forget(() => true));

forget((x) => document.body.dataset.accepted.split(" ").includes(x.sent));
restoreForms(document);
