// The next waypoint's turn. It is apart from the advice, and never an order.

import { between, compass, distance, sided } from "./format.js";
import { reading, until } from "./gauges.js";

export function routePanel(advisory) {
  const route = advisory?.route;
  if (!route) return null;
  const { cross_track_m: across, course_change_deg: change, rudder_deg: rudder } = route;
  const limit = across > 0 ? route.starboard_limit_m : route.port_limit_m;
  const hasTurn = rudder != null;
  // While there is a plan, the advice rules the helm and this countdown would contradict it.
  const isOnRoute = !advisory.plan;
  const toGo = route.distance_to_waypoint_m;
  return [
    reading(toGo > 0 ? `Next, ${distance(toGo)}` : "Passing", route.waypoint, "waypoint"),
    Math.round(change) !== 0 &&
      reading(
        route.too_tight ? "Turn: too tight" : "Turn",
        `${sided(change, 0, "°")} to ${compass(route.new_course_deg)}`,
        route.too_tight ? "caution" : "",
      ),
    hasTurn &&
      !advisory.own.autopilot &&
      reading(`Rudder, ${between(route.rudder_min_deg, route.rudder_max_deg, 0, "°")}`, sided(rudder, 0, "°")),
    hasTurn &&
      reading("W/O distance", between(route.operation_distance_min_m, route.operation_distance_max_m, 0, " m")),
    hasTurn && isOnRoute && until("Wheel over", route.time_to_wheel_over_s, "advised"),
    reading(
      `XTD, limit ${distance(limit)}`,
      Math.abs(across) < 0.5 ? "0 m" : `${across > 0 ? "Stbd" : "Port"} ${distance(Math.abs(across))}`,
      Math.abs(across) > limit ? "caution" : "",
    ),
  ];
}
