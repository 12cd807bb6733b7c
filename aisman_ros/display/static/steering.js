// Own K and T with their 90 % intervals over time.

import { el, points } from "./dom.js";
import { MISSING, figures, fixed } from "./format.js";
import { basis } from "./targets.js";

// Rows of the history are [time, K, low, high, T, low, high].
const [K_COLUMN, T_COLUMN] = [1, 4];
const [WIDTH, HEIGHT] = [300, 100];
const LEAST_SPAN_S = 60;
const LEAST_LOG_SPAN = 0.5;

export function steering(advisory, history) {
  const own = advisory?.own;
  if (!own) return [el("h2", {}, "Own K and T"), el("p", {}, MISSING)];
  const rows = [...history, [advisory.time_s, own.K_per_s, ...own.K_interval, own.T_s, ...own.T_interval]];
  const span = Math.max(LEAST_SPAN_S, advisory.time_s - rows[0][0]);
  const index = (name, unit, column) => {
    const [value, low, high] = rows.at(-1).slice(column);
    return el(
      "div",
      { class: "index" },
      el(
        "div",
        {},
        el("b", {}, `${name} ${figures(value)}`),
        ` ${unit}`,
        el("small", {}, `${figures(low)}–${figures(high)}`),
      ),
      chart(rows.map((row) => [(row[0] - advisory.time_s) / span, ...row.slice(column, column + 3)])),
    );
  };
  return [
    el(
      "h2",
      {},
      "Own K and T",
      basis(own.basis),
      el("span", {}, `at ${fixed(own.indices_speed_kn, 1)} kn · last ${Math.round(span / 60)} min`),
    ),
    index("K", "1/s", K_COLUMN),
    index("T", "s", T_COLUMN),
    el("p", { class: "detail" }, own.explanation),
  ];
}

// Rows are [from -1 to 0, value, low, high]. The scale is logarithmic, since a prior's interval spans a factor of several.
function chart(rows) {
  const logs = rows
    .filter((row) => row.slice(1).every((value) => value > 0))
    .map(([when, ...values]) => [when, ...values.map(Math.log)]);
  const [least, most] = [Math.min(...logs.map((row) => row[2])), Math.max(...logs.map((row) => row[3]))];
  const [middle, span] = [(least + most) / 2, Math.max(most - least, LEAST_LOG_SPAN)];
  const y = (log) => HEIGHT * (0.5 - (log - middle) / span);
  const curve = (column) => logs.map((row) => [WIDTH * (1 + row[0]), y(row[column])]);
  return [
    el(
      "div",
      { class: "axis" },
      [1, -1].map((end) => el("span", {}, figures(Math.exp(middle + (end * span) / 2)))),
    ),
    el(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": true },
      el("polygon", { points: points([...curve(2), ...curve(3).reverse()]) }),
      el("polyline", { points: points(curve(1)) }),
    ),
  ];
}
