// Sends the entries that wait on this device, in order, and shows them on every page.

import { button, element } from "./dom.js";
import * as entries from "./entries.js";
import { send } from "./sending.js";

/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {import("./sending.js").Answer} Answer */

const RETRY_MS = 10_000;
/** A longer wait comes from a clock that has been set back. */
const LONGEST_PAUSE_MS = 600_000;
const WHEN = {
  waiting: "the signal returns",
  busy: "the server is less busy",
  "sign-in": "you have signed in again",
};

const box = /** @type {HTMLElement} */ (document.getElementById("outbox"));
/** Empty if nobody is signed in. */
export const user = box.dataset.user ?? "";
/** @type {{ title: string, url: string }[]} */
const sent = [];
/** The entry that the form on this page holds, and shows itself. */
let inForm = "";
/** @type {Promise<unknown>} */
let sending = entries.tidy().catch(() => {});
let shown = "";

/** @param {string} key */
export function holdInForm(key) {
  inForm = key;
}

/**
 * Puts a form's entry on the device's disk, and then tries to send it.
 * @param {HTMLFormElement} form
 * @param {Entry} entry
 * @returns {Promise<"left" | "kept" | HTMLFormElement>} A form is the server's refusal.
 */
export async function saveFrom(form, entry) {
  holdInForm(entry.key);
  try {
    await entries.add(entry, form.dataset.corrects);
  } catch {
    // With no storage, only the browser's own submission can keep what was typed.
    form.submit();
    return "left";
  }
  const answer = await flush().catch(() => undefined);
  if (answer?.url) {
    location.assign(answer.url);
    return "left";
  }
  const refused = answer?.page?.getElementById(form.id);
  if (!(refused instanceof HTMLFormElement)) return "kept";
  refused.dataset.corrects = entry.key;
  return refused;
}

/**
 * Sends all that can be sent, and resolves to the answer for the entry in the form, if it got one.
 * @returns {Promise<Answer | undefined>}
 */
export function flush() {
  const own = inForm;
  const round = sending.then(() => sendAll(own));
  sending = round.catch(() => {});
  return round;
}

/** @param {string} own */
async function sendAll(own) {
  /** @type {Answer | undefined} */
  let answerToForm;
  /** @type {string[]} */
  const held = [];
  for (const entry of (await entries.all()).filter((it) => it.user === user && it.state !== "sent")) {
    if (entry.state === "rejected" || entry.after.some((key) => held.includes(key))) {
      held.push(entry.key);
      continue;
    }
    const pause = (entry.notBefore ?? 0) - Date.now();
    // An entry that was saved during this round is left for the form's own, which wants its answer.
    if ((pause > 0 && pause < LONGEST_PAUSE_MS) || (entry.key === inForm && entry.key !== own)) break;
    const answer = await send(entry);
    await entries.update(entry.key, answer.changes);
    if (entry.key === own) answerToForm = answer;
    else if (answer.url) sent.push({ title: entry.title, url: answer.url });
    if (answer.url) dispatchEvent(new Event("entrysent"));
    else if (answer.page) held.push(entry.key);
    else break;
    await show();
  }
  await show();
  return answerToForm;
}

export async function show() {
  const all = await entries.all();
  const unsent = all.filter((it) => it.state !== "sent" && it.key !== inForm);
  const state = JSON.stringify([unsent, sent]);
  // Drawing it again would take a button from under a finger, and be read aloud again.
  if (state === shown) return;
  shown = state;
  const others = [...new Set(unsent.map((it) => it.user))].filter((name) => name !== user);
  box.replaceChildren(
    ...sent.map(({ title, url }) => element("p", "notice good", "Sent: ", link(title, url))),
    ...unsent.filter((it) => it.user === user).map((it) => (it.state === "rejected" ? refusal(it) : pending(it, all))),
    ...others.map((name) => {
      const count = unsent.filter((it) => it.user === name).length;
      const what = count === 1 ? "1 entry" : `${count} entries`;
      return element("p", "notice warn", `Waiting on this device: ${what} by ${name}, to be sent when ${name} signs in.`);
    }),
  );
  box.hidden = box.childElementCount === 0;
  dispatchEvent(new Event("entrieschange"));
}

/**
 * @param {Entry} entry
 * @param {Entry[]} all
 */
function pending(entry, all) {
  const isBehind = all.some((it) => it.state === "rejected" && entry.after.includes(it.key));
  const when = isBehind ? "the entry before it is corrected" : WHEN[/** @type {keyof WHEN} */ (entry.state)];
  const text = `${entry.title}. It is kept on this device, and will be sent when ${when}. `;
  const signIn = entry.state === "sign-in" ? link("Sign in", "/sign-in?next=/log") : "";
  return element("p", "notice warn pending", element("strong", "", "Pending: "), text, signIn);
}

/** @param {Entry} entry */
function refusal(entry) {
  const { key, title, fields, warned, path = "/log" } = entry;
  const correct = () => location.assign(`${path}?${new URLSearchParams({ aircraft: fields.aircraft, entry: key })}`);
  const accept = async () => {
    await entries.update(key, { state: "waiting", fields: { ...fields, warned: warned ?? "" } });
    flush();
  };
  const discard = async () => {
    if (confirm(`Discard ${title}? It has not been recorded.`)) await entries.forget(key);
    flush();
  };
  const actions = [button("Correct it", correct), warned ? button("It is right: save", accept) : "", button("Discard it", discard)];
  return element(
    "div",
    "notice bad rejected",
    element("strong", "", `Not recorded: ${title}`),
    element("ul", "", ...entry.problems.map((problem) => element("li", "", problem))),
    element("div", "actions", ...actions),
  );
}

/**
 * @param {string} text
 * @param {string} href
 */
function link(text, href) {
  return Object.assign(element("a", "", text), { href });
}

export function start() {
  const tick = () => flush().catch(() => {});
  addEventListener("online", tick);
  addEventListener("pageshow", (event) => event.persisted && tick());
  sending = sending.then(show).catch(() => {});
  const again = () => tick().then(() => setTimeout(again, RETRY_MS));
  again();
}
