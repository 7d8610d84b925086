// The review queue by keyboard. Choices are only made here; one Save sends them all.

/** @param {HTMLFormElement} form */
export function start(form) {
  const rows = [...form.querySelectorAll("div.doubt")].filter((it) => it instanceof HTMLElement);
  const forTicked = form.querySelector("select[name=category]");
  if (!(forTicked instanceof HTMLSelectElement)) return;
  let at = 0;
  let lastChoice = "";

  /** @param {number} index */
  const go = (index) => {
    at = Math.max(0, Math.min(rows.length - 1, index));
    rows[at].focus({ preventScroll: true });
    rows[at].scrollIntoView({ block: "nearest" });
  };
  /** @param {string} category */
  const choose = (category) => {
    const list = rows[at].querySelector("select");
    if (list) list.value = category;
    rows[at].classList.toggle("chosen", category !== "");
    lastChoice = category || lastChoice;
  };
  /** @param {string | undefined} category */
  const chooseAndGoOn = (category) => {
    if (category === undefined) return;
    choose(category);
    go(at + 1);
  };
  const input = (/** @type {string} */ name) => {
    const found = rows[at].querySelector(`[name^=${name}]`);
    return found instanceof HTMLInputElement ? found : undefined;
  };

  /** @type {Record<string, () => void>} */
  const keys = {
    j: () => go(at + 1),
    k: () => go(at - 1),
    arrowdown: () => go(at + 1),
    arrowup: () => go(at - 1),
    y: () => chooseAndGoOn(input("suggested_")?.value),
    r: () => chooseAndGoOn(lastChoice || undefined),
    n: () => chooseAndGoOn(""),
    c: () => rows[at].querySelector("select")?.focus(),
    x: () => {
      input("tick_")?.click();
      go(at + 1);
    },
    t: () => forTicked.focus(),
    s: () => form.querySelector("button")?.click(),
  };

  form.addEventListener("focusin", ({ target }) => {
    const index = rows.findIndex((row) => target instanceof Node && row.contains(target));
    if (index >= 0) at = index;
  });
  form.addEventListener("change", ({ target }) => {
    if (target instanceof HTMLSelectElement && target !== forTicked) choose(target.value);
  });
  // On the form alone, so that the keys are not taken from the rest of the page or a screen reader.
  form.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // In a list, letters find a category by its name.
    const leave = { Enter: () => go(event.target === forTicked ? at : at + 1), Escape: () => go(at) };
    const action = event.target instanceof HTMLSelectElement
      ? Object.entries(leave).find(([key]) => key === event.key)?.[1]
      : keys[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  });

  for (const row of rows) row.classList.toggle("chosen", Boolean(row.querySelector("select")?.value));
  form.querySelector(".keys")?.removeAttribute("hidden");
  if (!document.querySelector(".problems")) rows[0].focus({ preventScroll: true });
}
