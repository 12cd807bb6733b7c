// Describes elements as plain objects and brings the page into line with them.
// Whatever `el` has not made becomes a text node, so a ship's name cannot become markup.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);

class Description {
  constructor(tag, attributes, children) {
    Object.assign(this, { tag, attributes, children });
  }
}

// What each element was last made to match. A description that is used again, such as the chart's, costs nothing.
const matched = new WeakMap();

export const el = (tag, attributes, ...children) => new Description(tag, attributes, children);

export const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");

export const points = (list) => list.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

export const line = ([x1, y1], [x2, y2], kind) => el("line", { x1, y1, x2, y2, class: kind });

export const label = ([x, y], text, kind = "") => el("text", { x, y, class: kind }, text);

// Elements are kept where they can be, so that scrolling, focus and a tap survive an update.
export function render(parent, ...children) {
  const wanted = children
    .flat(Infinity)
    .filter(Boolean)
    .map((child) => (child instanceof Description ? child : String(child)));
  let node = parent.firstChild;
  for (const child of wanted) {
    if ((node?.localName ?? node?.nodeName) !== (child.tag ?? "#text")) {
      const fresh = create(child, parent);
      if (node) node.replaceWith(fresh);
      else parent.append(fresh);
      node = fresh;
    }
    update(node, child);
    node = node.nextSibling;
  }
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function create(child, parent) {
  if (!child.tag) return document.createTextNode("");
  return document.createElementNS(child.tag === "svg" ? SVG : parent.namespaceURI, child.tag);
}

function update(node, child) {
  if (!child.tag) {
    if (node.data !== child) node.data = child;
    return;
  }
  if (matched.get(node) === child) return;
  matched.set(node, child);
  for (const name of node.getAttributeNames()) if (!(name in child.attributes)) node.removeAttribute(name);
  for (const [name, value] of Object.entries(child.attributes)) {
    if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
  render(node, child.children);
}
