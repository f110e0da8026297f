// Answers that the server has not yet acknowledged. They outlive the page, where storage allows.

export class Outbox {
  constructor(name, labels) {
    this.name = name;
    this.answers = new Map();
    for (const label of labels) {
      const kept = this.#kept(label);
      if (typeof kept?.text === "string" && kept.stamp > 0) this.answers.set(label, kept);
    }
  }

  put(label, answer) {
    this.answers.set(label, answer);
    this.#store(() => localStorage.setItem(this.#key(label), JSON.stringify(answer)));
  }

  // The server holds this stamp, so anything up to it is done with. Another tab may have a later one.
  settle(label, stamp) {
    if (this.answers.get(label)?.stamp <= stamp) this.answers.delete(label);
    if (this.#kept(label)?.stamp <= stamp) this.#store(() => localStorage.removeItem(this.#key(label)));
  }

  #key(label) {
    return `examwright ${this.name} ${label}`;
  }

  #kept(label) {
    return this.#store(() => JSON.parse(localStorage.getItem(this.#key(label))));
  }

  #store(action) {
    try {
      return action();
    } catch {
      return null; // storage is full or forbidden, and the answers are still in memory
    }
  }
}
