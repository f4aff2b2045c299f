/** What this browser remembers of a project. Where storage is refused, it lasts until the page is left. */
export function preferencesOf(projectId) {
  const key = `noiseapp.editor.${projectId}`;
  let values = {};
  try {
    values = JSON.parse(localStorage.getItem(key)) ?? {};
  } catch {
    // Start with the defaults.
  }
  return {
    get: (name) => values[name],
    set(name, value) {
      values[name] = value;
      try {
        localStorage.setItem(key, JSON.stringify(values));
      } catch {
        // It is kept in `values`.
      }
    },
  };
}
