// What the logging form offers while it is filled in: positions, spares and categories.

import { button, element } from "./dom.js";
import { describe, field, tapped } from "./log-form.js";

/** @typedef {{ category: string, shown: string }} Suggestion */

const MOST_CHIPS = 4;
const MOST_UNFOLDED = 3;

/**
 * Shows the component types that hold every word in the finder. The tapped one always stays, so
 * that nothing unseen is saved.
 * @param {HTMLFormElement} form
 */
export function narrow(form) {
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
export function offerStock(form) {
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
export async function suggest(form) {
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
      chip.setAttribute("aria-pressed", String(isChosen));
      return chip;
    });
    const advice = category.value ? `Category: ${category.value}.` : "Tap to confirm.";
    const hint = chips.length > 0 || category.value ? [element("small", "", advice)] : [];
    form.querySelector("#suggestions")?.replaceChildren(...chips, ...hint);
  };
  draw();
}
