// Builds and updates the page. Text from AIS, a chart or a user only ever enters it as a text node, through these.

export const byId = (id) => document.getElementById(id);

/** `attributes` may hold `onclick`, and a `key` by which `render` knows it again. A falsy child shows nothing. */
export function element(tag, { onclick = null, key, ...attributes } = {}, ...children) {
  const made = Object.assign(document.createElement(tag), { onclick, key });
  for (const [name, value] of Object.entries(attributes)) {
    const isSet = name.startsWith("aria-") ? value !== undefined : value || value === "";
    if (isSet) made.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
  }
  made.append(...children.map((child) => child || ""));
  return made;
}

/** `shortcut` is the key that does the same, if it does so now. */
export function button(words, onclick, { shortcut, ...attributes } = {}) {
  const hint = shortcut && element("kbd", { "aria-hidden": true }, shortcut);
  return element(
    "button",
    { type: "button", onclick, "aria-keyshortcuts": shortcut || undefined, ...attributes },
    words,
    hint,
  );
}

/** Makes a node's children like these, keeping those that it has, so that focus, scrolling and selected text hold. */
export function render(parent, ...children) {
  const focused = document.activeElement;
  update(parent, element("div", {}, ...children));
  if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
}

function update(parent, model) {
  const identity = (node, place) => `${node.nodeName} ${node.key ?? place}`;
  const old = new Map([...parent.childNodes].map((node, place) => [identity(node, place), node]));
  const wanted = [...model.childNodes].map((fresh, place) => {
    const kept = old.get(identity(fresh, place));
    old.delete(identity(fresh, place));
    return kept ? alike(kept, fresh) : fresh;
  });
  for (const node of old.values()) node.remove();
  wanted.forEach((node, place) => {
    if (parent.childNodes[place] !== node) parent.insertBefore(node, parent.childNodes[place] ?? null);
  });
}

function alike(kept, fresh) {
  if (kept.nodeType === Node.TEXT_NODE) {
    if (kept.data !== fresh.data) kept.data = fresh.data;
    return kept;
  }
  for (const name of kept.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") kept.removeAttribute(name); // the officer opens <details>
  }
  for (const { name, value } of fresh.attributes) {
    if (kept.getAttribute(name) !== value) kept.setAttribute(name, value);
  }
  kept.onclick = fresh.onclick;
  update(kept, fresh);
  return kept;
}

/** Shows a notice, or hides it when there is nothing to say. */
export function setNotice(node, text) {
  node.hidden = !text;
  render(node, text);
}

/** Opens a dialog whose form is passed to `submit`. It stays open, with the reason, if the answer is not ok. */
export function askIn(dialog, submit) {
  const refusal = dialog.querySelector(".refusal");
  render(refusal);
  dialog.querySelector("form").onsubmit = async (event) => {
    event.preventDefault();
    const { ok, reason } = await submit(Object.fromEntries(new FormData(event.target)));
    if (ok) dialog.close();
    else render(refusal, `Refused: ${reason}.`);
  };
  dialog.showModal();
}
