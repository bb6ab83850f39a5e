// @ts-check
// Picking instead of typing, and pricing a cart as it is typed.
import { all, fieldsOf, on, troubleIn } from "./dom.js";

const OFFERED = 8;

/** @type {Record<string, string>} The attribute that each choice of a picker stands for. */
const SCOPES = { groups: "item.group_ids", products: "item.product_id", methods: "shipping.method" };

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

/**
 * The values of a list, as the server reads them: by commas or lines, with quotes around either.
 * @param {string} text
 */
function split(text) {
  const values = text.match(/"(?:[^"]|"")*"|[^,\s][^,\n]*/g) ?? [];
  return values.map((value) => (/^".*"$/s.test(value) ? value.slice(1, -1).replaceAll('""', '"') : value.trim()));
}

/** @param {string[]} values */
function join(values) {
  return values.map((value) => (/^["\s]|[,\n]|\s$/.test(value) ? `"${value.replaceAll('"', '""')}"` : value)).join(", ");
}

/** @param {string} text */
const fold = (text) => text.normalize("NFKC").toUpperCase();

/** @param {Box} box */
function listOf(box) {
  const named = box.dataset.valuesOf ?? "";
  const chosen = box.form && fieldsOf(box.form).get(named);
  const attribute = chosen === null ? named : Object.hasOwn(SCOPES, chosen) ? SCOPES[chosen] : chosen.trim();
  return all(document, "datalist[data-attribute]", HTMLDataListElement).find((list) => list.dataset.attribute === attribute);
}

/**
 * @param {Box} box
 * @param {string} text
 * @param {string[]} values What the box holds once it is pressed.
 */
function choice(box, text, values) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: text });
  // Taking the focus would redraw the choices under the pointer.
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => {
    box.value = join(values);
    box.focus();
    box.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return button;
}

/**
 * Says which values the latest orders have not had. One that is still being typed may yet be right.
 * @param {Box} box
 * @param {HTMLDataListElement} list
 * @param {string[]} values
 * @param {string} [typing]
 */
function doubts(box, list, values, typing) {
  const sent = all(list, "[data-sent]", HTMLOptionElement).map((option) => option.value);
  const [exact, spellings] = [new Set(sent), new Map(sent.map((value) => [fold(value), value]))];
  const row = box.closest("[data-row]")?.classList.contains("clause") && box.name.replace(/values$/, "");
  const fields = box.form && row ? fieldsOf(box.form) : null;
  if (fields && !["EQ", "NE", "IN", "NOT_IN"].includes(fields.get(`${row}operator`) ?? "")) return [];
  const anyCase = fields?.has(`${row}ignore_case`) || list.dataset.attribute === "order.channel";
  return values.flatMap((value) => {
    const meant = spellings.get(fold(value));
    if (exact.has(value) || (meant ? anyCase : !list.dataset.orders || value === typing)) return [];
    const note = document.createElement("p");
    note.textContent = meant ? `Your orders have “${meant}”, not “${value}”.` : `No recent order had “${value}”.`;
    if (meant) note.append(choice(box, `Use ${meant}`, values.map((own) => (own === value ? meant : own))));
    return [note];
  });
}

/**
 * Below a box: its doubtful values, and known ones to add or to finish the last one with.
 * @param {Box} box
 */
function offer(box) {
  const place = box.parentElement?.querySelector(".offered") ?? Object.assign(document.createElement("div"), { className: "offered" });
  const [list, values, isActive] = [listOf(box), split(box.value), document.activeElement === box];
  box.after(place);
  if (!list) return place.replaceChildren();
  const known = [...list.options].map((option) => option.value);
  const last = /[,\n]\s*$/.test(box.value) ? undefined : values.at(-1);
  const typing = isActive && last !== undefined && !known.includes(last) ? last : undefined;
  const kept = typing === undefined ? values : values.slice(0, -1);
  const matches = known.filter((value) => !kept.includes(value) && fold(value).includes(fold(typing ?? "")));
  // A narrow box has no room for choices that no one has begun to type.
  const offered = typing !== undefined || box instanceof HTMLTextAreaElement ? matches.slice(0, OFFERED) : [];
  const notes = box.form?.dataset.live ? [] : doubts(box, list, values, offered.length ? typing : undefined).slice(0, 3);
  place.replaceChildren(...notes, ...offered.map((value) => choice(box, `+ ${value}`, [...kept, value])));
}

/** @param {ParentNode} root */
function offerAll(root) {
  const selector = "textarea[data-values-of], input[data-values-of]:focus";
  [...all(root, selector, HTMLTextAreaElement), ...all(root, selector, HTMLInputElement)].forEach(offer);
}

/** @param {HTMLElement} changed */
const around = (changed) => changed.closest("[data-row], .card") ?? document;

on("input", "input, select, textarea", (changed) => offerAll(around(changed)));
on("click", "[data-add-row]", (button) => setTimeout(() => offerAll(button.closest("[data-rows]") ?? document)));
offerAll(document);

// A product that has been sold brings its groups and its price.
on("input", "[list=products]", (input) => {
  if (!(input instanceof HTMLInputElement)) return;
  const sold = all(document, "#products [data-price]", HTMLOptionElement).find((option) => option.value === input.value);
  for (const field of sold ? ["groups", "price"] : []) {
    const other = input.form?.elements.namedItem(input.name.replace(/product$/, field));
    if (other instanceof HTMLInputElement) other.value = sold?.dataset[field] ?? "";
  }
});

let timer = 0;
let turn = 0;

for (const form of all(document, "form[data-live]", HTMLFormElement)) {
  form.addEventListener("changed", () => {
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const [own, result] = [++turn, document.getElementById("result")];
      const reply = await fetch(form.dataset.live ?? "", { method: "POST", body: fieldsOf(form) }).catch(() => null);
      const html = (await reply?.text()) ?? "";
      if (own !== turn || !result) return;
      // A shorter page would scroll, and take the form from under the pointer.
      result.style.minHeight = `${result.offsetHeight}px`;
      if (reply?.ok && !reply.redirected) result.innerHTML = html;
      else result.replaceChildren(troubleIn(html, "This cart cannot be priced right now."));
    }, 300);
  });
}
