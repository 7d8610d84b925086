// The positions on a logging form, as they are after this device's own entries.

import { element, parse } from "./dom.js";

/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {{ component: string, position: string | null, serial: string, occupancy: string }} Spot */
/** @typedef {Spot & { aircraft: string, entry?: string }} Whereabouts */

const MARKS = { waiting: "Pending", busy: "Pending", "sign-in": "Pending", rejected: "Not recorded", sent: "Sent" };

/**
 * Applies the entries that the server did not have when it made the form. The server then checks
 * that a position holds what the entry before put there.
 * @param {HTMLFormElement} form
 * @param {Entry[]} entries
 */
export function applyEntries(form, entries) {
  const inputs = spotsOf(form);
  for (const input of inputs) {
    const served = (input.dataset.served ??= JSON.stringify([input.value, "empty" in input.dataset, label(input).textContent, input.dataset.since ?? ""]));
    const [value, isEmpty, text, since] = JSON.parse(served);
    set(input, value, isEmpty, text);
    input.dataset.since = since;
    input.parentElement?.querySelector("[data-entry]")?.remove();
    delete input.dataset.after;
  }
  for (const entry of unknownTo(form, entries)) {
    for (const effect of entry.effects.filter((it) => it.aircraft === form.dataset.aircraft)) {
      const input = inputs.find((input) => {
        const { component, position, serial } = spotOf(input);
        return component === effect.component && position === effect.position && (position !== null || serial === effect.was);
      });
      if (!input) continue;
      input.parentElement?.querySelector("[data-entry]")?.remove();
      const mark = element("small", "mark", MARKS[entry.state]);
      mark.dataset.entry = entry.key;
      input.parentElement?.append(mark);
      if (entry.state === "rejected") continue;
      const isEmpty = effect.serial === null;
      const spot = { ...spotOf(input), serial: effect.serial ?? "", occupancy: isEmpty ? "empty" : `after ${entry.key}` };
      set(input, JSON.stringify(spot), isEmpty, isEmpty ? "Empty" : spot.serial || "Fitted");
      Object.assign(input.dataset, { after: entry.key, since: entry.fields.date });
    }
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {Entry[]} entries
 */
export function unknownTo(form, entries) {
  return entries.filter((it) => it.state !== "sent" || (it.savedAt ?? 0) > Number(form.dataset.at));
}

/**
 * Where a unit was last known to be fitted, by this form and by those kept on the device.
 * @param {HTMLFormElement} form
 * @param {Entry[]} entries
 * @param {{ component: string, serial: string }} unit
 * @returns {Promise<Whereabouts | undefined>}
 */
export async function whereabouts(form, entries, { component, serial }) {
  const forms = [form];
  const movedTo = entries.flatMap((it) => it.effects).filter((it) => it.serial === serial);
  for (const [aircraft, html] of await keptForms()) {
    const mayHoldIt = html.includes(element("p", "", serial).innerHTML) || movedTo.some((it) => it.aircraft === aircraft);
    const other = mayHoldIt && aircraft !== form.dataset.aircraft && parse(html).querySelector("form#log");
    if (!(other instanceof HTMLFormElement)) continue;
    applyEntries(other, entries);
    forms.push(other);
  }
  /** @type {(form: HTMLFormElement) => Whereabouts[]} */
  const places = (form) =>
    spotsOf(form)
      .filter((input) => !input.checked)
      .map((input) => ({ ...spotOf(input), aircraft: form.dataset.aircraft ?? "", entry: input.dataset.after }));
  return forms.flatMap(places).find((it) => it.component === component && it.serial === serial);
}

/** @returns {Promise<[string, string][]>} Each aircraft's registration, with its form. */
async function keptForms() {
  if (!("caches" in window)) return [];
  const cache = await caches.open("onwing");
  /** @type {(request: Request) => Promise<[string, string]>} */
  const read = async (request) => {
    const aircraft = new URL(request.url).searchParams.get("aircraft") ?? "";
    return [aircraft, (aircraft && (await (await cache.match(request))?.text())) || ""];
  };
  return Promise.all((await cache.keys()).map(read));
}

/**
 * @param {HTMLFormElement} form
 * @returns {HTMLInputElement[]}
 */
export function spotsOf(form) {
  return [...form.querySelectorAll("input")].filter((it) => "shelf" in it.dataset);
}

/**
 * @param {HTMLInputElement} input
 * @returns {Spot}
 */
export function spotOf(input) {
  return JSON.parse(input.value);
}

/**
 * @param {HTMLInputElement} input
 * @param {string} value
 * @param {boolean} isEmpty
 * @param {string} text
 */
function set(input, value, isEmpty, text) {
  input.value = value;
  input.toggleAttribute("data-empty", isEmpty);
  label(input).textContent = text;
}

/** @param {HTMLInputElement} input */
function label(input) {
  return /** @type {HTMLElement} */ (input.parentElement?.querySelector("small"));
}
