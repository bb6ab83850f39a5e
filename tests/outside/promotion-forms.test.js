// Making and trying promotions in headless Chromium. tests/back_office/promotion_forms.rs starts the server.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";

import axe from "axe-core";
import { launch } from "./browser.js";

const { ADDRESS, KEY, KEY_WITHOUT_ORDERS } = process.env;
const browser = await launch();
after(() => browser.close());

async function signIn(key, options) {
  const tab = await browser.newPage({ baseURL: ADDRESS, timezoneId: "Europe/Amsterdam", viewport: { width: 1280, height: 800 }, ...options });
  tab.setDefaultTimeout(60_000);
  await tab.goto("/login");
  await tab.getByLabel("API key").fill(key);
  await Promise.all([tab.waitForEvent("load"), tab.getByRole("button", { name: "Sign in" }).click()]);
  return tab;
}

let page;
let mayLeave = true;
const trouble = [];
before(async () => {
  page = await signIn(KEY);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security") && trouble.push(message.text()));
  page.on("dialog", (dialog) => {
    if (dialog.type() !== "beforeunload") trouble.push("a script ran");
    return mayLeave ? dialog.accept() : dialog.dismiss();
  });
});

afterEach(async () => {
  await page.setViewportSize({ width: 1280, height: 800 });
  const { promotions = [] } = await api("GET", "/promotions?page_size=200");
  promotions.sort((a, b) => (a.type === "CAMPAIGN") - (b.type === "CAMPAIGN"));
  for (const { id } of promotions) await api("DELETE", `/promotions/${id}`);
  assert.deepEqual(trouble.splice(0), []);
});

const field = (label, within = page) => within.getByLabel(label, { exact: true }).filter({ visible: true });
const button = (name, within = page) => within.getByRole("button", { name, exact: true });
const sees = (text) => page.getByText(text).filter({ visible: true }).first().waitFor();
const textOf = async (selector) => (await page.locator(selector).first().innerText()).replace(/\s+/g, " ");
const wouldTake = async () => (await textOf("#verdict")).match(/^It would take (\S+) EUR off this cart if .* were live\. At the checkout today it gives nothing\.$/)?.[1];
const submit = (name) => Promise.all([page.waitForEvent("load"), button(name).click()]);
const stored = () => api("GET", `/promotions/${page.url().match(/[0-9a-f-]{36}/)[0]}`);
const inGroups = (...values) => [{ attribute: "item.group_ids", operator: "IN", data_type: "TEXT", values }];
const tenOff = { type: "PERCENTAGE", value: 10, target: "ORDER" };

async function api(method, path, body) {
  const reply = await fetch(`${ADDRESS}/api${path}`, { method, headers: { authorization: `Bearer ${KEY}` }, body: JSON.stringify(body) });
  assert.equal(reply.status, 200, await reply.clone().text());
  return reply.json();
}

/** Fills each visible box of a label with its value, or the first few with a list's. */
async function fill(values) {
  for (const [label, value] of Object.entries(values)) {
    for (const [place, text] of [value].flat().entries()) await field(label).nth(place).fill(text);
  }
}

async function begin(kind, name = kind) {
  await page.goto(`/promotions/new?kind=${kind}`);
  await fill({ Name: name, Currency: "EUR" });
}

async function isAccessible(what) {
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), `${what} is too wide`);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'] })");
  assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), [], what);
}

const [OFF, IDS] = ["Percent or amount off", "Their ids"];

