// A marketer's day in headless Chromium. tests/back_office/mod.rs starts the server, with an empty shop.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, test } from "node:test";

import axe from "axe-core";
import { launch } from "./browser.js";

const { ADDRESS, KEY } = process.env;
const browser = await launch();
const page = await browser.newPage({ baseURL: ADDRESS, timezoneId: "Europe/Amsterdam" });
page.setDefaultTimeout(60_000);
after(() => browser.close());

const trouble = [];
page.on("pageerror", (error) => trouble.push(error.message));
page.on("console", (message) => message.text().includes("Content Security") && trouble.push(message.text()));
page.on("dialog", (dialog) => (["confirm", "beforeunload"].includes(dialog.type()) ? dialog.accept() : trouble.push("a script ran")));
afterEach(() => assert.deepEqual(trouble.splice(0), []));

const field = (label) => page.getByLabel(label, { exact: true });
const button = (name, within = page) => within.getByRole("button", { name, exact: true });
const group = (name) => page.getByRole("group", { name });
const sees = (text) => page.getByText(text).first().waitFor();

/** Presses a button that leads to another page. */
async function submit(name, within) {
  await Promise.all([page.waitForEvent("load"), button(name, within).click()]);
}

async function api(method, path, body) {
  const reply = await fetch(`${ADDRESS}/api${path}`, { method, headers: { authorization: `Bearer ${KEY}` }, body: JSON.stringify(body) });
  assert.equal(reply.status, 200, await reply.clone().text());
  return reply.json();
}

/** The promotion or offer whose page is open. */
const stored = () => api("GET", new URL(page.url()).pathname.replace("/sales", ""));

async function begin(kind, name) {
  await page.goto("/promotions/new");
  await page.getByRole("link", { name: kind }).click();
  await field("Name").fill(name);
  await field("Currency").fill("EUR");
  await page.getByLabel("Combine with other promotions").check();
}

async function pick(legend, groups) {
  await group(legend).getByLabel("Specific groups").check();
  await page.locator("section", { has: group(legend) }).getByLabel("Their ids").fill(groups);
}

test("signing in leads back to the page that was asked for", async () => {
  await page.goto("/sales/offers");
  await field("API key").fill("hg_wrong:key");
  await submit("Sign in");
  await sees("The API key is unknown or revoked.");
  await field("API key").fill(KEY);
  await submit("Sign in");
  await sees("Create your first offer");
  assert.equal(await page.evaluate("document.cookie"), "");
});

test("each kind of promotion shows in the playground", async () => {
  await begin("Amount off items", "Burger deal");
  await field("Percent or amount off").fill("20");
  await pick("On which items", "burgers");
  await sees("20% off items in burgers.");
  await submit("Save and activate");

  await begin("Amount off the order", "Welcome");
  await field("With a code").check();
  await button("Generate").click();
  await sees(/With the code [A-Z2-9]{8}/);
  await field("Amount").check();
  await field("Percent or amount off").fill("2,50");
  await submit("Save and activate");
  const { code } = await stored();

  await begin("Buy X get Y", "Two for one");
  await pick("Of which items", "sides");
  await pick("On which items", "sides");
  await submit("Save and activate");

  await begin("Shipping", "Free delivery");
  await field("Minimum amount").fill("30");
  await submit("Save and activate");

  await page.goto("/playground");
  await submit("Price this cart");
  await sees("Its code was not entered.");
  await field("Codes entered").fill(code.toLowerCase());
  await field("Shipping charge").fill("3");
  await submit("Price this cart");
  const rows = (await page.locator("tfoot tr").allInnerTexts()).map((row) => row.replace(/\s+/g, " "));
  const want = ["Two for one −4.00", "Burger deal −5.00", `Welcome ${code} −2.50`, "Free delivery −3.00", "Total 21.50 EUR"];
  assert.deepEqual(rows.slice(1), want);
});

test("a promotion is archived and unarchived from its row", async () => {
  const row = page.getByRole("row", { name: "Burger deal" });
  await page.goto("/promotions");
  await field("More for Burger deal").click();
  await submit("Archive", row);
  assert.equal(await row.count(), 0);
  await page.getByRole("link", { name: "Archived" }).click();
  await submit("Unarchive", row);
  await sees("No archived promotions");
  await page.goto("/promotions?status=ACTIVE&q=burger");
  await row.getByText("Active", { exact: true }).waitFor();
});

