// Serves offline.html in place of a paper that cannot be had, and the files that the paper needs.
// paper_copy.js fills the cache.

const PATIENCE_MS = 10000;
const PROXY_FAILURES = [502, 503, 504];

async function page(request) {
  const fallback = await caches.match(request.url, { ignoreSearch: true });
  if (!fallback) return fetch(request);
  const fresh = fetch(request).then((x) => (PROXY_FAILURES.includes(x.status) ? fallback : x), () => fallback);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, fallback))]);
}

async function file(request) {
  return (await caches.match(request.url, { ignoreVary: true })) ?? fetch(request);
}

addEventListener("install", () => skipWaiting());
addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(page(request));
  else if (request.url.startsWith(new URL("..", location).href)) event.respondWith(file(request));
});
