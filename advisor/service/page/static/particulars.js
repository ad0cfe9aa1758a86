// What is known of the ship that was clicked or tapped.

import { map } from "./chart.js";
import { byId, element, setChildren } from "./dom.js";
import { currentView } from "./overlay.js";
import { change, onChange, shownAt, watch } from "./watch.js";
import { coordinate, degrees, knots, minutes, spaced } from "./words.js";

const REACH_PX = 22;

function pick({ containerPoint: { x, y } }) {
  if (!watch.chart) return;
  const { at } = currentView();
  let [picked, least] = [null, REACH_PX];
  for (const ship of watch.ships.values()) {
    const [shipX, shipY] = at(shownAt(ship));
    const distance = Math.hypot(shipX - x, shipY - y);
    if (distance < least) [picked, least] = [ship.mmsi, distance];
  }
  change({ picked });
}

function rows(ship) {
  const known = (value, inWords = String) => (value === null ? "unknown" : inWords(value));
  return {
    Name: known(ship.name),
    MMSI: String(ship.mmsi),
    Position: `${coordinate(ship.lat, "NS")} ${coordinate(ship.lon, "EW")}`,
    Course: known(ship.cog_deg, degrees),
    Speed: known(ship.sog_kn, knots),
    Length: known(ship.length_m, (metres) => `${Math.round(metres)} m`),
    Status: known(ship.status, spaced),
    "Last report": `${minutes(ship.age_s)} ago${ship.stale ? " (stale)" : ""}`,
  };
}

map.on("click", pick);

onChange(() => {
  const ship = watch.ships.get(watch.picked);
  byId("particulars").hidden = !ship;
  const entries = Object.entries(ship ? rows(ship) : {});
  setChildren(
    byId("particulars"),
    entries.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]),
  );
});