test("an error stands at its field, and what was typed stays", async () => {
  await begin("Amount off items", "Spring");
  await field("Percent or amount off").fill("120");
  await field("End date").fill("2999-06-30");
  await button("+ Add a language").click();
  await field("Name").nth(1).fill("Lente");
  await field("Language").nth(1).fill("nl");
  await page.getByText("Conditions", { exact: true }).click();
  await button("+ Add a rule").click();
  await field("Attribute").fill("customer.orders");
  await field("Must be").selectOption("over");
  await field("Budget").fill("5.000");
  await field("Values, separated by commas").fill("many");
  await submit("Save and activate");
  assert.equal(await page.locator("[id='method.value-error']").innerText(), "This must be at most 100 percent.");
  await sees("Choose which items.");
  await sees('"many" is not a number');
  await sees("write 5000 or 5.00");

  await field("Percent or amount off").fill("12");
  await field("Budget").fill("5000");
  await field("Values, separated by commas").fill("3");
  await submit("Save as draft");
  const draft = await stored();
  assert.deepEqual([draft.status, draft.name, draft.eligibility_rules[0].values], ["DRAFT", { en: "Spring", nl: "Lente" }, ["3"]]);
  assert.equal(draft.schedule.ends_at, "2999-06-30T22:00:00Z", "the last day is included, in the browser's zone");
  assert.equal(draft.eligibility_rules[0].data_type, "NUMBER");

  await submit("Activate");
  await sees("Before this draft can go live");
  await group("On which items").getByLabel("All items").check();
  await field("Start date").fill("0001-01-01");
  await field("End date").fill("2020-06-30");
  await submit("Save and activate");
  await sees("This must not be before the year 1.");
  await sees("This is in the past");
  assert.equal((await api("GET", `/promotions/${draft.id}`)).status, "DRAFT");
});

test("saving keeps what the API set, and does not overwrite another's edit", async () => {
  const rule = (attribute, operator, values) => ({ attribute, operator, values, data_type: "TEXT", priority: 3 });
  const before = await api("POST", "/promotions", {
    name: { fr: "Deux\nlignes" }, description: { de: "Nur\r\nText" }, status: "ACTIVE", type: "BUY_GET", channels: ["web", "kiosk"],
    schedule: { starts_at: "2020-01-01T10:20:30.5Z", days: ["SUNDAY", "MONDAY"], hours: [{ from: "18:00", until: "24:00" }] },
    eligibility_rules: [rule("city", "IN", ["Washington, D.C.", " x "])],
    method: {
      type: "PERCENTAGE", value: "100.00", exchange_rate: "1.10", target: "ITEMS", allocation: "ONCE", source_quantity: 2, target_quantity: 1,
      target_rules: [rule("item.product_id", "EQ", ["a"]), rule("item.group_ids", "IN", ["b"])],
    },
  });
  await page.goto(`/promotions/${before.id}/edit`);
  await field("Orders in total").fill("7");
  await submit("Save");
  const now = await stored();
  assert.deepEqual(now, { ...before, limits: { total: 7 }, version: before.version + 1, etag: now.etag, updated_at: now.updated_at });

  await page.goto(`/promotions/${before.id}/edit`);
  await api("PATCH", `/promotions/${before.id}`, { limits: { total: 8 } });
  await field("Orders in total").fill("9");
  await submit("Save");
  await sees("Someone else changed this");
  assert.equal(await field("Orders in total").inputValue(), "9");
  assert.equal((await api("GET", `/promotions/${before.id}`)).limits.total, 8);
});

test("codes are generated and downloaded", async () => {
  await page.goto("/promotions");
  await page.getByRole("link", { name: "Welcome" }).click();
  await field("How many").fill("25");
  await submit("Generate codes");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download this batch").click()]);
  assert.equal(readFileSync(await download.path(), "utf8").trim().split("\r\n").length, 26);
});