// The template, what is typed, the summary, and the discount on the cart made for it, whose items cost 10 if they can.
const TEMPLATES = [
  ["Amount off items", { [OFF]: "15%", [IDS]: "burgers" }, "15% off items in burgers", "1.50"],
  ["Amount off the order", { [OFF]: "10", "Minimum amount": "€1,000" }, "10% off the order", "100.00"],
  ["Buy X get Y", { [IDS]: ["pizzas", "sides"] }, "Buy 1 item in pizzas, get 1 item in sides free", "10.00"],
  ["Shipping", { "Minimum amount": "30" }, "Free shipping", "5.00"],
  ["Meal deal", { [IDS]: ["mains", "sides", "drinks"], "Price of a set": "9,95" }, "1 item in mains, 1 item in sides and 1 item in drinks for 9.95 EUR", "20.05"],
  ["Mix and match", { [IDS]: "wine", "Price of a set": "€40" }, "3 items in wine for 40.00 EUR", "2.00"],
  ["3 for 2", { [IDS]: "books" }, "Buy 2 items in books, get 1 item in books free", "10.00"],
  ["Free gift", { "Amount to spend": "40", [IDS]: "tote" }, "Spend 40.00 EUR on items, get 1 item of tote free", "10.00"],
  ["Buy X, save on the order", { [IDS]: "bikes", [OFF]: "10" }, "Buy 1 item in bikes, get 10% off the order", "2.00"],
  ["Buy X, get free delivery", { [IDS]: "sofas" }, "Buy 1 item in sofas, get free shipping", "5.00"],
  ["Spend more, save more", { "From amount": ["100", "200"], "Takes off": ["10", "25"] }, "Up to 25.00 EUR off the order", "10.00"],
  ["Volume prices", { "From quantity": ["10", "50"], "Sells for": ["4.50", "4"], [IDS]: "paper" }, "Items in paper for as little as 4.00 EUR each", "55.00"],
  ["Money off, again and again", { "Amount to spend": "100", [OFF]: "7" }, "For every 100.00 EUR spent on items, get 7.00 EUR off the order", "7.00"],
  ["One price", { "Price to pay": "8", [IDS]: "pizzas" }, "Items in pizzas for 8.00 EUR each", "2.00"],
  ["First order", { [OFF]: "15" }, "15% off the order", "1.50"],
  ["Members only", { [OFF]: "10", "Values, separated by commas": "gold, platinum" }, "10% off the order", "1.00"],
  ["Happy hour", { [OFF]: "30", [IDS]: "drinks" }, "30% off items in drinks", "3.00"],
];

test("every template is tried as a draft and then goes live", async () => {
  await page.goto("/promotions/new");
  assert.deepEqual(await page.locator(".kind strong").allInnerTexts(), [...TEMPLATES.map(([title]) => title), "Campaign"]);
  for (const [title, values, headline, discount] of TEMPLATES) {
    await page.goto("/promotions/new");
    await page.getByText(title, { exact: true }).click();
    await page.getByRole("heading", { name: title }).waitFor();
    const unchosen = page.locator("fieldset:not(:has(:checked)) [value=groups]");
    while (await unchosen.count()) await unchosen.first().click();
    await fill({ Name: title, Currency: "EUR", ...values });
    await sees(`${headline}.`);
    await submit("Save and try");
    assert.equal(await wouldTake(), discount, title);
    const { id, status } = await stored();
    assert.equal(status, "DRAFT");

    await api("POST", `/promotions/${id}/activate`);
    await page.locator("[name=promotion]").evaluate((input) => input.remove());
    await submit("Price this cart");
    assert.match(await textOf("tr.saving"), new RegExp(`^${title} .*−${discount}$`));
    await api("DELETE", `/promotions/${id}`);
  }
});

test("a campaign is tried with its members before any of them is live", async () => {
  await page.goto("/promotions/new?kind=campaign");
  await field("With a code").check();
  await fill({ Name: "Hello", Code: "HELLO", Budget: "5,000", "Currency of the budget": "EUR" });
  await submit("Save as draft");
  const campaign = await stored();
  assert.deepEqual([campaign.type, Number(campaign.limits.budget)], ["CAMPAIGN", 5000]);

  await page.goto(`/promotions/new?campaign=${campaign.id}`);
  await page.getByText("Amount off the order").click();
  await fill({ Name: "Ten off", [OFF]: "10" });
  await sees("Applies whenever its campaign does");
  await submit("Save as draft");
  await begin("shipping");
  await field("Campaign").selectOption("Hello");
  await page.getByLabel("Combine with other promotions").check();
  await submit("Save and try");
  assert.equal(await wouldTake(), "5.00");
  await page.goto(`/playground?promotion=${campaign.id}`);
  assert.equal(await wouldTake(), "6.00");
  assert.equal(await field("Codes entered").inputValue(), "HELLO");
});

