// A support desk's day in headless Chromium. tests/back_office/mod.rs starts the server, with an empty shop.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, afterEach, before, test } from "node:test";

import axe from "axe-core";
import { launch } from "./browser.js";

// KEY is called "Head office". TILL_KEY may only quote, READER_KEY may only read, and STRANGER_KEY is another merchant's.
const { ADDRESS, KEY, TILL_KEY, READER_KEY, STRANGER_KEY } = process.env;
const SCRIPT = '="><script>alert(1)</script><img src=x onerror=alert(2)>';
const ODD_CODE = "=<IMG/SRC=X>";

const browser = await launch();
const page = await browser.newPage({ baseURL: ADDRESS, timezoneId: "Asia/Tokyo" });
page.setDefaultTimeout(60_000);
after(() => browser.close());

const trouble = [];
page.on("pageerror", (error) => trouble.push(error.message));
page.on("console", (message) => message.text().includes("Content Security") && trouble.push(message.text()));
page.on("dialog", (dialog) => (dialog.type() === "alert" ? trouble.push("a script ran") : dialog.accept()));
afterEach(() => assert.deepEqual(trouble.splice(0), []));

const field = (label) => page.getByLabel(label, { exact: true });
const button = (name, within = page) => within.getByRole("button", { name, exact: true });
const link = (name) => page.getByRole("link", { name, exact: true }).first();
const row = (name) => page.getByRole("row", { name });
const sees = (text) => page.locator("main").getByText(text).first().waitFor();
const words = async (selector) => (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
const loading = (act) => Promise.all([page.waitForEvent("load"), act()]);
const submit = (name, within) => loading(() => button(name, within).click());
const follow = (name) => loading(() => link(name).click());
const file = (text) => ({ name: "file", mimeType: "text/plain", buffer: Buffer.from(text) });
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

async function search(text) {
  await field("Search everything").fill(text);
  await loading(() => page.keyboard.press("Enter"));
}

async function download(name) {
  const [saved] = await Promise.all([page.waitForEvent("download"), link(name).click()]);
  return readFileSync(await saved.path(), "utf8");
}

async function api(method, path, body) {
  const reply = await fetch(`${ADDRESS}/api${path}`, { method, headers: { authorization: `Bearer ${KEY}` }, body: JSON.stringify(body) });
  assert.equal(reply.status, 200, await reply.clone().text());
  return reply.json();
}

const tenOff = (name, more) => ({ name: { en: name }, status: "ACTIVE", method: { type: "PERCENTAGE", value: 10, target: "ORDER", currency: "EUR" }, ...more });
const create = async (promotion) => (await api("POST", "/promotions", promotion)).id;
const status = async (id) => (await api("GET", `/promotions/${id}`)).status;
const line = (id, price, quantity = 1) => ({ id, product_id: id, group_ids: [id], quantity, unit_price: price });
const redeem = (order_id, expected_discount, cart) => api("POST", "/redemptions", { order_id, expected_discount, cart: { currency: "EUR", ...cart } });
const inGroup = (group) => [{ attribute: "item.group_ids", operator: "IN", data_type: "TEXT", values: [group] }];
const many = Array.from({ length: 300 }, (_, n) => tenOff(`Flyer ${`${n}`.padStart(3, "0")}`, { code: `PAPER-${n}-X` }));
const made = {};

before(async () => {
  made.oldest = await create(tenOff("Oldest of all", { code: "OLDEST" }));
  await page.goto("/promotions/import");
  await field("API key").fill(KEY);
  await submit("Sign in");
});

test("promotions are imported after a dry run, and exported", async () => {
  await field("File of promotions (JSON)").setInputFiles(file(JSON.stringify([tenOff(SCRIPT, { priority: "high" })])));
  await button("Check the file").click();
  await sees("This file cannot be imported");
  await sees(/Promotion 1 .*<script>.*priority/);

  await field("File of promotions (JSON)").setInputFiles(file(JSON.stringify(many.slice(0, 2))));
  await button("Check the file").click();
  await button("Import 2 promotions").waitFor();
  await field("File of promotions (JSON)").setInputFiles(file(JSON.stringify(many)));
  await button("Import 2 promotions").waitFor({ state: "detached" });
  await button("Check the file").click();
  await button("Import 300 promotions").waitFor();
  assert.equal((await api("GET", "/promotions")).promotions.length, 1, "another file gets a dry run of its own");
  await submit("Import 300 promotions");
  await sees("Imported 300 promotions.");
  assert.equal(JSON.parse(await download("Export")).length, 301);
});

test("an import's preview names what it would revive or widen, and is checked again before it counts", async () => {
  const [paused, deleted, staff] = await Promise.all(["Paused", "Deleted", "Staff"].map((name) => create(tenOff(name, { code: name }))));
  const entries = [paused, deleted, staff].map(async (id) => ({ ...(await api("GET", `/promotions/${id}`)), ...(id === staff && { code: "", trigger: "AUTOMATIC" }) }));
  const content = file(JSON.stringify(await Promise.all(entries)));
  await api("POST", `/promotions/${paused}/pause`, {});
  await page.goto("/promotions/import");
  await field("File of promotions (JSON)").setInputFiles(content);
  await button("Check the file").click();
  await button("Import 2 promotions").waitFor();
  await api("DELETE", `/promotions/${deleted}`);
  await button("Import 2 promotions").click();
  for (const text of ["nothing was imported", "It is paused now, and would give discounts.", "It was deleted, and would come back.", "It will no longer need a code", "no single-use codes and no usage"]) await sees(text);
  assert.equal(await status(paused), "PAUSED");
  for (const id of [paused, staff]) await api("DELETE", `/promotions/${id}`);
});

test("the list is searched by any code, and its tabs count what is found", async () => {
  made.named = await create(tenOff("All about PAPER-7-X", { status: "DRAFT", code: "OTHER" }));
  await page.goto("/promotions?q=paper-7-x&sort=NAME");
  assert.deepEqual(await words("a.name"), ["All about PAPER-7-X", "Flyer 007"]);
  await page.goto("/promotions?q=per-29");
  assert.deepEqual((await words(".tabs a")).slice(0, 5), ["All 11", "Active 11", "Scheduled 0", "Paused 0", "Draft 0"]);
  await page.goto("/promotions?q=%25");
  await sees("Nothing matches");
});

test("an action on page 3 stays there, and many are paused and archived at once", async () => {
  await page.goto("/promotions?q=flyer");
  await loading(() => field("Sort by").selectOption("NAME"));
  await follow("Next page");
  await follow("Next page");
  await field("More for Flyer 050").click();
  await submit("Pause", row("Flyer 050"));
  await sees("51 to 75 of 300");
  await field("Select all on this page").check();
  await submit("Pause selected");
  await sees("Paused 24 promotions. Not running, and left alone: 1.");
  await field("Select Flyer 051").check();
  await field("Select Flyer 052").check();
  await submit("Archive selected");
  await sees("51 to 75 of 298");
  assert.deepEqual((await words("a.name")).slice(0, 2), ["Flyer 050", "Flyer 053"]);
});

test("an order is found by its customer and by its code, and that code is disabled", async () => {
  made.vouchers = await create(tenOff("Vouchers", { trigger: "CODE", stackable: true, limits: { budget: 3 } }));
  const parts = ["burger", "cola"].map((group) => ({ quantity: 1, rules: inGroup(group) }));
  made.meal = await create({ name: { en: "Meal deal" }, type: "BUNDLE", status: "ACTIVE", stackable: true, method: { type: "PRICE", value: 10, target: "ITEMS", currency: "EUR", parts } });
  await page.goto(`/promotions/${made.vouchers}`);
  await follow("Import codes from a file");
  await field("File of codes").setInputFiles(file("GIFT-ANN-1\nOLDEST\n"));
  await button("Import codes").click();
  await sees(/Line 2 .*Oldest of all/);
  await field("File of codes").setInputFiles(file(`code\nGIFT-ANN-1\nGIFT-BOB-2\n${ODD_CODE}\n`));
  await submit("Import codes");
  await sees("Imported 3 codes.");

  const cart = { customer_id: "ann@example.com", codes: ["gift ann 1", "TYPO"], lines: [line("burger", 9, 2), line("cola", 3, 2), line("cake", 10)] };
  await redeem("#1001", "7.00", cart);
  await api("POST", "/redemptions/%231001/refund", { refund_id: "r1", lines: [{ line_id: "cake", quantity: 1 }] });

  await search("Ann@Example.com");
  assert.match((await words("tbody tr"))[0], /^#1001 .* JST .*Partly refunded .*6\.00 EUR 18\.00 EUR 9\.00 EUR refunded$/);
  await follow("#1001");
  for (const text of ["2 sets of 1 × burger and 1 × cola", "Refunded 9.00 EUR", "1 × cake. Reference: r1", "Committed at 27.00 EUR", "was told: “This code is not recognised.”"]) await sees(text);
  assert.equal(await link("Open in the playground").getAttribute("href"), "/playground?order=%231001");
  await search("1001");
  await link("#1001").waitFor();
  await search("gift-");
  assert.deepEqual(await words("a.spelt"), ["GIFT-ANN-1", "GIFT-BOB-2"]);

  await search("gift ann 1");
  await row(/#1001.*ann@example.com/).waitFor();
  await submit("Disable");
  await sees("Disabled 1 code.");
  await api("POST", "/redemptions/%231001/release", {});
  assert.equal((await api("GET", "/codes/GIFT-ANN-1")).status, "DISABLED");
  await page.goto(`/promotions/${made.vouchers}/codes/list`);
  await follow("Disabled");
  assert.deepEqual(await words("a.spelt"), ["GIFT-ANN-1"]);
});

test("orders are paged and filtered, and a customer is erased", async () => {
  for (let n = 0; n < 26; n++) await redeem(`web-${n}`, "0", { customer_id: "bob", lines: [line("cake", 10)] });
  await page.goto("/orders?status=COMMITTED");
  await follow("Next page");
  assert.deepEqual(await words("a.name"), ["web-0"]);
  await follow("Released");
  assert.deepEqual(await words("a.name"), ["#1001"]);
  for (const dates of [`until=${inDays(-2).slice(0, 10)}`, `from=${inDays(2).slice(0, 10)}`]) {
    await page.goto(`/orders?${dates}`);
    await sees("No order fits");
  }
  await search("ann@example.com");
  await follow("Erase customer");
  await submit("Erase for good");
  assert.ok(!(await api("GET", "/redemptions/%231001")).customer_id);
  await search("ann@");
  await sees("Nothing matches");
});

test("codes are generated by the thousand, or for a customer until a date", async () => {
  await page.goto(`/promotions/${made.vouchers}`);
  await field("How many").fill("1,000");
  await submit("Generate codes");
  assert.equal((await download("Download this batch")).trim().split("\r\n").length, 1001);
  await follow("One batch ×");
  await sees("1,003 single-use codes");
  await submit("Disable", row("1,000 codes"));
  await sees("Disabled 1,000 codes.");
  await field("How many").fill("1");
  await page.getByText("For one customer, or until a date").click();
  await field("Only for the customer").fill(SCRIPT);
  await field("Last day").fill("2999-06-30");
  await submit("Generate codes");
  const [code] = await words("a.spelt");
  const { customer_id, expires_at } = await api("GET", `/codes/${code}`);
  assert.deepEqual([customer_id, expires_at], [SCRIPT, "2999-07-01T00:00:00Z"]);
});

test("the home page adds orders up, looks ahead, and exports names as text", async () => {
  made.odd = await create(tenOff(SCRIPT, { code: "ODD", limits: { total: 2, budget: 12 }, schedule: { ends_at: inDays(3) } }));
  made.soon = await create(tenOff("Next week", { code: "SOON", schedule: { starts_at: inDays(7) } }));
  await redeem(SCRIPT, "10.00", { customer_id: SCRIPT, codes: ["ODD"], lines: [{ ...line("1", 100), product_id: SCRIPT }] });
  await page.goto("/");
  assert.deepEqual(await words(".figures dd"), ["27", "350.00 EUR", "10.00 EUR", "2.8%"]);
  assert.deepEqual(await words("aside a.name"), [SCRIPT, "Next week", SCRIPT]);
  await page.getByText("Export", { exact: true }).click();
  assert.match(await download("By day (CSV)"), /,Asia\/Tokyo,EUR,\d+,10\.00,/);
  assert.ok((await download("By promotion (CSV)")).includes(`\r\n"'${SCRIPT.replace('"', '""')}",${made.odd},EUR,1,10.00,90.00\r\n`));
  await page.goto("/home?from=2020-01-01&until=2020-12-31");
  await sees("No orders in this period");
  await page.goto("/home?from=2020-01-02&until=2020-01-01");
  await sees("must not be before the first day");

  await page.goto(`/promotions/${made.odd}`);
  await link("Count its customers").click();
  await sees("1 customer");
  await page.goto(`/promotions/${made.vouchers}/codes/list`);
  assert.ok((await download("Download as CSV")).includes(`\r\n'${ODD_CODE},`));
});

test("nothing goes live unseen, and the copy of an ended promotion gets a code and an end", async () => {
  const free = await create(tenOff("All free", { status: "DRAFT", method: { type: "PERCENTAGE", value: 100, target: "ORDER" } }));
  await page.goto(`/promotions/${free}`);
  await submit("Activate");
  await sees("automatic, free and unlimited");
  assert.equal(await status(free), "DRAFT");

  await page.goto(`/promotions/${made.soon}`);
  await submit("Start now");
  await sees("Shoppers will get it at once instead.");
  await api("PATCH", `/promotions/${made.soon}`, { priority: 3 });
  await submit("Start now");
  await sees("Someone has just changed it.");
  assert.equal(await status(made.soon), "SCHEDULED");
  await submit("Start now");
  assert.equal(await status(made.soon), "ACTIVE");

  await submit("End");
  await submit("Duplicate");
  await submit("Activate");
  await field("Code").fill("oldest");
  await field("Last day").fill("2999-06-30");
  await submit("Activate");
  await sees("already in use by “Oldest of all”");
  await field("Code").fill("AGAIN");
  await submit("Activate");
  const copy = await api("GET", new URL(page.url()).pathname);
  assert.deepEqual([copy.status, copy.code, copy.schedule.ends_at], ["ACTIVE", "AGAIN", "2999-07-01T00:00:00Z"]);
});

test("history reads in a merchant's words", async () => {
  const method = { type: "PERCENTAGE", value: 5, target: "ITEMS", target_rules: inGroup("pizza") };
  const id = await create(tenOff("Pizza", { method }));
  await api("PATCH", `/promotions/${id}`, { method: { target_rules: inGroup("item.group_ids pasta") }, stackable: true });
  await page.goto(`/promotions/${id}`);
  await submit("End");
  const [ended, edited] = await words(".timeline li");
  assert.match(ended, /^Ended .* UTC · Head office · Version \d Status: Active Expired End: \d+ \w+ \d{4}, \d\d:\d\d UTC$/);
  assert.match(edited, /Combines with other promotions: No Yes .*Discounted items: .*item group is [\w ]+ "item.group_ids pasta"/);
});

test("a campaign shows its members, and a member that its campaign has stopped it", async () => {
  made.campaign = await create({ name: { en: `${SCRIPT} campaign` }, type: "CAMPAIGN", status: "ACTIVE", code: "SPRING" });
  made.member = await create(tenOff("Tulips", { campaign_id: made.campaign }));
  await page.goto(`/promotions/${made.campaign}`);
  await submit("Pause");
  await follow("Tulips");
  await sees("because it is in a campaign that is paused");
  await search("spring");
  await sees("Its promotion is paused.");
});

test("pickers reach the oldest promotion, and an offer owns up to its code and its promotion", async () => {
  await page.goto("/sales/offers/new");
  for (const label of ["Name", "What the customer gets", "Description"]) await field(label).fill(SCRIPT);
  await field("Active").check();
  await field("Code to mention (optional)").fill("NOWHERE");
  await sees("No promotion has the code NOWHERE.");
  await page.getByText("Advanced", { exact: true }).click();
  await field("Find a promotion").fill("oldest");
  await field("Promotion behind it").selectOption({ label: "Oldest of all" });
  await submit("Save");

  await page.goto("/simulate");
  await field("Find a promotion").fill("oldest");
  await page.getByLabel("Oldest of all").check();
  await field("Assume that everyone entered the codes").check();
  await field("Orders kept here").check();
  await button("Simulate").click();
  await sees("27 of 27");

  await api("POST", `/promotions/${made.oldest}/pause`, {});
  await api("POST", "/offers", { name: "Last year", description: "d", value: "v", status: "ACTIVE", valid_until: "2020-01-01" });
  await page.goto("/sales/offers");
  assert.deepEqual(await words(".offer .badge:first-child"), ["Expired", "Stopped"]);
  await sees("No promotion has the code NOWHERE.");
});

test("a webhook's secret is shown once, and a failed delivery is retried", async (context) => {
  let answer = 500;
  const receiver = createServer((_, reply) => reply.writeHead(answer, { connection: "close" }).end()).listen(0, "127.0.0.1");
  context.after(() => receiver.close());
  await once(receiver, "listening");
  const until = async (text) => {
    for (let tries = 0; tries < 60 && !(await page.locator("main").getByText(text).count()); tries++) {
      await page.waitForTimeout(250);
      await page.reload();
    }
    await sees(text);
  };
  await page.goto("/webhooks");
  await field("Address").fill(SCRIPT);
  await submit("Add webhook");
  await page.locator("#url-error").waitFor();
  await field("Address").fill(`http://127.0.0.1:${receiver.address().port}/hook`);
  await submit("Add webhook");
  await sees(/^whsec_/);
  await follow("Done");
  made.webhook = new URL(page.url()).pathname;
  assert.ok(!(await page.content()).includes("whsec_"));
  await api("POST", `/promotions/${made.oldest}/activate`, {});
  await until("Failing since");
  answer = 204;
  await submit("Retry all that failed");
  await sees("Answered 204");
});

const oddId = new URLSearchParams({ id: SCRIPT });
/** Those of one merchant's things, which another merchant does not find. */
const ownPages = () => [
  `/orders/view?${oddId}`,
  `/codes/view?${new URLSearchParams({ code: ODD_CODE })}`,
  "/codes/view?code=odd",
  `/promotions/${made.vouchers}/codes/list`,
  `/promotions/${made.named}/activate`,
  ...["odd", "campaign", "member", "vouchers"].map((name) => `/promotions/${made[name]}`),
  made.webhook,
];
const listPages = () => ["/home", "/orders", `/orders?promotion=${made.odd}`, `/customers/view?${oddId}`, `/customers/erase?${oddId}`, "/promotions?low=on", "/promotions/import", "/webhooks"];

test("users' text stays text, and every page is accessible and fits a phone", async () => {
  const searches = [SCRIPT.slice(0, 12), "=", ""].map((q) => `/search?${new URLSearchParams({ q })}`);
  for (const path of [...ownPages(), ...listPages(), ...searches, `/codes/view?${new URLSearchParams({ code: SCRIPT })}`, "/sales/offers"]) {
    await page.goto(path);
    assert.equal(await page.locator("body script, img[src=x i]").count(), 0, path);
    await page.evaluate(axe.source);
    for (const width of [360, 1280]) {
      await page.setViewportSize({ width, height: 800 });
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), `${path} is too wide at ${width}`);
    }
    const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), [], path);
  }
  await page.goto(`/orders/view?${oddId}`);
  await sees(`1 × ${SCRIPT}`);
});

