// Where a ship will be. A track is a list of [seconds from now, lat, lon], worked out by the daemon.

export const NM = 1852;
export const RADIANS = Math.PI / 180;
export const AHEAD_S = 1800;
const STEP_S = 10;

export const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);

/** Mid-latitude sailing, on the length of a degree on WGS 84. */
function milesInADegree(lat) {
  const swell = Math.sin(lat * RADIANS) ** 2;
  return { north: 59.705 + 0.603 * swell, east: (60.108 + 0.202 * swell) * Math.cos(lat * RADIANS) };
}

/** Miles east and north. */
function offset(from, to) {
  const { north, east } = milesInADegree((from.lat + to.lat) / 2);
  return [wrapped(to.lon - from.lon) * east, (to.lat - from.lat) * north];
}

export const rangeNm = (from, to) => Math.hypot(...offset(from, to));

export const isUnderWay = (ship) => ship.sog_kn >= 0.5;
export const courseOf = (ship) => (isUnderWay(ship) ? ship.cog_deg : ship.heading_deg) ?? ship.cog_deg ?? 0;

export function isInDomain(ship, other) {
  const [forward, aft, port, starboard] = ship.domain_m;
  const [east, north] = offset(ship, other).map((nm) => nm * NM);
  const course = courseOf(ship) * RADIANS;
  const before = east * Math.sin(course) + north * Math.cos(course) - (forward - aft) / 2;
  const abeam = east * Math.cos(course) - north * Math.sin(course) - (starboard - port) / 2;
  return Math.hypot(before / (forward + aft), abeam / (port + starboard)) < 0.5;
}

/** Dead reckoning. */
export function reckon(ship, seconds) {
  if (!seconds || !ship.sog_kn || ship.cog_deg === null) return ship;
  const run = (ship.sog_kn * seconds) / 3600;
  const { north, east } = milesInADegree(ship.lat);
  const lat = ship.lat + (run * Math.cos(ship.cog_deg * RADIANS)) / north;
  return { ...ship, lat, lon: ship.lon + (run * Math.sin(ship.cog_deg * RADIANS)) / east };
}

/** The ship as she will be on a track. Past its end she holds her last course and speed. */
export function along(ship, track, seconds) {
  if (!track) return reckon(ship, seconds);
  const next = track.findIndex(([time], k) => k > 0 && time > seconds);
  const leg = next < 0 ? track.slice(-2) : track.slice(next - 1, next + 1);
  const [from, to] = leg.map(([time, lat, lon]) => ({ time, lat, lon }));
  const [east, north] = offset(from, to);
  if (!east && !north) return ship;
  const share = (seconds - from.time) / (to.time - from.time);
  return {
    ...ship,
    lat: from.lat + (to.lat - from.lat) * share,
    lon: from.lon + wrapped(to.lon - from.lon) * share,
    cog_deg: (Math.atan2(east, north) / RADIANS + 360) % 360,
    sog_kn: (Math.hypot(east, north) * 3600) / (to.time - from.time),
    heading_deg: null,
  };
}

export const ahead = (ship, seconds, withAdvice) =>
  along(ship, (withAdvice && ship.advised) || ship.predicted, seconds);

/** The part of her track between two times, as places. */
export function stretch(ship, track, fromS, toS) {
  const between = track.filter(([time]) => fromS < time && time < toS).map(([, lat, lon]) => ({ lat, lon }));
  return [along(ship, track, fromS), ...between, along(ship, track, toS)];
}

/** How two ships pass: their range at each step ahead, and the moment at which it is least. */
export function passing(pair, withAdvice) {
  const at = (seconds) => {
    const ships = pair.map((ship) => ahead(ship, seconds, withAdvice));
    return { seconds, ships, nm: rangeNm(...ships) };
  };
  const least = (some) => some.reduce((best, step) => (step.nm < best.nm ? step : best));
  const steps = Array.from({ length: AHEAD_S / STEP_S + 1 }, (_, k) => at(k * STEP_S));
  const from = Math.max(least(steps).seconds - STEP_S, 0);
  return { steps, closest: least(Array.from({ length: 4 * STEP_S }, (_, k) => at(from + k / 2))) };
}

export const bearingDeg = (from, to) => (Math.atan2(...offset(from, to)) / RADIANS + 360) % 360;

/** By dead reckoning, as a radar gives it. If they are not closing, it is their range now, in 0 seconds. */
export function closestApproach(own, other) {
  const velocity = ({ sog_kn: speed, cog_deg: course }) =>
    course === null ? [0, 0] : [Math.sin, Math.cos].map((part) => (speed ?? 0) * part(course * RADIANS));
  const [east, north] = offset(own, other);
  const [eastKn, northKn] = velocity(other).map((part, k) => part - velocity(own)[k]);
  const hours = Math.max(-(east * eastKn + north * northKn) / (eastKn ** 2 + northKn ** 2) || 0, 0);
  return { nm: Math.hypot(east + eastKn * hours, north + northKn * hours), seconds: 3600 * hours };
}
