// What is expected and what is advised: in outline for every matter, and in full for the selected one.

import { AHEAD_S, ahead, along, courseOf, isInDomain, stretch } from "./sailing.js";
import { INKS, closestPoint, domain, shipSymbol, wheelOver } from "./symbols.js";
import { shownAt, watch } from "./watch.js";
import { clock, degrees, epoch, knots, miles } from "./words.js";

const LABEL = { colour: "advised", weight: 600, needed: true };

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
  if (!action.includes("reduce_speed")) return null;
  const speeds = waypoints.map(({ speed_kn }) => speed_kn);
  const least = Math.min(...speeds);
  const ends = [speeds.indexOf(least), Math.min(speeds.lastIndexOf(least) + 1, speeds.length - 1)];
  return ends.map((k) => fromNow(waypoints[k].time));
}

function drawDomains(pen, view) {
  const ships = watch.concerned.map(shownAt);
  for (const ship of ships.filter(({ domain_m }) => domain_m)) {
    const entered = ships.some((other) => other !== ship && isInDomain(ship, other));
    const extents = ship.domain_m.map((metres) => metres * view.pixelsPerMetre(ship.lat));
    domain(pen.use(entered ? INKS.entered : INKS.domain), view.at(ship), courseOf(ship), extents);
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

function drawOutline(pen, view, { message, advisory }) {
  const ship = watch.ships.get(advisory?.mmsi);
  if (ship?.advised && !watch.concerned.includes(ship)) {
    pen.use({ ...INKS.advised, width: 1.8, alpha: watch.selected ? 0.4 : 0.9 });
    drawTrack(pen, view, ship, ship.advised, 0, advisory.resume_time ? fromNow(advisory.resume_time) : AHEAD_S);
  }
  if (message.approach_factor < 1 && !watch.selected) closestPoint(pen, view.at(message));
}

export function drawTracks(pen, view) {
  for (const matter of watch.matters) drawOutline(pen, view, matter);
  drawDomains(pen, view);
  for (const ship of watch.concerned) drawSelectedShip(pen, view, ship);
  const { advised, predicted } = watch.passings ?? {};
  if (advised) drawPassing(pen, view, advised, "advised");
  if (predicted?.closest.seconds && !watch.aheadS) {
    drawPassing(pen, view, predicted, "danger");
    closestPoint(pen, between(view, predicted.closest.ships));
  }
}

function drawPassing(pen, view, { closest }, stroke) {
  if (closest.seconds) pen.use({ stroke, dash: [2, 3], width: 1.4 }).line(closest.ships.map(view.at));
}

function between(view, pair) {
  const [[x1, y1], [x2, y2]] = pair.map(view.at);
  return [(x1 + x2) / 2, (y1 + y2) / 2];
}

function labelManoeuvre(pen, view, ship) {
  const advisory = manoeuvreOf(ship);
  const write = (seconds, words) => pen.label(view.at(along(ship, ship.advised, seconds)), words, LABEL);
  const [startS, spell] = [fromNow(advisory.start_time), slowedSpell(advisory)];
  const when = `at ${clock(epoch(advisory.start_time)).slice(0, 5)}`;
  if (startS > 0 && advisory.action === "alter_course") write(startS, `steer ${degrees(advisory.course_deg)} ${when}`);
  if (spell?.[1] > 0) write(Math.max(spell[0], 0) + 60, `slow to ${knots(advisory.speed_kn)}`);
}

function labelPassing(pen, view, { closest }, how, colour) {
  const words = `CPA ${miles(closest.nm)} ${how}`.trim();
  if (closest.seconds) pen.label(between(view, closest.ships), words, { ...LABEL, colour });
}

export function labelTracks(pen, view) {
  for (const ship of watch.concerned.filter(manoeuvreOf)) labelManoeuvre(pen, view, ship);
  const { advised, predicted } = watch.passings ?? {};
  if (!predicted || watch.aheadS) return;
  labelPassing(pen, view, predicted, advised ? "without advice" : "", "danger");
  if (advised) labelPassing(pen, view, advised, "with advice", "advised");
}
