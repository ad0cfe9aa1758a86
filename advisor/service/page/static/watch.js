// What the page knows and what the officer has chosen. Each part of the page shows this, and changes it here.

import { mattersIn } from "./matters.js";
import { AHEAD_S, ahead, passing } from "./sailing.js";

export const watch = {
  chart: null,
  picture: null,
  lost: false,
  ships: new Map(), // by MMSI
  matters: [],
  selected: null, // one of the matters
  concerned: [], // its ships, the two that matter most first
  passings: null, // how those two pass: { advised, predicted }
  picked: null, // the MMSI of the ship whose particulars are shown
  aheadS: 0,
  withAdvice: true,
};

/** A ship as she is, or as she will be at the time that the slider shows. */
export const shownAt = (ship) => (watch.aheadS ? ahead(ship, watch.aheadS, watch.withAdvice) : ship);

const viewers = [];
export const onChange = (viewer) => viewers.push(viewer);

/** Viewers are told what changed, so that each may skip what is not its concern. */
export function change(changes) {
  Object.assign(watch, changes);
  for (const viewer of viewers) viewer(changes);
}

function selection(key, matters, ships) {
  const selected = matters.find((matter) => matter.key === key) ?? null;
  const concerned = (selected?.mmsis ?? []).map((mmsi) => ships.get(mmsi)).filter(Boolean);
  const pair = concerned.slice(0, 2);
  const advised = pair.length === 2 && pair.some((ship) => ship.advised) ? passing(pair, true) : null;
  return { selected, concerned, passings: pair.length === 2 ? { advised, predicted: passing(pair, false) } : null };
}

export function takePicture(picture) {
  const ships = new Map(picture.ships.map((ship) => [ship.mmsi, ship]));
  for (const future of picture.futures) Object.assign(ships.get(future.mmsi) ?? {}, future);
  const matters = mattersIn(picture);
  const kept = selection(watch.selected?.key, matters, ships);
  const aheadS = watch.selected && !kept.selected ? 0 : watch.aheadS;
  change({ picture, ships, matters, lost: false, aheadS, ...kept });
}

export function select(key) {
  change({ ...selection(key, watch.matters, watch.ships), aheadS: 0 });
}

export function lookAhead(seconds) {
  change({ aheadS: Math.min(Math.max(seconds, 0), AHEAD_S) });
}

export function lookAtClosestApproach() {
  const { advised, predicted } = watch.passings ?? {};
  if (predicted) lookAhead(((watch.withAdvice && advised) || predicted).closest.seconds);
}