test("nested rules and conditions on the cart are built, said and priced", async () => {
  await begin("items");
  await fill({ [OFF]: "10" });
  await field("By rules").check();
  await button("+ Any or none of several").click();
  await fill({ Attribute: ["item.group_ids", "product.brand"], "Values, separated by commas": ["tents", "acme"] });
  await field("Must be").nth(1).selectOption("STARTS_WITH");
  await field("Ignore letter case").nth(1).check();
  await page.getByText("Conditions", { exact: true }).click();
  await button("+ What the cart holds").click();
  const conditions = page.locator("[data-rows=rule]");
  await field("Number").fill("1,000");
  await sees("Only when the number of items in … is at least 1000");
  await field("Must be", conditions).first().selectOption("EQ");
  await field("Number").fill("0");
  await submit("Save and activate");
  assert.equal(await field("Values, separated by commas", conditions).getAttribute("aria-invalid"), "true");
  await field("Values, separated by commas", conditions).fill("alcohol");
  await sees("10% off items where the group is tents, or product.brand starts with acme in any letter case.");
  await sees("Only when the cart holds no items in alcohol");
  await isAccessible("nested rules");
  await submit("Save and try");
  assert.equal(await wouldTake(), "1.00");

  await button("+ Add an item").click();
  await field("Groups").nth(1).fill("alcohol");
  await field("Price each").nth(1).fill("3");
  await sees("It gives this cart nothing.");
});

/** What the API can say: its sample of every field, and each recipe of the manual. */
function samples() {
  const recipes = readFileSync("../../docs/recipes.md", "utf8").split("\n## ").slice(1);
  const files = [readFileSync("../data/every-field.json", "utf8"), ...recipes.map((recipe) => recipe.match(/```json\n(.*?)```/s)[1])];
  return files.map((file) => [JSON.parse(file)].flat());
}

/** Leaves out what a copy cannot share, and what only orders a list or counts seconds. */
function essence(promotion) {
  const apart = ["id", "version", "etag", "created_at", "updated_at", "name", "code", "status", "warnings", "starts_at"];
  return JSON.parse(JSON.stringify(promotion), (key, value) => {
    if (apart.includes(key) || key.endsWith("_count")) return undefined;
    if (value?.attribute) delete value.priority;
    if (value?.operator === "EQ") value.operator = "IN";
    if (key === "combines_with") return value.sort();
    return /^\d+\.\d+$/.test(value) ? `${Number(value)}` : value;
  });
}

test("the form says all that the API can, and an edit changes only what was edited", async () => {
  for (const file of samples()) {
    const ids = [];
    for (const sample of file) {
      const original = await api("POST", "/promotions", { ...sample, status: "ACTIVE" });
      await page.goto(`/promotions/${original.id}/edit`);
      await fill({ "Orders in total": "7,000" });
      const fields = await page.locator("form.editor").evaluate((form) => [...new FormData(form)]);
      await submit("Save");
      if (original.limits?.total < 7000) await submit("Save anyway");
      const edited = await stored();
      const changes = { limits: { ...original.limits, total: 7000 }, version: original.version + 1, etag: edited.etag, updated_at: edited.updated_at, warnings: edited.warnings };
      assert.deepEqual({ warnings: undefined, ...edited }, { ...original, ...changes });

      const anew = fields.map(([name, value]) => [name, /\.id$/.test(name) ? "" : value && /^code$|\.name$/.test(name) ? `${value}2` : value]);
      const reply = await page.request.post("/promotions/new", { data: `${new URLSearchParams(anew)}` });
      const copy = await api("GET", new URL(reply.url()).pathname);
      assert.deepEqual(essence(copy), essence(edited));
      ids.unshift(copy.id, original.id);
    }
    for (const id of ids) await api("DELETE", `/promotions/${id}`);
  }
});

