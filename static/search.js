// The search box from the keyboard: "/" or Ctrl+K goes to it, and the arrows go through what it finds.

import { element, parse } from "./dom.js";

const PAUSE_MS = 150;
const MOST_SHOWN = 8;

/** @param {HTMLInputElement} box */
export function start(box) {
  const list = element("div", "found");
  const count = element("span", "unseen");
  count.setAttribute("role", "status");
  box.after(list, count);
  let timer = 0;

  async function suggest() {
    const typed = box.value.trim();
    const answer = typed ? await fetch(`/search?list=1&q=${encodeURIComponent(typed)}`).then((it) => it.text(), () => "") : "";
    if (typed !== box.value.trim()) return;
    const rows = [...parse(answer).querySelectorAll("main tbody td:first-child")];
    list.replaceChildren(...rows.slice(0, MOST_SHOWN).map(link));
    count.textContent = typed ? `${rows.length} found. Use the down arrow to choose.` : "";
  }

  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(suggest, PAUSE_MS);
  });
  box.form?.addEventListener("keydown", (event) => {
    const stops = [box, ...list.querySelectorAll("a")];
    const at = stops.findIndex((it) => it === event.target);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Escape: 0 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    stops[next]?.focus();
    if (event.key === "Escape") list.replaceChildren();
  });
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.closest("input, select, textarea");
    const isAsked = event.ctrlKey || event.metaKey ? event.key === "k" : event.key === "/" && !isTyping;
    if (!isAsked) return;
    event.preventDefault();
    const menu = document.getElementById("menu");
    if (menu instanceof HTMLInputElement) menu.checked = true;
    box.focus();
    box.select();
  });
}

/** @param {Element} cell A result's name and kind, from the search page. */
function link(cell) {
  const [name, kind] = [cell.querySelector("a"), cell.querySelector("small")];
  const made = element("a", "", name?.textContent ?? "", element("small", "", kind?.textContent ?? ""));
  made.setAttribute("href", name?.getAttribute("href") ?? "");
  return made;
}
