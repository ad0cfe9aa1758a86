// Figures and codes as a watch officer writes them.

const pad = (number, width = 2) => String(number).padStart(width, "0");

export const epoch = (iso) => Date.parse(iso) / 1000;
export const clock = (epochS) => new Date(epochS * 1000).toISOString().slice(11, 19);
export const degrees = (course) => `${pad(Math.round(course) % 360, 3)}°`;
export const knots = (speed) => `${speed.toFixed(1)} kn`;
export const miles = (nm) => `${nm.toFixed(2)} NM`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
export const spaced = (name) => name.replaceAll("_", " ");
export const rules = (numbers) => (numbers.length ? `Rule${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}` : "");
export const called = (name, mmsi) => name || `MMSI ${pad(mmsi, 9)}`;

export function minutes(seconds) {
  const whole = Math.round(Math.max(seconds, 0));
  return `${Math.floor(whole / 60)}:${pad(whole % 60)}`;
}

/** A latitude or longitude in degrees and minutes. `sides` is "NS" or "EW". */
export function coordinate(angle, sides) {
  const tenths = Math.round(Math.abs(angle) * 600);
  const inMinutes = (tenths % 600) / 10;
  return `${Math.floor(tenths / 600)}°${inMinutes < 10 ? "0" : ""}${inMinutes}′${sides[angle < 0 ? 1 : 0]}`;
}

/** The time alone if it is on the same day as `now`. */
export function dayAndTime(epochS, now, toTheSecond = false) {
  const day = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 10);
  return `${day(epochS) === day(now) ? "" : day(epochS)} ${clock(epochS).slice(0, toTheSecond ? 8 : 5)}`.trim();
}

export const STATUSES = [
  "under_way",
  "at_anchor",
  "not_under_command",
  "restricted_manoeuvrability",
  "constrained_by_draught",
  "moored",
  "aground",
  "fishing",
  "sailing",
  "towing_astern",
  "pushing_or_towing_alongside",
];

// By their AIS codes. From 40 up, but for the fifties, the first digit gives the type.
export const TYPES = {
  30: "fishing",
  31: "towing",
  32: "long or wide tow",
  33: "dredging",
  34: "diving",
  35: "military",
  36: "sailing",
  37: "pleasure craft",
  40: "high-speed craft",
  50: "pilot",
  51: "search and rescue",
  52: "tug",
  60: "passenger",
  70: "cargo",
  71: "cargo, hazardous",
  80: "tanker",
  90: "other",
};

export function typeName(code) {
  const byFirstDigit = code >= 60 || Math.floor(code / 10) === 4;
  return `${TYPES[code] ?? (byFirstDigit ? TYPES[code - (code % 10)] : "other")} (${code})`;
}

const FUTURES = {
  stopped: "stay stopped",
  holding: "hold on",
  turning: "turn on",
  lane: "follow a lane",
  route: "follow her route",
};
export const futureName = (kind) => FUTURES[kind] ?? spaced(kind);
