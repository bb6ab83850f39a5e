// Starts the Chromium that the Rust test has declared with `needs!(with_browser: …)`.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";

export function launch() {
  const executablePath = process.env.CHROMIUM;
  assert.ok(executablePath, "declare the Rust test with needs!(with_browser: …)");
  return chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-quic"] });
}
