import { byId, element } from "./dom.js";

const { summary } = JSON.parse(byId("setup").textContent);
const rows = Object.entries(summary).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, String(value))]);
byId("summary").append(element("dl", { className: "facts" }, ...rows));
byId("summary").hidden = false;
