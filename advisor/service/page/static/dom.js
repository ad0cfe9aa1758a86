// Text from AIS or a chart only ever enters the page as a text node, through these.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves unchanged text alone, so that a screen reader does not say it again and a selection in it survives. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Shows a notice, or hides it when there is nothing to say. */
export function setNotice(node, text) {
  node.hidden = !text;
  setText(node, text);
}

export function setChildren(node, children) {
  const same = children.length === node.children.length && children.every((c, k) => c.isEqualNode(node.children[k]));
  if (!same) node.replaceChildren(...children);
}
