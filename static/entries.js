// The entries that this device holds. IndexedDB, unlike localStorage, says when a write is on disk.

/**
 * What an entry does to one position.
 * @typedef {object} Effect
 * @property {string} aircraft
 * @property {string} component
 * @property {string | null} position
 * @property {string} was The serial coming off, which tells apart units that have no position.
 * @property {string | null} serial Null if the position is left empty.
 */

/**
 * @typedef {object} Entry
 * @property {string} key The server records each key once, however often it is sent.
 * @property {string} user
 * @property {string} title
 * @property {string} [path] Of its form, unless that is the logging form.
 * @property {Record<string, string>} fields
 * @property {"waiting" | "busy" | "sign-in" | "rejected" | "sent"} state
 * @property {string[]} problems
 * @property {Effect[]} effects
 * @property {string[]} after The keys of the entries that it builds on.
 * @property {string} [warned] Accepts its problems, if they are only warnings.
 * @property {number} [notBefore] When the server has asked to be tried again.
 * @property {number} [savedAt] By the server's clock.
 */

const STORE = "entries";
const KEPT_WHEN_SENT_MS = 14 * 86_400_000;
/** Where release 472f8bd kept them, followed by the user's name as JSON and the key. */
const EARLIER_PREFIX = "onwing outbox ";

/** @returns {Promise<Entry[]>} Everyone's, oldest first. */
export async function all() {
  /** @type {Entry[]} */
  const entries = await transact("readonly", (store) => store.getAll());
  return entries.sort((a, b) => Number(a.fields.made_at) - Number(b.fields.made_at));
}

/** Each save has a new key. A form's own may be another entry's, if the page came from a cache. */
export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/**
 * Keeps a new entry. One that corrects another takes its place in the order, and its followers.
 * @param {Entry} entry
 * @param {string} [corrects]
 */
export async function add(entry, corrects = "") {
  const entries = await all();
  const latest = Math.max(0, ...entries.map((it) => Number(it.fields.made_at)));
  const old = entries.find((it) => it.key === corrects);
  entry.fields.made_at = old?.fields.made_at ?? String(Math.max(Date.now(), latest + 1));
  await transact("readwrite", (store) => {
    for (const it of entries.filter((it) => it.after.includes(corrects))) {
      store.put(JSON.parse(JSON.stringify(it).replaceAll(corrects, entry.key)));
    }
    store.delete(corrects);
    return store.put(entry);
  });
  navigator.storage?.persist?.();
}

/**
 * Does nothing if another tab has sent or discarded the entry meanwhile.
 * @param {string} key
 * @param {Partial<Entry>} changes
 */
export async function update(key, changes) {
  await transact("readwrite", (store) => {
    const request = store.get(key);
    request.addEventListener("success", () => {
      if (request.result && request.result.state !== "sent") store.put({ ...request.result, ...changes });
    });
    return request;
  });
}

/** @param {string} key */
export async function forget(key) {
  await transact("readwrite", (store) => store.delete(key));
}

/** Takes over the entries that an earlier release left waiting, and drops those sent long ago. */
export async function tidy() {
  for (const name of Object.keys(localStorage).filter((it) => it.startsWith(EARLIER_PREFIX))) {
    const entry = JSON.parse(localStorage.getItem(name) ?? "null");
    if (!entry) continue;
    const user = JSON.parse(name.slice(EARLIER_PREFIX.length, -entry.key.length));
    await transact("readwrite", (store) => store.put({ ...entry, user, effects: [], after: [] }));
    localStorage.removeItem(name);
  }
  for (const entry of await all()) {
    if (entry.state === "sent" && Date.now() - (entry.savedAt ?? 0) > KEPT_WHEN_SENT_MS) await forget(entry.key);
  }
}

/**
 * Each use has its own connection, since iOS closes those of a page in the background.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<T>} work
 * @returns {Promise<T>}
 */
async function transact(mode, work) {
  /** @type {IDBDatabase} */
  const database = await new Promise((resolve, reject) => {
    const opening = indexedDB.open("onwing", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "key" });
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  try {
    return await new Promise((resolve, reject) => {
      const transaction = database.transaction(STORE, mode, { durability: "strict" });
      const request = work(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } finally {
    database.close();
  }
}
