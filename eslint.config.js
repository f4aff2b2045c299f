import js from "@eslint/js";
import globals from "globals";

import { RELEASE_1 } from "./scripts/js/exempt.js";

export default [
  { ignores: [...RELEASE_1, ".venv/", "dist/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text stays text: build elements with el() from static/web/dom.js.",
        })),
      ],
    },
  },
  { files: ["static/**"], languageOptions: { globals: { ...globals.browser, L: "readonly" } } },
  { ignores: ["static/**"], languageOptions: { globals: globals.nodeBuiltin } },
];
