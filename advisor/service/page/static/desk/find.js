// Finds a ship by her name, call sign or MMSI.

import { takePlace } from "../chart/tools.js";
import { change, watch } from "../model/watch.js";
import { called, joined } from "../model/words.js";
import { byId, element, render } from "./dom.js";

const MOST_FOUND = 8;

const field = byId("find");
let found = [];
let active = 0;

/** Brings her to the middle of the chart, and selects her or gives her to the tool that is in use. */
export function showShip(ship) {
  change({ framing: [ship] });
  takePlace(ship);
}

function matches(typed) {
  const plain = (text) => (text ?? "").toUpperCase().replaceAll(" ", "");
  const wanted = plain(typed);
  const rank = ({ name, call_sign: callSign, mmsi }) => {
    const labels = [name, callSign, String(mmsi).padStart(9, "0")].map(plain);
    const fits = [(label) => label === wanted, (label) => label.startsWith(wanted), (label) => label.includes(wanted)];
    return fits.findIndex((fit) => labels.some(fit));
  };
  const ranked = wanted ? [...watch.ships.values()].map((ship) => [rank(ship), ship]) : [];
  return ranked
    .filter(([place]) => place >= 0)
    .sort(([a], [b]) => a - b)
    .slice(0, MOST_FOUND)
    .map(([, ship]) => ship);
}

function choose(ship) {
  field.value = "";
  field.blur();
  showShip(watch.ships.get(ship.key) ?? ship);
}

function showFound() {
  const open = document.activeElement === field && field.value.trim() !== "";
  const option = (ship, k) =>
    element(
      "li",
      { id: `found-${k}`, role: "option", "aria-selected": k === active, onclick: () => choose(ship) },
      element("strong", {}, called(ship.name, ship.mmsi)),
      element("small", {}, joined(ship.call_sign, String(ship.mmsi))),
    );
  byId("found").hidden = !open;
  field.setAttribute("aria-expanded", open);
  field.setAttribute("aria-activedescendant", open && found.length ? `found-${active}` : "");
  render(byId("found"), ...found.map(option), !found.length && element("li", {}, "No such ship is in the picture."));
}

field.addEventListener("input", () => {
  [found, active] = [matches(field.value), 0];
  showFound();
});
field.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Enter" && field.value && found.length) choose(found[active]);
  if (!step || !found.length) return;
  event.preventDefault();
  active = (active + step + found.length) % found.length;
  showFound();
});
for (const event of ["focus", "blur"]) field.addEventListener(event, showFound);
byId("found").addEventListener("mousedown", (event) => event.preventDefault()); // or the field would lose focus
