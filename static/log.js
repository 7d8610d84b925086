// Makes the logging form quicker, and lets it work with no signal. The form works without this.

import { button, element, forget, keep, send, show } from "./outbox.js";

/** @typedef {{ component: string, position: string | null, serial: string }} Spot */
/** @typedef {{ category: string, shown: string }} Suggestion */

const TYPING_PAUSE_MS = 200;
const MOST_CHIPS = 4;
const MOST_UNFOLDED = 3;

/** @param {HTMLFormElement} form */
function enhance(form) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save(form);
  });
  form.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    if (target.name === "spot") tap(form);
    if (target.name === "component") choose(form, "spot", "");
    if (describe(form).component) form.querySelector("#untapped")?.remove();
  });
  // A barcode scanner ends each code with Enter, which must not save a half-filled form.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    if (event.target.id === "finder") return event.target.blur();
    const stops = [...form.querySelectorAll("input:not([type=hidden], [type=radio]), textarea, .save")];
    const next = stops.slice(stops.indexOf(event.target) + 1).find((stop) => stop.checkVisibility());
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
  offerStock(form);
}

/**
 * Shows the component types that hold every word in the finder. The tapped one always stays, so
 * that nothing unseen is saved.
 * @param {HTMLFormElement} form
 */
function narrow(form) {
  const finder = form.querySelector("#finder");
  if (!(finder instanceof HTMLInputElement)) return;
  const words = finder.value.toLowerCase().split(/\s+/);
  const layouts = [...form.querySelectorAll("details")].filter((it) => it.matches(".layout"));
  const found = layouts.filter((it) => words.every((word) => it.textContent?.toLowerCase().includes(word)));
  for (const layout of layouts) {
    const isTapped = layout.contains(tapped(form));
    layout.hidden = !isTapped && !found.includes(layout);
    layout.open = isTapped || found.length <= MOST_UNFOLDED || layout.querySelector(".drawn") !== null;
  }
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
function offerStock(form) {
  const shelf = tapped(form)?.dataset.shelf;
  const [serials, parts] = ["serials", "parts"].map((kind) => form.querySelector(`#${kind}-${shelf}`));
  field(form, "serial_on").setAttribute("list", serials?.id ?? "");
  field(form, "part_on").setAttribute("list", parts?.id ?? "");
  const options = (/** @type {Element | null} */ list) =>
    [...(list?.querySelectorAll("option") ?? [])].slice(0, MOST_CHIPS);
  const units = options(serials).map((unit) =>
    button(unit.value, () => {
      field(form, "serial_on").value = unit.value;
      field(form, "part_on").value = unit.dataset.part ?? "";
    }),
  );
  const numbers = options(parts).map((part) =>
    button(`Part ${part.value}`, () => (field(form, "part_on").value = part.value)),
  );
  const summary = element("small", "", serials?.getAttribute("data-summary") ?? "");
  form.querySelector("#shelf")?.replaceChildren(...(units.length > 0 ? units : numbers), summary);
}

/**
 * A suggestion becomes the category only when a person taps it.
 * @param {HTMLFormElement} form
 */
async function suggest(form) {
  const [text, category] = [field(form, "cause").value, field(form, "category")];
  const query = new URLSearchParams({ component: describe(form).component, text });
  /** @type {Suggestion[]} */
  const suggestions = await fetch(`/causes/suggest?${query}`)
    .then((response) => response.json())
    .catch(() => []);
  if (text !== field(form, "cause").value) return;
  const draw = () => {
    const chips = suggestions.map((suggestion) => {
      const isChosen = category.value === suggestion.category;
      const chip = button(`${suggestion.category} · ${suggestion.shown}`, () => {
        category.value = isChosen ? "" : suggestion.category;
        draw();
      });
      return Object.assign(chip, { ariaPressed: String(isChosen) });
    });
    const advice = category.value ? `Category: ${category.value}.` : "Tap to confirm.";
    const hint = chips.length > 0 || category.value ? [element("small", "", advice)] : [];
    form.querySelector("#suggestions")?.replaceChildren(...chips, ...hint);
  };
  draw();
}

/** @param {HTMLFormElement} form */
async function save(form) {
  if (form.inert) return;
  const fields = Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)]));
  const { component, position } = describe(form);
  if (!component) return askForPosition(form);
  const title = `${component} ${position ?? ""} on ${fields.aircraft}`;
  /** @type {import("./outbox.js").Entry} */
  const entry = { key: fields.key, title, fields: { ...fields, made_at: String(Date.now()) }, state: "waiting", problems: [] };
  try {
    keep(entry);
  } catch {
    // With no storage, only the browser's own submission can keep what was typed.
    return form.submit();
  }
  form.inert = true;
  const answer = await send(entry);
  form.inert = false;
  if (answer.kind === "saved") {
    forget(entry);
    return location.assign(answer.url);
  }
  const refused = answer.kind === "rejected" && answer.page.querySelector("form#log");
  if (refused instanceof HTMLFormElement) {
    forget(entry);
    form.replaceWith(refused);
    enhance(refused);
    /** @type {HTMLElement | null} */ (refused.querySelector(".problems"))?.focus();
  } else {
    keep({ ...entry, state: answer.kind, problems: answer.kind === "rejected" ? answer.problems : [] });
    startAnother(form);
  }
  show();
  scrollTo(0, 0);
}

/** @param {HTMLFormElement} form */
function askForPosition(form) {
  form.querySelector("#untapped")?.remove();
  const message = element("p", "error", "Tap the position first.");
  form.querySelector(".spots legend")?.after(Object.assign(message, { id: "untapped", role: "alert" }));
  form.querySelector(".spots")?.scrollIntoView();
}

/**
 * Clears the form for the next entry, keeping the aircraft's totals and the date.
 * @param {HTMLFormElement} form
 */
function startAnother(form) {
  tapped(form)?.parentElement?.querySelector("small")?.setAttribute("data-entry", field(form, "key").value);
  const kept = ["csrf", "aircraft", "hours", "cycles", "date"];
  for (const input of form.querySelectorAll("input, textarea, select")) {
    const control = /** @type {HTMLInputElement} */ (input);
    if (control.type === "radio" || control.type === "checkbox") control.checked = false;
    else if (!kept.includes(control.name)) control.value = "";
  }
  choose(form, "type", "unscheduled");
  field(form, "key").value = crypto.getRandomValues(new Uint32Array(4)).join("-");
  for (const leftover of form.querySelectorAll(".problems, .error, .chips > *")) leftover.remove();
  narrow(form);
}

/**
 * @param {HTMLFormElement} form
 * @returns {HTMLInputElement | null}
 */
function tapped(form) {
  return form.querySelector("input[name=spot][data-shelf]:checked");
}

/**
 * @param {HTMLFormElement} form
 * @returns {Spot}
 */
function describe(form) {
  const spot = tapped(form);
  if (spot) return JSON.parse(spot.value);
  return { component: field(form, "component").value, position: field(form, "position").value, serial: "" };
}

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @param {string} value
 */
function choose(form, name, value) {
  /** @type {HTMLInputElement} */ (form.querySelector(`input[name=${name}][value="${value}"]`)).checked = true;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @returns {HTMLInputElement}
 */
function field(form, name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

const logForm = document.querySelector("form#log");
if (logForm instanceof HTMLFormElement) enhance(logForm);
