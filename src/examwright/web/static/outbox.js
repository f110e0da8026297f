// Edits that the server has not made the answer. They outlive the page, where storage allows.
// Each page has its own entry for an item, so that two tabs never overwrite each other's.

import { dropCopies } from "./paper_copy.js";
import { keysFrom, read, remove, write } from "./storage.js";

const PREFIX = "examwright http";
const KEPT_MS = 14 * 24 * 3600 * 1000;

export class Outbox {
  // `url` is where the paper's answers are sent, and `owner` is the student's id.
  constructor(url, paper, owner) {
    this.prefix = `examwright ${url} ${paper} `;
    this.owner = owner;
  }

  // Those of every tab, oldest first.
  edits() {
    const found = keysFrom(this.prefix).map((key) => {
      const [label, writer = ""] = key.slice(this.prefix.length).split(" ");
      return { ...read(key), label, writer };
    });
    return found.filter((x) => typeof x.text === "string" && x.stamp > 0).sort((a, b) => a.stamp - b.stamp);
  }

  // Gives whether it will outlive the page.
  put(edit) {
    const store = () => write(this.#key(edit), { ...edit, owner: this.owner, keptAt: Date.now() });
    if (store()) return true;
    dropCopies(); // an answer matters more than a copy of the paper
    return store();
  }

  // The tab that wrote it may have put a later edit in its place, which stays.
  mark(edit) {
    if (read(this.#key(edit))?.stamp === edit.stamp) this.put(edit);
  }

  drop(edit) {
    if (read(this.#key(edit))?.stamp <= edit.stamp) remove(this.#key(edit));
  }

  #key({ label, writer }) {
    return `${this.prefix}${label} ${writer}`.trimEnd();
  }
}

const keysOf = (owner) => keysFrom(PREFIX).filter((key) => (read(key)?.owner ?? owner) === owner);

// How many of a student's edits, on any paper, have never reached the server.
export const countUnsent = (owner) => keysOf(owner).filter((key) => !read(key)?.outcome).length;

export const dropEditsOf = (owner) => keysOf(owner).forEach(remove);

// Those of somebody who left without signing out wait for them, but not for ever.
export function dropOldEdits() {
  keysFrom(PREFIX).filter((key) => Date.now() - read(key)?.keptAt > KEPT_MS).forEach(remove);
}
