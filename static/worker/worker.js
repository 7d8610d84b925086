// The service worker. It keeps the forms of every aircraft, to open when there is no signal.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const CACHE = "onwing";
const FORMS = ["/log", "/walk-round"];
const VERSION = "x-onwing-version";
/** A poor signal is worse than none, so the kept form is shown after this long. */
const PATIENCE_MS = 3000;
const TIMEOUT_MS = 20_000;

/** @type {Promise<unknown>} */
let refreshing = Promise.resolve();

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("message", (event) => {
  refreshing = refreshing
    .then(refresh)
    .catch(() => "unreachable")
    .then(async (outcome) => {
      const kept = await (await caches.open(CACHE)).keys();
      const aircraft = kept.filter((it) => it.url.includes("/log?aircraft=")).length;
      if (outcome !== "refused") event.source?.postMessage({ isCurrent: outcome === "current", aircraft });
    });
  event.waitUntil(refreshing);
});

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method === "POST" && url.pathname === "/sign-out") {
    refreshing = refreshing.then(() => caches.delete(CACHE));
    event.waitUntil(refreshing);
  } else if (request.method === "GET" && url.pathname.startsWith("/static/")) {
    event.respondWith(caches.match(request).then((kept) => kept ?? fetch(request)));
  } else if (request.method === "GET" && request.mode === "navigate") {
    event.respondWith(FORMS.includes(url.pathname) ? form(request, url) : page(request));
  }
});

/**
 * @param {Request} request
 * @param {URL} url
 */
async function form(request, url) {
  const aircraft = url.searchParams.get("aircraft")?.toUpperCase();
  const own = await caches.match(aircraft ? `${url.pathname}?${new URLSearchParams({ aircraft })}` : url.pathname);
  const served = fetch(request).then((answer) => (answer.status >= 500 && own) || answer);
  // The kept form has none of what data quality asks to be filled in.
  if (!own || url.searchParams.has("missing")) return served.catch(noSignal);
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, own));
  return Promise.race([served.catch(() => own), late]);
}

/** @param {Request} request */
function page(request) {
  return fetch(request).catch(noSignal);
}

/** Leads to the list of aircraft, from which every kept form can be reached. */
async function noSignal() {
  return (await caches.match("/log")) ? Response.redirect("/log") : Response.error();
}

/**
 * Fetches what has changed. What is outdated goes only once all that is new is there.
 * @returns {Promise<"current" | "refused">}
 */
async function refresh() {
  const answer = await fetchInTime("/log/offline");
  if (answer.type === "opaqueredirect" || answer.status === 403) return "refused";
  /** @type {{ files: { url: string, version: string }[] }} */
  const { files } = await answer.json();
  const cache = await caches.open(CACHE);
  for (const { url, version } of files) {
    if ((await cache.match(url))?.headers.get(VERSION) === version) continue;
    const file = await fetchInTime(url);
    if (!file.ok) throw new Error(`${url} gave ${file.status}`);
    const headers = new Headers({ [VERSION]: version });
    for (const name of ["content-type", "content-security-policy"]) headers.set(name, file.headers.get(name) ?? "");
    await cache.put(url, new Response(await file.blob(), { headers }));
  }
  const wanted = new Set(files.map(({ url }) => new URL(url, worker.location.href).href));
  for (const request of await cache.keys()) {
    if (!wanted.has(request.url)) await cache.delete(request);
  }
  return "current";
}

/** @param {string} url */
function fetchInTime(url) {
  const stop = new AbortController();
  setTimeout(() => stop.abort(), TIMEOUT_MS);
  return fetch(url, { redirect: "manual", signal: stop.signal });
}
