import { el } from "../../web/dom.js";
import { guardUnsaved } from "../../web/unsaved.js";

const TYPING_PAUSE_MS = 150;

/** A copy of `object` with `value` at the path of `keys`. Undefined removes the key. */
function withValue(object, [key, ...deeper], value) {
  const next = deeper.length ? withValue(object?.[key] ?? {}, deeper, value) : value;
  if (Array.isArray(object)) return object.with(Number(key), next);
  const { [key]: _, ...others } = object;
  return next === undefined ? others : { ...object, [key]: next };
}

/** An element that knows when it leaves the page, whoever closes the panel around it. */
customElements.define(
  "object-form",
  class extends HTMLElement {
    connectedCallback() {
      this.dispatchEvent(new Event("shown"));
    }

    disconnectedCallback() {
      this.dispatchEvent(new Event("gone"));
    }
  },
);

/**
 * A stored object and what has been typed on top of it, as a form with a preview beside it.
 *
 * Each keystroke is previewed. A finished entry is saved if it is valid, and otherwise stays in the form with
 * its message. Edits are kept by path, so dragging the object on the map meanwhile is not undone by them.
 */
export class Draft {
  /** The server's answer for the last valid state. */
  preview = null;
  element = el("object-form", { class: "object-form" });
  #fields = el("div", { class: "object-fields" });
  #status = el("div", { role: "status" });
  #output = el("div", { class: "object-output" });
  #edits = [];
  #problems = [];
  #watchers = [];
  #options;
  #timer;
  #asked = 0;
  #saveDue = false;
  #storing = false;

  /**
   * `options`: {workbench, collection, id, label, ask(object), fields(draft), output(draft)}, and optionally
   * `echoes(path, value)` for further paths that take a value, and `layout(preview)` for what the fields depend on.
   */
  constructor(options) {
    this.#options = options;
    const aside = { class: "object-aside", tabindex: 0, role: "region", "aria-label": "Herleitung" };
    this.element.append(this.#fields, el("div", aside, this.#status, this.#output));
    let seen = this.value;
    // The map, undo and colleagues change the object too. A rebuild for its own edits would move the cursor.
    const follow = ({ origin }) => {
      const stored = options.workbench.store.get(options.collection, options.id);
      const isForeign = stored !== seen && origin !== "saved" && !this.#storing;
      seen = stored;
      if (!isForeign) return;
      this.rebuild();
      this.#check();
    };
    this.element.addEventListener("shown", () => {
      const stop = options.workbench.store.on("change", follow);
      const unguard = guardUnsaved(() => this.#edits.length > 0);
      for (const end of [stop, unguard]) this.element.addEventListener("gone", end, { once: true });
      this.rebuild();
      this.#check();
    });
    this.element.addEventListener("gone", () => this.#edits.length && this.save());
  }

  get value() {
    const { workbench, collection, id } = this.#options;
    const stored = workbench.store.get(collection, id);
    return stored && this.#edits.reduce((object, [keys, value]) => withValue(object, keys, value), stored);
  }

  get(path) {
    return path.split(".").reduce((value, key) => value?.[key], this.value);
  }

  /** While typing. */
  set(path, value) {
    for (const target of [path, ...(this.#options.echoes?.(path, value) ?? [])])
      this.#edits.push([target.split("."), value]);
    this.#asked += 1;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), TYPING_PAUSE_MS);
  }

  /** When an entry is finished. */
  save() {
    this.#saveDue = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.#options.workbench.finishing = this.#check()));
  }

  /** For a choice that changes which fields there are. */
  restructure(values) {
    for (const [path, value] of Object.entries(values)) this.set(path, value);
    this.save();
    this.rebuild();
  }

  /** Like `restructure`, but no other period follows. */
  restore(values) {
    this.#edits.push(...Object.entries(values).map(([path, value]) => [path.split("."), value]));
    this.restructure({});
  }

  rebuild() {
    if (!this.value) return;
    const focused = this.#fields.contains(document.activeElement) && document.activeElement.dataset.path;
    this.#watchers = [];
    this.#fields.replaceChildren(el("div", {}, this.#options.fields(this)));
    for (const control of this.#fields.querySelectorAll("input, select, :not(.form-parts) > button")) {
      control.disabled ||= !this.#options.workbench.canEdit;
    }
    if (focused) this.#fields.querySelector(`[data-path="${CSS.escape(focused)}"]`)?.focus();
    this.#show();
  }

  /** Calls `update` with each new preview, until the fields are rebuilt. */
  watch(update) {
    this.#watchers.push(update);
  }

  async #check() {
    const asked = (this.#asked += 1);
    const { value } = this;
    if (!value) return;
    try {
      const preview = await this.#options.ask(value);
      if (asked !== this.#asked) return;
      const { layout } = this.#options;
      const isRearranged = layout && layout(preview) !== layout(this.preview);
      // Redrawing what has not changed would swallow a click that is under way.
      const isNew = this.#problems.length || JSON.stringify(preview) !== JSON.stringify(this.preview);
      [this.preview, this.#problems] = [preview, []];
      if (isRearranged) this.rebuild();
      else if (isNew) this.#show();
      if (this.#saveDue) await this.#store();
    } catch (error) {
      if (error.status === undefined) throw error;
      if (asked === this.#asked) this.#refuse(error);
    }
  }

  async #store() {
    const { workbench, collection, id, label } = this.#options;
    const [after, edits] = [this.value, this.#edits];
    [this.#edits, this.#saveDue, this.#storing] = [[], false, true];
    const saving = workbench.store.apply(label, [{ collection, id, after }]);
    this.#storing = false;
    const answer = await saving;
    if (answer.ok) return;
    this.#edits = [...edits, ...this.#edits];
    this.#refuse(answer);
  }

  #refuse({ message, problems }) {
    this.#problems = problems?.length ? problems : [{ message }];
    if (this.element.isConnected) this.#show();
    else if (this.#saveDue) this.#options.workbench.notify(`Nicht gespeichert. ${message}`, { kind: "error" });
  }

  #show() {
    const unread = [...this.#fields.querySelectorAll("input:invalid")].map((field) => field.validationMessage);
    const causes = this.#problems.length && unread.length ? unread : this.#problems.map((problem) => problem.message);
    const messages = [...new Set(causes)];
    const notice = [el("strong", {}, "Noch nicht gespeichert"), messages.map((text) => el("p", {}, text))];
    this.#status.replaceChildren(messages.length ? el("div", { class: "notice error" }, notice) : "");
    const wrong = new Set(this.#problems.map((problem) => problem.field));
    for (const control of this.#fields.querySelectorAll("input, select")) {
      control.setAttribute("aria-invalid", wrong.has(control.dataset.path) || (wrong.size > 0 && !control.validity.valid));
    }
    if (!this.element.isConnected) return;
    for (const update of this.#watchers) update();
    const current = this.preview && !messages.length;
    this.#output.replaceChildren(el("div", {}, current ? this.#options.output(this) : null));
  }
}
