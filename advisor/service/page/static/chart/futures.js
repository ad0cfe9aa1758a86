// The selected ship's futures, each with the circles that hold her nine times in ten, and her declared route.

import { watch } from "../model/watch.js";
import { INKS } from "./symbols.js";

const LABEL = { colour: "chosen", size: 11, gap: 8 };
const LABELLED_PX = 26; // the times of circles nearer together than this would only be clutter

const pickedFutures = () => watch.picture.details.find(({ key }) => key === watch.picked)?.futures ?? [];

export function drawFutures(pen, view) {
  for (const route of watch.picture.details.map((detail) => detail.route).filter(Boolean)) {
    pen.use(INKS.declared).line(route.map(view.at));
    for (const point of route) pen.use(INKS.waypoint).circle(view.at(point), 3);
  }
  for (const { weight, track, errors } of pickedFutures()) {
    const alpha = 0.35 + 0.65 * weight;
    const shown = (track ?? []).filter(([seconds]) => seconds < (errors.at(-1)?.ahead_s ?? Infinity));
    pen.use({ ...INKS.future, alpha, width: 1 + 1.5 * weight });
    pen.line([...shown.map(([, lat, lon]) => ({ lat, lon })), ...errors.slice(-1)].map(view.at));
    pen.use({ ...INKS.error, alpha, wash: 0.02 + 0.06 * weight });
    for (const error of errors) pen.circle(view.at(error), error.radius_m * view.pixelsPerMetre(error.lat));
  }
}

/** The likeliest has the time of each circle, and each has its chance at its end. */
export function labelFutures(pen, view) {
  pickedFutures().forEach(({ weight, errors }, k, all) => {
    const points = errors.map(view.at);
    const roomy =
      points.length > 1 && Math.hypot(points[1][0] - points[0][0], points[1][1] - points[0][1]) > LABELLED_PX;
    errors.forEach(({ ahead_s: aheadS }, n) => {
      const words = [
        !k && `${aheadS / 60} min`,
        all.length > 1 && n === errors.length - 1 && `${Math.round(100 * weight)}%`,
      ];
      if (roomy && words.some(Boolean)) pen.label(points[n], words.filter(Boolean).join(", "), LABEL);
    });
  });
}
