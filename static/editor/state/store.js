import { alreadyIn, inverse, lookUp, positionIn, replayed, same, sharing, withChanges } from "./changes.js";
import { Emitter } from "./emitter.js";

const POLL_MS = 3000;
const RETRY_MS = [500, 1500, 4000];
const HISTORY_STEPS = 200;
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** An id without the number at its end. */
export const prefixOf = (id) => (/\d$/.test(id) ? id.replace(/\d+$/, "") : `${id} `);

/**
 * The project as the user sees it: the server's last word with the unsaved edits on top.
 *
 * Only one request is under way at a time, be it a save or a look for colleagues' changes, so answers
 * cannot overtake each other. Emits "change", "saved", "status", "refused" and "foreign".
 */
export class Store extends Emitter {
  /** Why the server cannot be reached, or null. */
  outage = null;
  undoable = [];
  redoable = [];
  #server;
  #canEdit;
  #saved;
  #unsaved = [];
  #turn = Promise.resolve();

  constructor(server, { document, revision }, canEdit) {
    super();
    this.#server = server;
    this.#canEdit = canEdit;
    this.#saved = this.document = document;
    this.revision = revision;
  }

  get unsavedCount() {
    return this.#unsaved.length;
  }

  list(collection) {
    return this.document[collection] ?? [];
  }

  get(collection, id) {
    return lookUp(this.document, collection, id);
  }

  /** `prefix` and the next number that no object has, nor any id in `taken`. */
  nextId(collection, prefix, taken = []) {
    // Turbines and sources share their ids, because both name the paths of a result.
    const lists = ["turbines", "sources"].includes(collection) ? ["turbines", "sources"] : [collection];
    const ids = [...lists.flatMap((list) => this.list(list).map((object) => object.id)), ...taken];
    const counts = ids.filter((id) => id.startsWith(prefix)).map((id) => id.slice(prefix.length));
    const digits = counts.filter((count) => /^\d{1,9}$/.test(count));
    const width = digits.find((count) => count.startsWith("0"))?.length ?? 0;
    const highest = digits.reduce((most, count) => Math.max(most, Number(count)), 0);
    return prefix + String(highest + 1).padStart(width, "0");
  }

  /** One undo step. A change may bring the `before` that its author saw; otherwise it is the current one. */
  apply(label, changes) {
    const complete = changes
      .map(({ collection, id, after, before = this.get(collection, id) }) => ({
        collection,
        id,
        before,
        after: after ?? null,
        index: after || id === null ? undefined : positionIn(this.document, collection, id),
      }))
      .filter((change) => !same(change.before, change.after));
    if (!this.#canEdit) return Promise.resolve({ ok: false, message: "Sie dürfen nur lesen.", problems: [] });
    if (!complete.length) return Promise.resolve({ ok: true });
    this.redoable = [];
    return this.#submit({ label, changes: complete }, this.undoable, "local");
  }

  update(collection, id, patch, label) {
    return this.apply(label, [{ collection, id, after: { ...this.get(collection, id), ...patch } }]);
  }

  undo() {
    this.#revert(this.undoable, this.redoable);
  }

  redo() {
    this.#revert(this.redoable, this.undoable);
  }

  /** Applies a refused edit once more, on top of what a colleague has saved. */
  insist({ label, changes }) {
    const ids = changes.map(({ id }) => id).filter(Boolean);
    // Two new objects that happened to get the same id are still two objects.
    const apart = changes.map((change) => {
      const { collection, id, before, after } = change;
      if (before || id === null || !this.get(collection, id)) return change;
      ids.push(this.nextId(collection, prefixOf(id), ids));
      return { ...change, id: ids.at(-1), after: { ...after, id: ids.at(-1) } };
    });
    return this.apply(label, replayed(apart, this.document));
  }

  async settled() {
    while (this.#unsaved.length) await this.#turn;
  }

  refresh() {
    return this.#inTurn(async () => {
      const answer = await this.#ask(() => this.#server.state(this.revision));
      if (answer?.document) this.#accept(answer);
      return answer;
    });
  }

