// Run from the repository's root, so that it reaches the back office's script too.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["crates/web/assets/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["tests/outside/*.js"], languageOptions: { globals: globals.node } },
];
