// One canvas over the map carries all that moves. It is redrawn at most once a frame, and only on a change.

import { byId, element } from "../desk/dom.js";
import { onChange, watch } from "../model/watch.js";
import { drawFutures, labelFutures } from "./futures.js";
import { drawGraticule } from "./graticule.js";
import { currentView, map } from "./map.js";
import { Pen } from "./pen.js";
import { flowArrow } from "./symbols.js";
import { drawTool } from "./tools.js";
import { drawTracks, labelTracks } from "./tracks.js";
import { drawTraffic, labelTraffic, plotTraffic } from "./traffic.js";

const ARROW_PX = { least: 5, most: 26 };
const CAPTIONS = { inshore_zone: ["Inshore", "traffic zone"], precautionary_area: ["Precautionary", "area"] };
const CAPTION_PX = 42; // the room that one needs on either side

const canvas = byId("map").appendChild(element("canvas"));
let requested = false;

function drawFlow(pen, view) {
  for (const arrow of watch.chart.arrows) {
    const size = (arrow.length_m * view.pixelsPerMetre(arrow.lat)) / 2;
    if (size >= ARROW_PX.least) flowArrow(pen, view.at(arrow), arrow.course_deg, Math.min(size, ARROW_PX.most));
  }
}

function drawCaptions(pen, view) {
  for (const area of watch.chart.areas) {
    const [x, y] = view.at(area);
    const lines = CAPTIONS[area.kind];
    if (area.radius_m * view.pixelsPerMetre(area.lat) < CAPTION_PX) continue;
    lines.forEach((line, k) =>
      pen.text([x, y + 14 * k], line, { colour: "scheme", size: 11, weight: "italic 400", align: "center" }),
    );
  }
}

function draw() {
  requested = false;
  if (!watch.picture) return;
  const pen = new Pen(canvas, map.getSize().x, map.getSize().y);
  const view = currentView();
  const plots = plotTraffic(pen, view);
  drawGraticule(pen, view);
  drawFlow(pen, view);
  drawCaptions(pen, view);
  drawTracks(pen, view);
  drawFutures(pen, view);
  drawTraffic(pen, view, plots);
  drawTool(pen, view);
  labelTraffic(pen, view, plots, () => {
    labelTracks(pen, view);
    labelFutures(pen, view);
  });
}

function redraw() {
  if (!requested) requestAnimationFrame(draw);
  requested = true;
}

map.on("move zoom resize", redraw);
onChange(redraw);
