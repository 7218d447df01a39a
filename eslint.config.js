import js from "@eslint/js";
import globals from "globals";

import { UNCHECKED } from "./scripts/unchecked-scripts.js";

export default [
  { ignores: [".venv*/", "build/", "dist/", ...UNCHECKED] },
  js.configs.recommended,
  {
    rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" },
  },
  { files: ["assets/**"], languageOptions: { globals: globals.browser } },
  { files: ["scripts/**", "tests/**"], languageOptions: { globals: globals.node } },
];
