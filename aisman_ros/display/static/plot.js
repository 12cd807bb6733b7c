// The radar-style plot: its scale, its rings, and the picture inside them.

import { el, label } from "./dom.js";
import { polar } from "./geometry.js";
import { Picture } from "./picture.js";
import { RADIUS } from "./projection.js";
import { grade } from "./ships.js";

const RINGS = new Map([
  [0.125, 5],
  [0.25, 5],
  [0.5, 5],
  [0.75, 3],
  [1.5, 6],
  [3, 6],
  [6, 6],
  [8, 4],
  [12, 6],
  [24, 6],
]);

export const RANGES_MILES = [...RINGS.keys()];
export const ringCount = (rangeMiles) => RINGS.get(rangeMiles);

const isPressing = (ship) => ship.at_risk || grade(ship) === "dangerous";

export function plot(projection, scene) {
  const placed = scene.advisory?.own?.latitude_deg != null;
  return [
    scale(projection),
    placed && new Picture(projection, scene).drawn(),
    placed && scene.ships.filter((ship) => isPressing(ship) && !projection.shows(ship.at)).map(beyondRange(projection)),
  ];
}

function scale({ rangeMiles, turn }) {
  const rings = ringCount(rangeMiles);
  const bearings = Array.from({ length: 72 }, (_, index) => index * 5);
  const tick = (bearing) =>
    `M${polar(bearing + turn, RADIUS)} L${polar(bearing + turn, RADIUS + (bearing % 10 ? 6 : 12))}`;
  // Numbers are wider than high.
  const beside = ([x, y]) => [x * 1.02, y];
  return el(
    "g",
    { class: "scale" },
    Array.from({ length: rings - 1 }, (_, ring) => el("circle", { r: (RADIUS * (ring + 1)) / rings, class: "ring" })),
    el("circle", { r: RADIUS }),
    el("path", { d: bearings.map(tick).join(" ") }),
    bearings
      .filter((bearing) => bearing % 30 === 0)
      .map((bearing) =>
        label(beside(polar(bearing + turn, RADIUS + 29)), bearing ? String(bearing).padStart(3, "0") : "N"),
      ),
  );
}

const beyondRange = (projection) => (ship) =>
  el("path", {
    d: `M0,${-RADIUS} l13,24 h-26 Z`,
    class: `beyond ${grade(ship)}`,
    transform: `rotate(${ship.bearing_deg + projection.turn})`,
  });
