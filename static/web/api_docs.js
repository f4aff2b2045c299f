/* global SwaggerUIBundle */
import { csrfToken } from "./http.js";

const domNode = document.getElementById("api-docs");
SwaggerUIBundle({
  domNode,
  url: domNode.dataset.schema,
  docExpansion: "list",
  defaultModelsExpandDepth: 0,
  // The validator is another host's service.
  validatorUrl: null,
  requestInterceptor: (request) => ({ ...request, headers: { ...request.headers, "X-CSRFToken": csrfToken() } }),
});
