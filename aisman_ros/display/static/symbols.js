// The standard AIS symbols, in plot units, around the origin.

import { classes, el, line } from "./dom.js";

const TURNING_DEG_S = 5 / 60;
const TRIANGLE = "M0,-15 L9,12 L-9,12 Z";
const SMALL_TRIANGLE = "M0,-10 L6,8 L-6,8 Z";
const CROSS = "M-16,-16 L16,16 M-16,16 L16,-16";
const CORNERS = "M-26,-14 v-12 h12 M14,-26 h12 v12 M26,14 v12 h-12 M-14,26 h-12 v-12";
const HEADING_LINE_END = -62;

// A sleeping target is the small triangle alone. An active one has her heading line, with a flag when she turns.
export function targetSymbol(ship, [x, y], turn, { active, selected }) {
  const flag = Math.abs(ship.rate_deg_s) > TURNING_DEG_S ? `h${12 * Math.sign(ship.rate_deg_s)}` : "";
  const hasHeadingLine = active && !ship.lost && ship.heading_deg != null;
  return el(
    "g",
    {
      class: classes({ target: true, dangerous: ship.at_risk, lost: ship.lost, sleeping: !active }),
      transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`,
      "data-id": ship.id,
    },
    el(
      "g",
      { transform: `rotate(${ship.pointing == null ? 0 : (ship.pointing + turn).toFixed(1)})` },
      el("path", { d: active ? TRIANGLE : SMALL_TRIANGLE, class: "hull sized" }),
      hasHeadingLine && el("path", { d: `M0,-15 V${HEADING_LINE_END} ${flag}`, class: "sized" }),
    ),
    ship.lost && el("path", { d: CROSS, class: "cross sized" }),
    selected && el("path", { d: CORNERS, class: "selection sized" }),
  );
}

export function ownSymbol(heading, radius) {
  return el(
    "g",
    { class: "own" },
    heading != null &&
      el("g", { transform: `rotate(${heading})` }, line([0, 0], [0, -radius], "heading"), line([-22, 0], [22, 0], "")),
    el("circle", { r: 12 }),
    el("circle", { r: 5.5 }),
  );
}

// Two arrowheads say that the vector is over ground.
export function groundArrow([x, y], direction) {
  const d = "M-7,12 L0,0 L7,12 M-7,21 L0,9 L7,21";
  return el("path", { d, class: "arrow", transform: `translate(${x} ${y}) rotate(${direction})` });
}
