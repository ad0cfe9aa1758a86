// The map, the scheme and the land on it, and where it looks.

import { byId, element } from "../desk/dom.js";
import * as L from "../leaflet.js";
import { NM, RADIANS, ahead, wrapped } from "../model/sailing.js";
import { onChange, watch } from "../model/watch.js";

// From the bottom up.
const KINDS = [
  "watch_limit",
  "inshore_zone",
  "precautionary_area",
  "lane",
  "lane_limits",
  "separation_zone",
  "separation_line",
  "obstacle",
];
const EQUATOR_M = 40_075_017;
const CLOSEST_FRAMING = 14; // as a zoom level: about two miles across
const ONE_SHIP_FRAMING = 12; // which has room for her futures
const TOOLBAR_PX = 75; // the toolbar, and room for a name beneath it
const CLEAR_AFTER_S = 180;

export const map = L.map("map", {
  center: [0, 0],
  zoom: 3,
  minZoom: 3,
  maxZoom: 18,
  zoomSnap: 0.25,
  wheelPxPerZoomLevel: 120,
  zoomAnimation: false, // the ships are drawn afresh for each view, and would be left behind
  zoomControl: false,
  attributionControl: false,
  trackResize: false,
});

const MileScale = L.Control.Scale.extend({
  _updateScales(maxMetres) {
    const nm = this._getRoundNum((1000 * maxMetres) / NM) / 1000;
    this._updateScale(this._mScale, `${nm} NM`, (nm * NM) / maxMetres);
  },
});

let extentShown;
let middle = null; // the longitude that the map is centred on
const layers = L.layerGroup().addTo(map);
const credit = element("div", { class: "leaflet-control-attribution" });
L.control.zoom({ position: "topright" }).addTo(map);
new MileScale({ imperial: false, maxWidth: 160 }).addTo(map);
Object.assign(L.control({ position: "bottomright" }), { onAdd: () => credit }).addTo(map);
new ResizeObserver(() => map.invalidateSize()).observe(byId("map"));

/** Longitudes run on past 180 degrees, so that waters across the date line stay in one piece. */
function latLng({ lat, lon }) {
  return L.latLng(lat, middle + wrapped(lon - middle));
}

/** The map's own Mercator projection, without Leaflet's objects for each of many thousand points. */
export function currentView() {
  const world = map.options.crs.scale(map.getZoom());
  const corner = map.getPixelBounds().min;
  return {
    bounds: map.getBounds(),
    pixelsPerMetre: (lat) => world / EQUATOR_M / Math.cos(lat * RADIANS),
    at: ({ lat, lon }) => [
      world * (0.5 + (middle + wrapped(lon - middle)) / 360) - corner.x,
      world * (0.5 - Math.atanh(Math.sin(lat * RADIANS)) / (2 * Math.PI)) - corner.y,
    ],
  };
}

function frame(places, padding = Math.min(map.getSize().x, map.getSize().y) / 6) {
  const maxZoom = places.length > 1 ? CLOSEST_FRAMING : ONE_SHIP_FRAMING;
  const margins = { paddingTopLeft: [padding, Math.max(padding, TOOLBAR_PX)], paddingBottomRight: [padding, padding] };
  if (places.length) map.fitBounds(places.map(latLng), { ...margins, maxZoom, animate: false });
}

/** The whole scheme or watched box, or in open water every ship. */
export function showAll() {
  if (watch.chart?.extent.length) frame(watch.chart.extent, 40);
  else frame([...watch.ships.values()]);
}

/** Open water has nothing to look at until a ship is heard. */
function showFirstShips() {
  middle = watch.picture.ships[0].lon;
  showAll();
}

function showChart({ features, attribution, tiles, extent, middle: place }) {
  middle = place?.lon ?? middle;
  layers.clearLayers();
  if (tiles) layers.addLayer(L.tileLayer(tiles));
  for (const kind of KINDS) {
    const parts = features.filter(({ properties }) => properties.kind === kind);
    const coordsToLatLng = ([lon, lat]) => latLng({ lat, lon });
    layers.addLayer(L.geoJSON(parts, { className: kind, interactive: false, coordsToLatLng }));
  }
  const baseMap = tiles && `Base map: ${tiles.split("/")[2].replace("{s}.", "")}.`;
  credit.textContent = [attribution, baseMap].filter(Boolean).join(" ");
  if (JSON.stringify(extent) !== extentShown) showAll(); // the same waters again leave the view as it was
  extentShown = JSON.stringify(extent);
}

/** The selected ships, from where they are to where they have passed. */
function showSelection() {
  const passed = Object.values(watch.passings ?? {}).flatMap((way) => way?.closest.ships ?? []);
  const clearS = (watch.passings?.advised?.closest.seconds ?? 0) + CLEAR_AFTER_S;
  const clear = watch.concerned.map((ship) => ahead(ship, clearS, true));
  const { message } = watch.selected;
  frame(clear.length ? [...watch.concerned, ...passed, ...clear] : [message].filter(({ lat }) => Number.isFinite(lat)));
}

onChange((changes) => {
  if (changes.chart) showChart(changes.chart);
  if (middle === null && changes.picture?.ships.length) showFirstShips();
  if (changes.selected && !changes.picture) showSelection();
  if (changes.framing) frame(changes.framing);
});
