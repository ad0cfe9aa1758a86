// Parallels and meridians, named at the chart's edge.

import { wrapped } from "../model/sailing.js";
import { coordinate } from "../model/words.js";

const STEPS_IN_MINUTES = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800];
const SPACING_PX = 170;
const BUTTONS_PX = 60; // they cover this much of the top edge
const LINE = { stroke: "grid" };
const FIGURES = { colour: "faint", size: 10 };

function divisions(least, most, pixels) {
  const step = (STEPS_IN_MINUTES.find((m) => (m / 60 / (most - least)) * pixels >= SPACING_PX) ?? 3600) / 60;
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, k) => (first + k) * step);
}

export function drawGraticule(pen, { bounds, at }) {
  const crisp = (pixel) => Math.floor(pixel) + 0.5;
  for (const lat of divisions(bounds.getSouth(), bounds.getNorth(), pen.height)) {
    const y = crisp(at({ lat, lon: 0 })[1]);
    pen.use(LINE).line([[0, y], [pen.width, y]]);
    if (y > 70 && y < pen.height - 50) pen.text([5, y - 4], coordinate(lat, "NS"), FIGURES);
  }
  for (const lon of divisions(bounds.getWest(), bounds.getEast(), pen.width)) {
    const x = crisp(at({ lat: 0, lon })[0]);
    pen.use(LINE).line([[x, 0], [x, pen.height]]);
    if (x < pen.width - BUTTONS_PX) pen.text([x + 4, 11], coordinate(wrapped(lon), "EW"), FIGURES);
  }
}
