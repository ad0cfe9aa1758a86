// The ships: symbols, vectors, trails and names, and the marks of their alerts.

import { NM, isUnderWay } from "../model/sailing.js";
import { shipNumbered, shownAt, watch } from "../model/watch.js";
import { called } from "../model/words.js";
import { INKS, alertMark, brackets, shipSymbol, vector } from "./symbols.js";

const VECTOR_HOURS = 0.1;
const CROWD = 300; // with more in view, trails and dashes would only be clutter
const NAMED = 60; // with more in view, only those that matter are named
const FEW = 12;
const MARGIN_PX = 200; // a ship this far outside may still have her vector in view
const SIZES = { stale: 1, ship: 1, caution: 1.2, warning: 1.45, alarm: 1.7 }; // by ink, in the order of drawing

/** The gravest level of each ship that is on the list, by key. */
function levels() {
  const found = new Map();
  for (const { level, mmsis } of watch.items.toReversed()) {
    for (const mmsi of mmsis) {
      const [key, ink] = [shipNumbered(mmsi)?.key, level in SIZES ? level : "caution"];
      if (SIZES[ink] > (SIZES[found.get(key)] ?? 0)) found.set(key, ink);
    }
  }
  return found;
}

/** Each ship in view, at the time that is shown: where she is on the screen, and how she is to be drawn. */
export function plotTraffic(pen, view) {
  const listed = levels();
  const plots = [];
  for (const present of watch.ships.values()) {
    const ship = shownAt(present);
    const point = view.at(ship);
    if (!pen.sees(point, MARGIN_PX)) continue;
    const ink = listed.get(ship.key) ?? (ship.stale || ship.doubt ? "stale" : "ship");
    const chosen = watch.concerned.includes(present) || ship.key === watch.picked;
    plots.push({ ship, point, ink, chosen, notable: listed.has(ship.key), underWay: isUnderWay(ship) });
  }
  return plots;
}

/** Each alert is marked on its ship, or where it says if it has none, as a distress beacon has not. */
function alertPlaces(view) {
  return watch.items
    .filter(({ message }) => message.type === "alert")
    .map((item) => ({ item, ship: shipNumbered(item.message.mmsi) }))
    .filter(({ item, ship }) => ship || item.message.lat !== null)
    .map(({ item, ship }) => ({ item, ship, point: view.at(ship ? shownAt(ship) : item.message) }));
}

function drawMotion(pen, view, plots, crowded) {
  const underWay = plots.filter((plot) => plot.underWay);
  pen.use(INKS.trail);
  for (const { ship, point, notable } of watch.aheadS ? [] : underWay) {
    if (notable || !crowded) pen.line([point, ...ship.trail.map(([lat, lon]) => view.at({ lat, lon }))]);
  }
  pen.use(crowded ? { ...INKS.vector, dash: [], alpha: 0.4 } : INKS.vector);
  for (const { ship, point, chosen } of underWay) {
    const pixels = ship.sog_kn * VECTOR_HOURS * NM * view.pixelsPerMetre(ship.lat);
    if (!(chosen && ship.predicted) && !ship.stale && ship.cog_deg !== null) vector(pen, point, ship.cog_deg, pixels);
  }
}

export function drawTraffic(pen, view, plots) {
  const crowded = plots.length > CROWD;
  drawMotion(pen, view, plots, crowded);
  for (const [ink, size] of Object.entries(SIZES)) {
    pen.use(crowded && ink === "ship" ? INKS.oneOfMany : INKS[ink]);
    for (const { ship, point, notable, underWay } of plots.filter((plot) => plot.ink === ink)) {
      if (pen.sees(point, 20)) shipSymbol(pen, point, ship, notable || (underWay && !crowded) ? size : 0.7);
    }
  }
  for (const { item, ship, point } of alertPlaces(view)) alertMark(pen, point, item.level, !ship);
  for (const { ship, point } of plots) {
    if (ship.key === watch.picked) brackets(pen, point);
  }
}

function nameOf({ ship }) {
  const doubts = [
    ship.stale && "stale",
    ship.doubt && "in doubt",
    ship.shares_mmsi && "shared MMSI",
    ship.only_drifts && "drifts",
  ];
  const said = doubts.filter(Boolean).join(", ");
  return called(ship.name, ship.mmsi) + (said && ` (${said})`);
}

/** The selected ships have first choice of room, then whatever `labelMore` writes, then the other ships. */
export function labelTraffic(pen, view, plots, labelMore) {
  const inView = plots.filter(({ point }) => pen.sees(point));
  const notable = inView.filter((plot) => plot.notable);
  const worthy = [inView, inView.filter((plot) => plot.notable || plot.chosen), inView.filter((plot) => plot.chosen)];
  const named = worthy.find((some) => some.length <= NAMED) ?? [];
  const write = (wanted, style) => named.filter(wanted).forEach((plot) => pen.label(plot.point, nameOf(plot), style));
  for (const { point } of named) pen.reserve(point, 9);
  write((plot) => plot.chosen, { colour: "ink", size: 13, weight: 700, gap: 20, needed: true });
  for (const { item, point } of alertPlaces(view).filter(({ ship }) => !ship)) {
    pen.label(point, `${item.kind}: ${item.title}`, { colour: "ink", size: 13, weight: 700, gap: 20, needed: true });
  }
  labelMore();
  write((plot) => plot.notable && !plot.chosen, { colour: "ink", weight: 600, gap: 18, needed: notable.length <= FEW });
  const isWorthNaming = (plot) => !plot.notable && !plot.chosen && (plot.ship.name || named.length <= FEW);
  write((plot) => isWorthNaming(plot) && plot.underWay, { colour: "faint", size: 11 });
  write((plot) => isWorthNaming(plot) && !plot.underWay, { colour: "faint", size: 10, gap: 10 });
}
