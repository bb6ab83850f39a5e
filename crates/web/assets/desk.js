// @ts-check
// Comforts for the lists, pickers and uploads. Each page works without them.

import { all, showTrouble, troubleIn } from "./dom.js";

/** @param {string} html */
const parse = (html) => new DOMParser().parseFromString(html, "text/html");

/**
 * @param {string} selector
 * @param {ParentNode} root
 */
const inputs = (selector, root = document) => all(root, selector, HTMLInputElement);

function countTicked() {
  const [rows, [matching]] = [inputs("[form=bulk]"), inputs("[data-all-matching]")];
  const ticked = rows.filter((box) => box.checked).length;
  for (const box of inputs("[data-tick-all]")) {
    Object.assign(box, { hidden: false, checked: ticked === rows.length, indeterminate: ticked > 0 && ticked < rows.length });
  }
  if (matching && ticked < rows.length) matching.checked = false;
  // Those on other pages have not been seen.
  for (const button of all(document, "#bulk [value=archive], #bulk [value=pause]", HTMLButtonElement)) {
    button.dataset.confirm = matching?.checked ? `Stop all ${matching.value} promotions that match?` : "";
  }
  document.querySelector("[data-ticked]")?.replaceChildren(`${matching?.checked ? matching.value : ticked} selected`);
}

/**
 * Keeps what is marked up to date for as long as the page says that it waits for something.
 * @param {number} pause In milliseconds. It grows, since a failing receiver may be waited for all day.
 */
async function refresh(pause) {
  if (!document.querySelector("[data-waiting]")) return;
  await new Promise((resolve) => setTimeout(resolve, pause));
  const reply = await fetch(location.href).catch(() => null);
  const fresh = reply?.ok && !reply.redirected ? parse(await reply.text()) : null;
  for (const part of document.querySelectorAll("[data-refreshed]")) {
    const next = fresh?.getElementById(part.id);
    // Only on news, so that the focus stays where it is.
    if (next && next.textContent !== part.textContent) part.replaceWith(next);
  }
  refresh(Math.min(pause * 1.5, 30_000));
}

document.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement && target.matches("[data-submits]")) target.form?.requestSubmit();
  if (!(target instanceof HTMLInputElement)) return;
  // What a check of another file found is not about this one.
  for (const stale of target.closest("[data-keeps-file]")?.querySelectorAll("[data-news], section[role=alert]") ?? []) stale.remove();
  if (target.matches("[data-tick-all], [data-all-matching]:checked")) for (const box of inputs("[form=bulk]")) box.checked = target.checked;
  countTicked();
});

let searchTimer = 0;

/**
 * Swaps a picker's choices for those that match, and keeps what is chosen.
 * @param {HTMLInputElement} box
 */
async function find(box) {
  const text = box.value;
  const reply = await fetch(`${box.dataset.from}&q=${encodeURIComponent(text)}`).catch(() => null);
  const found = reply?.ok && !reply.redirected ? parse(await reply.text()) : null;
  const list = document.getElementById(box.dataset.finds ?? "");
  if (!list || text !== box.value) return;
  const status = found?.querySelector("[role=status]")?.textContent ?? "The search did not work. Reload the page.";
  box.parentElement?.querySelector("[role=status]")?.replaceChildren(status);
  if (!found) return;
  const valueOf = (/** @type {Element} */ choice) => (choice.querySelector("input") ?? choice).getAttribute("value");
  for (const choice of list.querySelectorAll("option:not(:checked, [value='']), label:not(:has(:checked))")) choice.remove();
  const kept = [...list.querySelectorAll("option, label")].map(valueOf);
  const more = [...found.querySelectorAll("option, label")].filter((choice) => !kept.includes(valueOf(choice)));
  list.append(...more.map((choice) => choice.cloneNode(true)));
}

document.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement && target.dataset.finds)) return;
  clearTimeout(searchTimer);
  searchTimer = setTimeout(find, 200, target);
});

