// The sounds: one for an alarm, one for a warning, and one for a watch that has failed.

import { change, onChange, watch } from "../model/watch.js";

// Each note is its pitch at the start and at the end, in hertz, and its length in seconds.
const SIGNALS = {
  alarm: { everyS: 7, notes: Array(3).fill([988, 988, 0.16]) },
  failure: { everyS: 10, notes: [[520, 260, 1.1]] },
  warning: { everyS: 15, notes: Array(2).fill([587, 587, 0.3]) },
};
const GAP_S = 0.1;
const LOUDNESS = 0.3;
const DEGRADED_S = 20; // a reconnection or a restart is over sooner, and is no cause for a sound

const audio = new AudioContext();
let sounded = { causes: new Set(), time: -Infinity };
let wellAt = null; // when the advisor was last online

export const isSoundAllowed = () => audio.state === "running";

/** A browser lets a page make sound only after a click or a key. */
export const allowSound = () => isSoundAllowed() || audio.resume();

const causeOf = (item) => `${item.id} ${item.level}`;
export const isSilenced = (item) => watch.silenced.has(causeOf(item));
export const silence = (item) => change({ silenced: new Set([...watch.silenced, causeOf(item)]) });

/** The daemon is lost, or has been degraded for a while, as an item that sounds. Null if neither. */
export function failure() {
  const degraded = wellAt !== null && performance.now() / 1000 - wellAt > DEGRADED_S;
  return watch.lost || degraded ? { id: watch.lost ? "lost" : "degraded", level: "failure" } : null;
}

export function play(name) {
  let time = audio.currentTime;
  for (const [from, to, seconds] of SIGNALS[name].notes) {
    const tone = new OscillatorNode(audio, { type: "triangle", frequency: from });
    const volume = new GainNode(audio, { gain: 0 });
    tone.frequency.setValueAtTime(from, time).linearRampToValueAtTime(to, time + seconds);
    volume.gain.setTargetAtTime(LOUDNESS, time, 0.005).setTargetAtTime(0, time + seconds - 0.03, 0.008); // no clicks
    tone.connect(volume).connect(audio.destination);
    tone.start(time);
    tone.stop(time + seconds);
    time += seconds + GAP_S;
  }
}

/** Only the gravest sounds: at once when it has a new cause, and then at its interval. */
function soundWhatIsDue() {
  const now = performance.now() / 1000;
  if (!watch.lost && watch.live.status.state === "online") wellAt = now;
  const all = [...(watch.lost ? [] : watch.liveItems.filter((item) => item.sounds)), failure()].filter(Boolean);
  const standing = new Set([...all, ...(watch.lost ? watch.liveItems : [])].map(causeOf));
  watch.silenced = new Set([...watch.silenced].filter((each) => standing.has(each)));
  const sounding = all.filter((item) => !isSilenced(item));
  const name = Object.keys(SIGNALS).find((level) => sounding.some((item) => item.level === level));
  if (!name) sounded = { causes: new Set(), time: -Infinity };
  if (!name || !isSoundAllowed()) return;
  const causes = sounding.filter((item) => item.level === name).map(causeOf);
  if (now - sounded.time < SIGNALS[name].everyS && causes.every((cause) => sounded.causes.has(cause))) return;
  sounded = { causes: new Set(causes), time: now };
  play(name);
}

audio.addEventListener("statechange", () => change({ silenced: watch.silenced }));
for (const gesture of ["click", "keydown"]) document.addEventListener(gesture, allowSound);

onChange((changes) => "lost" in changes && soundWhatIsDue());
