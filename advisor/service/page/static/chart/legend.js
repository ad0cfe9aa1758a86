// The legend, drawn with the chart's own symbols.

import { byId, element } from "../desk/dom.js";
import { Pen } from "./pen.js";
import { INKS, alertMark, closestPoint, domain, flowArrow, shipSymbol, wheelOver } from "./symbols.js";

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
  "Stale or in doubt: her position is a guess": ship(INKS.stale, 1, true),
  "Has a caution": ship(INKS.caution, 1.2),
  "Has a warning": ship(INKS.warning, 1.45),
  "Has an alarm": ship(INKS.alarm, 1.7),
  "Has an alert of her own": inTurn(ship(INKS.caution), (pen) => alertMark(pen, MIDDLE, "warning")),
  "An alert at no ship, such as a distress beacon": (pen) => alertMark(pen, MIDDLE, "alarm", true),
  "A future: nine times in ten she is within a circle": inTurn(line(INKS.future, 6, 48), (pen) =>
    pen.use({ ...INKS.error, wash: 0.08 }).circle([48, 18], 14),
  ),
  "Her declared route": inTurn(line(INKS.declared), (pen) => pen.use(INKS.waypoint).circle(MIDDLE, 3)),
  "Closest approach, as they steer now": (pen) => closestPoint(pen, MIDDLE),
  "Advised track, where to act, and the way back": inTurn(line(INKS.advised, 6, 44), line(INKS.resumed), (pen) =>
    wheelOver(pen, [24, 18]),
  ),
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
