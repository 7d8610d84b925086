// Making elements. Text is only ever added as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} onClick
 * @returns {HTMLButtonElement}
 */
export function button(label, onClick) {
  return Object.assign(element("button", "", label), { type: "button", onclick: onClick });
}

/**
 * Gives each field of hours a number pad, and beside it the colon that the pad lacks.
 * @param {ParentNode} root
 */
export function addColonKeys(root) {
  if (!matchMedia("(pointer: coarse)").matches) return;
  for (const input of root.querySelectorAll("input[data-hours]:not([inputmode])")) {
    if (!(input instanceof HTMLInputElement)) continue;
    const colon = button(":", () => {
      input.setRangeText(":", input.selectionStart ?? input.value.length, input.selectionEnd ?? input.value.length, "end");
      input.dispatchEvent(new Event("input", { bubbles: true }));
      input.focus();
    });
    colon.tabIndex = -1;
    colon.setAttribute("aria-label", "Colon, for hours and minutes");
    // The pad would close if the field lost the focus.
    colon.addEventListener("mousedown", (event) => event.preventDefault());
    input.inputMode = "decimal";
    const pair = element("div", "with-colon");
    input.replaceWith(pair);
    pair.append(input, colon);
  }
}

/** @param {HTMLFormElement} form */
export function valuesOf(form) {
  return Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)]));
}

/**
 * Says why the entry that a form holds was refused.
 * @param {HTMLFormElement} form
 * @param {string[]} problems
 */
export function showProblems(form, problems) {
  const reasons = element("ul", "", ...problems.map((it) => element("li", "", it)));
  form.prepend(element("div", "problems notice bad", element("strong", "", "This entry has not been recorded."), reasons));
}

/** @param {string} html */
export function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}
