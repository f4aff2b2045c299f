import { getJson, postJson } from "../web/http.js";

/** Everything acoustic is worked out on the server. */
export function connect(projectId) {
  const project = `/api/v1/projects/${projectId}`;
  return {
    presets: () => getJson("/api/v1/emission-presets/"),
    preview: (subject, body) => postJson(`${project}/previews/${subject}/`, body),
    trace: (query) => getJson(`${project}/trace/?${new URLSearchParams(query)}`),
  };
}
