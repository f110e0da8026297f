// What the scripts of all pages share: finding elements, listening, and asking the server.

import { ask } from "./clock.js";

export const NO_REPLY = "The server did not reply. Reload the page.";

export const one = (selector) => document.querySelector(selector);

export function on(type, selector, act) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target && !event.defaultPrevented) act(target, event);
  });
}

export async function fetchPage(url) {
  try {
    return new DOMParser().parseFromString(await (await fetch(url)).text(), "text/html");
  } catch {
    return null;
  }
}

export function send(form, event) {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(form, event.submitter));
  return ask(form.getAttribute("action"), { method: "POST", body });
}
