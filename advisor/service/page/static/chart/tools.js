// What a click on the chart does: it selects a ship, or it measures, names a company or draws a route.

import { button, byId, element, render } from "../desk/dom.js";
import { send } from "../model/daemon.js";
import { bearingDeg, closestApproach, rangeNm, wrapped } from "../model/sailing.js";
import { change, onChange, shownAt, watch } from "../model/watch.js";
import { called, degrees, miles, minutes } from "../model/words.js";
import { currentView, map } from "./map.js";
import { INKS, brackets } from "./symbols.js";

const REACH_PX = 22;
const COMPANY_MINUTES = { "1 hour": 60, "4 hours": 240, "24 hours": 1440 };

const isShip = (place) => "key" in place;
const nameOf = (ship) => called(ship.name, ship.mmsi);

/** The tool's places as they are now: a ship moves on. */
const placesNow = () =>
  watch.tool.places.map((place) => (isShip(place) ? shownAt(watch.ships.get(place.key) ?? place) : place));

export function startTool(kind, ship) {
  change({ tool: { kind, places: ship ? [ship] : [] } });
  map.getContainer().focus();
}

export const endTool = () => change({ tool: null });

/** Takes a ship, or a place in open water, that the officer has pointed at. */
export function takePlace(place) {
  if (!watch.tool) return change({ picked: place.key ?? null });
  const { kind, places } = watch.tool;
  const others = places.filter(({ key }) => key !== place.key);
  const added = {
    measure: () => (places.length === 1 ? [...places, place] : [place]),
    company: () => (!isShip(place) ? places : others.length < places.length ? others : [...places, place]),
    route: () => [...places, { lat: place.lat, lon: wrapped(place.lon) }],
  };
  return change({ tool: { kind, places: added[kind]() } });
}

function pointAt({ x, y }) {
  if (!watch.picture) return;
  const { at } = currentView();
  const { lat, lng: lon } = map.containerPointToLatLng([x, y]);
  let [nearest, least] = [{ lat, lon }, watch.tool?.kind === "route" ? 0 : REACH_PX];
  for (const ship of watch.ships.values()) {
    const [shipX, shipY] = at(shownAt(ship));
    const distance = Math.hypot(shipX - x, shipY - y);
    if (distance < least) [nearest, least] = [ship, distance];
  }
  takePlace(nearest);
}

async function sendAndEnd(command) {
  if ((await send(command)).ok) endTool();
}

/** A route file as text. An ECDIS may save it as UTF-16. */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

async function sendRouteFile({ target }) {
  const [[file], [ship]] = [target.files, watch.tool?.places ?? []];
  if (!file || !ship) return;
  const text = await textOf(file.slice(0, 2 ** 20)); // the daemon refuses far less, and says why
  target.value = "";
  sendAndEnd({ type: "route", mmsi: ship.mmsi, [/<(\w+:)?gpx\b/.test(text) ? "gpx" : "rtz"]: text });
}

function measurement([from, to]) {
  if (!from) return ["Click a ship or a place to measure from."];
  if (!to) return [`From ${isShip(from) ? nameOf(from) : "there"}: click or find another ship, or click a place.`];
  const apart = element("strong", {}, `${miles(rangeNm(from, to))}, ${degrees(bearingDeg(from, to))}`);
  if (!isShip(from) || !isShip(to)) return [apart];
  const { nm, seconds } = closestApproach(from, to);
  const cpa = element("strong", {}, seconds ? `CPA ${miles(nm)} in ${minutes(seconds)}` : "Not closing");
  return [`${nameOf(from)} to ${nameOf(to)}: `, apart, ". ", cpa, ", as they steer now."];
}

const PROMPTS = {
  measure: (places) => [element("p", {}, ...measurement(places))],
  company(ships) {
    const mmsis = ships.map(({ mmsi }) => mmsi);
    const spans = Object.entries(COMPANY_MINUTES).map(([words, span]) =>
      button(`For ${words}`, () => sendAndEnd({ type: "company", mmsis, minutes: span }), {
        disabled: ships.length < 2,
      }),
    );
    return [element("p", {}, `In company: ${ships.map(nameOf).join(", ")}. Click or find the others.`), ...spans];
  },
  route([ship, ...points]) {
    const waypoints = [{ lat: ship.lat, lon: wrapped(ship.lon) }, ...points];
    const back = () => change({ tool: { ...watch.tool, places: watch.tool.places.slice(0, -1) } });
    return [
      element("p", {}, `Route of ${nameOf(ship)}: click each waypoint ahead of her.`),
      button("Send", () => sendAndEnd({ type: "route", mmsi: ship.mmsi, waypoints }), {
        class: "primary",
        disabled: !points.length,
      }),
      button("Remove last", back, { disabled: !points.length }),
      button("Open RTZ or GPX…", () => byId("route-file").click()),
    ];
  },
};

export function drawTool(pen, view) {
  if (!watch.tool) return;
  const places = placesNow();
  pen.use(INKS.tool).line(places.map(view.at));
  for (const place of places) {
    if (isShip(place)) brackets(pen, view.at(place));
    else pen.use(INKS.waypoint).circle(view.at(place), 4);
  }
}

map.on("click", ({ containerPoint }) => pointAt(containerPoint));
map.on("keydown", ({ originalEvent }) => originalEvent.key === "Enter" && pointAt(map.getSize().divideBy(2)));
byId("route-file").addEventListener("change", sendRouteFile);

onChange(() => {
  const { tool } = watch;
  byId("tool").hidden = !tool;
  byId("map").classList.toggle("pointing", Boolean(tool));
  byId("measure").setAttribute("aria-pressed", tool?.kind === "measure");
  if (tool)
    render(
      byId("tool"),
      ...PROMPTS[tool.kind](placesNow()),
      button("Close", endTool, { key: "close", shortcut: "Esc" }),
    );
});
