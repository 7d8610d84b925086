// Makes the logging form quicker, and lets it work with no signal. The form works without this.

import { addColonKeys, showProblems } from "./dom.js";
import * as entries from "./entries.js";
import { choose, describe, field, offerToday, tapped } from "./log-form.js";
import { narrow, offerStock, suggest } from "./log-offers.js";
import { earlierEntries, save } from "./log-saving.js";
import * as outbox from "./outbox.js";
import { applyEntries, spotOf, spotsOf, unknownTo } from "./spots.js";

const TYPING_PAUSE_MS = 200;

/** @param {HTMLFormElement} first */
export async function start(first) {
  const query = new URLSearchParams(location.search);
  const current = () => /** @type {HTMLFormElement} */ (document.querySelector("form#log"));
  addEventListener("entrieschange", () => catchUp(current()));
  // After Back, the page is as it was left: filled in, and already saved.
  addEventListener("pageshow", (event) => event.persisted && "saving" in current().dataset && startAnother(current()));
  document.addEventListener("visibilitychange", () => offerToday(current()));
  first.dataset.corrects = query.get("entry") ?? "";
  outbox.holdInForm(first.dataset.corrects);
  enhance(first);
  offerToday(first);
  await catchUp(first);
  const corrected = (await entries.all().catch(() => [])).find((it) => it.key === first.dataset.corrects);
  if (corrected?.state === "rejected") return fill(first, corrected);
  first.dataset.corrects = "";
  outbox.holdInForm("");
  if (first.querySelector(".problems") || query.has("missing")) return;
  await offerTotals(first);
  // The form that is kept on the device is the aircraft's, and not that of a QR label's position.
  const isAsked = (/** @type {HTMLInputElement} */ it) =>
    it.dataset.shelf === query.get("component") && spotOf(it).position === query.get("position");
  const asked = spotsOf(first).find(isAsked);
  if (asked && (tapped(first) ?? asked) === asked) {
    asked.checked = true;
    tap(first);
  }
}

/** @param {HTMLFormElement} form */
function enhance(form) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit(form);
  });
  form.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    if (target.name === "spot") tap(form);
    if (target.name === "component") choose(form, "spot", "");
    // A swapped unit is still good, unless the mechanic has said anything else of it.
    const isUnsaid = !field(form, "cause").value && !form.querySelector("[name=type][data-typed]");
    if (target.name === "donor" && target.value === "swapped" && isUnsaid) choose(form, "type", "other");
    if (["spot", "component", "donor"].includes(target.name)) form.querySelector("#question")?.remove();
  });
  form.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLInputElement) target.dataset.typed = "";
  });
  // A barcode scanner ends each code with Enter, which must not save a half-filled form.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    if (event.target.id === "finder") return event.target.blur();
    const stops = [...form.querySelectorAll("input:not([type=hidden]):not([type=radio]), textarea, .save")];
    const isShown = (/** @type {Element} */ stop) => !stop.closest("[hidden], details:not([open])");
    const next = stops.slice(stops.indexOf(event.target) + 1).find(isShown);
    if (next instanceof HTMLElement) next.focus();
  });
  // Likewise a scan replaces what is in a field, rather than adding to it.
  for (const name of ["serial_off", "serial_on", "part_on"]) {
    field(form, name).addEventListener("focus", () => field(form, name).select());
  }
  let pause = 0;
  field(form, "cause").addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(() => suggest(form), TYPING_PAUSE_MS);
  });
  const finder = form.querySelector("#finder");
  finder?.parentElement?.removeAttribute("hidden");
  finder?.addEventListener("input", () => narrow(form));
  addColonKeys(form);
  offerStock(form);
}

