// From metres around own ship to plot units. Own ship is at the centre of a circle of RADIUS.

import { MILE, length, radians } from "./geometry.js";

export const RADIUS = 452;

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
