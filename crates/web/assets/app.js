// @ts-check
// Small comforts on top of pages that the server renders.
import { all, fieldsOf, on, showTrouble, troubleIn } from "./dom.js";
import "./forms.js";

/**
 * `data-when="trigger CODE"` shows only while that field has one of those values, or an error.
 * `|` parts alternatives. `data-label-when` likewise picks one of a label's two texts.
 * @param {HTMLFormElement} form
 */
function reveal(form) {
  const fields = fieldsOf(form);
  const holds = (conditions = "") =>
    conditions.split("|").some((condition) => {
      const [name, ...values] = condition.split(" ");
      return values.includes(fields.get(name) ?? "");
    });
  for (const part of all(form, "[data-when]", HTMLElement)) {
    part.hidden = !holds(part.dataset.when) && !part.querySelector(".error");
  }
  for (const label of all(form, "[data-label-when]", HTMLElement)) {
    label.textContent = (holds(label.dataset.labelWhen) ? label.dataset.label : label.dataset.otherwise) ?? "";
  }
}

let previewTimer = 0;
let previewTurn = 0;

/** @param {HTMLFormElement | null} form */
function changed(form) {
  if (!form) return;
  reveal(form);
  form.dispatchEvent(new Event("changed"));
  const [url, preview] = [form.dataset.preview, document.getElementById("preview")];
  if (!url || !preview) return;
  clearTimeout(previewTimer);
  previewTimer = setTimeout(async () => {
    const turn = ++previewTurn;
    const response = await fetch(url, { method: "POST", body: fieldsOf(form) }).catch(() => null);
    const html = (await response?.text()) ?? "";
    if (turn !== previewTurn) return;
    if (response?.ok && !response.redirected) preview.innerHTML = html;
    else preview.replaceChildren(troubleIn(html, "This cannot be shown right now. Your form is untouched."));
  }, 150);
}

on("input", "form", (form) => changed(form.closest("form")));

let newRows = Date.now();

// A list's template stands beside its button, or else the button names one that many lists share.
on("click", "[data-add-row]", (button) => {
  const shared = document.getElementById(button.dataset.addRow ?? "");
  const [template, list] = [shared ?? button.previousElementSibling, button.closest("[data-rows]")];
  const end = shared ? button.parentElement : template;
  if (!template || !end) return;
  const key = shared ? `${list?.getAttribute("data-rows")}.${newRows++}` : `${newRows++}`;
  end.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__row__", key));
  const row = end.previousElementSibling;
  if (row) all(row, "input:not([type=hidden]), select", HTMLElement)[0]?.focus();
  changed(button.closest("form"));
});

on("click", "[data-remove-row]", (button) => {
  const [form, rows] = [button.closest("form"), button.closest("[data-rows]")];
  button.closest("[data-row]")?.remove();
  if (rows) all(rows, ":scope > [data-add-row], :scope > .adders > *", HTMLElement)[0]?.focus();
  changed(form);
});

on("click", "[data-fill]", async (button) => {
  const input = document.getElementById(button.dataset.fill ?? "");
  const response = await fetch(button.dataset.from ?? "");
  if (input instanceof HTMLInputElement && response.ok && !response.redirected) {
    input.value = await response.text();
    changed(input.form);
  }
});

on("submit", "form", (form, event) => {
  const button = event.submitter;
  const question = button?.dataset.confirm ?? form.dataset.confirm;
  if (question && !confirm(question)) return event.preventDefault();
  if (form instanceof HTMLFormElement && form.closest("#gallery")) {
    event.preventDefault();
    return changeGallery(form.action, [new FormData(form, button)], button?.id);
  }
  if (button instanceof HTMLButtonElement && button.dataset.busy) {
    button.textContent = button.dataset.busy;
    button.disabled = true;
  }
});

/**
 * Posts each body in turn and swaps in only the gallery, so that unsaved text stays where it is.
 * @param {string} url
 * @param {FormData[]} bodies
 * @param {string} [focusId]
 */
