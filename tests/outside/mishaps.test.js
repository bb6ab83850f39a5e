// Double clicks, ended sign-ins and dead ends, in headless Chromium on a slow line.
// tests/back_office/mod.rs starts the server, with an empty shop.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer as createReceiver } from "node:http";
import { connect, createServer } from "node:net";
import { after, afterEach, before, test } from "node:test";

import { launch } from "./browser.js";

// BLIND_KEY may see no page.
const { ADDRESS, KEY, BLIND_KEY } = process.env;
let latency = 0;
const line = createServer((client) => {
  const server = connect(Number(new URL(ADDRESS).port), "127.0.0.1");
  client.pipe(server);
  server.on("data", (data) => setTimeout(() => client.write(data), latency));
  server.on("end", () => setTimeout(() => client.end(), latency));
  for (const socket of [client, server]) socket.on("error", () => [client, server].forEach((end) => end.destroy()));
}).listen(0, "127.0.0.1");
await once(line, "listening");

const browser = await launch();
const context = await browser.newContext({ baseURL: `http://127.0.0.1:${line.address().port}`, viewport: { width: 1280, height: 700 } });
context.setDefaultTimeout(60_000);
const page = await context.newPage();
after(async () => {
  await browser.close();
  line.close();
});

const trouble = [];
const dialogs = [];
page.on("pageerror", (error) => trouble.push(error.message));
page.on("dialog", (dialog) => dialogs.push(dialog.message() || dialog.type()) && dialog.accept());
afterEach(() => assert.deepEqual(trouble.splice(0), []));

const field = (label) => page.getByLabel(label, { exact: true });
const button = (name, within = page) => within.getByRole("button", { name, exact: true });
const sees = (text) => page.getByText(text).filter({ visible: true }).first().waitFor();
const submit = (name, within) => Promise.all([page.waitForEvent("load"), button(name, within).click()]);

async function api(method, path, body) {
  const reply = await fetch(`${ADDRESS}/api${path}`, { method, headers: { authorization: `Bearer ${KEY}` }, body: JSON.stringify(body) });
  assert.equal(reply.status, 200, await reply.clone().text());
  return reply.json();
}

const method = { type: "PERCENTAGE", value: 10, target: "ORDER" };
const create = async (name, more) => (await api("POST", "/promotions", { name: { en: name }, status: "ACTIVE", method, ...more })).id;
const named = async (words) => (await api("GET", `/promotions?page_size=200&query=${words}`)).promotions ?? [];

async function signIn(key = KEY) {
  await field("API key").fill(key);
  await submit("Sign in");
}

/** The second click comes while the answer to the first is on its way, and sends the form again. */
async function doubleClick(name, then) {
  const posts = [];
  const note = (request) => request.isNavigationRequest() && request.method() === "POST" && posts.push(request);
  page.on("request", note);
  latency = 200;
  await button(name).evaluate((pressed) => [0, 100].forEach((wait) => setTimeout(() => pressed.click(), wait)));
  await sees(then);
  await page.waitForLoadState();
  latency = 0;
  page.off("request", note);
  assert.equal(posts.length, 2);
}

async function beginPromotion(name) {
  await page.goto("/promotions/new?kind=order");
  await field("Name").fill(name);
  await field("Percent or amount off").fill("15");
}

before(async () => {
  await page.goto("/promotions");
  await signIn();
});

test("a double click makes one promotion, one edit, one offer and one webhook, and counts right", async () => {
  await beginPromotion("Doubled");
  await doubleClick("Save and activate", "Saved.");
  assert.equal((await named("Doubled")).length, 1);
  await page.goto(`${new URL(page.url()).pathname}/edit`);
  await field("Percent or amount off").fill("5");
  await doubleClick("Save", "Saved.");

  await page.goto("/sales/offers/new");
  for (const label of ["Name", "What the customer gets", "Description"]) await field(label).fill("Doubled");
  await doubleClick("Save", "Saved.");
  assert.equal((await api("POST", "/offers/list", {})).offers.length, 1);

  await page.goto("/promotions");
  await field("Select Doubled").check();
  await doubleClick("Pause selected", "Paused 1 promotion.");

  await page.goto("/webhooks");
  await field("Address").fill("http://127.0.0.1:1/hook");
  await doubleClick("Add webhook", /^whsec_/);
  const { webhooks } = await api("GET", "/webhooks");
  assert.equal(webhooks.length, 1);
  await api("DELETE", `/webhooks/${webhooks[0].id}`);
});

