// The route on the plot: its track, its cross-track limits, its waypoints and their wheel-over points.

import { el, points } from "./dom.js";
import { length, offset, plus, signed } from "./geometry.js";

// The track's points lie at most 4 km apart, so this much beyond the range holds every piece that shows.
const BEYOND_RANGE = 8000;
const METRES_PER_DEGREE = 110_000;
const WAYPOINT_RADIUS = 9;
const WHEEL_OVER_HALF = 15;

// `label` takes a point, a text and a class.
export function routeLayer({ track, waypoints }, { own, route }, projection, label) {
  const reach = projection.range + BEYOND_RANGE;
  // The plane folds the far side of the earth onto this one, and most of a long route is far away.
  const near = (latitude, longitude) => {
    const isNear =
      Math.abs(latitude - own.latitude_deg) * METRES_PER_DEGREE < reach &&
      Math.abs(signed(longitude - own.longitude_deg)) < 90;
    const at = isNear && offset(own, latitude, longitude);
    return at && length(at) < reach ? at : null;
  };
  const pieces = [[]];
  for (const [longitude, latitude, port, starboard] of track) {
    const at = near(latitude, longitude);
    if (at) pieces.at(-1).push({ at, port, starboard });
    else if (pieces.at(-1).length) pieces.push([]);
  }
  const polyline = (list, kind) =>
    el("polyline", { points: points(list.map((point) => projection.screen(point))), class: kind });
  const marks = waypoints.map((waypoint) => {
    const at = near(waypoint.latitude_deg, waypoint.longitude_deg);
    if (!at) return null;
    const isNext = waypoint.waypoint_index === route?.waypoint_index;
    if (isNext) label(at, waypoint.waypoint, "route", false);
    const [cx, cy] = projection.screen(at);
    const kind = waypoint.too_tight ? "waypoint too-tight" : "waypoint";
    return [
      el("circle", { cx, cy, r: WAYPOINT_RADIUS, class: kind }),
      isNext && el("circle", { cx, cy, r: WAYPOINT_RADIUS / 2, class: kind }),
      wheelOver(isNext ? route : waypoint, own, projection),
    ];
  });
  return el(
    "g",
    { class: "route" },
    pieces.map((piece) => [
      polyline(limit(piece, "port", -1), "limit"),
      polyline(limit(piece, "starboard", 1), "limit"),
      polyline(
        piece.map(({ at }) => at),
        "leg",
      ),
    ]),
    marks,
  );
}

// A point's limits hold on the way to it.
const limit = (piece, side, sign) =>
  piece.slice(1).flatMap((to, index) => {
    const from = piece[index].at;
    const [north, east] = plus(to.at, from, -1);
    const run = length([north, east]);
    return run ? [from, to.at].map((at) => plus(at, [-east, north], (sign * to[side]) / run)) : [];
  });

// A bar across the leg that leads to the waypoint.
function wheelOver(waypoint, own, projection) {
  const { wheel_over_latitude_deg: latitude, wheel_over_longitude_deg: longitude } = waypoint;
  if (latitude == null || longitude == null) return null;
  const course = waypoint.new_course_deg - waypoint.course_change_deg;
  return el("path", {
    class: "wheel-over-line",
    d: `M${-WHEEL_OVER_HALF},0 H${WHEEL_OVER_HALF}`,
    transform: `translate(${projection.screen(offset(own, latitude, longitude))}) rotate(${course + projection.turn})`,
  });
}
