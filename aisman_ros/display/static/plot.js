// The radar-style plot. Own ship is at the centre of a circle of RADIUS plot units.

import { classes, el, label, line, points } from "./dom.js";
import { distance, duration } from "./format.js";
import { MILE, alongPath, length, offset, plus, polar, radians, velocity } from "./geometry.js";
import { groundArrow, ownSymbol, targetSymbol } from "./symbols.js";

const RADIUS = 452;
const MOST_ACTIVE = 20;
const MOST_NAMED = 6;
const MOST_CPA_LABELS = 2;

export class Projection {
  constructor(rangeMiles, up) {
    this.rangeMiles = rangeMiles;
    this.turn = -up;
  }

  screen([north, east]) {
    const scale = RADIUS / (this.rangeMiles * MILE);
    const [sin, cos] = [Math.sin(radians(this.turn)), Math.cos(radians(this.turn))];
    return [scale * (east * cos + north * sin), scale * (east * sin - north * cos)];
  }

  shows(point) {
    return length(point) <= this.rangeMiles * MILE;
  }
}

export const ringCount = (rangeMiles) => (rangeMiles < 0.75 ? 5 : 3 * (rangeMiles < 3 ? 1 : 2));

export function plot(projection, scene) {
  const placed = scene.advisory?.own?.latitude_deg != null;
  return [
    el("circle", { r: RADIUS, class: "sea" }),
    el("clipPath", { id: "within-range" }, el("circle", { r: RADIUS })),
    scale(projection),
    placed && el("g", { class: "picture" }, picture(projection, scene)),
    placed && scene.ships.filter((ship) => ship.at_risk && !projection.shows(ship.at)).map(beyondRange(projection)),
  ];
}

function scale({ rangeMiles, turn }) {
  const rings = ringCount(rangeMiles);
  const bearings = Array.from({ length: 72 }, (_, index) => index * 5);
  const tick = (bearing) => `M${polar(bearing + turn, RADIUS)} L${polar(bearing + turn, RADIUS + (bearing % 10 ? 6 : 12))}`;
  // Numbers are wider than high.
  const beside = ([x, y]) => [x * 1.02, y];
  return el(
    "g",
    { class: "scale" },
    Array.from({ length: rings - 1 }, (_, ring) => el("circle", { r: (RADIUS * (ring + 1)) / rings, class: "ring" })),
    el("path", { d: bearings.map(tick).join(" ") }),
    bearings
      .filter((bearing) => bearing % 30 === 0)
      .map((bearing) => label(beside(polar(bearing + turn, RADIUS + 29)), bearing ? String(bearing).padStart(3, "0") : "N")),
  );
}

function picture(projection, { advisory, ships, channel, trial, selected, relative, vectorMinutes }) {
  const { own, plan } = advisory;
  const ownVelocity = velocity(own.course_deg, own.speed_kn);
  const frame = relative ? ownVelocity : [0, 0];
  const visible = ships.filter((ship) => projection.shows(ship.at));
  const isActive = (ship, rank) => ship.at_risk || ship.id === selected || rank < MOST_ACTIVE;
  const marked = ships.filter((ship) => (ship.at_risk || ship.id === selected) && ship.tcpa_s > 0 && ship.velocity);
  const vector = (from, speed, kind) =>
    line(projection.screen(from), projection.screen(plus(from, plus(speed, frame, -1), 60 * vectorMinutes)), kind);
  const ownVector = ownVelocity && !relative && [
    vector([0, 0], ownVelocity, "vector own"),
    own.speed_kn > 0.5 &&
      groundArrow(projection.screen(plus([0, 0], ownVelocity, 60 * vectorMinutes)), own.course_deg + projection.turn),
  ];
  const symbol = (ship, rank) => {
    const motion = ship.velocity && frame ? projection.screen(plus(ship.velocity, frame, -1)) : [0, 0];
    return targetSymbol(ship, projection.screen(ship.at), projection.turn, {
      active: isActive(ship, rank),
      selected: ship.id === selected,
      named: ship.id === selected || rank < MOST_NAMED,
      nameBelow: motion[1] <= 0,
    });
  };
  const targetVector = (ship) => vector(ship.at, ship.velocity, classes({ vector: true, dangerous: ship.at_risk }));
  const lines = [
    el("g", {}, channel.length > 0 && channelShape(projection, own, channel)),
    el("g", {}, frame && visible.filter(isActive).filter((ship) => ship.velocity && !ship.lost).map(targetVector)),
    el("g", {}, ownVelocity && marked.map((ship, rank) => cpaMark(projection, ship, ownVelocity, relative, rank))),
    el("g", {}, trial?.plan && track(projection, trial.plan, offset(own, trial.own.latitude_deg, trial.own.longitude_deg), "trial")),
    el("g", {}, plan && track(projection, plan, [0, 0], "advised")),
    el("g", {}, ownVector, ownSymbol(own.heading_deg == null ? null : own.heading_deg + projection.turn, RADIUS)),
  ];
  return [el("g", { "clip-path": "url(#within-range)" }, lines), el("g", {}, visible.map(symbol).reverse())];
}

function channelShape(projection, own, edges) {
  const [port, starboard] = edges.map((edge) => edge.map((point) => projection.screen(offset(own, ...point))));
  return [
    el("polygon", { points: points([...port, ...[...starboard].reverse()]), class: "channel" }),
    [port, starboard].map((edge) => el("polyline", { points: points(edge), class: "channel-edge" })),
  ];
}

// Where both ships will be at the closest approach if neither alters; with relative vectors, where she will bear.
function cpaMark(projection, ship, ownVelocity, relative, rank) {
  const run = plus([0, 0], ownVelocity, ship.tcpa_s);
  const hers = projection.screen(plus(plus(ship.at, ship.velocity, ship.tcpa_s), run, relative ? -1 : 0));
  const ours = projection.screen(relative ? [0, 0] : run);
  return el(
    "g",
    { class: classes({ cpa: true, dangerous: ship.at_risk }) },
    line(projection.screen(ship.at), hers, "approach"),
    line(ours, hers, ""),
    el("circle", { cx: ours[0], cy: ours[1], r: 3, class: "ours" }),
    el("circle", { cx: hers[0], cy: hers[1], r: 6 }),
    rank < MOST_CPA_LABELS && label(plus(hers, [-14, -16]), `CPA ${distance(ship.dcpa_m)}`, "end"),
  );
}

function track(projection, plan, from, kind) {
  const onScreen = (point) => projection.screen(plus(from, point));
  const wheelOver = plan.time_to_wheel_over_s > 0 && alongPath(plan.path, plan.time_to_wheel_over_s);
  const mark = wheelOver && onScreen(wheelOver);
  return el(
    "g",
    { class: `track ${kind}` },
    el("polyline", { points: points(plan.path.map((row) => onScreen(row.slice(1, 3)))) }),
    mark && el("path", { d: `M${mark} m0,-10 l10,10 l-10,10 l-10,-10 Z`, class: "wheel-over" }),
    mark && kind === "advised" && label(plus(mark, [-20, 0]), `W/O ${duration(plan.time_to_wheel_over_s)}`, "end"),
  );
}

const beyondRange = (projection) => (ship) =>
  el("path", {
    d: `M0,${-RADIUS} l13,24 h-26 Z`,
    class: "beyond",
    transform: `rotate(${ship.bearing_deg + projection.turn})`,
  });
