// The list beside the chart. Cards are kept and updated in place, so that focus and scrolling hold.

import { byId, element, setNotice, setText } from "./dom.js";
import { onChange, select, watch } from "./watch.js";

const FIELDS = ["label", "countdown", "title", "text", "doubt", "facts"];
const FORMATS = { rtz: ["RTZ", "For an ECDIS"], gpx: ["GPX", "For OpenCPN"], geojson: ["GeoJSON", "For a GIS"] };

const list = byId("cards");
const cards = new Map(); // by the matter's key

function downloads(mmsi) {
  const links = Object.entries(FORMATS).map(([suffix, [name, title]]) =>
    element("a", { href: `page/routes/${mmsi}.${suffix}`, download: "", title }, name),
  );
  return element("p", { className: "downloads" }, element("span", {}, "Advised route"), ...links);
}

function newCard({ key, advisory }) {
  const fields = Object.fromEntries(
    FIELDS.map((name) => [name, element(name === "countdown" ? "time" : "span", { className: name })]),
  );
  const { label, countdown, ...rest } = fields;
  const top = element("span", { className: "top" }, label, countdown);
  const onclick = () => select(watch.selected?.key === key ? null : key);
  const button = element("button", { type: "button", onclick }, top, ...Object.values(rest));
  const links = advisory ? downloads(advisory.mmsi) : element("span");
  return { fields, button, links, item: element("li", {}, button, links) };
}

function fill({ fields, button, links, item }, matter) {
  const chosen = matter === watch.selected;
  for (const name of FIELDS) setText(fields[name], matter[name] ?? "");
  item.className = `card ${matter.message.type} ${matter.tone}${matter.leads ? " leads" : ""}`;
  button.setAttribute("aria-pressed", chosen);
  links.hidden = !chosen || !(matter.advisory?.waypoints.length > 1);
}

function showCards() {
  const focused = document.activeElement;
  const standing = new Set(watch.matters.map(({ key }) => key));
  const news = [];
  for (const [key, { item, fields }] of cards) {
    if (standing.has(key)) continue;
    news.push(`Ended: ${fields.title.textContent}.`);
    item.remove();
    cards.delete(key);
  }
  watch.matters.forEach((matter, place) => {
    if (!cards.has(matter.key)) cards.set(matter.key, newCard(matter));
    const card = cards.get(matter.key);
    if (card.fields.title.textContent !== matter.title) news.push(`${matter.label}: ${matter.title}.`);
    fill(card, matter);
    if (list.children[place] !== card.item) list.insertBefore(card.item, list.children[place] ?? null);
  });
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
  if (news.length) setText(byId("announcer"), news.slice(0, 3).join(" "));
}

function quietWords() {
  if (watch.matters.length || !watch.picture) return "";
  if (watch.lost || watch.picture.status.state !== "online") return "Nothing is listed, but the watch is not complete.";
  const count = watch.ships.size;
  return `No encounters, advice or alerts. ${count} ${count === 1 ? "ship is" : "ships are"} in the picture.`;
}

/** Selects the next card, or with -1 the one before. */
export function stepSelection(step) {
  const { matters, selected } = watch;
  const from = selected ? matters.indexOf(selected) : Math.min(0, -step);
  const matter = matters.at((from + step) % matters.length);
  if (!matter) return;
  select(matter.key);
  cards.get(matter.key).button.focus();
}

onChange((changes) => {
  if ("selected" in changes) showCards();
  setNotice(byId("quiet"), quietWords());
});
