// The legend, drawn with the chart's own symbols.

import { byId, element } from "./dom.js";
import { Pen } from "./pen.js";
import { INKS, breach, closestPoint, domain, flowArrow, shipSymbol, wheelOver } from "./symbols.js";

const MIDDLE = [36, 18];
const EASTBOUND = { heading_deg: 90 };
const across = (from = 6, to = 66) => [[from, 18], [to, 18]];
const inTurn =
  (...steps) =>
  (pen) =>
    steps.forEach((step) => step(pen));
const line =
  (ink, ...ends) =>
  (pen) =>
    pen.use(ink).line(across(...ends));
const ship =
  (ink, size = 1, stale = false) =>
  (pen) =>
    shipSymbol(pen.use(ink), MIDDLE, { ...EASTBOUND, stale }, size);

const ENTRIES = {
  "A ship, her trail, and her run in 6 minutes": inTurn(
    line(INKS.trail, 6, 36),
    line(INKS.vector, 36),
    ship(INKS.ship),
  ),
  "Stale: her position is a guess": ship(INKS.stale, 1, true),
  "In an encounter": ship(INKS.atRisk, 1.25),
  "Has urgent advice": ship(INKS.urgent, 1.6),
  "In breach of Rule 10": inTurn(ship(INKS.ship), (pen) => breach(pen, MIDDLE)),
  "Closest approach, as they steer now": (pen) => closestPoint(pen, MIDDLE),
  "Advised track, and where to act": inTurn(line(INKS.advised), (pen) => wheelOver(pen, MIDDLE)),
  "Advised at reduced speed": inTurn(line(INKS.advised), line(INKS.slowed)),
  "Her track and place without the advice": inTurn(line(INKS.predicted), ship(INKS.ghost)),
  "Predicted track of a ship that holds on": line(INKS.holding),
  "Her domain": (pen) => domain(pen.use(INKS.domain), MIDDLE, 90, [26, 26, 13, 13]),
  "Her domain, with a ship inside it": (pen) => domain(pen.use(INKS.entered), MIDDLE, 90, [26, 26, 13, 13]),
  "The flow of a lane": (pen) => flowArrow(pen, MIDDLE, 90, 24),
  "Separation zone or line": line({ stroke: "scheme", width: 14, alpha: 0.3 }),
  "The limit of the watched area": line({ stroke: "ship", dash: [14, 4, 2, 4], alpha: 0.5 }),
};

export function showLegend() {
  const rows = Object.entries(ENTRIES).flatMap(([meaning, draw]) => {
    const canvas = element("canvas");
    draw(new Pen(canvas, 72, 36));
    return [element("dt", {}, canvas), element("dd", {}, meaning)];
  });
  byId("symbols").replaceChildren(...rows);
  byId("legend").showModal();
}
