// Keeps the parts of a page that have `data-live` up to date, or says that it cannot.
// A part with `data-live="with-others"` is not reason enough to ask the server.
// `data-live-url` names a cheaper address than the page's own that has the same parts.
// `data-live-version`, in a live part, is sent along: a reply of 204 says that nothing has changed.

import { element, fetchPage, one } from "./dom.js";
import { hasUnsaved } from "./unsaved.js";

const EVERY_MS = 1000 * (one("[data-live-seconds]")?.dataset.liveSeconds ?? 5); // more where a class has it open
const LONGEST_MS = 30000;
const IDLE_RATIO = 10; // a slow page is asked for less often
const KEPT_ATTRIBUTES = { DETAILS: "open" };

let heardAt = new Date();
let timer, isAsking;

// Changes only what differs, so that the focus, a selection and a click under way all survive.
function update(old, fresh) {
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.data === fresh.data || (old.data = fresh.data));
  // A form that is being filled in keeps the version that it was opened on.
  if (old.nodeName === "FORM" && hasUnsaved(old)) return;
  if (old.nodeName === "FORM" && old.getAttribute("action") !== fresh.getAttribute("action")) return old.replaceWith(fresh);
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === KEPT_ATTRIBUTES[old.nodeName] || old.getAttribute(name) === fresh.getAttribute(name)) continue;
    if (fresh.hasAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
    else old.removeAttribute(name);
  }
  updateChildren(old, [...fresh.childNodes]);
}

function updateChildren(parent, fresh) {
  const idOf = (node) => node.getAttribute?.("id");
  const byId = new Map([...parent.children].filter(idOf).map((x) => [idOf(x), x]));
  const others = {};
  for (const child of parent.childNodes) if (!idOf(child)) (others[child.nodeName] ??= []).push(child);
  const pairs = fresh.map((x) => [idOf(x) ? byId.get(idOf(x)) : others[x.nodeName]?.shift(), x]);
  const kept = new Set(pairs.map(([old]) => old));
  for (const child of [...parent.childNodes]) if (!kept.has(child)) child.remove();
  let next = parent.firstChild;
  for (const [old, child] of pairs) {
    if (old && old === next) next = next.nextSibling;
    else parent.insertBefore(old ?? child, next);
    if (old) update(old, child);
  }
}

function sayLost(why) {
  const minutes = Math.floor((Date.now() - heardAt) / 60000);
  const words = `${why} It shows how things stood ${minutes < 2 ? "a moment" : `${minutes} minutes`} ago.`;
  const notice = one(".out-of-touch") ?? element("p", { className: "notice bad out-of-touch", role: "alert" });
  if (notice.textContent !== words) notice.textContent = words;
  if (notice.isConnected) return;
  if (one(".desk")) one(".desk").append(notice); // which stays at the top too, and must not be covered
  else one("main").prepend(notice);
}

function take(page) {
  if (!page || page.status >= 500) return sayLost("This page has lost touch with the server, and keeps trying.");
  if (/\/sign-in$/.test(new URL(page.url).pathname)) return sayLost("You have been signed out: reload this page.");
  const parts = page.status === 204 ? [] : [...document.querySelectorAll("[data-live]")];
  if (![200, 204].includes(page.status) || parts.some((x) => !page.getElementById(x.id))) {
    return sayLost("This page is out of date: reload it.");
  }
  for (const part of parts.filter((x) => !x.parentElement.closest("[data-live]"))) {
    update(part, page.getElementById(part.id));
  }
  heardAt = new Date();
  one(".out-of-touch")?.remove();
  document.dispatchEvent(new CustomEvent("refreshed"));
}

export async function refresh() {
  if (isAsking || document.hidden || !one("[data-live='']")) return;
  clearTimeout(timer);
  isAsking = true;
  const started = Date.now();
  const url = one("[data-live-url]")?.dataset.liveUrl || document.body.dataset.page || location.href;
  const page = await fetchPage(url, { "X-Live-Version": one("[data-live-version]")?.dataset.liveVersion ?? "" });
  isAsking = false;
  const pause = page ? Math.min(IDLE_RATIO * (Date.now() - started), LONGEST_MS) : 0;
  timer = setTimeout(refresh, Math.max(EVERY_MS, pause));
  take(page);
}

timer = setTimeout(refresh, EVERY_MS);
document.addEventListener("visibilitychange", refresh);
addEventListener("online", refresh);
addEventListener("pageshow", (event) => event.persisted && refresh());
