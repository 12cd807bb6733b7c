// The chart under the plot. Its outlines are laid out in metres once, and then only moved, turned and scaled.

import { el } from "./dom.js";
import { fixed } from "./format.js";
import { length, offset, plus, radians } from "./geometry.js";
import { RADIUS } from "./projection.js";

// Within this many metres of where they were laid out, the outlines are true to a few metres.
const LAID_OUT_WITHIN = 500;
const REACH_MILES = 12;
// From the bottom up. Land and shallows may lie within the bounds of a lane.
const KINDS = "charted fairway lane junction zone unsurveyed shallow no_go land obstruction wreck rock buoy".split(" ");
const MARKS = {
  buoy: (size) => `m0,${-size} l${0.7 * size},${size} l${-0.7 * size},${size} l${-0.7 * size},${-size} Z`,
  rock: (size) => `m${-size},0 h${2 * size} m${-size},${-size} v${2 * size}`,
  wreck: (size) =>
    `m${-1.4 * size},0 h${2.8 * size} m${-0.6 * size},${-size / 2} v${size} m${-0.8 * size},${-1.3 * size} v${1.6 * size} m${-0.8 * size},${-1.3 * size} v${size}`,
  obstruction: (size) => `m${-size / 2},${-size / 2} h${size} v${size} h${-size} Z`,
};
const MARK_SIZE = { few: 7, many: 3.5, manyFrom: 80 };
const ARROW = { d: "M0,22 V-22 M-9,-8 L0,-22 L9,-8", every: 230, leastWidth: 16, most: 60 };
const DAY_S = 86400;
const MOST_SOURCES = 2;

export class ChartLayer {
  #laidOut = null;

