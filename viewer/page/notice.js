// A line over the map that answers what the user just did.
import { byId } from "./dom.js";

let timer = 0;

/** @param {string} text */
export function notify(text, trouble = false) {
  Object.assign(byId("notice"), { textContent: text, hidden: false, className: trouble ? "trouble" : "" });
  clearTimeout(timer);
  timer = setTimeout(() => (byId("notice").hidden = true), trouble ? 9000 : 5000);
}
