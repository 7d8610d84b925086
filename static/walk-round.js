// Lets the walk-round work with no signal. The form works without this.

import { element, showProblems, valuesOf } from "./dom.js";
import * as entries from "./entries.js";
import { field, offerToday } from "./log-form.js";
import * as outbox from "./outbox.js";

const PATH = "/walk-round";

/** @param {HTMLFormElement} form */
export async function start(form) {
  const key = new URLSearchParams(location.search).get("entry") ?? "";
  outbox.holdInForm(key);
  enhance(form);
  offerToday(form);
  const refused = (await entries.all().catch(() => [])).find((it) => it.key === key && it.state === "rejected");
  if (refused) {
    for (const input of [...gauges(form), field(form, "date")]) input.value = refused.fields[input.name] ?? "";
    form.dataset.corrects = key;
    showProblems(form, refused.problems);
  } else {
    outbox.holdInForm("");
  }
  await showOwnReadings(form);
}

/** @param {HTMLFormElement} form */
function enhance(form) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save(form);
  });
  // After Back, the page is as it was left: filled in, and already saved.
  addEventListener("pageshow", (event) => event.persisted && "saving" in form.dataset && startAnother(form));
  for (const [at, input] of gauges(form).entries()) {
    input.addEventListener("change", () => askIfChanged(input));
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      (gauges(form)[at + 1] ?? form.querySelector(".save")).focus();
    });
  }
}

/** @param {HTMLFormElement} form */
async function save(form) {
  if ("saving" in form.dataset) return;
  if (gauges(form).every((it) => !it.value.trim())) return gauges(form)[0]?.focus();
  form.dataset.saving = "";
  const fields = valuesOf(form);
  const outcome = await outbox.saveFrom(form, {
    key: entries.newKey(),
    user: outbox.user,
    title: `Walk-round of ${fields.aircraft}`,
    path: PATH,
    fields,
    state: "waiting",
    problems: [],
    effects: [],
    after: [],
  });
  if (outcome === "left") return;
  if (outcome === "kept") {
    await startAnother(form);
  } else {
    form.replaceWith(outcome);
    enhance(outcome);
  }
  scrollTo(0, 0);
}

/** @param {HTMLFormElement} form */
async function startAnother(form) {
  for (const input of gauges(form)) input.value = "";
  for (const leftover of form.querySelectorAll(".problems, .error")) leftover.remove();
  for (const name of ["saving", "corrects"]) delete form.dataset[name];
  form.querySelector(".save")?.replaceChildren("Save");
  outbox.holdInForm("");
  await showOwnReadings(form);
  await outbox.show();
}

/**
 * Lays this phone's own readings and removals over a form that was made before them.
 * @param {HTMLFormElement} form
 */
async function showOwnReadings(form) {
  const aircraft = field(form, "aircraft").value;
  const isNewer = (/** @type {entries.Entry} */ it) => it.state !== "rejected" && (it.savedAt ?? Infinity) > Number(form.dataset.at);
  for (const { fields, effects } of (await entries.all().catch(() => [])).filter(isNewer)) {
    for (const input of gauges(form)) {
      const [component, position] = JSON.parse(input.name);
      const last = input.parentElement?.querySelector(".last");
      if (fields.aircraft === aircraft && fields[input.name]?.trim()) {
        last?.replaceChildren(`Last ${fields[input.name]}, ${fields.date}`);
        const moved = number(fields[input.name]) - Number(input.dataset.last);
        for (const name of ["last", "least"]) input.dataset[name] = String(Number(input.dataset[name]) + moved);
      } else if (effects.some((it) => it.aircraft === aircraft && it.component === component && it.position === position)) {
        last?.replaceChildren("No reading yet");
        delete input.dataset.last;
      }
    }
  }
}

/**
 * The server asks too, but with no signal that is only once the mechanic has left the aircraft.
 * @param {HTMLInputElement} input
 */
function askIfChanged(input) {
  input.parentElement?.querySelector(".error")?.remove();
  const [last, least] = [Number(input.dataset.last), Number(input.dataset.least)];
  if (input.value.trim() && (number(input.value) - least) * (least - last) > 0) {
    const question = element("small", "error", "Less worn than last time. Was the unit changed? If so, log the removal first.");
    question.setAttribute("role", "alert");
    input.parentElement?.append(question);
  }
}

/** @param {string} typed */
function number(typed) {
  return Number(typed.replace(",", "."));
}

/** @param {HTMLFormElement} form */
function gauges(form) {
  return /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll(".gauges input")]);
}
