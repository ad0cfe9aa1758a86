// The map, the scheme and the land on it, and where it looks.

import { byId, element } from "./dom.js";
import * as L from "./leaflet.js";
import { NM, ahead, wrapped } from "./sailing.js";
import { onChange, watch } from "./watch.js";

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
const CLOSEST_FRAMING = 14;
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
const layers = L.layerGroup().addTo(map);
const credit = element("div", { className: "leaflet-control-attribution" });
L.control.zoom({ position: "topright" }).addTo(map);
new MileScale({ imperial: false, maxWidth: 160 }).addTo(map);
Object.assign(L.control({ position: "bottomright" }), { onAdd: () => credit }).addTo(map);
new ResizeObserver(() => map.invalidateSize()).observe(byId("map"));

/** Longitudes run on past 180 degrees, so that waters across the date line stay in one piece. */
function latLng({ lat, lon }) {
  const middle = watch.chart.middle.lon;
  return L.latLng(lat, middle + wrapped(lon - middle));
}

function frame(places, padding) {
  map.fitBounds(places.map(latLng), { padding: [padding, padding], maxZoom: CLOSEST_FRAMING, animate: false });
}

export function showWholeScheme() {
  if (watch.chart) frame(watch.chart.extent, 40);
}

function showChart({ features, attribution, tiles, extent }) {
  layers.clearLayers();
  if (tiles) layers.addLayer(L.tileLayer(tiles));
  for (const kind of KINDS) {
    const parts = features.filter(({ properties }) => properties.kind === kind);
    const coordsToLatLng = ([lon, lat]) => latLng({ lat, lon });
    layers.addLayer(L.geoJSON(parts, { className: kind, interactive: false, coordsToLatLng }));
  }
  const baseMap = tiles && `Base map: ${tiles.split("/")[2].replace("{s}.", "")}.`;
  credit.textContent = [attribution, baseMap].filter(Boolean).join(" ");
  if (JSON.stringify(extent) !== extentShown) showWholeScheme(); // the same waters again leave the view as it was
  extentShown = JSON.stringify(extent);
}

/** The selected ships, from where they are to where they have passed. */
function showSelection() {
  const passed = Object.values(watch.passings ?? {}).flatMap((way) => way?.closest.ships ?? []);
  const clearS = (watch.passings?.advised?.closest.seconds ?? 0) + CLEAR_AFTER_S;
  const clear = watch.concerned.map((ship) => ahead(ship, clearS, true));
  if (clear.length) frame([...watch.concerned, ...passed, ...clear], Math.min(map.getSize().x, map.getSize().y) / 8);
}

onChange((changes) => {
  if (changes.chart) showChart(changes.chart);
  if (changes.selected && !changes.picture) showSelection();
});
