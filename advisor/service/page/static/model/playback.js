// Makes the picture of any moment from a recording of the traffic and of what was said.

import { reckon, wrapped } from "./sailing.js";
import { epoch } from "./words.js";

const REPEATED_S = 75; // the daemon repeats all that stands each minute
const FRAME_S = 12; // and keeps a frame every ten seconds that it runs
const SHOWN_S = 200; // a ship is carried on for this long after her last fix
const TRAIL_S = 300;

function shipAt({ fixes, ...ship }, fields, time) {
  const named = (fix) => Object.fromEntries(fields.map((field, k) => [field, fix[k]]));
  const last = Math.max(fixes.findLastIndex(([taken]) => taken <= time), 0);
  if (time < fixes[0][0] - FRAME_S || time - fixes[last][0] > SHOWN_S) return null;
  const [from, to] = [named(fixes[last]), fixes[last + 1] && named(fixes[last + 1])];
  const trail = fixes.filter(([taken]) => time - TRAIL_S < taken && taken <= time).map(([, lat, lon]) => [lat, lon]);
  const then = { ...ship, ...from, age_s: null, trail: trail.reverse() };
  if (!to || to.time - from.time > SHOWN_S) return reckon(then, time - from.time);
  const share = (time - from.time) / (to.time - from.time);
  return { ...then, lat: from.lat + (to.lat - from.lat) * share, lon: from.lon + wrapped(to.lon - from.lon) * share };
}

function saidBy(messages, time) {
  const standing = new Map();
  let status = null;
  for (const [said, message] of messages) {
    if (said > time || said < time - REPEATED_S) continue;
    if (message.type !== "status") standing.set(`${message.type} ${message.id}`, message);
    else {
      if (status && message.instance !== status.instance) standing.clear();
      status = message;
    }
  }
  return { status, messages: [...standing.values()].filter(({ state }) => state === "active") };
}

/** In the form of the daemon's own picture. Its `status` is null while the daemon was not running. */
export function pictureAt(recording, time) {
  const running = recording.frames.some((frame) => Math.abs(frame - time) <= FRAME_S);
  const { status, messages } = running ? saidBy(recording.messages, time) : { status: null, messages: [] };
  const futures = messages
    .filter(({ type, action }) => type === "advisory" && action !== "stand_on")
    .filter(({ waypoints }) => waypoints.length > 1)
    .map(({ mmsi, waypoints }) => ({
      key: mmsi,
      mmsi,
      advised: waypoints.map((point) => [epoch(point.time) - time, point.lat, point.lon]),
    }));
  const ships = running ? recording.ships.map((ship) => shipAt(ship, recording.fix_fields, time)).filter(Boolean) : [];
  return { time, status, messages, ships, futures, details: [], in_force: [] };
}
