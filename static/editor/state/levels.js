import { Emitter } from "./emitter.js";

const QUICK_MS = 400;

/** Runs `task` once at a time. However many calls come meanwhile, one more run follows. */
function latestOnly(task) {
  let running = false;
  let due = false;
  return async () => {
    due = true;
    if (running) return;
    running = true;
    try {
      while (due) {
        due = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}

/** The live result. It is asked for apart from saving, which therefore never waits for a calculation. */
export class Levels extends Emitter {
  period = "night";
  load = "total";
  receiverId = null;
  sourceId = null;
  result = null;
  problems = [];
  /** The chosen receiver's paths and ranking: {revision, receiver, rankings}. */
  detail = null;
  /** Why the last request brought no result, or null. */
  outage = null;
  /** What the server is still working on: "levels", "checks" or null; and how far the levels are. */
  pending = null;
  progress = 0;
  /** The receivers' results before the last change, by id. */
  #earlier = new Map();
  #settled = { checksum: null, byReceiver: new Map() };
  #store;
  #server;
  #revision = null;
  #dragged = null;
  #quick = false;
  #periodChosen = false;
  #byReceiver = new Map();
  #notes = new Map();

  constructor(store, server) {
    super();
    this.#store = store;
    this.#server = server;
    store.on("saved", this.calculate);
    let wasStale = true;
    let hadOutage = false;
    store.on("status", () => {
      if (this.outage && hadOutage && !store.outage) this.calculate();
      hadOutage = Boolean(store.outage);
      if (this.stale !== wasStale) this.emit("change");
    });
    this.on("change", () => {
      wasStale = this.stale;
    });
  }

  get stale() {
    return this.#revision !== this.#store.revision || this.#store.unsavedCount > 0 || this.#dragged !== null;
  }

  /** Whether the figures are those of objects in mid-drag. */
  get previewing() {
    return this.#dragged !== null && this.#revision === null;
  }

  /** A receiver's result, by default in the chosen period. */
  of(receiverId, period = this.period) {
    return this.#byReceiver.get(receiverId)?.periods[period];
  }

  /** What the server has derived for an object's cells, and which of them it doubts. A mode has its type's id too. */
  notesOn(...path) {
    return this.#notes.get(JSON.stringify(path));
  }

  /** How the last change has altered a receiver's total, or undefined. */
  changeAt(receiverId) {
    const [now, earlier] = [this.of(receiverId)?.total, this.#earlier.get(receiverId)?.periods[this.period].total];
    return now == null || earlier == null ? undefined : now - earlier;
  }

  choose(choice) {
    const { receiverId } = this;
    Object.assign(this, choice);
    this.#periodChosen ||= "period" in choice;
    if (this.receiverId !== receiverId) {
      this.detail = null;
      this.sourceId = choice.sourceId ?? null;
      this.#fetchDetail();
    }
    this.emit("change");
  }

  /** Follows objects that are being dragged, where a calculation is quick. Null ends that. */
  preview(dragged) {
    this.#dragged = dragged;
    if (dragged ? this.#quick : this.#revision === null) this.calculate();
    this.emit("change");
  }

  calculate = latestOnly(async () => {
    const dragged = this.#quick ? this.#dragged : null;
    const started = performance.now();
    const answer = await this.#server.levels(dragged, this.pending === "checks" && this.#revision);
    const wasPending = this.pending;
    this.outage = answer.outage ?? answer.message ?? null;
    if (!dragged) Object.assign(this, { pending: answer.pending ?? null, progress: answer.progress ?? 0 });
    if (answer.pending) this.calculate();
    if (dragged && performance.now() - started > 2 * QUICK_MS) this.#quick = false;
    // A drag passes through impossible places, which is no reason to blank the table.
    if (!this.outage && (answer.result || !(dragged || answer.pending))) {
      if (!dragged) this.#quick = Boolean(answer.result) && !answer.pending && !wasPending && performance.now() - started < QUICK_MS;
      this.#take(answer, Boolean(dragged));
    }
    if (answer.revision > this.#store.revision) this.#store.catchUp();
    this.emit("change");
  });

  #take({ revision, result, problems, cells }, isPreview) {
    if (cells) this.#notes = new Map(cells.map(({ of, ...notes }) => [JSON.stringify(of), notes]));
    Object.assign(this, { result, problems });
    this.#revision = isPreview ? null : revision;
    this.#byReceiver = new Map(result?.receivers.map((receiver) => [receiver.id, receiver]));
    if (result && result.checksum !== this.#settled.checksum) this.#earlier = this.#settled.byReceiver;
    if (isPreview) return;
    // A site that is silent at night would otherwise open on a table of dashes.
    const isHeard = (period) => result.receivers.some(({ periods }) => periods[period].total !== null);
    if (result && !this.#periodChosen) this.period = isHeard("weekday") && !isHeard("night") ? "weekday" : "night";
    if (result) this.#settled = { checksum: result.checksum, byReceiver: this.#byReceiver };
    this.#fetchDetail();
  }

  #fetchDetail = latestOnly(async () => {
    const { receiverId } = this;
    const answer = this.#byReceiver.has(receiverId) ? await this.#server.ranking(receiverId) : {};
    if (receiverId !== this.receiverId) return;
    this.detail = answer.receiver ? answer : null;
    this.emit("change");
  });
}
