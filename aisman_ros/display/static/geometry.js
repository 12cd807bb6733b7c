// Points are [north, east] in metres from own ship; angles are degrees clockwise from north.

export const MILE = 1852;

const KNOT = MILE / 3600;
const EQUATORIAL_RADIUS = 6378137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;
const { sin, cos, hypot } = Math;

export const radians = (degrees) => (degrees * Math.PI) / 180;
export const signed = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const plus = ([a, b], [c, d], times = 1) => [a + c * times, b + d * times];
export const bearingOf = ([north, east]) => ((Math.atan2(east, north) * 180) / Math.PI + 360) % 360;

// Screen coordinates, y downwards, of the point at that angle from straight up.
export const polar = (degrees, radius) => [radius * sin(radians(degrees)), -radius * cos(radians(degrees))];

export function velocity(course, knots) {
  if (course == null || knots == null) return null;
  return [knots * KNOT * cos(radians(course)), knots * KNOT * sin(radians(course))];
}

// As `offset` in ship/geodesy.py, less its stretch of under a metre at the plot's longest range.
export function offset(own, latitudeDeg, longitudeDeg) {
  const [origin, latitude, longitude] = [own.latitude_deg, latitudeDeg, longitudeDeg - own.longitude_deg].map(radians);
  const flattening = 1 - ECCENTRICITY_SQUARED * sin(origin) ** 2;
  const across = EQUATORIAL_RADIUS / Math.sqrt(flattening);
  const along = (across * (1 - ECCENTRICITY_SQUARED)) / flattening;
  const north = cos(origin) * sin(latitude) - sin(origin) * cos(latitude) * cos(longitude);
  return [north * along, cos(latitude) * sin(longitude) * across];
}

// The angle to add to a ship's true course to draw it in own ship's plane.
export const convergence = (own, ship) =>
  -signed(ship.longitude_deg - own.longitude_deg) * sin(radians(own.latitude_deg));

export const length = (point) => hypot(...point);

// A plan's path has rows [seconds, north, east, heading].
export function alongPath(path, seconds) {
  const next = path.findIndex(([after]) => after >= seconds);
  if (next <= 0) return next === 0 ? path[0].slice(1, 3) : null;
  const [[before, ...from], [after, ...to]] = [path[next - 1], path[next]];
  return plus(from, plus(to, from, -1), (seconds - before) / (after - before));
}