test("a choice that counts is never hidden", async () => {
  const method = { type: "FIXED", value: "1", currency: "EUR", target: "ITEMS", allocation: "EACH" };
  const { id } = await api("POST", "/promotions", { name: { en: "One" }, method });
  await page.goto(`/promotions/${id}/edit`);
  await field("How it is taken").selectOption("ONCE");
  await field("Free").check();
  assert.ok(await field("How it is taken").isVisible());
  await api("DELETE", `/promotions/${id}`);
});

test("giving everything away is asked about first", async () => {
  await begin("order");
  await field("Free").check();
  await sees("It is automatic, free and unlimited");
  await submit("Save and activate");
  await sees("Is this what you mean?");
  assert.deepEqual((await api("GET", "/promotions")).promotions ?? [], []);
  await field("With a code").check();
  await submit("Activate anyway");
  await sees("It needs a code and has none");
  await field("Automatically").check();
  await submit("Save and activate");
  await submit("Activate anyway");
  const { id, status } = await stored();
  assert.equal(status, "ACTIVE");

  await page.goto(`/promotions/${id}/edit`);
  await fill({ Name: "On the house" });
  await submit("Save");
  await sees("Saved.");
});

test("a form is neither saved by accident nor left without a question", async () => {
  await page.goto("/promotions/new?kind=order");
  await field("Name").press("Enter");
  await submit("Save as draft");
  await sees("This is required.");
  assert.deepEqual((await api("GET", "/promotions")).promotions ?? [], []);

  await page.goto("/promotions/new?kind=order");
  await field("Name").pressSequentially("Half");
  mayLeave = false;
  await Promise.all([page.waitForEvent("dialog"), page.locator("a.back").click({ noWaitAfter: true })]);
  mayLeave = true;
  assert.equal(await field("Name").inputValue(), "Half");
  await fill({ [OFF]: "€20", Currency: "EUR", Budget: "$500" });
  await submit("Save and activate");
  await sees("is an amount, and a percentage is chosen");
  await sees('"$500" is not in EUR');
});

test("a code that is in use leads to its owner, even an archived one", async () => {
  const owner = await api("POST", "/promotions", { name: { en: "Old welcome" }, code: "HI5", method: tenOff });
  await api("POST", `/promotions/${owner.id}/archive`);
  await begin("order");
  await field("With a code").check();
  await fill({ Code: "hi5", [OFF]: "5" });
  await submit("Save and activate");
  assert.equal(await page.getByRole("link", { name: "Old welcome" }).getAttribute("href"), `/promotions/${owner.id}`);
  await api("DELETE", `/promotions/${owner.id}`);
});

