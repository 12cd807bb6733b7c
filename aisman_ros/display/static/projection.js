// From metres around own ship to plot units. Own ship is at the centre of a circle of RADIUS.

import { MILE, length, radians } from "./geometry.js";

export const RADIUS = 452;

export class Projection {
  #sin;
  #cos;

  constructor(rangeMiles, up) {
    this.rangeMiles = rangeMiles;
    this.turn = -up;
    this.range = rangeMiles * MILE;
    this.scale = RADIUS / this.range;
    [this.#sin, this.#cos] = [Math.sin(radians(this.turn)), Math.cos(radians(this.turn))];
  }

  screen([north, east]) {
    return [this.scale * (east * this.#cos + north * this.#sin), this.scale * (east * this.#sin - north * this.#cos)];
  }

  shows(point) {
    return length(point) <= this.range;
  }
}
