import js from "@eslint/js";
import globals from "globals";

export default [
  { ...js.configs.recommended, files: ["{mlnb,scripts}/**/*.js"], languageOptions: { globals: globals.browser } },
  // Users' text must stay text.
  { rules: { "no-restricted-properties": ["error", { property: "innerHTML" }, { property: "insertAdjacentHTML" }] } },
];
