// Saving the logging form. An entry is on the device's disk before it is sent.

import { element, valuesOf } from "./dom.js";
import * as entries from "./entries.js";
import { code, describe, field, tapped } from "./log-form.js";
import * as outbox from "./outbox.js";
import { whereabouts } from "./spots.js";

/** @typedef {import("./entries.js").Entry} Entry */

/**
 * This person's entries, or those before the one that the form corrects.
 * @param {HTMLFormElement} form
 */
export async function earlierEntries(form) {
  const own = (await entries.all().catch(() => [])).filter((it) => it.user === outbox.user && !it.path);
  const corrected = own.findIndex((it) => it.key === form.dataset.corrects);
  return corrected < 0 ? own : own.slice(0, corrected);
}

/**
 * @param {HTMLFormElement} form
 * @returns {Promise<"asked" | "left" | "kept" | HTMLFormElement>} A form is the server's refusal.
 */
export async function save(form) {
  if (!describe(form).component) return ask(form.querySelector(".spots legend"), "Tap the position first.");
  if (form.dataset.corrects && (await entries.all()).every((it) => it.key !== form.dataset.corrects || it.state !== "rejected")) {
    form.dataset.corrects = "";
    return ask(form.querySelector(".spots legend"), "This entry has been sent or discarded in another tab. Save again only to log a second one.");
  }
  const { component } = describe(form);
  const serial = code(form, "serial_on");
  const source = serial ? await whereabouts(form, await earlierEntries(form), { component, serial }) : undefined;
  const donor = /** @type {HTMLDetailsElement} */ (form.querySelector("#donor"));
  if (source && !field(form, "donor").value && form.dataset.askedAbout !== serial) {
    [form.dataset.askedAbout, donor.open] = [serial, true];
    const place = source.position ? `${source.aircraft} position ${source.position}` : source.aircraft;
    return ask(donor.querySelector("legend"), `${serial} is fitted to ${place}, according to the records on this device. Choose what happened to that position, and save again.`);
  }

  const entry = entryOf(form, field(form, "donor").value ? source : undefined);
  field(form, "key").value = entry.key;
  return outbox.saveFrom(form, entry);
}

/**
 * @param {HTMLFormElement} form
 * @param {import("./spots.js").Whereabouts} [source] Where the unit going on is taken from.
 * @returns {Entry}
 */
function entryOf(form, source) {
  const key = entries.newKey();
  const typed = valuesOf(form);
  const { aircraft, donor, type, left_empty: leftEmpty } = typed;
  const { component, position, serial: was } = describe(form);
  const effects = [{ aircraft, component, position, was, serial: leftEmpty && type !== "fit" ? null : code(form, "serial_on") }];
  if (source) {
    const serial = donor === "swapped" ? code(form, "serial_off") : null;
    effects.push({ aircraft: source.aircraft, component, position: source.position, was: source.serial, serial });
  }
  return {
    key,
    user: outbox.user,
    title: [component, position, "on", aircraft].filter(Boolean).join(" "),
    fields: { ...typed, key },
    state: "waiting",
    problems: [],
    // An entry from before the present unit went on says nothing of what is fitted now.
    effects: typed.date < (tapped(form)?.dataset.since ?? "") ? [] : effects,
    after: [tapped(form)?.dataset.after, source?.entry].flatMap((key) => key ?? []),
  };
}

/**
 * @param {Element | null} legend
 * @param {string} question
 * @returns {"asked"}
 */
function ask(legend, question) {
  document.getElementById("question")?.remove();
  const message = Object.assign(element("p", "error", question), { id: "question" });
  message.setAttribute("role", "alert");
  legend?.after(message);
  message.scrollIntoView({ block: "center" });
  return "asked";
}