test("the playground shows sets and hints, and tells staff why a promotion is not running", async () => {
  const deal = { status: "ACTIVE", stackable: true, one_per_unit: "menu" };
  const parts = ["burgers", "sides"].map((group) => ({ quantity: 1, rules: inGroups(group) }));
  await api("POST", "/promotions", { ...deal, name: { en: "Menu" }, type: "BUNDLE", method: { type: "PRICE", value: 12, currency: "EUR", target: "ITEMS", parts } });
  await api("POST", "/promotions", { ...deal, name: { en: "Sale" }, method: { ...tenOff, target: "ITEMS", target_rules: inGroups("burgers") } });
  await api("POST", "/promotions", { ...deal, name: { en: "Hats" }, method: { ...tenOff, target: "ITEMS", target_rules: inGroups("hats") } });
  await api("POST", "/promotions", { name: { en: "Big" }, status: "ACTIVE", stackable: true, minimum: { amount: 50 }, method: { ...tenOff, currency: "EUR" } });
  await api("POST", "/promotions", { name: { en: "Idea" }, code: "IDEA", method: tenOff });
  const resting = await api("POST", "/promotions", { name: { en: "Resting" }, status: "ACTIVE", method: tenOff });
  await api("POST", `/promotions/${resting.id}/pause`);

  await page.goto("/playground");
  await fill({ "Codes entered": "idea" });
  await submit("Price this cart");
  await sees("2 sets of 1 × cheeseburger and 1 × fries");
  assert.match(await textOf("section:has(h2:text('Within reach'))"), /Big .*17\.00/);
  const reasons = await textOf("section:has(h2:text('Did not apply'))");
  assert.match(reasons, /Idea .*It is still a draft\. .*Sale .*Menu/);
  assert.doesNotMatch(reasons, /Hats|Resting/);
  await page.getByText("Not running (1)").click();
  await sees("It is paused.");

  await field("Its name").fill("rest");
  await submit("Find");
  await page.getByRole("link", { name: "Resting" }).click();
  await field("Leave the other promotions out").check();
  assert.equal(await wouldTake(), "1.00");
});

test("nothing covers a field, and the summary and Save are in view on a phone", async () => {
  for (const viewport of [{ width: 1280, height: 800 }, { width: 360, height: 740 }]) {
    await page.setViewportSize(viewport);
    for (const path of ["/playground", "/promotions/new?kind=meal-deal"]) {
      await page.goto(path);
      const covered = await page.evaluate(`[...document.querySelectorAll("main :is(input, select, textarea)")].filter((box) => {
        if (!box.checkVisibility()) return false;
        box.focus();
        const { x, y, width, height } = box.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) !== box;
      }).map((box) => box.name)`);
      assert.deepEqual(covered, [], path);
    }
    await page.evaluate("scrollTo(0, 0)");
    for (const part of [page.locator(".headline"), button("Save and activate")]) {
      const { y, height } = await part.boundingBox();
      assert.ok(y >= 0 && y + height <= viewport.height);
    }
  }
});

test("a template is filled in and tried without JavaScript", async () => {
  const tab = await signIn(KEY, { javaScriptEnabled: false });
  await tab.goto("/promotions/new?kind=multibuy");
  for (const [label, text] of [["Name", "Plain"], [IDS, "wine"], ["Price of a set", "25"], ["Currency", "EUR"]]) await field(label, tab).fill(text);
  await button("Save and try", tab).click();
  await tab.getByText("It would take 5.00 EUR off this cart if").waitFor();
  await tab.close();
});

// Orders cannot be taken back, so the tests that need them come last.
const SCRIPT = '"><script>alert(1)</script><img src=x onerror=alert(2)>';

test("values come from kept carts, hold nothing personal, and a near miss is caught", async () => {
  for (let number = 0; number < 5; number++) {
    const lines = [{ id: "1", product_id: "margherita", group_ids: ["pizzas"], quantity: 1, unit_price: "11.00" }];
    const attributes = { "customer.tier": "gold", "customer.email": `person-${number}@example.com` };
    const cart = { currency: "EUR", customer_id: `person-${number}`, channel: "Van", location_id: "harbour", attributes, lines };
    await api("POST", "/redemptions", { order_id: `order-${number}`, cart, expected_discount: "0" });
  }
  await begin("happy-hour");
  await field("Van").waitFor();
  const html = await page.content();
  assert.deepEqual(["harbour", "customer.email", '"gold"', "person-"].map((text) => html.includes(text)), [true, true, true, false]);
  await field(IDS).pressSequentially("piz");
  await button("+ pizzas").click();
  assert.equal(await field(IDS).inputValue(), "pizzas");

  await fill({ [OFF]: "10", [IDS]: "Pizzas" });
  await submit("Save and activate");
  await sees("Your orders have “pizzas”, not “Pizzas”. Letter case matters.");
  await fill({ [IDS]: "pizzas, pastas" });
  await submit("Activate anyway");
  await sees("None of your last 5 orders had the group “pastas”.");
  await fill({ [IDS]: "Pizzas" });
  await button("Use pizzas").click();
  await submit("Save and try");
  assert.equal(await field("Item").inputValue(), "margherita");
  assert.equal(await wouldTake(), "1.10");

  const clerk = await signIn(KEY_WITHOUT_ORDERS);
  await clerk.goto("/promotions/new?kind=items");
  assert.deepEqual(await Promise.all(["pizzas", "margherita", "harbour"].map(async (text) => (await clerk.content()).includes(`"${text}"`))), [true, false, false]);
  assert.equal((await clerk.goto("/playground?order=order-0")).status(), 403);
  await clerk.close();
});

