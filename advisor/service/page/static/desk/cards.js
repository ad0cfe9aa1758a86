// The list beside the chart: a card for each encounter and alert, with its calls and the buttons that work it.

import { send } from "../model/daemon.js";
import { change, mayCommand, onChange, select, shipNumbered, watch } from "../model/watch.js";
import { capital, clock, joined } from "../model/words.js";
import { button, byId, element, render, setNotice } from "./dom.js";
import { isSilenced, silence } from "./sound.js";

const MOST_CARDS = 100;
const SHELVED_MINUTES = 10;
const COMPANY_MINUTES = 60;
const ANSWERS = { passed: "P", accepted: "Y", declined: "D" }; // with their keys
const FORMATS = { rtz: ["RTZ", "For an ECDIS"], gpx: ["GPX", "For OpenCPN"], geojson: ["GeoJSON", "For a GIS"] };

let announced = new Map(); // each item's words for a screen reader, by id

/** The item that the keys act on: the selected one, unless only another is sounding. */
function toAcknowledge() {
  const sounding = (item) => item?.sounds && !isSilenced(item);
  return sounding(watch.selected) ? watch.selected : watch.items.find(sounding);
}

/** The call that the keys answer: the first that is still open. */
function toAnswer(item = watch.selected) {
  const open = item?.calls.filter((call) => call.open) ?? [];
  return open.find(({ advisory }) => advisory.receipt === "proposed" && advisory.orders.length) ?? open[0];
}

export function acknowledge(item = toAcknowledge()) {
  if (!item || watch.playback) return;
  if (item !== watch.selected) select(item.id);
  change({ tab: "alerts" });
  if (mayCommand()) send({ type: "acknowledge", id: item.id });
  else silence(item);
}

export function shelve(item = watch.selected) {
  if (!item?.message.level || !mayCommand()) return;
  send({ type: "shelve", id: item.id, minutes: item.shelved ? 0 : SHELVED_MINUTES });
}

export function answer(word, call = toAnswer()) {
  if (!call || !mayCommand() || watch.tab !== "alerts") return;
  send({ type: "reply", mmsi: call.mmsi, advisory: call.advisory.id, revision: call.advisory.revision, answer: word });
}

/** Selects the next card, or with -1 the one before. */
export function stepSelection(step) {
  const items = watch.items.slice(0, MOST_CARDS);
  const from = watch.selected ? items.indexOf(watch.selected) : Math.min(0, -step);
  const item = items.at((from + step) % items.length);
  if (!item) return;
  change({ tab: "alerts" });
  select(item.id);
  byId("cards").querySelector(".selected > .head").focus({ preventScroll: true });
}

function nextStep(item) {
  const call = toAnswer(item);
  if (item.sounds) return `Acknowledge the ${item.level}, to stop its sound.`;
  if (call?.advisory.orders.length) return `Read the call to ${call.name}, and mark her answer.`;
  const advised = item.calls.some(({ advisory }) => advisory?.orders.length || advisory?.compliance === "complying");
  if (item.message.type === "encounter" && item.level !== "caution" && !advised)
    return "Read the warning to both ships.";
  return item.message.type === "alert" ? "" : "Watch them pass. The card goes when they are clear.";
}

function actions(item, chosen) {
  if (!item.message.level) return null;
  const state = joined(item.shelved, item.message.acknowledged && "✓ Acknowledged");
  const sounding = item.sounds && !watch.playback && !isSilenced(item);
  const shortcut = item === toAcknowledge() && "Q";
  const company = () => send({ type: "company", mmsis: item.mmsis, minutes: COMPANY_MINUTES });
  const offered = mayCommand() && (chosen || item.sounds || item.shelved);
  const parts = [
    sounding &&
      button(mayCommand() ? "Acknowledge" : "Silence here", () => acknowledge(item), { class: "primary", shortcut }),
    !sounding && (state || item.sounds) && element("span", { class: "state" }, state || "Not acknowledged"),
    offered &&
      button(item.shelved ? "Unshelve" : "Shelve", () => shelve(item), {
        shortcut: chosen && "S",
        title: `No sound for ${SHELVED_MINUTES} minutes, unless it becomes an alarm`,
      }),
    offered &&
      chosen &&
      item.message.type === "encounter" &&
      button("In company", company, { title: "They are close on purpose: for an hour they sound only if they are about to touch" }),
  ];
  return parts.some(Boolean) && element("div", { class: "actions" }, ...parts);
}

