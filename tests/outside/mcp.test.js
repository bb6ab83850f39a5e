// The official MCP client against a running server. tests/offers/agents.rs starts both.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const { ADDRESS, KEY, QUOTE_ONLY_KEY } = process.env;

async function connect(context, key) {
  const client = new Client({ name: "test", version: "1" });
  const requestInit = { headers: { authorization: `Bearer ${key}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL(`${ADDRESS}/mcp`), { requestInit }));
  context.after(() => client.close());
  return client;
}

const names = async (client) => (await client.listTools()).tools.map((tool) => tool.name);

test("the three tools are listed and answer", async (context) => {
  const client = await connect(context, KEY);
  const call = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent;
  assert.deepEqual(await names(client), ["get_active_offers", "get_offer_details", "quote_cart"]);

  const { offers } = await call("get_active_offers", {});
  assert.equal((await call("get_offer_details", { id: offers[0].id })).description, "Brakes and gears.");
  const cart = (unit_price) => ({ currency: "EUR", lines: [{ id: 1, quantity: 2, unit_price }] });
  assert.equal((await call("quote_cart", { cart: cart(30.5) })).total, "51.00");
  assert.equal((await call("quote_cart", { cart: cart("20") })).rejected[0].missing_amount, "10.00");
  assert.equal((await call("quote_cart", { cart: cart("free") })).error.fields[0].field, "cart.lines[0].unit_price");
});

test("a key without offer:list neither sees nor calls the offer tools", async (context) => {
  const client = await connect(context, QUOTE_ONLY_KEY);
  assert.deepEqual(await names(client), ["quote_cart"]);
  const result = await client.callTool({ name: "get_active_offers", arguments: {} });
  assert.deepEqual([result.isError, result.structuredContent.error.reason], [true, "PERMISSION_DENIED"]);
});

test("a wrong key is refused", (context) => assert.rejects(connect(context, "hg_wrong:key"), /UNAUTHENTICATED/));
