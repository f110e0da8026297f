// Shows the browser's copy of a paper, or waits for the server if there is none.

import { fetchPage } from "./dom.js";
import { findCopy } from "./paper_copy.js";

const RETRY_MS = 3000;

const isFromHistory = location.pathname.endsWith("/offline.html");
const wanted = new URL(isFromHistory ? location.hash.slice(1) || "/" : location.pathname, location);

async function showCopy({ url, html, told, ahead }) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const form = page.getElementById("paper");
  const { revision } = JSON.parse(form.dataset.served);
  Object.assign(form.dataset, { isCopy: "", clock: JSON.stringify({ ...told, revision, now: Date.now() + ahead }) });
  history.replaceState(null, "", url);
  document.title = page.title;
  document.head.append(...page.querySelectorAll("link[rel=stylesheet]"));
  document.body.replaceWith(page.body);
  for (const script of page.querySelectorAll("script[src]")) await import(script.getAttribute("src"));
}

async function waitForServer() {
  document.querySelector("main").hidden = false;
  const page = wanted.origin === location.origin && (await fetchPage(wanted));
  if (page?.status < 500) location.replace(wanted);
  else setTimeout(waitForServer, RETRY_MS);
}

const copy = findCopy(wanted.pathname);
if (copy) showCopy(copy);
else waitForServer();
addEventListener("pageshow", (event) => event.persisted && !findCopy(wanted.pathname) && location.reload());
