// The rudder dial and the distance band.

import { el, label, line } from "./dom.js";
import { MISSING, between, duration, metres, sided } from "./format.js";
import { clamp, polar } from "./geometry.js";

const DIAL = { radius: 150, sweep: 80, leastLimit: 35 };
const BAND = { width: 400, top: 30, height: 20 };

// The needle hangs aft from the rudder stock, as on a rudder angle indicator: starboard is to the right.
export function rudderDial(rudder, advised) {
  const limit = Math.max(DIAL.leastLimit, 5 * Math.ceil(Math.max(Math.abs(rudder) - 1, advised?.most ?? 0) / 5));
  const at = (angle, radius) => polar(180 - (clamp(angle, -limit, limit) * DIAL.sweep) / limit, radius);
  const arc = (from, to, radius, kind) =>
    el("path", {
      d: `M${at(from, radius)} A${radius},${radius} 0 0 ${to > from ? 0 : 1} ${at(to, radius)}`,
      class: kind,
    });
  const marks = Array.from({ length: (2 * limit) / 5 + 1 }, (_, index) => index * 5 - limit);
  const side = Math.sign(advised?.angle);
  const band = advised && [
    arc(side * advised.least, side * advised.most, DIAL.radius - 26, "band"),
    line(at(advised.angle, DIAL.radius - 58), at(advised.angle, DIAL.radius - 4), "recommended"),
  ];
  return el(
    "figure",
    { class: "dial" },
    el(
      "svg",
      { viewBox: "-200 -14 400 208", role: "img", "aria-label": "Rudder dial" },
      arc(-limit, 0, DIAL.radius, "port"),
      arc(0, limit, DIAL.radius, "starboard"),
      marks.map((angle) => line(at(angle, DIAL.radius + 4), at(angle, DIAL.radius + (angle % 10 ? 10 : 15)), "tick")),
      marks
        .filter((angle) => angle % 10 === 0)
        .map((angle) => label(at(angle, DIAL.radius + 31), `${Math.abs(angle)}`)),
      label([-150, 2], "PORT", "side"),
      label([150, 2], "STBD", "side"),
      band,
      rudder != null && [line([0, 0], at(rudder, DIAL.radius - 6), "needle"), el("circle", { r: 10, class: "stock" })],
      rudder == null && label([0, 50], "No rudder signal"),
    ),
    el(
      "figcaption",
      {},
      reading("Rudder now", sided(rudder, 0, "°")),
      reading(
        side ? `Advised, ${side > 0 ? "stbd" : "port"}` : "Advised",
        advised ? between(advised.least, advised.most, 1, "°") : MISSING,
        "advised",
      ),
    ),
  );
}

// Own ship runs from left to right towards the turning point. The helm goes on inside the band.
export function distanceBand(plan) {
  const { operation_distance_min_m: least, operation_distance_max_m: most } = plan;
  const toGo = plan.distance_to_turning_point_m;
  const x = (distance) => BAND.width * (1 - clamp(distance / (2 * most || 1), 0, 1));
  const [top, height] = [BAND.top, BAND.height];
  return el(
    "figure",
    { class: "distance" },
    el(
      "svg",
      { viewBox: `-14 4 ${BAND.width + 28} 54`, role: "img", "aria-label": "Distance band" },
      el("rect", { y: top, width: BAND.width, height, class: "run" }),
      el("rect", { x: x(most), y: top, width: Math.max(2, x(least) - x(most)), height, class: "band" }),
      line([x(plan.operation_distance_m), top - 4], [x(plan.operation_distance_m), top + height + 4], "recommended"),
      line([BAND.width, top - 8], [BAND.width, top + height + 6], "tick"),
      el("path", { d: `M${x(toGo)},${top + 2} l-12,-24 h24 Z`, class: "ship" }),
    ),
    el(
      "figcaption",
      {},
      reading("To turning point", metres(toGo)),
      reading("Wheel over at", between(least, most, 0, " m"), "advised"),
    ),
  );
}

export const reading = (name, value, kind = "") =>
  el("div", { class: `reading ${kind}` }, el("small", {}, name), el("b", {}, value));

export function until(name, seconds, kind) {
  const isDue = seconds != null && seconds < 0.5;
  return isDue ? reading(name, "NOW", kind) : reading(`${name} in`, duration(seconds), kind);
}