async function changeGallery(url, bodies, focusId) {
  /** @type {Element[]} */
  const errors = [];
  for (const body of bodies) {
    document.getElementById("gallery")?.setAttribute("aria-busy", "true");
    const html = await fetch(url, { method: "POST", body }).then((reply) => reply.text(), () => "");
    const page = new DOMParser().parseFromString(html, "text/html");
    const gallery = page.getElementById("gallery");
    if (gallery) {
      errors.push(...gallery.querySelectorAll("[role=alert]"));
      document.getElementById("gallery")?.replaceWith(gallery);
    } else {
      errors.push(troubleIn(html, "That did not work. Reload the page."));
    }
  }
  const gallery = document.getElementById("gallery");
  gallery?.removeAttribute("aria-busy");
  gallery?.firstElementChild?.after(...errors);
  const pressed = document.getElementById(focusId ?? "");
  const beside = pressed?.parentElement?.querySelector("button:enabled");
  const next = pressed?.matches(":enabled") ? pressed : (beside ?? gallery);
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

/**
 * @param {HTMLFormElement | undefined} form
 * @param {Record<string, string | File>[]} changes
 * @param {string} [focusId]
 */
function postEach(form, changes, focusId) {
  if (!form) return;
  const bodies = changes.map((change) => {
    const body = new FormData();
    for (const [name, value] of [...fieldsOf(form), ...Object.entries(change)]) body.append(name, value);
    return body;
  });
  changeGallery(form.action, bodies, focusId);
}

/** @param {FileList | null | undefined} files */
function upload(files) {
  const changes = [...(files ?? [])].map((file) => ({ file }));
  postEach(all(document, "form.drop", HTMLFormElement)[0], changes, "images");
}

/** @type {HTMLElement | null} */
let dragged = null;

on("change", "#images", (input) => input instanceof HTMLInputElement && upload(input.files));
on("dragstart", "[data-place]", (tile) => (dragged = tile));
on("dragend", "[data-place]", () => (dragged = null));
on("dragleave", "#gallery", (gallery) => gallery.classList.remove("receiving"));
on("dragover", "#gallery", (gallery, event) => {
  event.preventDefault();
  gallery.classList.toggle("receiving", !dragged);
});
on("drop", "#gallery", (gallery, event) => {
  event.preventDefault();
  gallery.classList.remove("receiving");
  const tile = event.target instanceof Element ? event.target.closest("[data-place]") : null;
  if (!dragged) upload(event.dataTransfer?.files);
  else if (tile instanceof HTMLElement) postEach(all(dragged, "form", HTMLFormElement)[0], [{ to: tile.dataset.place ?? "" }]);
  dragged = null;
});

// An image that the browser cannot draw gives way to the words behind it.
document.addEventListener("error", ({ target }) => target instanceof HTMLImageElement && target.remove(), true);
for (const image of all(document, ".picture img", HTMLImageElement)) {
  if (image.complete && image.naturalWidth === 0) image.remove();
}

for (const input of all(document, "[data-local-zone] [list=time-zones]", HTMLInputElement)) {
  input.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}
all(document, "form", HTMLFormElement).forEach(reveal);
for (const fold of all(document, "details:has(.error)", HTMLDetailsElement)) fold.open = true;
// After the browser's own scrolling, which may be to an anchor far from the error.
addEventListener("load", () => setTimeout(showTrouble));

// A notice is about the action that led here, and would no longer be true after a reload.
const address = new URL(location.href);
if (address.searchParams.has("done")) {
  for (const name of document.getElementById("content")?.dataset.noticeParameters?.split(" ") ?? []) address.searchParams.delete(name);
  history.replaceState(null, "", address);
}

// Asks before a form is left with changes, or with what the server has just refused to save.
for (const form of all(document, "form[data-guard]", HTMLFormElement)) {
  const saved = "unsaved" in form.dataset ? null : fieldsOf(form).toString();
  let isSent = false;
  form.addEventListener("submit", () => (isSent = true));
  addEventListener("pageshow", () => (isSent = false));
  addEventListener("beforeunload", (event) => {
    if (!isSent && fieldsOf(form).toString() !== saved) event.preventDefault();
  });
}