test("an order's cart opens as it was, and its aliases count", async () => {
  await api("POST", "/promotions", { name: { en: "Once" }, status: "ACTIVE", code: "ONCE", limits: { per_customer: 1 }, method: tenOff });
  const lines = [{ id: "a", product_id: "tea", quantity: "1.5", unit_price: "20" }, { id: "b", product_id: "card", quantity: 1, unit_price: "50", not_discountable: true }];
  const cart = { currency: "EUR", customer_id: "ann", customer_aliases: ["card-1"], codes: ["ONCE"], lines };
  await api("POST", "/redemptions", { order_id: "A/1 #2", cart, expected_discount: "3.00" });
  await page.goto(`/playground?order=${encodeURIComponent("A/1 #2")}`);
  assert.equal(await textOf("tr.total"), "Total 77.00 EUR");
  await submit("Price this cart");
  assert.equal(await textOf("tr.total"), "Total 77.00 EUR");
  await page.getByLabel("Take the place of that order").uncheck();
  await fill({ Customer: "bob" });
  await submit("Price this cart");
  assert.equal(await textOf("tr.total"), "Total 80.00 EUR");
  await fill({ "Also known as": "" });
  await sees("77.00 EUR");
});

test("users' text stays text, and every page is accessible and fits a phone", async () => {
  const lines = [{ id: "1", product_id: SCRIPT, group_ids: [SCRIPT], quantity: 2, unit_price: 10, attributes: { [SCRIPT]: SCRIPT } }];
  await api("POST", "/redemptions", { order_id: SCRIPT, cart: { currency: "EUR", channel: SCRIPT, lines }, expected_discount: "0" });
  const campaign = await api("POST", "/promotions", { name: { en: `${SCRIPT}!` }, type: "CAMPAIGN" });
  const method = { ...tenOff, target: "ITEMS", parts: [{ quantity: 2, rules: inGroups(SCRIPT) }] };
  const { id } = await api("POST", "/promotions", { name: { en: SCRIPT }, type: "BUNDLE", campaign_id: campaign.id, stackable: true, one_per_unit: SCRIPT, method });

  const named = [`/promotions/${id}/edit`, "/promotions/new?kind=happy-hour", `/playground?promotion=${id}`, `/playground?order=${encodeURIComponent(SCRIPT)}`, "/playground?find=script"];
  const others = ["", "tiers", "gift", "first-order", "every", "campaign"].map((kind) => `/promotions/new?kind=${kind}`);
  await page.setViewportSize({ width: 360, height: 740 });
  for (const path of [...named, ...others]) {
    await page.goto(path);
    await page.evaluate("document.querySelectorAll('details:not(.unfold)').forEach((fold) => (fold.open = true))");
    if (named.includes(path)) await sees(SCRIPT);
    assert.equal(await page.locator("img[src=x], script:not([src])").count(), 0, path);
    await isAccessible(path);
  }
  await begin("happy-hour");
  await fill({ [OFF]: "5", [IDS]: `x${SCRIPT}` });
  await submit("Save and activate");
  assert.ok((await textOf(".question")).includes(SCRIPT));
  await isAccessible("the question");
});
