// What the scripts of all pages share: finding elements, listening, and asking the server.

const PATIENCE_MS = 15000;

export const NO_REPLY = "The server did not reply, so this may not be saved. Try again.";

export const one = (selector) => document.querySelector(selector);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function on(type, selector, act) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target && !event.defaultPrevented) act(target, event);
  });
}

// The page at an address, or null if it cannot be had. Its `status` and `url` are the reply's.
export async function fetchPage(url, headers = {}) {
  try {
    const response = await fetch(url, { headers: { "X-Background": "yes", ...headers }, signal: AbortSignal.timeout(PATIENCE_MS) });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return Object.assign(page, { status: response.status, url: response.url });
  } catch {
    return null;
  }
}

// Gives a form a new one-time key, so that the server takes its next post as a new one.
export function renewKey(form) {
  const key = form.querySelector("[name=_once]");
  if (key) key.value = crypto.getRandomValues(new BigUint64Array(1))[0].toString(16);
}

const sending = new WeakSet();
const never = () => new Promise(() => {});

// Posts a form without leaving the page. The status is 0 if the server made no reply, and the same
// post is then safe to send again. Nothing comes back for a form that is already on its way, or
// when the server has a question for the person: the browser goes to that page.
export async function send(form, event) {
  event.preventDefault();
  if (sending.has(form)) return never();
  const body = new URLSearchParams(new FormData(form, event.submitter));
  const action = form.getAttribute("action") ?? location.href;
  sending.add(form);
  form.ariaBusy = true;
  form.dispatchEvent(new CustomEvent("sent", { bubbles: true }));
  try {
    const headers = { Accept: "application/json" };
    const response = await fetch(action, { method: "POST", body, headers, signal: AbortSignal.timeout(PATIENCE_MS) });
    const reply = { status: response.status, body: await response.json() };
    if (response.headers.has("X-Needs-Page")) return postAsPage(action, body);
    renewKey(form);
    if (response.ok) form.dispatchEvent(new CustomEvent("accepted", { bubbles: true, detail: body }));
    return reply;
  } catch {
    return { status: 0, body: {} };
  } finally {
    sending.delete(form);
    form.ariaBusy = null;
  }
}

function postAsPage(action, body) {
  const form = element("form", { method: "post", action, hidden: true });
  form.append(...[...body].map(([name, value]) => element("input", { type: "hidden", name, value })));
  document.body.append(form);
  HTMLFormElement.prototype.submit.call(form);
  return never();
}
