import { createMap, fitTo } from "./map/base.js";
import { ObjectLayers } from "./map/object_layers.js";
import { SHAPES } from "./map/shapes.js";

const STATUS_RANKS = { ok: 1, warning: 2, error: 3 };

/**
 * A read-only map of a project file. `receiverStatus` gives "ok", "warning", "error" or null,
 * and `onSelect` is told the collection and id of a clicked object.
 */
export function siteMap(element, project, { receiverLabel, receiverStatus = () => null, onSelect } = {}) {
  const { map } = createMap(element);
  let chosen = [];
  const layers = new ObjectLayers(map, (collection, id) => collection === chosen[0] && id === chosen[1]);
  const receivers = {
    ...SHAPES.receivers,
    mapLabel: receiverLabel ?? SHAPES.receivers.mapLabel,
    symbol: (receiver) => `receiver status-${receiverStatus(receiver)}`,
    labelRank: (receiver) => STATUS_RANKS[receiverStatus(receiver)] ?? 1,
  };
  for (const kind of Object.values({ ...SHAPES, receivers })) layers.show(kind, project[kind.collection] ?? []);

  const highlight = (collection, id) => {
    chosen = [collection, id];
    layers.restyle();
  };
  layers.on("click", ({ kind, id }) => {
    highlight(kind.collection, id);
    onSelect?.(kind.collection, id);
  });
  fitTo(map, layers.extent());
  return { map, highlight };
}
