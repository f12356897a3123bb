// The browser's localStorage as a map of JSON values, which goes on in memory if it cannot be written.

const PREFIX = "nltk_bgi correcting ";

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

export class Entries {
  #storage;
  #values = new Map();
  /** Changes that the browser has yet to take, oldest first. A value of null is a deletion. */
  #unwritten = new Map();

  /** `storage` is a function, since a browser that blocks storage throws at the very mention. */
  constructor(storage = () => localStorage) {
    this.#storage = storage;
    this.reread();
  }

  get areSaved() {
    return this.#unwritten.size === 0;
  }

  /** Take in what other tabs have written. */
  reread() {
    try {
      const storage = this.#storage();
      const keys = Object.keys(storage).filter((key) => key.startsWith(PREFIX));
      const stored = keys.map((key) => [key.slice(PREFIX.length), parsed(storage.getItem(key))]);
      this.#values = new Map([...stored, ...this.#unwritten]);
    } catch {
      // What is in memory is all there is.
    }
  }

  get(key) {
    return this.#values.get(key);
  }

  /** The pairs of a key and its value. */
  all() {
    return [...this.#values].filter(([, value]) => value);
  }

  set(key, value) {
    this.#values.set(key, value);
    this.#unwritten.delete(key);
    this.#unwritten.set(key, value);
  }

  delete(key) {
    this.set(key, null);
  }

  /**
   * Write the changes in order, up to the first that fails, so that no entry goes before the one
   * that replaces it has come. `expendableKeys()` lists what may go to make room.
   */
  write(expendableKeys) {
    for (const [key, value] of this.#unwritten) {
      if (!this.#writeOne(key, value, expendableKeys)) return;
      this.#unwritten.delete(key);
    }
  }

  #writeOne(key, value, expendableKeys) {
    for (;;) {
      try {
        if (value === null) this.#storage().removeItem(PREFIX + key);
        else this.#storage().setItem(PREFIX + key, JSON.stringify(value));
        return true;
      } catch (error) {
        if (error.name !== "QuotaExceededError") return false;
        this.reread();
        const evicted = expendableKeys().find((other) => !this.#unwritten.has(other));
        if (!evicted) return false;
        this.#storage().removeItem(PREFIX + evicted);
        this.#values.delete(evicted);
      }
    }
  }
}