test("a form outlasts its sign-in, a new sign-in in another tab, and the deletion of its promotion", async () => {
  await beginPromotion("Patient");
  await context.clearCookies();
  await submit("Save as draft");
  await sees("Your sign-in has ended");
  await signIn();
  await submit("Go on");
  const [{ id, method: saved }] = await named("Patient");
  assert.equal(saved.value, "15");

  await page.goto(`/promotions/${id}/edit`);
  await field("Percent or amount off").fill("16");
  await context.request.post("/login", { form: { key: KEY } });
  await submit("Save as draft");
  await submit("Send it again");
  assert.equal((await named("Patient"))[0].method.value, "16");

  await page.goto(`/promotions/${id}/edit`);
  await field("Percent or amount off").fill("17");
  await api("DELETE", `/promotions/${id}`);
  await submit("Save as draft");
  await sees("Someone deleted this while you were editing");
  await submit("Save as draft");
  assert.equal((await named("Patient"))[0].method.value, "17");
  await page.goto(`/promotions/${id}`);
  await sees("This promotion was deleted");
  await sees("Name: Patient");

  await page.goto("/sales/offers/new");
  await field("Name").pressSequentially("Unsaved");
  dialogs.length = 0;
  await page.goto("/home");
  assert.deepEqual(dialogs, ["beforeunload"]);
});

test("an error is a whole page in plain words, comes into view, and leaves no stale result", async () => {
  const id = await create("Raced");
  await page.goto(`/promotions/${id}`);
  await api("POST", `/promotions/${id}/pause`, {});
  await submit("Pause");
  await sees("Nothing was changed, because this promotion is already paused.");
  await page.getByRole("link", { name: "Go back" }).click();
  await button("Activate").waitFor();
  await page.goto("/no/such/page");
  await sees("There is no such page.");
  await button("Sign out").waitFor();

  await page.goto("/playground");
  await submit("Price this cart");
  await sees("Before discounts");
  await field("Price each").first().fill("dear");
  await sees("This cart cannot be priced yet.");
  assert.equal(await page.getByText("Before discounts").count(), 0);
  await page.setViewportSize({ width: 360, height: 600 });
  await submit("Price this cart");
  await page.waitForFunction("((box) => box.top >= 0 && box.bottom <= innerHeight)(document.querySelector('.error').getBoundingClientRect())");
});

test("on a phone, all that end between two days are selected across pages", async () => {
  const ending = (day) => ({ schedule: { ends_at: `2099-01-${day}T12:00:00Z` } });
  for (let n = 0; n < 30; n++) await create(`Winter ${n}`, ending(n < 27 ? 10 : 20));
  await page.goto("/promotions");
  await page.getByText("Filters", { exact: true }).click();
  await field("Ends between").fill("2099-01-09");
  await field("And by").fill("2099-01-11");
  await submit("Filter");
  await field("Select all on this page").check();
  await field("All 27 that match").check();
  await sees("27 selected");
  await submit("Pause selected");
  await sees("Paused 27 promotions.");
  assert.equal((await named("Winter")).filter(({ status }) => status === "ACTIVE").length, 3);
  await page.setViewportSize({ width: 1280, height: 700 });
});

test("an ended promotion runs again with its name and its code", async () => {
  const id = await create("Welcome", { code: "WELCOME" });
  await api("POST", `/promotions/${id}/expire`, {});
  await page.goto("/promotions?q=welcome");
  await submit("Run again");
  await submit("Save and activate");
  await sees("Saved.");
  const owner = async () => api("GET", `/promotions/${(await api("GET", "/codes/WELCOME")).promotion_id}`);
  const promotion = await owner();
  assert.deepEqual([promotion.name.en, promotion.status, promotion.id === id], ["Welcome", "ACTIVE", false]);

  await api("POST", `/promotions/${promotion.id}/expire`, {});
  await beginPromotion("Third time");
  await field("With a code").check();
  await field("Code").fill("WELCOME");
  await submit("Save and activate");
  await page.getByLabel("Take the code over").check();
  await submit("Save and activate");
  assert.equal((await owner()).name.en, "Third time");
});

test("a delivery names its order, a retry shows its result by itself, and a disabled webhook owns up", async (test) => {
  let answer = 410;
  const receiver = createReceiver((_, reply) => reply.writeHead(answer, { connection: "close" }).end()).listen(0, "127.0.0.1");
  test.after(() => receiver.close());
  await once(receiver, "listening");
  const { id } = await api("POST", "/webhooks", { url: `http://127.0.0.1:${receiver.address().port}`, types: ["redemption.committed"] });
  const cart = { currency: "EUR", lines: [] };
  await api("POST", "/redemptions", { order_id: "web-7", cart, expected_discount: 0 });
  await page.goto(`/webhooks/${id}`);
  await sees("Order web-7");
  await sees("events that happen now are dropped");
  answer = 204;
  await submit("Retry all that failed");
  await sees("Sending 1 event.");
  await sees("Answered 204");
});

test("a key that may see nothing can sign out", async () => {
  await context.clearCookies();
  await page.goto("/");
  await signIn(BLIND_KEY);
  await sees("This key opens no page");
  await submit("Sign out");
  await field("API key").waitFor();
});