function answers(call) {
  const hasKeys = call === toAnswer();
  const buttons = Object.entries(ANSWERS).map(([word, key]) =>
    button(capital(word), () => answer(word, call), {
      key: `${word} ${call.advisory.revision}`, // a click that began on an older revision must not answer this one
      shortcut: hasKeys && key,
      "aria-pressed": call.advisory.receipt === word,
    }),
  );
  return element("div", { class: "actions", role: "group", "aria-label": `Answer of ${call.name}` }, ...buttons);
}

function fullAdvice({ mmsi, text, revision, waypoints }) {
  const links = Object.entries(FORMATS).map(([suffix, [name, title]]) =>
    element("a", { class: "button", href: `page/routes/${mmsi}.${suffix}`, download: "", title }, name),
  );
  const offered = waypoints.length > 1 && !watch.playback && !watch.lost;
  return element(
    "details",
    {},
    element("summary", {}, `Full advice${revision > 1 ? `, revision ${revision}` : ""}`),
    element("p", {}, text),
    offered && element("p", { class: "actions" }, element("span", { class: "state" }, "Advised route"), ...links),
  );
}

function callRow(call, chosen) {
  const { mmsi, name, advisory, order, standing, words, doubts } = call;
  if (!chosen && !advisory) return null;
  const callSign = chosen && shipNumbered(mmsi)?.call_sign;
  const gist = element("span", {}, element("strong", {}, name), callSign && ` (${callSign})`, order && `: ${order}`);
  return element(
    "li",
    { key: mmsi, class: `call ${advisory?.compliance ?? ""} ${advisory?.receipt ?? ""}` },
    element("p", { class: "top" }, gist, element("span", { class: "standing" }, standing)),
    chosen && element("p", { class: "words" }, words),
    ...doubts.map((doubt) => element("p", { key: doubt, class: "doubt" }, doubt)),
    chosen && advisory && mayCommand() && answers(call),
    chosen && advisory && fullAdvice(advisory),
  );
}

function card(item) {
  const chosen = item === watch.selected;
  const flashes = item.sounds && !watch.playback;
  const step = chosen && mayCommand() && nextStep(item);
  const head = element(
    "button",
    {
      type: "button",
      class: "head",
      "aria-expanded": chosen,
      onclick: () => select(chosen && !flashes ? null : item.id),
    },
    element(
      "span",
      { class: "top" },
      element("span", { class: `level ${item.level}${flashes ? " flashing" : ""}` }, capital(item.level)),
      element("span", { class: "kind" }, item.kind),
      element("time", {}, item.countdown),
    ),
    element("span", { class: "title" }, item.title),
    element("span", { class: "facts" }, item.facts),
  );
  const states = [
    item.message.type,
    item.level,
    chosen && "selected",
    flashes && "sounding",
    item.shelved && "shelved",
  ];
  return element(
    "li",
    { key: item.id, class: `card ${states.filter(Boolean).join(" ")}` },
    head,
    item.text && element("p", { class: chosen ? "words" : "text" }, item.text),
    item.doubts.length > 0 && element("p", { class: "doubt" }, item.doubts.join(" ")),
    actions(item, chosen),
    step && element("p", { class: "next" }, element("strong", {}, "Next: "), step),
    element("ul", {}, ...item.calls.map((call) => callRow(call, chosen))),
  );
}

function quietWords() {
  const { items, picture, playback, lost, ships } = watch;
  if (playback) return `As it was at ${clock(picture.time)} UTC${items.length ? "" : ": nothing was listed"}.`;
  if (items.length > MOST_CARDS) return `The gravest ${MOST_CARDS} of ${items.length} are listed.`;
  if (items.length || !picture) return "";
  if (lost || picture.status.state !== "online") return "Nothing is listed, but the watch is not complete.";
  const what = picture.gives_advice ? "encounters, advice or alerts" : "encounters or alerts";
  return `No ${what}. ${ships.size} ${ships.size === 1 ? "ship is" : "ships are"} in the picture.`;
}

function announce() {
  const now = new Map(watch.liveItems.map(({ id, level, title }) => [id, `${level}: ${title}.`]));
  const news = [...now].filter(([id, words]) => announced.get(id) !== words).map(([, words]) => words);
  news.push(...[...announced].filter(([id]) => !now.has(id)).map(([, words]) => `Ended, ${words}`));
  if (news.length) render(byId("announcer"), news.slice(0, 3).join(" "));
  announced = now;
}

onChange((changes) => {
  if (changes.liveItems) announce();
  if (changes.newAlarm) byId("alerts").scrollTo(0, 0);
  if (!["selected", "lost", "silenced"].some((name) => name in changes)) return;
  render(byId("cards"), ...watch.items.slice(0, MOST_CARDS).map(card));
  setNotice(byId("quiet"), quietWords());
  if (changes.selected && !changes.picture)
    byId("cards").querySelector(".selected")?.scrollIntoView({ block: "nearest" });
});
