// Sensor and node health. The server sends the worst first.

import { el } from "./dom.js";

const MARKS = { ok: "OK", warning: "WARN", error: "FAULT", stale: "STALE" };

export const worstLevel = (items) => items?.[0]?.level ?? "stale";

// `items` is null when nothing is known.
export function health(items) {
  const unwell = items?.filter((item) => item.level !== "ok").length;
  const summary = !items?.length ? "unknown" : unwell ? `${unwell} of ${items.length} not OK` : "all OK";
  const entry = ({ name, level, message }) =>
    el(
      "li",
      { class: level },
      el("span", { class: "level" }, MARKS[level]),
      el("span", {}, el("b", {}, name), " ", message),
    );
  return [el("h2", {}, "Sensors", el("span", {}, summary)), el("ul", { class: "scroll" }, items?.map(entry))];
}
