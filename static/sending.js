// Sends one entry, and says what became of it.

import { parse } from "./dom.js";

/**
 * @typedef {object} Answer
 * @property {Partial<import("./entries.js").Entry>} changes
 * @property {string} [url] The page of the saved entry.
 * @property {Document} [page] The page that refused it.
 */

const TIMEOUT_MS = 10_000;
const USUAL_PAUSE_SECONDS = 15;

let csrf = document.getElementById("outbox")?.dataset.csrf ?? "";

/**
 * @param {import("./entries.js").Entry} entry
 * @returns {Promise<Answer>}
 */
export async function send(entry) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), TIMEOUT_MS);
  try {
    const post = () => {
      const body = new URLSearchParams({ ...entry.fields, csrf });
      return fetch(entry.path ?? "/log", { method: "POST", body, signal: stop.signal });
    };
    let response = await post();
    // A page that was kept on the device has the token of the session in which it was fetched.
    if (response.status === 403 && (await renewToken(entry.user, stop.signal))) response = await post();
    return read(response, parse(await response.text()));
  } catch {
    return { changes: { state: "waiting" } };
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Only for the person who made the entry, so that it is never put down to someone else.
 * @param {string} user
 * @param {AbortSignal} signal
 */
async function renewToken(user, signal) {
  const response = await fetch("/log/offline", { redirect: "manual", signal });
  const session = response.ok ? await response.json() : {};
  if (session.user === user) csrf = session.csrf;
  return session.user === user;
}

/**
 * @param {Response} response
 * @param {Document} page
 * @returns {Answer}
 */
function read({ ok, status, url, headers }, page) {
  // Only our own pages count: a hotspot's portal answers too, and so does a proxy in an upgrade.
  const ours = url.startsWith(location.origin) ? page.getElementById("outbox") : null;
  if (ours && ok && url.includes("?done=")) return { changes: { state: "sent", savedAt: Number(ours.dataset.at) }, url };
  if (ours && (status === 401 || status === 403)) return { changes: { state: "sign-in" } };
  if (status === 429 || status === 503) {
    const seconds = Number(headers.get("retry-after")) || USUAL_PAUSE_SECONDS;
    return { changes: { state: "busy", notBefore: Date.now() + 1000 * seconds } };
  }
  if (!ours || ![400, 409, 413, 422].includes(status)) return { changes: { state: "waiting" } };
  const problems = [...page.querySelectorAll(".problems li, main > .lead")].map((it) => it.textContent ?? "");
  const warned = page.querySelector("[name=warned]")?.getAttribute("value") ?? undefined;
  return { changes: { state: "rejected", problems, warned }, page };
}
