// Puts the plot's labels where they cover least.

import { el } from "./dom.js";
import { length, plus } from "./geometry.js";

const CHARACTER_WIDTH = 0.64;
const SYMBOL_RADIUS = 20;
const SAMPLE_EVERY = 14;
const EDGE = 500;
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];
const COST = { line: 1, blocked: 100 };

const box = ([x, y], halfWidth, halfHeight = halfWidth) => ({ x, y, halfWidth, halfHeight });
const overlap = (a, b) =>
  Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth && Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight;

export class Labels {
  #fontSize;
  #wanted = [];
  #solid = [];
  #lines = [];

  constructor(fontSize) {
    this.#fontSize = fontSize;
  }

  avoidSymbol(point) {
    this.#solid.push(box(point, SYMBOL_RADIUS));
  }

  avoidLine(from, to) {
    const run = plus(to, from, -1);
    const whole = length(run);
    for (let gone = 0; gone < Math.min(whole, 2 * EDGE); gone += SAMPLE_EVERY) {
      this.#lines.push(box(plus(from, run, gone / whole), 2));
    }
  }

  // A label that is not `essential` is left out where there is no room.
  add(point, text, kind, essential) {
    this.#wanted.push({ point, text, kind, essential });
  }

  placed() {
    const essentialFirst = this.#wanted.sort((first, second) => second.essential - first.essential);
    return essentialFirst.map(({ point, text, kind, essential }) => {
      const [{ place, cost }] = this.#places(point, text).sort((first, second) => first.cost - second.cost);
      if (cost >= COST.blocked && !essential) return null;
      this.#solid.push(place);
      return el("text", { x: place.x.toFixed(1), y: place.y.toFixed(1), class: kind }, text);
    });
  }

  #places(point, text) {
    const [halfWidth, halfHeight] = [(text.length * CHARACTER_WIDTH * this.#fontSize) / 2, this.#fontSize / 2];
    return SIDES.map(([right, down]) => {
      const gap = SYMBOL_RADIUS + (right && down ? 1 : 9);
      const place = box(plus(point, [right * (halfWidth + gap), down * (halfHeight + gap)]), halfWidth, halfHeight);
      const covered = (boxes) => boxes.filter((other) => overlap(place, other)).length;
      const isCutOff = Math.abs(place.x) + halfWidth > EDGE || Math.abs(place.y) + halfHeight > EDGE;
      return { place, cost: COST.blocked * (covered(this.#solid) + isCutOff) + COST.line * covered(this.#lines) };
    });
  }
}
