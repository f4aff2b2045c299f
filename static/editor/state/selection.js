import { Emitter } from "./emitter.js";

/** The selected objects, all of one collection. */
export class Selection extends Emitter {
  collection = null;
  ids = [];
  #members = new Set();

  set(collection, ids) {
    this.collection = collection;
    this.#members = new Set(ids);
    this.ids = [...this.#members];
    this.emit("change");
  }

  has(collection, id) {
    return collection === this.collection && this.#members.has(id);
  }

  toggle(collection, id) {
    const others = collection === this.collection ? this.ids.filter((other) => other !== id) : [];
    this.set(collection, this.has(collection, id) ? others : [...others, id]);
  }
}
