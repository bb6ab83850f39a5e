// Pages of other sites, in a real browser, against a server that allows one of them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { launch } from "./browser.js";

const { ADDRESS, KEY, ALLOWED, FOREIGN } = process.env;

/** Runs in the page: what it can read of each call. */
function callAll([address, key]) {
  const read = (path, options, what) =>
    fetch(address + path, { method: "POST", ...options }).then(what, () => "blocked");
  const authorization = `Bearer ${key}`;
  const json = { authorization, "content-type": "application/json" };
  const grpc = { authorization, "content-type": "application/grpc-web+proto", "x-grpc-web": "1" };
  return Promise.all([
    read("/api/quotes", { headers: json, body: '{"cart": {"currency": "EUR"}}' }, async (reply) => (await reply.json()).total),
    read("/api/promotions/7", { method: "PATCH" }, (reply) => reply.headers.get("haggle-reason")),
    read("/haggle.v1.PricingService/QuoteCart", { headers: grpc, body: new Uint8Array(5) }, (reply) => reply.headers.get("grpc-status")),
    read("/login", { method: "GET" }, (reply) => reply.status),
    read("/api/quotes", { headers: json, credentials: "include" }, (reply) => reply.status),
  ]);
}

test("only the allowed site reads the API, and no site reads the back office", async (context) => {
  const browser = await launch();
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(ALLOWED);
  assert.deepEqual(await page.evaluate(callAll, [ADDRESS, KEY]), ["0.00", "UNAUTHENTICATED", "3", "blocked", "blocked"]);
  await page.goto(FOREIGN);
  assert.deepEqual(await page.evaluate(callAll, [ADDRESS, KEY]), Array(5).fill("blocked"));

  const refusal = await page.goto(`${ADDRESS}/api/promotions`);
  assert.deepEqual(await refusal.headerValues("www-authenticate"), ["Bearer"]);
});