test("past orders are simulated", async () => {
  await page.goto("/simulate");
  await field("Order file (CSV or Excel)").setInputFiles("../../examples/orders.xlsx");
  await page.getByLabel("Burger deal").check();
  await button("Simulate").click();
  await page.getByRole("img", { name: "Discount per day" }).waitFor();
  await sees("would have bought the same");
  await page.getByRole("row", { name: /price.*Unit price.*Of one unit/ }).waitFor();

  await page.getByLabel("Free delivery").check();
  await button("Simulate").click();
  await page.getByRole("row", { name: "Free delivery" }).waitFor();
});

test("an offer's images are uploaded, reordered and deleted", async () => {
  await page.goto("/sales/offers/new");
  await field("Name").fill("Tune-Up");
  await field("What the customer gets").fill("15% off");
  await field("Description").fill("Brakes and gears.");
  await field("Active").check();
  await sees("- Tune-Up — 15% off");
  await submit("Save");

  const order = async () => (await stored()).images.map((image) => image.file_name + (image.is_primary ? "*" : "")).join(" ");
  const settled = async (act) => {
    await Promise.all([page.waitForResponse((reply) => reply.request().method() === "POST" && reply.url().includes("/images/")), act()]);
    await page.locator("#gallery:not([aria-busy])").waitFor();
  };
  const png = readFileSync("../../crates/cli/demo/pizza.png");
  const heic = Buffer.from("\0\0\0\x18ftypheic\0\0\0\0mif1heic", "latin1");
  const files = Object.entries({ a: png, b: heic, c: Buffer.from("text") }).map(([name, buffer]) => ({ name, buffer, mimeType: "image/png" }));
  await field("Description").fill("Not saved yet.");
  await page.locator("#images").setInputFiles(files);
  await sees("c is not a JPEG");
  await page.getByText("HEIC image").waitFor();

  const dataTransfer = await page.evaluateHandle((bytes) => {
    const dropped = new globalThis.DataTransfer();
    dropped.items.add(new File([new Uint8Array(bytes)], "d"));
    return dropped;
  }, [...png]);
  await settled(() => page.dispatchEvent(".drop", "drop", { dataTransfer }));
  assert.equal(await order(), "a* b d");
  await settled(() => page.locator("[data-place='2'] .picture").dragTo(page.locator("[data-place='0'] .picture")));
  assert.equal(await order(), "d a* b");

  await button("Move d later").focus();
  await settled(() => page.keyboard.press("Enter"));
  await settled(() => page.keyboard.press("Enter"));
  assert.equal(await order(), "a* b d", "the focus follows the image");
  await settled(() => button("Make d primary").click());
  await settled(() => button("Delete b").click());
  assert.equal(await order(), "a d*");
  assert.equal(await field("Description").inputValue(), "Not saved yet.");
});

const SCRIPT = '"><script>alert(1)</script><img src=x onerror=alert(2)>';

test("a name that holds a script is text, and every page is accessible and fits a phone", async () => {
  const method = { type: "PERCENTAGE", value: 5, target: "ORDER" };
  const promotion = await api("POST", "/promotions", { name: { en: SCRIPT }, status: "ACTIVE", method });
  const offer = await api("POST", "/offers", { name: SCRIPT, description: SCRIPT, value: SCRIPT });
  const cart = { currency: "EUR", customer_id: SCRIPT, lines: [{ id: "1", quantity: 1, unit_price: 10 }] };
  await api("POST", "/redemptions", { order_id: SCRIPT, cart, expected_discount: "0.50" });

  const named = ["/promotions", `/promotions/${promotion.id}`, `/promotions/${promotion.id}/edit`, "/simulate", "/sales/offers", `/sales/offers/${offer.id}`];
  const others = ["/login", "/promotions/new", "/promotions/new?kind=buy-get", "/playground", "/sales/offers/new", "/promotions/none"];
  await page.setViewportSize({ width: 360, height: 740 });
  for (const path of [...named, ...others]) {
    await page.goto(path);
    if (named.includes(path)) await sees(SCRIPT);
    assert.equal(await page.locator("body script, img[src=x]").count(), 0, path);
    assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), `${path} is too wide`);
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate("axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'] })");
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), [], path);
  }
});

test("signing out ends the session", async () => {
  await page.goto("/promotions");
  await submit("Sign out");
  await page.goto("/promotions");
  await field("API key").waitFor();
});
