// A copy of the paper in the browser's storage, from which it is shown again with no connection.
//
// offline.html shows the copy. Over HTTPS and on localhost, a service worker serves that page when
// the paper cannot be had. Plain HTTP has no workers, and a reload always asks the server. There
// the page is kept in the browser's own cache, and put just before the paper in the tab's history.
// Neither cache holds anything of a student's.

import { keysFrom, read, remove, write } from "./storage.js";

const [PAGE, STATE] = ["examwright page ", "examwright state "];
const CACHE = "examwright";
// A sign-in ends with the browser, and so does this cookie, without which no copy is shown.
const COOKIE = "examwright-copy";
const beside = (name) => new URL(name, import.meta.url).href;
const browserSession = () => document.cookie.match(`(?:^|; )${COOKIE}=([^;]+)`)?.[1];

// The copy of the paper that a page's path belongs to.
export function findCopy(path) {
  const url = keysFrom(PAGE).map((x) => x.slice(PAGE.length)).find((x) => `${path}/`.startsWith(`${x}/`));
  const [html, state] = [read(PAGE + url), read(STATE + url)];
  return html && state && state.session === browserSession() ? { url, html, ...state } : null;
}

// Drops every copy but those that `isWanted` picks by their paper's address and student.
export function dropCopies(isWanted = () => false) {
  const urls = [PAGE, STATE].flatMap((prefix) => keysFrom(prefix).map((x) => x.slice(prefix.length)));
  for (const url of urls) {
    const state = read(STATE + url);
    if (state && state.session === browserSession() && isWanted(url, state.told.student)) continue;
    remove(PAGE + url);
    remove(STATE + url);
  }
}

const dropCopy = (url) => dropCopies((each) => each !== url);

function stateOf(url, saver) {
  const state = read(STATE + url);
  return state?.told.paper === saver.paper ? state : null;
}

function keepState(url, saver) {
  if (!saver.isWriting || ["signed-out", "withdrawn"].includes(saver.trouble)) return dropCopy(url);
  saver.learn(stateOf(url, saver)?.answers); // another tab may know more
  const { told, ahead } = saver.clock;
  const state = { session: browserSession(), told: { ...told, answers: undefined }, ahead };
  if (!write(STATE + url, { ...state, answers: Object.fromEntries(saver.stored) })) dropCopy(url);
}

// Any page that saves answers must do this, or the copy would show older ones as saved.
// It leaves alone a copy of another paper at the same address.
export function keepCopyCurrent(url, saver) {
  const keep = () => stateOf(url, saver) && keepState(url, saver);
  saver.addEventListener("change", keep);
  if (!saver.isWriting) keep();
}

export async function dropWorker() {
  await self.caches?.delete(CACHE);
  const workers = (await navigator.serviceWorker?.getRegistrations()) ?? [];
  await Promise.all(workers.filter((x) => x.scope.endsWith("/exams/")).map((x) => x.unregister()));
}

export class PaperCopy {
  #way = "fails";

  constructor(form, saver) {
    Object.assign(this, { form, saver, url: form.dataset.url, isShown: "isCopy" in form.dataset });
  }

  // What a reload with no connection would do: "works"; "back", if Back then shows the copy;
  // "spare", if only another tab can; or "fails".
  get reloading() {
    return keysFrom(PAGE).includes(PAGE + this.url) ? this.#way : "fails";
  }

  // Before the page is changed in any way.
  start() {
    if (!browserSession()) document.cookie = `${COOKIE}=${Math.random()}; path=/; samesite=strict`;
    const isKept = this.isShown || write(PAGE + this.url, servedPage());
    if (!isKept) return dropCopy(this.url);
    keepState(this.url, this.saver);
    keepCopyCurrent(this.url, this.saver);
    this.#useWorker().catch(() => this.#useHistory()).catch(() => {});
  }

  async #useWorker() {
    const scope = new URL(".", new URL(this.url, location)).href;
    if (!this.isShown) {
      await navigator.serviceWorker.register(beside("offline_worker.js"), { scope });
      const cache = await caches.open(CACHE);
      await cache.addAll(filesOfPage());
      const page = await fetch(beside("offline.html"));
      const html = (await page.text()).replaceAll('="./', `="${beside(".")}`);
      for (const url of [this.url, this.form.dataset.submitUrl]) {
        await cache.put(url, new Response(html, { headers: pageHeaders(page) }));
      }
      await navigator.serviceWorker.ready;
    } else if (!navigator.serviceWorker.controller) throw new Error("The copy came from the history.");
    this.#way = "works";
  }

  async #useHistory() {
    const arrange = () => {
      if (history.state?.hasCopyBefore) return;
      history.replaceState({ isCopy: true }, "", `${beside("offline.html")}#${this.url}`);
      history.pushState({ hasCopyBefore: true }, "", this.url);
    };
    if (!this.isShown) await Promise.all(["offline.html", "offline.js"].map(async (x) => (await fetch(beside(x))).text()));
    // Firefox stays on its error page when it goes back to an entry that the same page made.
    if (!navigator.userAgent.includes("Chrome/")) return void (this.#way = "spare");
    // Browsers pass over an entry that a page makes before it has been touched.
    if (navigator.userActivation?.hasBeenActive) arrange();
    for (const type of ["keydown", "pointerup"]) addEventListener(type, arrange);
    // Going back from a paper that is on the screen should leave it, as it would without the entry.
    addEventListener("popstate", ({ state }) => state?.isCopy && history.back());
    // A link to a question must not come between the two entries.
    this.form.addEventListener("click", (event) => {
      const link = event.target.closest("a[href^='#']");
      if (!link) return;
      event.preventDefault();
      const { state } = history;
      location.replace(link.href);
      history.replaceState(state, "");
    });
    this.#way = "back";
  }
}

function servedPage() {
  const page = document.documentElement.cloneNode(true);
  for (const notice of page.querySelectorAll("main > .notice")) notice.remove();
  return page.outerHTML;
}

function filesOfPage() {
  const linked = [...document.querySelectorAll("link[href], script[src]")].map((x) => x.href ?? x.src);
  const loaded = performance.getEntriesByType("resource").map((x) => x.name);
  return [...new Set([...linked, ...loaded, beside("offline.js")])].filter((x) => x.startsWith(beside(".")));
}

// The policies that the server set, without what described its own encoding of the page.
function pageHeaders(response) {
  return [...response.headers].filter(([name]) => !/^(content-(encoding|length)|vary|cache-control)$/.test(name));
}
