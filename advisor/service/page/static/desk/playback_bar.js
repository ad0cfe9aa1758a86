// Plays back the minutes round an entry of the log, with a slider in place of the look-ahead.

import { ask, refresh } from "../model/daemon.js";
import { change, onChange, setPlayback, watch } from "../model/watch.js";
import { clock } from "../model/words.js";
import { byId, element, render } from "./dom.js";

const LEAD_IN_S = 60; // it starts this long before the entry
const STEP_MS = 100;

const slider = byId("play-time");
let timer = null;

export async function startPlayback(entry) {
  const recording = await ask(`page/playback/${entry.number}.json`);
  if (!recording.frames?.length) {
    change({
      result: { ok: false, text: `No playback: ${recording.reason ?? "the traffic of then is no longer kept"}.` },
    });
    return;
  }
  Object.assign(slider, { min: Math.ceil(recording.start), max: Math.floor(recording.end) });
  change({ tab: "alerts", tool: null, picked: null });
  setPlayback({ recording, entry, time: Math.max(entry.time - LEAD_IN_S, recording.start), playing: true }, entry.id);
  const named = recording.ships.filter(({ mmsi }) => entry.ships.includes(mmsi));
  const fixes = named.flatMap((ship) => ship.fixes.filter(([time]) => time >= watch.playback.time));
  const places = [...fixes.map(([, lat, lon]) => ({ lat, lon })), entry].filter(({ lat }) => lat !== null);
  if (places.length) change({ framing: places });
  byId("play").focus();
}

export function endPlayback() {
  setPlayback(null, null);
  change({ tab: "log" });
  refresh();
}

export function movePlayback(time, playing = false) {
  const { start, end } = watch.playback.recording;
  setPlayback({ ...watch.playback, time: Math.min(Math.max(time, start), end), playing: playing && time < end });
}

function playOrPause() {
  const { time, playing, recording } = watch.playback;
  movePlayback(time < recording.end ? time : recording.start, !playing);
}

byId("play").addEventListener("click", playOrPause);
byId("go-live").addEventListener("click", endPlayback);
slider.addEventListener("input", () => movePlayback(slider.valueAsNumber));

onChange((changes) => {
  if (!("playback" in changes)) return;
  const { playback } = watch;
  document.body.classList.toggle("playing-back", Boolean(playback));
  byId("playback").hidden = !playback;
  byId("look-ahead").hidden = Boolean(playback);
  if (Boolean(playback?.playing) !== (timer !== null)) {
    clearInterval(timer);
    const step = () => movePlayback(watch.playback.time + (byId("play-speed").value * STEP_MS) / 1000, true);
    timer = playback?.playing ? setInterval(step, STEP_MS) : null;
  }
  if (!playback) return;
  const { recording, entry, time, playing } = playback;
  slider.value = time;
  slider.setAttribute("aria-valuetext", clock(time));
  render(byId("play"), playing ? "Pause" : "Play");
  const marks = [clock(recording.start), `The entry is at ${clock(entry.time)}`, clock(recording.end)];
  render(byId("play-span"), ...marks.map((mark) => element("span", {}, mark)));
});