/** Someone who is signed in, without a browser. */
async function visitor(key) {
  const signedIn = await fetch(`${ADDRESS}/login`, { method: "POST", body: new URLSearchParams({ key }), redirect: "manual" });
  const cookie = signedIn.headers.getSetCookie()[0]?.split(";")[0] ?? "";
  const send = (path, more, site = "same-origin") => fetch(ADDRESS + path, { redirect: "manual", headers: { cookie, "sec-fetch-site": site }, ...more });
  const csrf = (await (await send("/search")).text()).match(/name="csrf" value="([^"]+)/)?.[1] ?? "";
  return {
    csrf,
    text: async (path) => (await send(path)).text(),
    get: async (path) => (await send(path)).status,
    post: async (path, fields, site) => (await send(path, { method: "POST", body: new URLSearchParams({ csrf, ...fields }) }, site)).status,
  };
}

test("every page and action keeps to the key's permissions and merchant, and refuses forged posts", async () => {
  const [owner, till, reader, stranger, nobody] = await Promise.all([KEY, TILL_KEY, READER_KEY, STRANGER_KEY, ""].map(visitor));
  const own = [...ownPages(), `/promotions/${made.odd}/customers`, `/promotions/${made.vouchers}/codes`];
  const shared = [...listPages(), "/home/days.csv", "/home/promotions.csv", "/promotions/export", "/promotions/choices"];
  for (const path of [...own, ...shared]) {
    assert.deepEqual([await nobody.get(path), await till.get(path), await owner.get(path)], [303, 403, 200], path);
    if (own.includes(path)) assert.equal(await stranger.get(path), 404, path);
  }
  for (const text of ["web-1", "bob", "GIFT", "Flyer"]) {
    for (const outsider of [till, stranger]) assert.match(await outsider.text(`/search?q=${text}`), /Nothing matches/);
  }

  const actions = [
    [`/promotions/${made.named}/activate`, {}, 404],
    [`/promotions/${made.vouchers}/codes`, { count: "1" }, 404],
    [`/promotions/${made.vouchers}/codes/import`, {}, 404],
    ["/codes/disable?code=GIFT-BOB-2", {}, 404],
    [`${made.webhook}/retry`, {}, 404],
    [`${made.webhook}/delete`, {}, 404],
    ["/promotions/bulk", { do: "archive", id: made.meal }, 303],
    ["/customers/erase?id=bob", {}, 200],
    [`/promotions/${made.vouchers}/codes/disable?batch=${made.odd}`, {}, 404],
    [`/promotions/${made.odd}/again`, {}, 404],
    ["/promotions/import/upload", {}, 400],
    ["/webhooks", {}, 400],
  ];
  for (const [path, fields, forStranger] of actions) {
    const forged = [await owner.post(path, { ...fields, csrf: reader.csrf }), await owner.post(path, fields, "cross-site")];
    assert.deepEqual([...forged, await reader.post(path, fields), await stranger.post(path, fields)], [403, 403, 403, forStranger], path);
  }
  const untouched = [status(made.named), status(made.meal), api("GET", "/codes/GIFT-BOB-2").then((code) => code.status), api("GET", "/redemptions/web-0").then((order) => order.customer_id)];
  assert.deepEqual(await Promise.all(untouched), ["DRAFT", "ACTIVE", "AVAILABLE", "bob"]);
});
