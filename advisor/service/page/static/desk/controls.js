// The keys, and the buttons that belong to no other part.

import { showLegend } from "../chart/legend.js";
import { showAll } from "../chart/map.js";
import { endTool, startTool } from "../chart/tools.js";
import { change, lookAhead, lookAtClosestApproach, select, watch } from "../model/watch.js";
import { acknowledge, answer, shelve, stepSelection } from "./cards.js";
import { byId, element, render } from "./dom.js";
import { isNight, toggleNight } from "./night.js";
import { endPlayback, movePlayback } from "./playback_bar.js";
import { play } from "./sound.js";

function switchColours() {
  toggleNight();
  byId("night").setAttribute("aria-pressed", isNight());
  change({});
}

/** One step back at a time: out of a tool, out of a playback, and then to now with nothing selected. */
function goBack() {
  if (watch.tool) return endTool();
  if (watch.playback) return endPlayback();
  select(null);
  return change({ picked: null, withAdvice: true, tab: "alerts" });
}

function openLog() {
  change({ tab: "log" });
  byId("log-words").focus();
}

const measure = () => (watch.tool?.kind === "measure" ? endTool() : startTool("measure"));
const moveBy = (seconds) =>
  watch.playback ? movePlayback(watch.playback.time + seconds) : lookAhead(watch.aheadS + seconds);

// Each row is a line of the help: what it does, and its keys.
const KEYS = [
  ["Acknowledge", { Q: acknowledge }],
  ["Shelve, or unshelve", { S: shelve }],
  [
    "Advice is passed, accepted, declined",
    { P: () => answer("passed"), Y: () => answer("accepted"), D: () => answer("declined") },
  ],
  ["Next and previous card", { J: () => stepSelection(1), K: () => stepSelection(-1) }],
  ["Find a ship", { "/": () => byId("find").focus() }],
  ["Measure; Enter takes the chart's middle", { M: measure }],
  ["The log, and what is in force", { L: openLog, F: () => change({ tab: "in-force" }) }],
  ["A minute back or ahead", { "[": () => moveBy(-60), "]": () => moveBy(60) }],
  ["Go to the closest approach", { C: lookAtClosestApproach }],
  ["With or without the advice", { A: () => change({ withAdvice: !watch.withAdvice }) }],
  ["Back to now, with nothing selected", { Esc: goBack }],
  ["Show all", { 0: showAll }],
  ["Day or night colours", { N: switchColours }],
  ["This help", { "?": showLegend }],
];
const ACTIONS = Object.assign({}, ...KEYS.map(([, actions]) => actions));
const COMMAND_KEYS = "QSPYD"; // held down, one of these would go on to the next ship

document.addEventListener("keydown", (event) => {
  const key = event.key === "Escape" ? "Esc" : event.key?.toUpperCase();
  const forTheBrowser = event.metaKey || event.ctrlKey !== event.altKey; // both together are AltGr, which types [ and ]
  if (!ACTIONS[key] || forTheBrowser || document.querySelector("dialog[open]")) return;
  if (event.target.matches("input[type=search]")) {
    if (key === "Esc") event.target.blur();
    return;
  }
  event.preventDefault();
  if (!(event.repeat && COMMAND_KEYS.includes(key))) ACTIONS[key]();
});

const helpRow = ([words, actions]) => [
  element("dt", {}, ...Object.keys(actions).map((key) => element("kbd", {}, key))),
  element("dd", {}, words),
];
render(byId("keys"), ...KEYS.flatMap(helpRow));
byId("night").setAttribute("aria-pressed", isNight());
for (const [id, action] of Object.entries({
  night: switchColours,
  "show-legend": showLegend,
  whole: showAll,
  measure,
})) {
  byId(id).addEventListener("click", () => action());
}
for (const cancel of document.querySelectorAll("dialog .cancel"))
  cancel.onclick = () => cancel.closest("dialog").close();
for (const sample of document.querySelectorAll("[data-sound]")) sample.onclick = () => play(sample.dataset.sound);
