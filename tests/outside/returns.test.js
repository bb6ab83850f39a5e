// Returns, findings, versions and the books, in headless Chromium. tests/back_office/mod.rs starts the server, with an empty shop.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launch } from "./browser.js";

const { ADDRESS, KEY } = process.env;
const browser = await launch();
const page = await (await browser.newContext({ baseURL: ADDRESS })).newPage();
page.setDefaultTimeout(30_000);
after(() => browser.close());

const press = (name, role = "button") => page.getByRole(role, { name, exact: true }).click();
const sees = (text) => page.getByText(text).filter({ visible: true }).first().waitFor();
const line = (name) => page.getByRole("group", { name });

async function api(path, body, method = body ? "POST" : "GET") {
  const headers = { authorization: `Bearer ${KEY}`, "content-type": "application/json" };
  const reply = await fetch(`${ADDRESS}/api${path}`, { method, headers, body: JSON.stringify(body) });
  assert.equal(reply.status, 200, await reply.clone().text());
  return reply.json();
}

const item = (id, price) => ({ id, product_id: id, variant_id: "M", quantity: "1", unit_price: price });
const cart = { currency: "EUR", lines: [item("shirt", "30"), item("coat", "70")] };
let promotion;

before(async () => {
  const method = { type: "FIXED", value: "20", currency: "EUR", target: "ORDER" };
  const twenty = { name: { en: "Twenty off" }, status: "ACTIVE", minimum: { amount: "100" }, limits: { total: 1 }, method };
  promotion = `/promotions/${(await api("/promotions", twenty)).id}`;
  const { quote } = await api("/redemptions", { order_id: "1", cart, expected_discount: "20" });
  await api("/sales", { order_id: "offline", cart, sold_at: new Date().toISOString(), applied: quote.applied });
  await api(promotion, { method: { value: "5" } }, "PATCH");
  await page.goto("/login");
  await page.locator("[name=key]").fill(KEY);
  await page.keyboard.press("Enter");
  await page.waitForURL("/home");
});

test("a swap and a return show their amounts before they are recorded", async () => {
  await page.goto("/orders/view?id=1");
  await press("Return or exchange", "link");
  await line("shirt (M)").getByLabel("Coming back").fill("2");
  await line("shirt (M)").getByLabel("Swap for this variant").fill("L");
  await press("Show the amount");
  await sees("more than the 1 not yet returned");
  await line("shirt (M)").getByLabel("Coming back").fill("1");
  await press("Show the amount");
  await sees("No money changes hands");
  await press("Record this return");
  await sees("Took 1 × shirt (L) instead");

  await press("Return or exchange", "link");
  await line("coat (M)").getByLabel("Coming back").fill("1");
  await press("Show the amount");
  await sees("It no longer gets “Twenty off”");
  assert.equal((await api("/redemptions/1")).paid, "80.00");
  await line("shirt (L)").getByLabel("Coming back").fill("0");
  assert.ok(await page.getByRole("button", { name: "Show the amount again first" }).isDisabled());
  await press("Show the amount");
  await press("Record this return");
  await sees(/Returned, 50\.00.*paid back/);
  await sees("1 × coat (M).");
  assert.equal((await api("/redemptions/1")).paid, "30.00");
});

test("an amount cannot be recorded once a replacement is taken off its form", async () => {
  await page.goto("/orders/return?id=offline");
  await line("shirt (M)").getByLabel("Coming back").fill("1");
  await press("+ Add a replacement");
  await page.getByLabel("Price of one").fill("45");
  await press("Show the amount");
  await sees("The shopper pays 15.00");
  await press("Remove this row");
  assert.ok(await page.getByRole("button", { name: "Show the amount again first" }).isDisabled());
});

test("sales with findings are listed, and say what was amiss", async () => {
  await page.goto("/orders");
  await page.getByLabel("Offline sales with findings").check();
  await press("Filter");
  await page.waitForURL(/findings=/);
  assert.deepEqual(await page.locator("td.main a").allTextContents(), ["offline"]);
  await press("offline", "link");
  await sees("It had reached its limit of orders.");
});

test("an earlier version is restored as a new one", async () => {
  await page.goto(promotion);
  await press("Version 1", "link");
  await press("Restore as a new edit", "link");
  await press("Save");
  await press("Save anyway");
  await sees("Version 3");
  assert.equal((await api(promotion)).method.value, "20");
});

test("finance closes a month and claims from a supplier, and a marketer sees that it is too early to say", async () => {
  await page.goto(`${promotion}/edit`);
  await page.getByText("Measuring and labels").click();
  await press("+ Add a label");
  await page.getByLabel("Label", { exact: true }).fill("supplier");
  await page.getByLabel("Its value").fill("Acme");
  await press("Save");
  await sees("Saved.");

  await page.goto("/books?time_zone=Berlin");
  assert.equal(await page.getByRole("link", { name: "Export the journal" }).count(), 0);
  await page.goto("/books");
  await sees("is still open");
  assert.match(await page.getByRole("row", { name: /The month/ }).innerText(), /130\.00\s+20\.00\s+0\.00\s+110\.00/);
  const [download] = await Promise.all([page.waitForEvent("download"), press("Export the journal", "link")]);
  assert.match(download.suggestedFilename(), /^journal-\d{4}-\d\d\.csv$/);
  await press("Supplier's claim", "link");
  await page.getByLabel("With the value").fill("Acme");
  await press("Show");
  await page.waitForURL(/value=Acme/);
  assert.match(await page.getByRole("row", { name: /To claim/ }).innerText(), /2\s+20\.00 EUR/);

  const method = { type: "PERCENTAGE", value: "5", target: "ORDER" };
  const measured = await api("/promotions", { name: { en: "Measured" }, status: "ACTIVE", holdout_percent: 10, method });
  await page.goto(`/promotions/${measured.id}`);
  await sees("Too early to say");
});
