// One list of every ship, placed around own ship at the advisory's time.

import { bearingOf, convergence, length, offset, plus, velocity } from "./geometry.js";

// The assessed ones come first, in the advisor's order of danger; then the rest by range.
export function placedShips(advisory, targets) {
  const own = advisory?.own;
  if (own?.latitude_deg == null) return [];
  const assessed = advisory.encounters.map((ship) => ({
    ...moving(own, ship),
    at: [ship.north_m, ship.east_m],
    // Also after our turn has removed the risk, until she is past and clear.
    engaged: ship.at_risk || ship.duty !== "none",
  }));
  const listed = new Set(assessed.map((ship) => ship.id));
  const others = (targets ?? []).filter((ship) => !listed.has(ship.id)).map((ship) => reckoned(advisory, ship));
  return [...assessed, ...others.sort((first, second) => first.range_m - second.range_m)];
}

function moving(own, ship) {
  const turn = convergence(own, ship);
  const course = ship.course_deg == null ? null : ship.course_deg + turn;
  const pointing = ship.heading_deg == null ? course : ship.heading_deg + turn;
  return { ...ship, pointing, velocity: velocity(course, ship.speed_kn) };
}

function reckoned({ own, time_s }, target) {
  const ship = moving(own, target);
  const reported = offset(own, ship.latitude_deg, ship.longitude_deg);
  const at = ship.velocity ? plus(reported, ship.velocity, time_s - ship.time_s) : reported;
  return { ...ship, at, range_m: length(at), bearing_deg: bearingOf(at) };
}