  drawn(chart, own, projection) {
    const clip = el("clipPath", { id: "within-range" }, el("circle", { r: RADIUS }));
    if (!chart || own?.latitude_deg == null) return [clip, el("circle", { r: RADIUS, class: "sea" })];
    const fromOwn = ({ origin }) => offset(own, origin.latitude_deg, origin.longitude_deg);
    if (this.#laidOut?.chart !== chart || !(length(fromOwn(this.#laidOut)) < LAID_OUT_WITHIN))
      this.#laidOut = layOut(chart, own);
    const { outlines, marks, lanes, hasDepths } = this.#laidOut;
    const shift = fromOwn(this.#laidOut);
    const transform = `translate(${projection.screen(shift)}) rotate(${projection.turn}) scale(${projection.scale})`;
    return [
      clip,
      el("circle", { r: RADIUS, class: hasDepths ? "sea uncharted" : "sea" }),
      el(
        "g",
        { "clip-path": "url(#within-range)" },
        el("g", { transform }, outlines),
        el("g", { class: "flow" }, lanes.flatMap((lane) => arrows(lane, shift, projection)).slice(0, ARROW.most)),
        symbols(marks, shift, projection),
      ),
    ];
  }
}

function layOut(chart, origin) {
  const placed = ([longitude, latitude]) => offset(origin, latitude, longitude);
  const path = (points) =>
    `M${points
      .map(placed)
      .map(([north, east]) => `${east.toFixed(1)},${(-north).toFixed(1)}`)
      .join(" ")}`;
  const ofKind = (features, kind) => features.filter((feature) => feature.kind === kind);
  const outlines = KINDS.map((kind) => [
    ofKind(chart.areas, kind).map(({ rings }) =>
      el("path", { class: `area ${kind}`, d: rings.map((ring) => `${path(ring)}Z`).join("") }),
    ),
    ofKind(chart.lines, kind).map(({ points }) => el("path", { class: `line ${kind}`, d: path(points) })),
  ]);
  return {
    chart,
    origin,
    outlines: el("g", {}, outlines),
    hasDepths: ofKind(chart.areas, "charted").length > 0,
    marks: chart.marks.map(({ kind, point }) => ({
      kind: Object.hasOwn(MARKS, kind) ? kind : "obstruction",
      at: placed(point),
    })),
    lanes: chart.areas
      .filter((area) => area.direction_deg != null)
      .map(({ rings, direction_deg: direction }) => ({ rings: rings.map((ring) => ring.map(placed)), direction })),
  };
}

// Point dangers keep their size on the screen, and shrink only where there are many.
function symbols(marks, shift, projection) {
  const shown = marks.map(({ kind, at }) => ({ kind, at: plus(at, shift) })).filter(({ at }) => projection.shows(at));
  const crowd = shown.length < MARK_SIZE.manyFrom ? "few" : "many";
  const paths = Object.entries(MARKS).map(([kind, shape]) => {
    const places = shown
      .filter((mark) => mark.kind === kind)
      .map(({ at }) => projection.screen(at).map((value) => value.toFixed(1)));
    return el("path", { class: kind, d: places.map((place) => `M${place} ${shape(MARK_SIZE[crowd])}`).join(" ") });
  });
  return el("g", { class: `marks ${crowd}` }, paths);
}

// In the middle of the lane, where lines across it at even steps cut its edges. The steps are fixed to the lane.
function arrows({ rings, direction }, shift, projection) {
  const along = [Math.cos(radians(direction)), Math.sin(radians(direction))];
  const across = [-along[1], along[0]];
  const inLane = ([north, east]) => [along, across].map(([a, b]) => north * a + east * b);
  const edges = rings.map((ring) => ring.map((point) => inLane(plus(point, shift))));
  const runs = edges.flat().map(([run]) => run);
  const [first, last] = [
    runs.reduce((a, b) => Math.min(a, b), Infinity),
    runs.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const [middle, step] = [(first + last) / 2, ARROW.every / projection.scale];
  if ((last - first) * projection.scale < ARROW.every / 4) return [];
  const found = [];
  for (let run = middle - step * Math.floor((middle + projection.range) / step); run < projection.range; run += step) {
    const cuts = edges.flatMap((ring) => cutsAt(ring, run)).sort((a, b) => a - b);
    for (let index = 1; index < cuts.length; index += 2) {
      const at = plus(plus([0, 0], along, run), across, (cuts[index - 1] + cuts[index]) / 2);
      if ((cuts[index] - cuts[index - 1]) * projection.scale > ARROW.leastWidth && projection.shows(at)) found.push(at);
    }
  }
  const placed = (at) => `translate(${projection.screen(at)}) rotate(${direction + projection.turn})`;
  return found.map((at) => el("path", { d: ARROW.d, transform: placed(at) }));
}

const cutsAt = (ring, run) =>
  ring.slice(1).flatMap(([x, y], index) => {
    const [fromX, fromY] = ring[index];
    return fromX < run === x < run ? [] : [fromY + ((y - fromY) * (run - fromX)) / (x - fromX)];
  });

// Blank water must not look like deep water, so this also says what the chart does not know.
export function chartCaption({ chart, advisory, damaged }, rangeMiles) {
  const doubt = (text) => el("span", { class: "caution" }, ` ${text}`);
  const unreadable = ["chart", "route"]
    .filter((name) => damaged.has(name))
    .map((name) => doubt(`The latest ${name} cannot be drawn.`));
  if (!chart?.sources.length) return [unreadable, doubt("No chart: land and depths are not shown.")];
  const more = chart.sources.length - MOST_SOURCES;
  const sources = chart.sources.slice(0, MOST_SOURCES).map((source) => about(source, advisory?.time_s));
  const hasDepths = chart.sources.some((source) => source.has_depths);
  return [
    unreadable,
    rangeMiles > REACH_MILES && doubt(`The chart is whole only within ${REACH_MILES} NM.`),
    ` ${sources.join(" · ")}${more > 0 ? ` · ${more} more` : ""}.`,
    hasDepths ? ` Safe depth ${fixed(chart.safe_depth_m, 1, " m")}.` : doubt("No depths."),
  ];
}

function about({ name, scale, issued }, time) {
  const days = Math.floor((time - Date.parse(issued) / 1000) / DAY_S);
  const age = days >= 730 ? `${Math.floor(days / 365.25)} years` : `${days} ${days === 1 ? "day" : "days"}`;
  const date = issued ? `updated ${issued}${days >= 0 ? ` (${age} old)` : ""}` : "undated";
  return [name, scale && `1:${scale.toLocaleString("en")}`, date].filter(Boolean).join(", ");
}