document.addEventListener("keydown", (event) => {
  if (!(event.target instanceof Element)) return;
  if (event.key === "Enter" && event.target.matches("[data-finds]")) event.preventDefault();
  if (event.key === "Escape") closeMenus(null);
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    inputs(".lookup input")[0]?.focus();
  }
});

/** @param {Element | null} except */
function closeMenus(except) {
  for (const menu of document.querySelectorAll(".menu[open]")) if (!menu.contains(except)) menu.removeAttribute("open");
}

document.addEventListener("toggle", ({ target }) => {
  if (target instanceof Element && target.matches(".listing .menu[open]")) target.lastElementChild?.scrollIntoView({ block: "nearest" });
}, true);

document.addEventListener("click", async (event) => {
  const { target } = event;
  if (!(target instanceof HTMLElement)) return;
  closeMenus(target);
  if (target.dataset.copy) {
    await navigator.clipboard.writeText(document.getElementById(target.dataset.copy)?.textContent ?? "");
    target.textContent = "Copied";
  } else if (target instanceof HTMLAnchorElement && target.matches("[data-in-place]")) {
    event.preventDefault();
    target.textContent = "Counting…";
    const reply = await fetch(target.href).catch(() => null);
    if (reply?.ok && !reply.redirected) target.replaceWith(...parse(await reply.text()).body.childNodes);
    else target.textContent = "That did not work. Try again";
  }
});

// A new page would come with an empty file box, so the answer takes the place of this page's content.
document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement && form.matches("[data-keeps-file]")) || event.defaultPrevented) return;
  event.preventDefault();
  const body = new FormData(form);
  if (submitter instanceof HTMLButtonElement && submitter.name) body.set(submitter.name, submitter.value);
  const reply = await fetch(form.action, { method: "POST", body }).catch(() => null);
  if (reply?.redirected) return location.assign(reply.url);
  const html = (await reply?.text().catch(() => "")) ?? "";
  const content = parse(html).getElementById("content");
  if (!content?.querySelector("[data-keeps-file]")) return failed(form, submitter, html);
  const [[chosen], [fresh]] = [inputs("[type=file]", form), inputs("[data-keeps-file] [type=file]", content)];
  document.getElementById("content")?.replaceWith(content);
  for (const fallback of content.querySelectorAll("noscript")) fallback.remove();
  if (chosen && fresh) fresh.files = chosen.files;
  fresh?.dispatchEvent(new Event("input", { bubbles: true }));
  if (showTrouble()) return;
  const news = content.querySelector("[data-news]") ?? content;
  if (news instanceof HTMLElement) Object.assign(news, { tabIndex: -1 }).focus();
});

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} button
 * @param {string} html
 */
function failed(form, button, html) {
  for (const stale of document.querySelectorAll("main [role=alert], [data-news]")) stale.remove();
  form.prepend(troubleIn(html, "The file could not be sent. If it has changed, choose it again."));
  showTrouble();
  if (button) Object.assign(button, { disabled: false, textContent: "Try again" });
}

for (const input of inputs("[data-own-zone]")) input.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
for (const button of document.querySelectorAll("[data-copy]")) button.toggleAttribute("hidden", !navigator.clipboard);
for (const tab of document.querySelectorAll(".tabs > [aria-current]")) {
  if (tab instanceof HTMLElement) tab.parentElement?.scrollTo(tab.offsetLeft - 120, 0);
}
refresh(500);
addEventListener("pageshow", countTicked);
countTicked();

// An answer that stands above its form must not be confirmed once the form says something else.
for (const kind of ["input", "click"]) {
  document.addEventListener(kind, ({ target }) => {
    if (!(target instanceof Element) || !target.closest("[data-outdates]")) return;
    const confirm = document.querySelector("[data-news] button");
    if (confirm instanceof HTMLButtonElement && (kind === "input" || target.matches("[data-remove-row]"))) {
      confirm.disabled = true;
      confirm.textContent = "Show the amount again first";
    }
  }, { capture: true });
}
