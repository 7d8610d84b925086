// What every page runs. Pages and forms work without it.

import * as charts from "./charts.js";
import { addColonKeys } from "./dom.js";
import * as log from "./log.js";
import * as outbox from "./outbox.js";
import * as review from "./review.js";
import * as search from "./search.js";
import * as terms from "./terms.js";
import * as walkRound from "./walk-round.js";

const DOUBLE_CLICK_MS = 2000;
const REFRESH_MS = 600_000;

/** The server acts once in any case, but it shows a new token or link only in its first answer. */
function ignoreDoubleClicks() {
  let last = { form: /** @type {EventTarget | null} */ (null), at: 0 };
  document.addEventListener("submit", (event) => {
    if (event.defaultPrevented) return;
    if (event.target === last.form && event.timeStamp - last.at < DOUBLE_CLICK_MS) return event.preventDefault();
    last = { form: event.target, at: event.timeStamp };
  });
  addEventListener("pagehide", () => (last = { form: null, at: 0 }));
}

/** Has the logging forms kept on this device, for a mechanic or for anyone who has opened one. */
async function keepForms() {
  const status = document.getElementById("offline");
  const say = (/** @type {string} */ text, style = "footnote") => {
    status?.replaceChildren(text);
    status?.setAttribute("class", style);
  };
  const entriesAreKept = "An entry saved with no signal is still kept, and is sent later.";
  const unavailable = isSecureContext
    ? `This browser cannot open the form with no signal, so open it first. ${entriesAreKept}`
    : `This address is not HTTPS, so the form cannot be opened with no signal. Open it first. ${entriesAreKept}`;
  const worker = navigator.serviceWorker;
  if (!worker) return say(unavailable, "notice warn");
  if (!outbox.user || !(status || "mechanic" in document.body.dataset || worker.controller)) return;
  worker.addEventListener("message", ({ data }) => {
    // Each fits the one line that is left free, so that nothing moves under a finger.
    if (data.isCurrent) say(`Ready for no signal: ${data.aircraft} aircraft kept.`);
    else if (data.aircraft > 0) say("No signal: these are the units last known.", "footnote warn");
  });
  try {
    await worker.register("/worker.js");
  } catch {
    if (!worker.controller) return say(unavailable, "notice warn");
  }
  const refresh = async () => {
    sessionStorage.refreshed = Date.now();
    (await worker.ready).active?.postMessage("refresh");
  };
  addEventListener("entrysent", refresh);
  addEventListener("online", refresh);
  setInterval(refresh, REFRESH_MS);
  if (status || !(Date.now() - sessionStorage.refreshed < REFRESH_MS)) refresh();
}

const form = document.querySelector("form#log");
if (form instanceof HTMLFormElement) log.start(form);
const readings = document.querySelector("form#walk-round");
if (readings instanceof HTMLFormElement) walkRound.start(readings);
const doubts = document.querySelector("form#review");
if (doubts instanceof HTMLFormElement) review.start(doubts);
const searchBox = document.querySelector("[role=search] input");
if (searchBox instanceof HTMLInputElement) search.start(searchBox);
const termList = document.getElementById("terms");
if (termList) terms.start(termList);
document.querySelectorAll(".chart").forEach(charts.start);
addColonKeys(document);
ignoreDoubleClicks();
outbox.start();
keepForms();