  /** As `refresh`, and the user is told if there was something new. */
  async catchUp() {
    const answer = this.#unsaved.length ? null : await this.refresh();
    if (answer?.document) this.emit("foreign", answer);
  }

  /** Keeps looking for what colleagues save while the page is in view. */
  async watch() {
    for (;;) {
      await pause(POLL_MS);
      if (!document.hidden) await this.catchUp();
    }
  }

  #revert(from, to) {
    const step = from.pop();
    if (step) this.#submit({ label: step.label, changes: inverse(step.changes) }, to, "history");
  }

  #submit(edit, history, origin) {
    history.push(edit);
    if (history.length > HISTORY_STEPS) history.shift();
    this.#unsaved.push(edit);
    this.#show(withChanges(this.document, edit.changes), origin, edit.changes);
    return this.#inTurn(() => this.#save(edit));
  }

  #inTurn(task) {
    const done = this.#turn.then(task);
    this.#turn = done.catch(reportError);
    return done;
  }

  /** The server's answer, or null while it cannot be reached. */
  async #ask(request) {
    const { outage } = this;
    const answer = await request();
    this.outage = answer.outage ?? null;
    if (this.outage !== outage) this.emit("status");
    return this.outage ? null : answer;
  }

  async #save(edit) {
    let answer;
    for (let attempt = 0; !(answer = await this.#send(edit)); attempt += 1) {
      await pause(RETRY_MS[attempt] ?? RETRY_MS.at(-1));
    }
    this.#unsaved.shift();
    // A save whose answer was lost comes back as a conflict with itself.
    const ok = !answer.message || (answer.conflict && alreadyIn(answer.document, edit.changes));
    if (!ok) this.#withdraw(edit);
    this.#accept(answer, edit);
    if (answer.document && !answer.message) this.emit("foreign", {});
    if (ok) return { ok };
    const refusal = { ok, edit, message: answer.message, problems: answer.problems ?? [], conflict: answer.conflict };
    this.emit("refused", refusal);
    return refusal;
  }

  #send({ changes }) {
    if (!changes.length) return { revision: this.revision, saved: [] };
    return this.#ask(() => this.#server.save(this.revision, changes));
  }

  /** Forgets a refused edit. Later edits were made on top of it, and go on without it. */
  #withdraw(edit) {
    for (const history of [this.undoable, this.redoable]) {
      if (history.includes(edit)) history.splice(history.indexOf(edit), 1);
    }
    let base = this.#saved;
    for (const later of this.#unsaved) {
      // An edit of what the refused one added or renamed is left for the server to refuse too.
      const isOrphan = ({ collection, id, before }) => before && !lookUp(base, collection, id);
      if (!later.changes.some(isOrphan)) later.changes = replayed(later.changes, base);
      base = withChanges(base, later.changes);
    }
  }

  #accept({ document, revision, saved }, edit) {
    const previous = this.revision;
    if (document) this.#saved = document;
    else if (saved) {
      const stored = edit.changes.map((change, index) => ({ ...change, after: saved[index] }));
      this.#saved = withChanges(this.#saved, stored);
    }
    this.revision = revision ?? previous;
    const current = this.#unsaved.reduce((base, { changes }) => withChanges(base, changes), this.#saved);
    this.#show(sharing(this.document, current), saved ? "saved" : "server");
    if (!this.#unsaved.length) this.#saved = this.document;
    if (this.revision !== previous) this.emit("saved");
  }

  #show(next, origin, changes = []) {
    const keys = Object.keys({ ...this.document, ...next });
    const collections = new Set(keys.filter((key) => this.document[key] !== next[key]));
    this.document = next;
    if (collections.size) this.emit("change", { collections, origin, changes });
    this.emit("status");
  }
}
