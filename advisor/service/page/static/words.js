// Figures as a watch officer writes them.

const pad = (number, width = 2) => String(number).padStart(width, "0");

export const epoch = (iso) => Date.parse(iso) / 1000;
export const clock = (epochS) => new Date(epochS * 1000).toISOString().slice(11, 19);
export const degrees = (course) => `${pad(Math.round(course) % 360, 3)}°`;
export const knots = (speed) => `${speed.toFixed(1)} kn`;
export const miles = (nm) => `${nm.toFixed(2)} NM`;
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
