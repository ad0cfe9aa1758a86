// The ships: symbols, vectors, trails and names.

import { NM, isUnderWay } from "./sailing.js";
import { INKS, brackets, breach, shipSymbol, vector } from "./symbols.js";
import { shownAt, watch } from "./watch.js";
import { called } from "./words.js";

const VECTOR_HOURS = 0.1;
const CROWD = 300; // with more in view, trails and dashes would only be clutter
const NAMED = 60; // with more in view, only those that matter are named
const FEW = 12;
const MARGIN_PX = 200; // a ship this far outside may still have her vector in view

function standings() {
  const standing = { urgent: new Set(), atRisk: new Set(), inBreach: new Set() };
  for (const { tone, mmsis } of watch.matters) {
    if (tone === "urgent") standing.urgent.add(mmsis[0]);
    for (const mmsi of mmsis) standing[tone === "alert" ? "inBreach" : "atRisk"].add(mmsi);
  }
  return standing;
}

/** Each ship in view, at the time that is shown: where she is on the screen, and how she is to be drawn. */
export function plotTraffic(pen, view) {
  const { urgent, atRisk, inBreach } = standings();
  const plots = [];
  for (const present of watch.ships.values()) {
    const ship = shownAt(present);
    const point = view.at(ship);
    if (!pen.sees(point, MARGIN_PX)) continue;
    const ink = urgent.has(ship.mmsi) ? "urgent" : atRisk.has(ship.mmsi) ? "atRisk" : ship.stale ? "stale" : "ship";
    const chosen = watch.concerned.includes(present);
    const notable = atRisk.has(ship.mmsi) || inBreach.has(ship.mmsi);
    plots.push({ ship, point, ink, chosen, notable, inBreach: inBreach.has(ship.mmsi), underWay: isUnderWay(ship) });
  }
  return plots;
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
    if (!chosen && !ship.stale && ship.cog_deg !== null) vector(pen, point, ship.cog_deg, pixels);
  }
}

export function drawTraffic(pen, view, plots) {
  const crowded = plots.length > CROWD;
  drawMotion(pen, view, plots, crowded);
  for (const [ink, size] of Object.entries({ stale: 1, ship: 1, atRisk: 1.25, urgent: 1.6 })) {
    pen.use(crowded && ink === "ship" ? INKS.oneOfMany : INKS[ink]);
    for (const { ship, point, notable, underWay } of plots.filter((plot) => plot.ink === ink)) {
      if (pen.sees(point, 20)) shipSymbol(pen, point, ship, notable || (underWay && !crowded) ? size : 0.7);
    }
  }
  for (const { ship, point, inBreach } of plots) {
    if (inBreach) breach(pen, point);
    if (ship.mmsi === watch.picked) brackets(pen, point);
  }
}

/** The selected ships have first choice of room, then whatever `labelMore` writes, then the other ships. */
export function labelTraffic(pen, plots, labelMore) {
  const inView = plots.filter(({ point }) => pen.sees(point));
  const notable = inView.filter((plot) => plot.notable);
  const worthy = [inView, notable, inView.filter((plot) => plot.chosen)];
  const named = worthy.find((some) => some.length <= NAMED) ?? [];
  const name = ({ ship }) => called(ship.name, ship.mmsi) + (ship.stale ? " (stale)" : "");
  const write = (wanted, style) => named.filter(wanted).forEach((plot) => pen.label(plot.point, name(plot), style));
  for (const { point } of named) pen.reserve(point, 9);
  write((plot) => plot.chosen, { colour: "ink", size: 13, weight: 700, gap: 18, needed: true });
  labelMore();
  write((plot) => plot.notable && !plot.chosen, { colour: "ink", weight: 600, gap: 18, needed: notable.length <= FEW });
  const isWorthNaming = (plot) => !plot.notable && (plot.ship.name || named.length <= FEW);
  write((plot) => isWorthNaming(plot) && plot.underWay, { colour: "faint", size: 11 });
  write((plot) => isWorthNaming(plot) && !plot.underWay, { colour: "faint", size: 10, gap: 10 });
}
