// @ts-check
// What the scripts share.

/**
 * @template {Element} T
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T[]}
 */
export function all(root, selector, type) {
  return [...root.querySelectorAll(selector)].flatMap((found) => (found instanceof type ? [found] : []));
}

/**
 * Handles an event on whatever matches, also in rows and galleries that come later.
 * @template {keyof DocumentEventMap} K
 * @param {K} name
 * @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[K]) => unknown} handle
 */
export function on(name, selector, handle) {
  document.addEventListener(name, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element instanceof HTMLElement) handle(element, event);
  });
}

/** @param {HTMLFormElement} form */
export function fieldsOf(form) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string") fields.append(name, value);
  }
  return fields;
}

/**
 * A notice with what an error's page says.
 * @param {string} html
 * @param {string} otherwise
 */
export function troubleIn(html, otherwise) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const hasEnded = page.querySelector("form[action^='/login']");
  const textContent = hasEnded
    ? "Your sign-in has ended. What you have entered is kept: send it, and you will be asked to sign in."
    : (page.querySelector("[role=alert]")?.textContent ?? otherwise);
  return Object.assign(document.createElement("p"), { className: "notice bad", role: "alert", textContent });
}

/** Brings the first field that is wrong into view, or else the first error. */
export function showTrouble() {
  const [field] = all(document, "[aria-invalid], fieldset:has(> .error) input", HTMLElement);
  const trouble = field ?? all(document, "main [role=alert], main .error", HTMLElement)[0];
  if (trouble && !field) trouble.tabIndex = -1;
  trouble?.focus({ preventScroll: true });
  trouble?.scrollIntoView({ block: "center" });
  return Boolean(trouble);
}
