// Sends a paper's answers to the server, and knows which of them it has acknowledged.
// It knows nothing of the page, which listens for "change".
//
// An edit names the stored version that it was made on (`base`), the page that made it (`writer`)
// and any other page's edits that it goes on from (`after`). So a request may be repeated, arrive
// late or lose its reply without undoing anything. course/online/saves.py is the other half.

import { ask, Clock } from "./clock.js";
import { Outbox } from "./outbox.js";

const RETRY_MS = 2000;
const KEEPALIVE_CHARACTERS = 15000; // a browser will send only so much as a page closes
const MOST_CHARACTERS = 100000; // of an answer that the server keeps, and roughly of a request
const NO_ANSWER = { text: "", stamp: 0, writer: "", says: "" };

const randomName = () => [...crypto.getRandomValues(new Uint32Array(2))].map((x) => x.toString(16)).join("");
const goesOnFrom = (later, edit) => later.writer === edit.writer ? later.stamp >= edit.stamp : later.after?.[edit.writer] >= edit.stamp;

export class Saver extends EventTarget {
  stored = new Map(); // by label, what the server is known to have
  pending = new Map(); // by label, the edit that the page shows in its place
  // Why nothing can be saved: "offline", "signed-out", "withdrawn", "refused", or nothing.
  trouble = "";
  refusal = "";
  isStopped = false;
  lookedAt = Date.now();

  #writer = randomName();
  #others = []; // other tabs' edits of a pending item, which are sent before it
  #unkept = new WeakSet(); // edits for which the browser's storage had no room
  #url;
  #token;
  #outbox;
  #tabs;
  #timer;
  #sending;
  #looking;
  #wasRefused;

  // `element` has the data that exams/parts.html gives it.
  constructor(element) {
    super();
    this.clock = new Clock(element);
    const { paper, student, revision } = this.clock.told;
    Object.assign(this, { paper, student, revision });
    this.#url = new URL(element.dataset.saveUrl, location).href;
    this.#token = element.dataset.token;
    this.#outbox = new Outbox(this.#url, paper, student);
    this.#tabs = new BroadcastChannel(`${this.#url} ${paper}`);
    this.#tabs.onmessage = ({ data }) => this.#update(() => this.learn(data));
    addEventListener("online", () => this.look());
    addEventListener("focus", () => Date.now() - this.lookedAt > RETRY_MS && this.look());
    addEventListener("pageshow", (event) => event.persisted && this.look());
    document.addEventListener("visibilitychange", () => (document.hidden ? this.save() : this.look()));
    document.addEventListener("signing-out", ({ detail }) => detail.push(this.save()));
    document.addEventListener("signed-out", () => this.#stop());
  }

  get isWriting() {
    return this.clock.told.state === "writing";
  }

  // Whether any edit has yet to reach the server.
  get hasUnsent() {
    return this.#unsent().length > 0;
  }

  // Whether the pending edits would outlive the page.
  get isKept() {
    return ![...this.pending.values()].some((x) => this.#unkept.has(x));
  }

  storedAt(label) {
    return this.stored.get(label) ?? NO_ANSWER;
  }

  learn(answers = {}) {
    for (const [label, answer] of Object.entries(answers)) {
      if (answer.stamp > this.storedAt(label).stamp) this.stored.set(label, answer);
    }
  }

  // With `isChosen`, the student has seen what is stored and means to replace it.
  edit(label, text, isChosen = false) {
    if (this.isStopped) return;
    const earlier = this.pending.get(label);
    const stored = this.storedAt(label);
    const stamp = Math.max(Math.round(this.clock.now), stored.stamp + 1, (earlier?.stamp ?? 0) + 1);
    const base = isChosen ? stored.stamp : (earlier?.base ?? stored.stamp);
    const isAdopted = earlier && earlier.writer !== this.#writer;
    const after = { ...earlier?.after, ...(isAdopted && { [earlier.writer]: earlier.stamp }) };
    const isInConflict = !isChosen && earlier?.isInConflict;
    const edit = { label, text, stamp, base, writer: this.#writer, after, isInConflict };
    this.pending.set(label, edit);
    if (!this.#outbox.put(edit)) this.#unkept.add(edit);
    else if (isAdopted) this.#outbox.drop(earlier);
  }

  // Takes on what earlier pages and other tabs have left unsaved.
  adopt(isWanted = () => true) {
    for (const edit of this.#outbox.edits().filter(isWanted)) {
      const known = [...this.#others, ...this.pending.values()].filter((x) => x.label === edit.label);
      if (known.some((x) => goesOnFrom(x, edit))) continue;
      const shown = this.pending.get(edit.label);
      const adopted = { ...edit, outcome: undefined }; // the server is asked again
      if (edit.writer && goesOnFrom(this.storedAt(edit.label), edit)) this.#outbox.drop(edit);
      else if (shown?.writer === this.#writer) this.#others.push(adopted);
      else {
        if (shown && !goesOnFrom(edit, shown)) this.#others.push(shown);
        this.pending.set(edit.label, adopted);
      }
    }
  }

  saveIn(milliseconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), milliseconds);
  }

  // Resolves when all has been sent, or when an attempt has failed and another has been arranged.
  save() {
    this.#sending ??= this.#sendAll().finally(() => (this.#sending = null));
    return this.#sending;
  }

  // For a page that is closing, and cannot wait for a request that is on its way.
  saveAtOnce() {
    if (this.hasUnsent) this.#post(this.#nextBatch());
  }

  // Asks how the paper stands, and sends whatever can now be sent.
  async look() {
    // A tab that was closed while it was cut off has only this one to send its edits.
    this.#update(() => this.adopt((x) => !x.outcome));
    await this.#askClock();
    if (!this.trouble || this.trouble === "offline") await this.save();
  }

  #unsent() {
    if (this.isStopped) return [];
    const edits = [...this.#others, ...this.pending.values()];
    return edits.filter((x) => !x.outcome || (x.outcome === "late" && this.isWriting));
  }

  #nextBatch() {
    const batch = new Map();
    let size = 0;
    for (const edit of this.#unsent()) {
      if (batch.has(edit.label) || size > MOST_CHARACTERS) continue;
      batch.set(edit.label, edit);
      size += edit.text.length;
    }
    return [...batch.values()];
  }

  async #sendAll() {
    while (this.hasUnsent) {
      const batch = this.#nextBatch();
      const { status, body } = await this.#post(batch);
      if (!body.outcomes) return this.#failed(status, body);
      this.#wasRefused = false;
      this.#update(() => {
        this.#hear(body);
        for (const edit of batch) this.#settle(edit, body.outcomes[edit.label], body.answers[edit.label]);
      });
      if (!this.isStopped) this.#tabs.postMessage(body.answers);
    }
  }

