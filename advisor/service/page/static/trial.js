// The slider that moves the ships ahead in time, over a plot of the range between the selected pair.

import { byId, setNotice, setText } from "./dom.js";
import { AHEAD_S, ahead, rangeNm } from "./sailing.js";
import { change, lookAhead, onChange, watch } from "./watch.js";
import { called, clock, miles, minutes } from "./words.js";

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
  setText(
    byId("ranges-caption"),
    passings ? `Range, ${names.join(" to ")}` : "Select a card to see how its ships pass",
  );
}

function showTrial() {
  const { aheadS, withAdvice, passings, concerned, picture } = watch;
  const range = (advised) => miles(rangeNm(...concerned.slice(0, 2).map((ship) => ahead(ship, aheadS, advised))));
  const when = aheadS ? `+${minutes(aheadS)}` : "now";
  slider.value = aheadS;
  slider.setAttribute("aria-valuetext", when);
  byId(withAdvice ? "with-advice" : "without-advice").checked = true;
  setText(byId("ahead-text"), when);
  setText(byId("range-advised"), passings?.advised ? range(true) : "");
  setText(byId("range-predicted"), passings ? range(false) : "");
  const notice =
    picture && `Not live: ${clock(picture.time + aheadS)} UTC, ${withAdvice ? "with" : "without"} the advice`;
  setNotice(byId("trial-notice"), (aheadS && notice) || "");
}

slider.max = AHEAD_S;
slider.addEventListener("input", () => lookAhead(slider.valueAsNumber));
byId("with-advice").addEventListener("change", () => change({ withAdvice: true }));
byId("without-advice").addEventListener("change", () => change({ withAdvice: false }));

onChange((changes) => {
  if ("passings" in changes) plotRanges();
  showTrial();
});
