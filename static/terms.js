// Marks the first use of each term that the page's list explains. A tap or Enter shows its meaning there.

import { element } from "./dom.js";

/** A button cannot be inside these, or their text is not prose. The shop floor's forms get no extra stops. */
const LEFT_ALONE = "a, button, summary, select, textarea, svg, code, h1, legend, [hidden], .eyebrow, .term, details:not([open]), #log, #walk-round";

/** @param {Element} list */
export function start(list) {
  const main = document.querySelector("main");
  if (!main) return;
  const note = element("p", "meaning");
  note.setAttribute("role", "status");
  document.body.append(note);
  const close = () => {
    note.replaceChildren();
    main.querySelector(".term[aria-expanded=true]")?.setAttribute("aria-expanded", "false");
  };
  document.addEventListener("click", (event) => event.target !== note && close());
  document.addEventListener("keydown", (event) => event.key === "Escape" && close());

  for (const term of list.querySelectorAll("dt")) {
    const button = mark(main, term.dataset.names?.split(",") ?? []);
    if (!button) continue;
    const toggle = (/** @type {Event} */ event) => {
      event.preventDefault();
      event.stopPropagation();
      const wasOpen = button.getAttribute("aria-expanded") === "true";
      close();
      if (wasOpen) return;
      button.setAttribute("aria-expanded", "true");
      note.append(element("strong", "", `${term.textContent}. `), term.nextElementSibling?.textContent ?? "");
      const { left, top, bottom } = button.getBoundingClientRect();
      const furthest = document.documentElement.clientWidth - note.offsetWidth - 8;
      const down = bottom + note.offsetHeight < innerHeight ? bottom : top - note.offsetHeight;
      Object.assign(note.style, { left: `${Math.max(8, Math.min(left, furthest))}px`, top: `${down + scrollY}px` });
    };
    button.addEventListener("click", toggle);
    button.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && toggle(event));
  }
}

/**
 * Turns the first use into a button. Where a tap on the word already sorts a table or picks a field, a "?" follows it.
 * It is a span, since a real button would not wrap with its sentence, and would take a field's label for itself.
 * @param {Element} main
 * @param {string[]} names
 */
function mark(main, names) {
  const escaped = names.map((it) => it.replace(/[^\p{L}\d ]/gu, "."));
  const pattern = new RegExp(`(^|[^\\p{L}\\d])((?:${escaped.join("|")})s?)(?![\\p{L}\\d])`, "iu");
  const texts = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
  for (let text = texts.nextNode(); text instanceof Text; text = texts.nextNode()) {
    const [found, parent] = [pattern.exec(text.data), text.parentElement];
    if (!found || !parent) continue;
    const sorter = parent.closest("th > a");
    if ((sorter?.parentElement ?? parent).closest(LEFT_ALONE)) continue;
    const isBeside = Boolean(sorter ?? parent.closest("label"));
    const button = element("span", isBeside ? "term beside" : "term", isBeside ? "?" : found[2]);
    button.tabIndex = 0;
    button.setAttribute("role", "button");
    button.setAttribute("aria-expanded", "false");
    if (isBeside) {
      button.setAttribute("aria-label", `Explain ${found[2]}`);
      (sorter ?? text).after(button);
    } else {
      const start = found.index + found[1].length;
      text.replaceWith(element("span", "", text.data.slice(0, start), button, text.data.slice(start + found[2].length)));
    }
    return button;
  }
  return null;
}
