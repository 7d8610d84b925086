import js from "@eslint/js";

// The type checker knows the browser's globals, and reports any undefined name.
export default [js.configs.recommended, { rules: { "no-undef": "off" } }];