/** @param {HTMLFormElement} form */
async function submit(form) {
  if ("saving" in form.dataset) return;
  form.dataset.saving = "";
  const outcome = await save(form).catch((error) => {
    delete form.dataset.saving;
    throw error;
  });
  // It stays locked until the next page is there, or a second tap would be a second entry.
  if (outcome === "left") return;
  delete form.dataset.saving;
  if (outcome === "asked") return;
  if (outcome === "kept") {
    await startAnother(form);
  } else {
    form.replaceWith(outcome);
    enhance(outcome);
    await catchUp(outcome);
    /** @type {HTMLElement | null} */ (outcome.querySelector(".problems"))?.focus();
  }
  scrollTo(0, 0);
}

/** @param {HTMLFormElement} form */
async function catchUp(form) {
  applyEntries(form, await earlierEntries(form));
}

/** @param {HTMLFormElement} form */
function tap(form) {
  const spot = tapped(form);
  if (!spot) return;
  field(form, "serial_off").value = describe(form).serial;
  const type = new FormData(form).get("type");
  if ("empty" in spot.dataset) choose(form, "type", "fit");
  else if (type === "fit") choose(form, "type", "unscheduled");
  offerStock(form);
  suggest(form);
  form.querySelector("#readings")?.scrollIntoView({ block: "center" });
}

/** @param {HTMLFormElement} form */
async function offerTotals(form) {
  const own = unknownTo(form, await earlierEntries(form)).filter((it) => it.fields.aircraft === form.dataset.aircraft);
  const newer = own.filter((it) => it.state !== "rejected" && it.fields.date >= (form.dataset.readOn ?? ""));
  const latest = newer.sort((a, b) => a.fields.date.localeCompare(b.fields.date)).pop();
  for (const name of ["hours", "cycles"]) {
    if (!("typed" in field(form, name).dataset)) field(form, name).value = latest?.fields[name] || (form.dataset[name] ?? "");
  }
}

/**
 * Puts an entry that was refused while it waited back into the form.
 * @param {HTMLFormElement} form
 * @param {import("./entries.js").Entry} entry
 */
function fill(form, { fields, problems }) {
  const was = JSON.parse(fields.spot || "{}");
  const isIt = (/** @type {HTMLInputElement} */ input) => {
    const { component, position, serial } = spotOf(input);
    return component === was.component && position === was.position && (position !== null || serial === was.serial);
  };
  const spot = spotsOf(form).find(isIt);
  const values = { ...fields, ...(spot || !fields.spot ? {} : was), spot: spot?.value ?? "" };
  for (const input of controls(form).filter((it) => it.type !== "hidden")) {
    const value = /** @type {Record<string, string>} */ (values)[input.name] ?? "";
    if (input.type === "radio" || input.type === "checkbox") input.checked = input.value === value;
    else input.value = value;
    const isInUse = input.type === "radio" || input.type === "checkbox" ? input.checked && value : value;
    if (isInUse) input.closest("details")?.setAttribute("open", "");
  }
  delete form.dataset.today;
  showProblems(form, problems);
  offerStock(form);
}

/**
 * Clears the form for the next entry, with today's date and the aircraft's latest totals.
 * @param {HTMLFormElement} form
 */
async function startAnother(form) {
  for (const control of controls(form).filter((it) => it.type !== "hidden")) {
    delete control.dataset.typed;
    if (control.type === "radio" || control.type === "checkbox") control.checked = false;
    else control.value = "";
  }
  choose(form, "type", "unscheduled");
  choose(form, "donor", "");
  for (const leftover of form.querySelectorAll(".problems, .error, .chips > *")) leftover.remove();
  for (const marked of form.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
  for (const name of ["saving", "corrects", "askedAbout"]) delete form.dataset[name];
  form.querySelector("#donor")?.removeAttribute("open");
  form.querySelector(".save")?.replaceChildren("Save");
  narrow(form);
  form.dataset.today = "";
  offerToday(form);
  outbox.holdInForm("");
  await offerTotals(form);
  await catchUp(form);
  await outbox.show();
}

/** @param {HTMLFormElement} form */
function controls(form) {
  return /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("input, textarea, select")]);
}
