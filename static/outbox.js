// Entries that wait on this device until the server has them. Each has an idempotency key, so
// sending one twice records it once.

/**
 * @typedef {object} Entry
 * @property {string} key
 * @property {string} title
 * @property {Record<string, string>} fields
 * @property {"waiting" | "sign-in" | "rejected"} state
 * @property {string[]} problems
 */

/**
 * @typedef {{ kind: "saved", url: string }
 *   | { kind: "rejected", page: Document, problems: string[] }
 *   | { kind: "waiting" | "sign-in" }} Answer
 */

const RETRY_MS = 10_000;
const TIMEOUT_MS = 8_000;

const box = /** @type {HTMLElement} */ (document.getElementById("outbox"));
// One item for each entry, so that two tabs never overwrite each other's.
const prefix = `onwing outbox ${JSON.stringify(box.dataset.user)} `;
/** @type {Set<string>} */
const inFlight = new Set();
/** @type {{ title: string, url: string }[]} */
const sent = [];

/** @param {Entry} entry */
export function keep(entry) {
  localStorage.setItem(prefix + entry.key, JSON.stringify(entry));
}

/** @param {Entry} entry */
export function forget(entry) {
  localStorage.removeItem(prefix + entry.key);
}

/**
 * @param {Entry} entry
 * @returns {Promise<Answer>}
 */
export async function send(entry) {
  inFlight.add(entry.key);
  try {
    const body = new URLSearchParams({ ...entry.fields, csrf: box.dataset.csrf ?? "" });
    const response = await fetch("/log", { method: "POST", body, signal: AbortSignal.timeout(TIMEOUT_MS) });
    // Only our own confirmation counts: a hotspot's portal also answers with success.
    if (response.ok && response.url.startsWith(location.origin) && response.url.includes("?done=")) {
      return { kind: "saved", url: response.url };
    }
    if (response.status === 401 || response.status === 403) return { kind: "sign-in" };
    if (response.status < 400 || response.status === 408 || response.status >= 500) return { kind: "waiting" };
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const problems = [...page.querySelectorAll(".problems li, main > .lead")];
    return { kind: "rejected", page, problems: problems.map((problem) => problem.textContent ?? "") };
  } catch {
    return { kind: "waiting" };
  } finally {
    inFlight.delete(entry.key);
  }
}

export function show() {
  const notices = sent.map(({ title, url }) =>
    element("p", "notice good", "Sent: ", Object.assign(element("a", "", title), { href: url })),
  );
  box.replaceChildren(...notices, ...entries().filter((it) => !inFlight.has(it.key)).map(notice));
  box.hidden = box.childElementCount === 0;
  markPositions();
}

/** A position on the logging form says what has become of the entry that was made for it. */
function markPositions() {
  const kept = entries();
  for (const mark of document.querySelectorAll("[data-entry]")) {
    const entry = kept.find((it) => it.key === mark.getAttribute("data-entry"));
    if (entry) mark.textContent = entry.state === "rejected" ? "Not recorded" : "Pending";
    else if (mark.textContent === "Pending") mark.textContent = "Sent";
  }
}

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

/** @returns {Entry[]} Oldest first. */
function entries() {
  const names = Object.keys(localStorage).filter((name) => name.startsWith(prefix));
  const all = names.map((name) => /** @type {Entry} */ (JSON.parse(localStorage.getItem(name) ?? "")));
  return all.sort((a, b) => Number(a.fields.made_at) - Number(b.fields.made_at));
}

/**
 * @param {Entry} entry
 * @returns {HTMLElement}
 */
function notice(entry) {
  if (entry.state !== "rejected") {
    const until = entry.state === "sign-in" ? "you sign in again or reload" : "the signal returns";
    const text = `${entry.title}. It is kept on this device, and will be sent when ${until}.`;
    return element("p", "notice warn pending", element("strong", "", "Pending: "), text);
  }
  const discard = () => {
    if (confirm(`Discard ${entry.title}? It has not been recorded.`)) forget(entry);
    show();
  };
  return element(
    "div",
    "notice bad rejected",
    element("strong", "", `Not recorded: ${entry.title}`),
    element("ul", "", ...entry.problems.map((problem) => element("li", "", problem))),
    element("div", "actions", button("Correct it", () => reopen(entry)), button("Discard it", discard)),
  );
}

/**
 * Opens the form with the entry's values in it. The entry stays here until it is saved.
 * @param {Entry} entry
 */
function reopen(entry) {
  const fields = { ...entry.fields, csrf: box.dataset.csrf ?? "", review: "yes" };
  const inputs = Object.entries(fields).map(([name, value]) =>
    Object.assign(element("input", ""), { type: "hidden", name, value }),
  );
  const form = Object.assign(element("form", "", ...inputs), { method: "post", action: "/log" });
  document.body.append(form);
  form.submit();
}

async function flush() {
  if (inFlight.size > 0) return;
  for (const entry of entries().filter((it) => it.state !== "rejected")) {
    const answer = await send(entry);
    if (answer.kind === "saved") {
      forget(entry);
      sent.push({ title: entry.title, url: answer.url });
    } else {
      keep({ ...entry, state: answer.kind, problems: answer.kind === "rejected" ? answer.problems : [] });
    }
    show();
    // Later entries may build on this one, so they wait behind it.
    if (answer.kind === "waiting" || answer.kind === "sign-in") return;
  }
}

addEventListener("online", flush);
addEventListener("storage", show);
setInterval(flush, RETRY_MS);
show();
flush();
