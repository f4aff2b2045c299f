const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const LARGE_NUDGE = 10;

/** The keys that work across the workbench. Fields and dialogs keep their own. */
export function listenToKeys({ store, editing, selection, map, tables, toolbar, canEdit }) {
  const container = map.getContainer();

  function commandFor({ key, target, shiftKey, ctrlKey, metaKey, altKey }) {
    const control = ctrlKey || metaKey;
    const letter = key.toLowerCase();
    const onMap = target === container;
    const onObjects = onMap || target === tables.grid.element;
    if (altKey) return null;
    if (onMap && !control && toolbar.shortcuts.has(letter)) return toolbar.shortcuts.get(letter);
    if (onObjects && key === "Escape") return () => selection.set(null, []);
    if (!canEdit) return null;
    if (control && letter === "z") return () => (shiftKey ? store.redo() : store.undo());
    if (control && letter === "y") return () => store.redo();
    if (!onMap && !(onObjects && selection.collection === tables.current.collection)) return null;
    if (control && letter === "d") return () => editing.duplicate();
    if (key === "Delete" && (onMap || control || tables.grid.active.column === 0)) return () => editing.remove();
    if (onMap && NUDGES[key] && (shiftKey || control) && selection.ids.length) {
      return () => editing.nudge(...NUDGES[key].map((step) => step * (shiftKey ? LARGE_NUDGE : 1)));
    }
    return null;
  }

  const keyed = (event) => {
    if (event.defaultPrevented || event.target.closest("input:not([type=checkbox], [type=radio]), textarea, dialog"))
      return;
    const command = commandFor(event);
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    command();
  };
  // On the body, so that it comes before Leaflet's panning, which listens on the document.
  document.body.addEventListener("keydown", keyed);
}
