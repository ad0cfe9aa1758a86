// What is expected and what is advised: in outline for every item of the list, and in full for the selected one.

import { AHEAD_S, ahead, along, courseOf, isInDomain, stretch } from "../model/sailing.js";
import { INKS, closestPoint, domain, shipSymbol, wheelOver } from "./symbols.js";
import { shipNumbered, shownAt, watch } from "../model/watch.js";
import { clock, degrees, epoch, knots, miles } from "../model/words.js";

const LABEL = { colour: "advised", weight: 600, needed: true };
const DUE_LABEL_S = 90; // an order that is due is written this far along her advised track, clear of her name

const fromNow = (time) => epoch(time) - watch.picture.time;
const manoeuvres = () =>
  watch.picture.messages.filter(({ type, resume_time: resumes }) => type === "advisory" && resumes);
const manoeuvreOf = (ship) => ship.advised && manoeuvres().find(({ mmsi }) => mmsi === ship.mmsi);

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
  const resumeS = fromNow(advisory.resume_time);
  drawTrack(pen.use(INKS.resumed), view, ship, ship.advised, resumeS);
  pen.reserveAlong(drawTrack(pen.use(INKS.advised), view, ship, ship.advised, 0, resumeS));
  const spell = slowedSpell(advisory);
  if (spell) drawTrack(pen.use(INKS.slowed), view, ship, ship.advised, ...spell);
  for (const inS of advisory.orders.map(({ time }) => fromNow(time))) {
    if (inS > 0) wheelOver(pen, view.at(along(ship, ship.advised, inS)));
  }
  if (watch.aheadS && watch.withAdvice) {
    const without = ahead(ship, watch.aheadS, false);
    shipSymbol(pen.use(INKS.ghost), view.at(without), without, 1.25);
    pen.reserve(view.at(without), 9);
  }
}

function drawOutline(pen, view, advisory) {
  const ship = shipNumbered(advisory.mmsi);
  if (ship?.advised && !watch.concerned.includes(ship)) {
    pen.use({ ...INKS.advised, width: 1.8, alpha: watch.selected ? 0.4 : 0.9 });
    drawTrack(pen, view, ship, ship.advised, 0, fromNow(advisory.resume_time));
  }
}

export function drawTracks(pen, view) {
  for (const advisory of manoeuvres()) drawOutline(pen, view, advisory);
  for (const { message } of watch.selected ? [] : watch.items) {
    if (message.approach_factor < 1) closestPoint(pen, view.at(message));
  }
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
  for (const { time, course_deg: course, speed_kn: speed } of manoeuvreOf(ship).orders) {
    const inS = fromNow(time);
    const deeds = [course !== null && degrees(course), speed !== null && (speed ? knots(speed) : "stop")];
    const words = `${deeds.filter(Boolean).join(", ")} ${inS > 0 ? `at ${clock(epoch(time)).slice(0, 5)}` : "now"}`;
    pen.label(view.at(along(ship, ship.advised, inS > 0 ? inS : DUE_LABEL_S)), words, LABEL);
  }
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
