// The buttons and the keys.

import { stepSelection } from "./cards.js";
import { showWholeScheme } from "./chart.js";
import { byId } from "./dom.js";
import { showLegend } from "./legend.js";
import { isNight, toggleNight } from "./night.js";
import { change, lookAhead, lookAtClosestApproach, select, watch } from "./watch.js";

function switchColours() {
  toggleNight();
  byId("night").setAttribute("aria-pressed", isNight());
  change({});
}

function clear() {
  select(null);
  change({ picked: null, withAdvice: true });
}

const KEYS = {
  j: () => stepSelection(1),
  k: () => stepSelection(-1),
  "]": () => lookAhead(watch.aheadS + 60),
  "[": () => lookAhead(watch.aheadS - 60),
  c: lookAtClosestApproach,
  a: () => change({ withAdvice: !watch.withAdvice }),
  escape: clear,
  0: showWholeScheme,
  n: switchColours,
  "?": showLegend,
};

document.addEventListener("keydown", (event) => {
  const action = KEYS[event.key.toLowerCase()];
  const forTheBrowser = event.metaKey || event.ctrlKey !== event.altKey; // both together are AltGr, which types [ and ]
  if (!action || forTheBrowser || byId("legend").open) return;
  event.preventDefault();
  action();
});

byId("night").setAttribute("aria-pressed", isNight());
byId("night").addEventListener("click", switchColours);
byId("show-legend").addEventListener("click", showLegend);
byId("whole").addEventListener("click", showWholeScheme);
