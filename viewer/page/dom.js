// Elements and canvases. Text only ever enters the page as text nodes.

/** @param {string} id @returns {any} */
export const byId = (id) => document.getElementById(id);

/** @param {string} tag @param {object} properties @param {...(Node|string)} children */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves the node alone if nothing changed, so that a selection in it survives.
 * @param {HTMLElement} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** A cleared canvas that draws in CSS pixels, sharp on any screen.
 * @param {HTMLCanvasElement} canvas */
export function blank(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const ratio = devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.reset();
  pen.scale(ratio, ratio);
  pen.lineJoin = pen.lineCap = "round";
  pen.font = font(11);
  return pen;
}

/** @param {number} size */
export const font = (size, weight = 400) =>
  `${weight} ${size}px system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif`;

/** A function that says whether its arguments differ from those of its last call. */
export function whenChanged() {
  /** @type {unknown[]|undefined} */
  let last;
  return (/** @type {unknown[]} */ ...values) => {
    const changed = !last || values.some((value, i) => !Object.is(value, last[i]));
    last = values;
    return changed;
  };
}

/** @typedef {[string, (string|Node|(string|Node)[]|false|undefined)]} Fact */

/** The terms and values of a list of facts, without those that have no value. @param {Fact[]} facts */
export const factRows = (facts) =>
  facts.filter(([, value]) => value).flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, ...[value].flat())]);

/** Replaces the children only if they differ, so that focus and selection survive.
 * @param {HTMLElement} node @param {Node[]} children */
export function setChildren(node, children) {
  children.forEach((child, i) => {
    const old = node.childNodes[i];
    if (!old) node.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (node.childNodes.length > children.length) node.lastChild.remove();
}

/** A button that selects an order or a vehicle; `main.js` listens for all of them.
 * @param {"order"|"vehicle"} is @param {string} id @param {(Node|string)[]} children */
export function chooser(is, id, className = "link", children = [id]) {
  const button = element("button", { type: "button", className }, ...children);
  Object.assign(button.dataset, { is, id });
  return button;
}
