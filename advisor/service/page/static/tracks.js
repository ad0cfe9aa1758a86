// What is expected and what is advised: in outline for every matter, and in full for the selected one.

import { AHEAD_S, NM, RADIANS, ahead, along, offset, stretch } from "./sailing.js";
import { INKS, closestPoint, domain, shipSymbol, wheelOver } from "./symbols.js";
import { shownAt } from "./traffic.js";
import { watch } from "./watch.js";
import { clock, degrees, epoch, knots, miles } from "./words.js";

const fromNow = (time) => epoch(time) - watch.picture.time;
const manoeuvreOf = (ship) => ship.advised && watch.matters.find((m) => m.advisory?.mmsi === ship.mmsi)?.advisory;

function drawTrack(pen, view, ship, track, fromS = 0, toS = AHEAD_S) {
  const [first, last] = [Math.max(fromS, 0), Math.min(toS, track?.at(-1)[0] ?? 0)];
  if (first >= last) return [];
  const points = stretch(ship, track, first, last).map(view.at);
  pen.line(points);
  return points;
}

/** When she is to sail at less than her full speed, as [from, to] in seconds from now. */
function slowedSpell({ waypoints, action }) {
  const full = Math.max(...waypoints.map(({ speed_kn }) => speed_kn));
  const isSlow = ({ speed_kn }) => speed_kn < full;
  if (!action.includes("reduce_speed")) return null;
  const first = Math.max(waypoints.findIndex(isSlow), 0);
  const regained = waypoints.slice(first + 1).find((waypoint) => !isSlow(waypoint) && waypoints.some(isSlow));
  return [waypoints[first], regained ?? waypoints.at(-1)].map(({ time }) => fromNow(time));
}

function isInside(ship, other) {
  const [forward, aft, port, starboard] = ship.domain_m;
  const [east, north] = offset(ship, other).map((nm) => nm * NM);
  const course = courseOf(ship) * RADIANS;
  const before = east * Math.sin(course) + north * Math.cos(course) - (forward - aft) / 2;
  const abeam = east * Math.cos(course) - north * Math.sin(course) - (starboard - port) / 2;
  return Math.hypot(before / (forward + aft), abeam / (port + starboard)) < 0.5;
}

const courseOf = (ship) => (ship.sog_kn >= 0.5 ? ship.cog_deg : ship.heading_deg) ?? ship.cog_deg ?? 0;

function drawDomains(pen, view) {
  const ships = watch.concerned.map(shownAt);
  for (const ship of ships.filter(({ domain_m }) => domain_m)) {
    pen.use(ships.some((other) => other !== ship && isInside(ship, other)) ? INKS.entered : INKS.domain);
    domain(pen, view.at(ship), courseOf(ship), ship.domain_m.map((metres) => metres * view.pixelsPerMetre(ship.lat)));
  }
}

function drawSelectedShip(pen, view, ship) {
  const advisory = manoeuvreOf(ship);
  pen.reserveAlong(drawTrack(pen.use(advisory ? INKS.predicted : INKS.holding), view, ship, ship.predicted));
  if (watch.aheadS) pen.use({ fill: "ink" }).circle(view.at(ship), 3);
  if (!advisory) return;
  pen.reserveAlong(drawTrack(pen.use(INKS.advised), view, ship, ship.advised));
  const spell = slowedSpell(advisory);
  if (spell) drawTrack(pen.use(INKS.slowed), view, ship, ship.advised, ...spell);
  const startS = fromNow(advisory.start_time);
  if (startS > 0) wheelOver(pen, view.at(along(ship, ship.advised, startS)));
  if (watch.aheadS && watch.withAdvice) {
    const without = ahead(ship, watch.aheadS, false);
    shipSymbol(pen.use(INKS.ghost), view.at(without), without, 1.25);
    pen.reserve(view.at(without), 9);
  }
}

export function drawTracks(pen, view) {
  for (const { message, advisory } of watch.matters) {
    const ship = watch.ships.get(advisory?.mmsi);
    if (ship && !watch.concerned.includes(ship)) {
      const untilS = advisory.resume_time ? fromNow(advisory.resume_time) : AHEAD_S;
      drawTrack(pen.use({ ...INKS.advised, width: 1.8, alpha: watch.selected ? 0.4 : 0.9 }), view, ship, ship.advised, 0, untilS);
    }
    if (message.type === "encounter" && message.approach_factor < 1 && !watch.selected) closestPoint(pen, view.at(message));
  }
  drawDomains(pen, view);
  for (const ship of watch.concerned) drawSelectedShip(pen, view, ship);
  const { advised, predicted } = watch.passings ?? {};
  if (advised?.closest.seconds) pen.use({ stroke: "advised", dash: [2, 3], width: 1.4 }).line(advised.closest.ships.map(view.at));
  if (predicted?.closest.seconds && !watch.aheadS) closestPoint(pen, between(view, predicted.closest.ships));
}

function between(view, pair) {
  const [[x1, y1], [x2, y2]] = pair.map(view.at);
  return [(x1 + x2) / 2, (y1 + y2) / 2];
}

export function labelTracks(pen, view) {
  const style = { colour: "advised", weight: 600, needed: true };
  for (const ship of watch.concerned.filter(manoeuvreOf)) {
    const advisory = manoeuvreOf(ship);
    const write = (seconds, words) => pen.label(view.at(along(ship, ship.advised, seconds)), words, style);
    const [startS, spell] = [fromNow(advisory.start_time), slowedSpell(advisory)];
    const time = clock(epoch(advisory.start_time)).slice(0, 5);
    if (startS > 0 && advisory.action.includes("alter_course")) write(startS, `${time} steer ${degrees(advisory.course_deg)}`);
    if (spell?.[1] > 0) write(Math.max(spell[0], 0) + 60, `slow to ${knots(advisory.speed_kn)}`);
  }
  const { advised, predicted } = watch.passings ?? {};
  if (!predicted || watch.aheadS) return;
  const writeCpa = ({ closest }, how, colour) => {
    if (closest.seconds) pen.label(between(view, closest.ships), `CPA ${miles(closest.nm)}${how}`, { ...style, colour });
  };
  writeCpa(predicted, advised ? " without advice" : "", "danger");
  if (advised) writeCpa(advised, " with advice", "advised");
}
