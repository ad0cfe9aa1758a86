// The page's state: what it knows, and what the officer has chosen. Each part shows it, and changes it here.

import { itemsIn } from "./items.js";
import { pictureAt } from "./playback.js";
import { AHEAD_S, ahead, passing } from "./sailing.js";

export const watch = {
  chart: null,
  live: null, // the daemon's last answer
  liveItems: [], // its list, which is what sounds, even in a playback
  newAlarm: null, // the item that last became one
  lost: false,
  silenced: new Set(), // what has been silenced in this page alone, as it cannot be acknowledged from here
  result: null, // of the last command
  playback: null, // { recording, entry, time, playing }

  picture: null, // what is shown: `live`, or a moment of the playback
  ships: new Map(), // by key, which is her MMSI unless another ship sends that too
  items: [], // the list, the gravest first
  selectedId: null,
  selected: null, // one of the items
  concerned: [], // its ships, the two that matter most first
  passings: null, // how those two pass: { advised, predicted }
  picked: null, // the key of the ship whose particulars are shown
  framing: null, // places that the chart is to show

  tab: "alerts",
  tool: null, // { kind, places }, while the officer measures, names a company or draws a route
  aheadS: 0,
  withAdvice: true,
};

const viewers = [];
export const onChange = (viewer) => viewers.push(viewer);

/** Viewers are told what changed, so that each may skip what is not its concern. */
export function change(changes) {
  Object.assign(watch, changes);
  for (const viewer of viewers) viewer(changes);
}

export const mayCommand = () => Boolean(watch.live && !watch.live.access.refusal && !watch.lost && !watch.playback);

/** A ship as she is, or as she will be at the time that the slider shows. */
export const shownAt = (ship) => (watch.aheadS ? ahead(ship, watch.aheadS, watch.withAdvice) : ship);

/** Of two ships that share a number, the one at risk. */
export function shipNumbered(mmsi, picture = watch.picture, ships = watch.ships) {
  return ships.get(picture.futures.find((each) => each.mmsi === mmsi)?.key ?? mmsi);
}

function selection(selectedId, { picture, items, ships }) {
  const holds = (item) => item.calls.some(({ advisory }) => advisory?.id === selectedId);
  const selected = items.find(({ id }) => id === selectedId) ?? items.find(holds) ?? null;
  const concerned = (selected?.mmsis ?? []).map((mmsi) => shipNumbered(mmsi, picture, ships)).filter(Boolean);
  const pair = concerned.slice(0, 2);
  const advised = pair.length === 2 && pair.some((ship) => ship.advised) ? passing(pair, true) : null;
  const passings = pair.length === 2 ? { advised, predicted: passing(pair, false) } : null;
  return { selectedId: selected || watch.playback ? selectedId : null, selected, concerned, passings };
}

function showing(picture, items = itemsIn(picture)) {
  const ships = new Map(picture.ships.map((ship) => [ship.key, ship]));
  for (const future of picture.futures) Object.assign(ships.get(future.key) ?? {}, future);
  const shown = { picture, ships, items };
  return { ...shown, ...selection(watch.selectedId, shown) };
}

/** A new alarm ends a playback, and is selected unless the officer is at work on something. */
export function takeLive(live) {
  const liveItems = itemsIn(live);
  const isAlarm = (item) => item.sounds && item.level === "alarm";
  const alarm = liveItems.find(
    (item) => isAlarm(item) && !watch.liveItems.some((old) => old.id === item.id && isAlarm(old)),
  );
  const breaksThrough = alarm && watch.playback;
  if (breaksThrough) watch.playback = null;
  const shown = watch.playback ? {} : showing(live, liveItems);
  const aheadS = watch.selected && shown.selected === null ? 0 : watch.aheadS;
  change({ live, liveItems, lost: false, playback: watch.playback, aheadS, ...shown });
  const isTyping = document.activeElement?.type === "search"; // the rest of her word would be taken for commands
  if (alarm && !isTyping) change({ tab: "alerts", newAlarm: alarm });
  if (breaksThrough || (alarm && !watch.selected && !watch.tool)) select(alarm.id);
}

export function select(id) {
  if (watch.picture) change({ ...selection(id, watch), aheadS: 0 });
}

/** Starts a playback or moves it on, or with null goes back to the live picture. */
export function setPlayback(playback, selectedId = watch.selectedId) {
  Object.assign(watch, { playback, selectedId });
  const shown = playback ? showing(pictureAt(playback.recording, playback.time)) : showing(watch.live, watch.liveItems);
  change({ playback, aheadS: 0, ...shown });
}

export function lookAhead(seconds) {
  if (!watch.playback) change({ aheadS: Math.min(Math.max(seconds, 0), AHEAD_S) });
}

export function lookAtClosestApproach() {
  const { advised, predicted } = watch.passings ?? {};
  if (predicted) lookAhead(((watch.withAdvice && advised) || predicted).closest.seconds);
}
