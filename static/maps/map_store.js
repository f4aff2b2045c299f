/** A project's noise maps: which exist, which run, and which of each kind is shown. */
import { announce } from "../web/dom.js";
import { getJson, postJson, request } from "../web/http.js";
import { followJob } from "../web/jobs.js";

export const KINDS = { levels: "Isophonen", impact: "Einwirkungsbereich" };
const QUIET_MS = 400;

export class MapStore extends EventTarget {
  maps = [];
  /** By kind: {id, entries}. */
  shown = {};
  #followed = new Set();
  #edits = 0;
  #editsAtLoad = 0;
  #loads = 0;
  #timer;

  constructor(workbench) {
    super();
    this.workbench = workbench;
    this.base = `/api/v1/projects/${workbench.projectId}/maps/`;
    workbench.store.on("change", () => {
      this.#edits += 1;
      this.#changed();
      clearTimeout(this.#timer);
      // An undo can make a map current again. While the server is away, they all stay marked.
      if (this.maps.length) this.#timer = setTimeout(() => this.#load().catch(() => {}), QUIET_MS);
    });
  }

  /** Shows the newest finished map of each kind. */
  async open() {
    await this.#load();
    const newest = Object.keys(KINDS).map((kind) => this.maps.find((map) => map.kind === kind && this.canShow(map)));
    await Promise.all(newest.filter(Boolean).map((map) => this.show(map)));
  }

  get running() {
    return this.maps.filter((map) => map.job?.is_open);
  }

  isCurrent(map) {
    return !map.out_of_date && this.#edits === this.#editsAtLoad;
  }

  canShow(map) {
    return map.is_done && map.crs === (this.workbench.store.document.crs ?? "");
  }

  shownMap(kind) {
    return this.maps.find((map) => map.id === this.shown[kind]?.id && this.canShow(map));
  }

  async show(map) {
    const [entries, bands] = await Promise.all(["lines", "bands"].map((part) => getJson(`${this.base}${map.id}/${part}/`)));
    this.shown[map.kind] = { id: map.id, entries, bands };
    this.#changed();
  }

  /** Shows it even if its layer was switched off. */
  async reveal(map) {
    await this.show(map);
    this.dispatchEvent(new CustomEvent("reveal", { detail: map.kind }));
  }

  async start(order) {
    await this.workbench.store.settled();
    const map = await postJson(this.base, order);
    this.maps.unshift(map);
    this.#follow(map);
    this.#changed();
  }

  cancel(map) {
    return postJson(`/api/v1/jobs/${map.job.id}/cancel/`);
  }

  async remove(map) {
    await request(`${this.base}${map.id}/`, { method: "DELETE" });
    await this.#load();
  }

  /** For a handler: runs `action`, and tells the user if it fails. */
  attempt(action) {
    return () => action().catch((error) => this.workbench.notify(error.message, { kind: "error" }));
  }

  async #load() {
    await this.workbench.store.settled();
    const [edits, load] = [this.#edits, ++this.#loads];
    const { results } = await getJson(this.base);
    if (load !== this.#loads) return;
    [this.maps, this.#editsAtLoad] = [results, edits];
    this.running.forEach((map) => this.#follow(map));
    this.#changed();
  }

  #follow(map) {
    if (this.#followed.has(map.id)) return;
    this.#followed.add(map.id);
    this.attempt(async () => {
      const job = await followJob(`/api/v1/jobs/${map.job.id}/`, (detail) => this.dispatchEvent(new CustomEvent("progress", { detail })));
      await this.#load();
      if (job.status === "failed") throw new Error(job.error);
      if (job.status === "done") await this.reveal(map);
      announce(`${map.title}: ${job.status_text}`);
    })();
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}
