// The slider that moves the ships ahead in time, over a plot of the range between the selected pair.

import { byId, render, setNotice } from "./dom.js";
import { AHEAD_S, ahead, rangeNm } from "../model/sailing.js";
import { change, lookAhead, onChange, watch } from "../model/watch.js";
import { called, clock, miles, minutes } from "../model/words.js";

const slider = byId("ahead");

/** On a square-root scale, which gives most of the height to the short ranges. */
function plotRanges() {
  const { passings, concerned } = watch;
  const farthest = Math.max(
    0.1,
    ...Object.values(passings ?? {}).flatMap((way) => way?.steps.map(({ nm }) => nm) ?? []),
  );
  const point = ({ seconds, nm }) => `${(1000 * seconds) / AHEAD_S},${100 - 100 * Math.sqrt(nm / farthest)}`;
  for (const way of ["advised", "predicted"]) {
    const line = passings?.[way] ? `M${passings[way].steps.map(point).join(" ")}` : "";
    byId("ranges").querySelector(`.${way}`).setAttribute("d", line);
  }
  const names = concerned.slice(0, 2).map(({ name, mmsi }) => called(name, mmsi));
  render(
    byId("ranges-caption"),
    passings ? `Range, ${names.join(" to ")}` : "Select a card to see how its ships pass",
  );
}

function notLive() {
  const { aheadS, withAdvice, picture, playback, live } = watch;
  if (!picture || !(aheadS || playback)) return "";
  const time = `${clock(picture.time + aheadS)} UTC`;
  if (aheadS) return `Not live: ${time}${live.gives_advice ? `, ${withAdvice ? "with" : "without"} the advice` : ""}`;
  const { state, reason } = picture.status ?? { state: "not running" };
  return `Playback: ${time}${state === "online" ? "" : `. The advisor was ${state}${reason ? `: ${reason}` : ""}`}`;
}

function showLookAhead() {
  const { aheadS, withAdvice, passings, concerned } = watch;
  const givesAdvice = watch.live?.gives_advice ?? true;
  const range = (advised) => miles(rangeNm(...concerned.slice(0, 2).map((ship) => ahead(ship, aheadS, advised))));
  const when = aheadS ? `+${minutes(aheadS)}` : "now";
  slider.value = aheadS;
  slider.setAttribute("aria-valuetext", when);
  byId(withAdvice ? "with-advice" : "without-advice").checked = true;
  render(byId("ahead-text"), when);
  render(byId("range-advised"), passings?.advised ? range(true) : "");
  render(byId("range-predicted"), passings ? range(false) : "");
  render(byId("as-now"), givesAdvice ? "Without it" : "Range");
  byId("look-ahead").classList.toggle("no-advice", !givesAdvice);
  setNotice(byId("not-live"), notLive());
}

slider.max = AHEAD_S;
slider.addEventListener("input", () => lookAhead(slider.valueAsNumber));
byId("with-advice").addEventListener("change", () => change({ withAdvice: true }));
byId("without-advice").addEventListener("change", () => change({ withAdvice: false }));

onChange((changes) => {
  if ("passings" in changes) plotRanges();
  showLookAhead();
});