  #post(batch) {
    const sent = batch.map(({ label, text, stamp, base, writer, after }) => {
      return [label, { text: text.slice(0, MOST_CHARACTERS), stamp, base, writer, after }];
    });
    const body = JSON.stringify({ paper: this.paper, revision: this.revision, answers: Object.fromEntries(sent) });
    const headers = { "Content-Type": "application/json", "X-CSRFToken": this.#token };
    return ask(this.#url, { method: "POST", headers, body, keepalive: body.length < KEEPALIVE_CHARACTERS });
  }

  #settle(edit, outcome, stored) {
    const shown = this.pending.get(edit.label);
    this.#others = this.#others.filter((x) => x !== edit);
    if (outcome === "saved" || (shown !== edit && outcome !== "late")) this.#outbox.drop(edit);
    if (shown === edit && outcome === "saved") this.pending.delete(edit.label);
    else if (shown === edit) this.#outbox.mark(Object.assign(edit, { outcome, isInConflict: outcome === "conflict" }));
    else if (shown && outcome === "saved" && stored?.text === edit.text && goesOnFrom(shown, edit)) {
      this.#outbox.mark(Object.assign(shown, { base: stored.stamp, isInConflict: false }));
    }
  }

  async #failed(status, body) {
    if (!status || status >= 500) this.#update(() => (this.trouble = "offline"));
    else await this.#askClock();
    // Unless the sign-in or its token was at fault, the server's own words are all that there is.
    if ([400, 413, 422].includes(status) && !this.trouble && (status !== 400 || this.#wasRefused)) {
      this.#update(() => Object.assign(this, { trouble: "refused", refusal: body.error }));
    }
    this.#wasRefused = status === 400;
    const isHopeless = ["signed-out", "withdrawn"].includes(this.trouble);
    this.saveIn(RETRY_MS * (isHopeless ? 5 : 1) * (1 + Math.random()));
  }

  #askClock() {
    if (this.isStopped) return;
    this.lookedAt = Date.now();
    this.#looking ??= ask(`${this.clock.url}?revision=${this.revision}`).then(({ status, body }) => {
      this.#looking = null;
      this.#update(() => {
        if (status === 200 && body.paper === this.paper) {
          // That the clock replies does not show that a failing save would now get through.
          const trouble = this.hasUnsent && ["offline", "refused"].includes(this.trouble) ? this.trouble : "";
          this.#token = body.csrf;
          this.#hear(body);
          this.trouble = trouble;
        } else if (!status || status >= 500) this.trouble = "offline";
        else this.trouble = body.student === this.student ? "withdrawn" : "signed-out";
      });
    });
    return this.#looking;
  }

  #hear(told) {
    this.trouble = "";
    this.learn(told.answers);
    if (this.clock.hear(told)) this.revision = told.revision;
  }

  // The page is first given the chance to report what has been typed.
  #update(change) {
    if (this.isStopped) return;
    this.dispatchEvent(new Event("beforechange"));
    change();
    this.dispatchEvent(new Event("change"));
  }

  #stop() {
    this.isStopped = true;
    this.pending.clear();
    this.stored.clear();
    this.#tabs.close();
  }
}
