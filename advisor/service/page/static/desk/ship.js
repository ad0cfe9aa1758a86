// The selected ship: what is known of her, what is in doubt, where she may go, and what the watch can say of her.

import { startTool } from "../chart/tools.js";
import { refresh, send } from "../model/daemon.js";
import { NM, bearingDeg } from "../model/sailing.js";
import { change, mayCommand, onChange, watch } from "../model/watch.js";
import {
  STATUSES,
  TYPES,
  called,
  capital,
  coordinate,
  degrees,
  futureName,
  knots,
  miles,
  minutes,
  spaced,
  typeName,
} from "../model/words.js";
import { askIn, button, byId, element, render } from "./dom.js";
import { factRow } from "./in_force.js";

const ERROR_AT_S = 600;

const factsOn = ({ mmsi }) =>
  watch.picture.in_force.filter(({ given }) => given.mmsi === mmsi || given.mmsis?.includes(mmsi));

function rows(ship, { beam_m: beam, ship_type: type, destination } = {}) {
  const known = (value, inWords) => (value === null || value === undefined ? "unknown" : inWords(value));
  return {
    MMSI: String(ship.mmsi),
    "Call sign": ship.call_sign,
    Position: `${coordinate(ship.lat, "NS")} ${coordinate(ship.lon, "EW")}`,
    "Over ground": `${known(ship.cog_deg, degrees)}, ${known(ship.sog_kn, knots)}`,
    Size: known(ship.length_m, (length) => `${Math.round(length)} m${beam ? ` by ${Math.round(beam)} m` : ""}`),
    Type: type && typeName(type),
    Status: known(ship.status, spaced),
    "Bound for": destination,
    "Last report": ship.age_s !== null && `${minutes(ship.age_s)} ago`,
  };
}

function doubts(ship) {
  return [
    ship.stale && "Stale: her report is overdue, and her position is a guess.",
    ship.doubt && `Her position is in doubt: ${ship.doubt}.`,
    ship.shares_mmsi && "Another ship sends the same MMSI.",
    ship.only_drifts && "It only drifts, and cannot give way.",
  ].filter(Boolean);
}

function futures({ futures: all }) {
  if (!all.length) return element("p", { class: "hint" }, "She is far from the watched area, and has no forecast.");
  const row = ({ kind, weight, track, errors }) => {
    const error = errors.find(({ ahead_s: aheadS }) => aheadS === ERROR_AT_S);
    const [before, last] = (track ?? []).slice(-2).map(([, lat, lon]) => ({ lat, lon }));
    const way = kind === "lane" && last ? `follow lane, ${degrees(bearingDeg(before, last))}` : futureName(kind);
    const cells = [way, `${Math.round(100 * weight)}%`, error ? `± ${miles(error.radius_m / NM)}` : ""];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  };
  const head = ["She may", "Chance", `In ${ERROR_AT_S / 60} min`].map((words) => element("th", {}, words));
  return element("table", {}, element("tr", {}, ...head), ...all.map(row));
}

function editParticulars(ship) {
  const dialog = byId("particulars");
  const fields = dialog.querySelector("form").elements;
  const given = factsOn(ship).find((fact) => fact.given.type === "particulars")?.given ?? {};
  const options = (pairs) =>
    [["", "As her AIS says"], ...pairs].map(([value, words]) =>
      element("option", { value: String(value) }, capital(words)),
    );
  const types = [...new Set([...Object.keys(TYPES).map(Number), given.ship_type].filter(Boolean))];
  render(byId("particulars-title"), called(ship.name, ship.mmsi));
  render(fields.ship_type, ...options(types.map((code) => [code, typeName(code)])));
  render(fields.status, ...options(STATUSES.map((status) => [status, spaced(status)])));
  for (const name of ["length_m", "beam_m", "ship_type", "status"]) fields[name].value = given[name] ?? "";
  askIn(dialog, ({ status, ...numbers }) => {
    const figures = Object.entries(numbers).map(([name, text]) => [name, text ? Number(text) : null]);
    return send({ type: "particulars", mmsi: ship.mmsi, status: status || null, ...Object.fromEntries(figures) });
  });
}

function showShip(ship) {
  const detail = watch.picture.details.find(({ key }) => key === ship.key);
  const known = Object.entries(rows(ship, detail)).filter(([, value]) => value);
  const close = button("✕", () => change({ picked: null }), { "aria-label": "Close" });
  const commands = [
    button("In company…", () => startTool("company", ship)),
    button("Particulars…", () => editParticulars(ship)),
    button("Route…", () => startTool("route", ship)),
  ];
  render(
    byId("ship"),
    element("div", { class: "top" }, element("h2", {}, called(ship.name, ship.mmsi)), close),
    doubts(ship).length > 0 && element("p", { class: "doubt" }, doubts(ship).join(" ")),
    element("dl", {}, ...known.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)])),
    detail && futures(detail),
    element("ul", {}, ...factsOn(ship).map((fact) => factRow(fact))),
    element(
      "div",
      { class: "actions" },
      button("CPA with…", () => startTool("measure", ship)),
      ...(mayCommand() ? commands : []),
    ),
  );
}

onChange((changes) => {
  const ship = !watch.tool && watch.ships.get(watch.picked);
  byId("ship").hidden = !ship;
  if (ship) showShip(ship);
  if (changes.picked) refresh(); // for her futures
});
