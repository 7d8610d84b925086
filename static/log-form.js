// Reading and setting the fields of the logging form.

import { spotOf } from "./spots.js";

/**
 * @param {HTMLFormElement} form
 * @returns {HTMLInputElement | null}
 */
export function tapped(form) {
  return form.querySelector("input[name=spot][data-shelf]:checked");
}

/**
 * The tapped position, or else the one that was typed.
 * @param {HTMLFormElement} form
 * @returns {{ component: string, position: string | null, serial: string }}
 */
export function describe(form) {
  const spot = tapped(form);
  if (spot) return spotOf(spot);
  return { component: field(form, "component").value, position: code(form, "position") || null, serial: "" };
}

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @param {string} value
 */
export function choose(form, name, value) {
  /** @type {HTMLInputElement} */ (form.querySelector(`input[name=${name}][value="${value}"]`)).checked = true;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @returns {HTMLInputElement}
 */
export function field(form, name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/**
 * A serial or a position, as the server will store it.
 * @param {HTMLFormElement} form
 * @param {string} name
 */
export function code(form, name) {
  return field(form, name).value.trim().toUpperCase();
}

/**
 * The phone's own date: the form may have been kept for days, or made in another time zone.
 * @param {HTMLFormElement} form
 */
export function offerToday(form) {
  if (!("today" in form.dataset) || "typed" in field(form, "date").dataset) return;
  const now = new Date();
  field(form, "date").value = new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}
