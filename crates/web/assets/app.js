// @ts-check
// Small comforts on top of pages that the server renders.

/**
 * @template {Element} T
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T[]}
 */
function all(root, selector, type) {
  return [...root.querySelectorAll(selector)].flatMap((found) => (found instanceof type ? [found] : []));
}

/**
 * Handles an event on whatever matches, also in rows and galleries that come later.
 * @template {keyof DocumentEventMap} K
 * @param {K} name
 * @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[K]) => unknown} handle
 */
function on(name, selector, handle) {
  document.addEventListener(name, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element instanceof HTMLElement) handle(element, event);
  });
}

/** @param {HTMLFormElement} form */
function fieldsOf(form) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string") fields.append(name, value);
  }
  return fields;
}

/**
 * `data-when="trigger CODE"` shows only while that field has one of those values, or an error.
 * @param {HTMLFormElement} form
 */
function reveal(form) {
  const fields = fieldsOf(form);
  for (const part of all(form, "[data-when]", HTMLElement)) {
    const [name, ...values] = (part.dataset.when ?? "").split(" ");
    part.hidden = !values.includes(fields.get(name) ?? "") && !part.querySelector(".error");
  }
}

let previewTimer = 0;
let previewTurn = 0;

/** @param {HTMLFormElement | null} form */
function changed(form) {
  if (!form) return;
  reveal(form);
  const [url, preview] = [form.dataset.preview, document.getElementById("preview")];
  if (!url || !preview) return;
  clearTimeout(previewTimer);
  previewTimer = setTimeout(async () => {
    const turn = ++previewTurn;
    const response = await fetch(url, { method: "POST", body: fieldsOf(form) });
    const html = await response.text();
    if (turn === previewTurn && response.ok && !response.redirected) preview.innerHTML = html;
  }, 150);
}

on("input", "form", (form) => changed(form.closest("form")));

let newRows = Date.now();

on("click", "[data-add-row]", (button) => {
  const template = button.parentElement?.querySelector("template");
  if (!template) return;
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__row__", `${newRows++}`));
  const row = template.previousElementSibling;
  if (row) all(row, "input:not([type=hidden]), select", HTMLElement)[0]?.focus();
});

on("click", "[data-remove-row]", (button) => {
  const [form, rows] = [button.closest("form"), button.closest("[data-rows]")];
  button.closest("[data-row]")?.remove();
  if (rows) all(rows, "[data-add-row]", HTMLElement)[0]?.focus();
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
      const notice = Object.assign(document.createElement("p"), { className: "notice bad", role: "alert" });
      notice.textContent = page.querySelector("[role=alert]")?.textContent ?? "That did not work. Reload the page.";
      errors.push(notice);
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
all(document, "[aria-invalid], fieldset:has(> .error) input", HTMLElement)[0]?.focus();
