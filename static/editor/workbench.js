import { Editing } from "./editing.js";
import { Grounds } from "./grounds.js";
import { createMap } from "./map/base.js";
import { Gestures } from "./map/gestures.js";
import { LayerMenu } from "./map/layer_menu.js";
import { anchorOf, ObjectLayers } from "./map/object_layers.js";
import { toLatLng } from "./map/plane.js";
import { Sketch } from "./map/sketch.js";
import { menu } from "./menus.js";
import { noticesIn } from "./notices.js";
import { preferencesOf } from "./preferences.js";
import { ResultPanels } from "./results/result_panels.js";
import { serverAt } from "./server.js";
import { openDetails, SidePanel } from "./side_panel.js";
import { Levels } from "./state/levels.js";
import { Selection } from "./state/selection.js";
import { Store } from "./state/store.js";
import { ObjectTables } from "./table/object_tables.js";
import { Toolbar } from "./toolbar.js";

export const part = (name) => document.querySelector(`[data-part="${name}"]`);

/**
 * The page's parts, and what kinds of object and plug-ins build on. docs/editor.md describes it.
 * The methods are bound, so that they can be taken apart.
 */
export class Workbench {
  kinds = new Map();
  selection = new Selection();
  /** A form's last entry, while it is being checked before it reaches the store. */
  finishing = null;
  notify = noticesIn(part("notices"));
  #sidePanel = new SidePanel(part("side-panel"));
  #resultPanels;

  constructor({ project_id: projectId, can_edit: canEdit, url, state }) {
    Object.assign(this, { projectId, canEdit });
    this.preferences = preferencesOf(projectId);
    this.server = serverAt(url);
    this.store = new Store(this.server, state, canEdit);
    this.levels = new Levels(this.store, this.server);
    const { map, grid } = createMap(part("map"));
    this.map = map;
    this.layers = new ObjectLayers(map, (collection, id) => this.#isHighlighted(collection, id));
    this.store.on("change", ({ collections }) => this.#redraw(collections));
    this.tables = new ObjectTables(this, part("tables"));
    this.editing = new Editing(this);
    this.grounds = new Grounds(this);
    this.sketch = new Sketch(this, part("sketch"));
    this.gestures = new Gestures(this);
    this.toolbar = new Toolbar(part("tools"), canEdit);
    this.layerMenu = new LayerMenu(map, this.preferences);
    this.addLayer({ id: "grid", label: "Koordinatengitter", layer: grid });
    this.#resultPanels = { receiver: this.#receiverPanels(), path: this.#pathPanels() };
    this.selection.on("change", () => this.#followSelection());
    this.levels.on("change", () => this.layers.restyle());
  }

  addKind = (kind) => {
    this.kinds.set(kind.collection, kind);
    this.#redraw([kind.collection]);
    this.tables.add(kind);
    return kind;
  };

  addTool = ({ label, group = "Weitere", hint, shape, done, run }) => {
    const drawAndFinish = async () => {
      const points = await this.draw(shape, { hint });
      if (points) await done(points);
    };
    this.toolbar.addTool(group, label, run ?? drawAndFinish);
  };

  draw = (shape, options) => this.sketch.draw(shape, options);

  addLayer = (layer) => this.layerMenu.add(layer);

  addMapMenu = ({ label, content }) => {
    const element = menu(label, content);
    element.classList.add("is-form");
    this.toolbar.addMenu(element);
  };

  openPanel = (panel) => this.#sidePanel.open(panel);

  openDetails = (collection, id) => {
    const kind = this.kinds.get(collection);
    if (kind.details) openDetails(this, kind, id);
  };

  addResultPanel = (panel) => this.#resultPanels[panel.scope].add(panel);

  addDependents = (find) => this.editing.dependents.push(find);

  add = (collection, object, label) => this.editing.add(this.kinds.get(collection), [object], label);

  groundNear = (point) => this.grounds.near(point);

  /** Selects an object and brings it into view; with `key`, the cursor goes to that cell. */
  reveal = (collection, id, key) => {
    const object = this.store.get(collection, id);
    if (!object) return;
    if (key) this.#sidePanel.close();
    this.selection.set(collection, [id]);
    this.tables.goTo(collection, id, key);
    if (key) this.tables.grid.element.focus();
    const { geometry } = this.kinds.get(collection);
    if (geometry) this.map.panInside(toLatLng(anchorOf(geometry.get(object))), { padding: [40, 40], animate: false });
  };

  #isHighlighted(collection, id) {
    return this.selection.has(collection, id) || (collection === "receivers" && id === this.levels.receiverId);
  }

  #redraw(collections) {
    for (const collection of collections) {
      const kind = this.kinds.get(collection);
      if (kind?.geometry) this.layers.show(kind, this.store.list(collection));
    }
  }

  #followSelection() {
    const { collection, ids } = this.selection;
    if (collection === "receivers" && ids.length === 1) this.levels.choose({ receiverId: ids[0] });
    else this.layers.restyle();
  }

  #receiverPanels() {
    const onContext = (context) => {
      part("receiver-panels").classList.toggle("is-empty", !context);
      part("receiver-panels").classList.toggle("is-waiting", Boolean(this.levels.of(this.levels.receiverId)));
    };
    const panels = new ResultPanels(this, { label: "Zum Immissionsort", onContext });
    part("receiver-panels").append(panels.tabs.element, panels.tabs.panel);
    return panels;
  }

  #pathPanels() {
    const onContext = (context) => {
      part("path-panels").hidden = !context;
      if (context) part("path-title").textContent = `${context.sourceId} → ${context.receiverId}`;
    };
    const panels = new ResultPanels(this, { label: "Zum Pfad", needsSource: true, onContext });
    part("path-title").after(panels.tabs.element);
    part("path-panels").append(panels.tabs.panel);
    part("path-close").addEventListener("click", () => this.levels.choose({ sourceId: null }));
    return panels;
  }
}
