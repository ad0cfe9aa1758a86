// One canvas over the map carries all that moves. It is redrawn at most once a frame, and only on a change.

import { map } from "./chart.js";
import { byId, element } from "./dom.js";
import { drawGraticule } from "./graticule.js";
import { Pen } from "./pen.js";
import { RADIANS, wrapped } from "./sailing.js";
import { flowArrow } from "./symbols.js";
import { drawTracks, labelTracks } from "./tracks.js";
import { drawTraffic, labelTraffic, plotTraffic } from "./traffic.js";
import { onChange, watch } from "./watch.js";

const EQUATOR_M = 40_075_017;
const ARROW_PX = { least: 5, most: 26 };
const CAPTIONS = { inshore_zone: ["Inshore", "traffic zone"], precautionary_area: ["Precautionary", "area"] };
const CAPTION_PX = 42; // the room that one needs on either side

const canvas = byId("map").appendChild(element("canvas"));
let requested = false;

/** The map's own Mercator projection, without Leaflet's objects for each of many thousand points. */
export function currentView() {
  const world = map.options.crs.scale(map.getZoom());
  const corner = map.getPixelBounds().min;
  const middle = watch.chart.middle.lon;
  return {
    bounds: map.getBounds(),
    pixelsPerMetre: (lat) => world / EQUATOR_M / Math.cos(lat * RADIANS),
    at: ({ lat, lon }) => [
      world * (0.5 + (middle + wrapped(lon - middle)) / 360) - corner.x,
      world * (0.5 - Math.atanh(Math.sin(lat * RADIANS)) / (2 * Math.PI)) - corner.y,
    ],
  };
}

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
  if (!watch.chart) return;
  const pen = new Pen(canvas, map.getSize().x, map.getSize().y);
  const view = currentView();
  const plots = plotTraffic(pen, view);
  drawGraticule(pen, view);
  drawFlow(pen, view);
  drawCaptions(pen, view);
  drawTracks(pen, view);
  drawTraffic(pen, view, plots);
  labelTraffic(pen, plots, () => labelTracks(pen, view));
}

function redraw() {
  if (!requested) requestAnimationFrame(draw);
  requested = true;
}

map.on("move zoom resize", redraw);
onChange(redraw);
