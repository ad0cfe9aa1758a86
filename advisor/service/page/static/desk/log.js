// The log of the watch: its search, its export, and the way from an entry to its playback.

import { ask } from "../model/daemon.js";
import { onChange, watch } from "../model/watch.js";
import { capital, dayAndTime, joined } from "../model/words.js";
import { button, byId, element, render } from "./dom.js";
import { startPlayback } from "./playback_bar.js";

const REFRESHED_MS = 3000;
const TYPING_MS = 250;

let shown = { entries: [], more: false };
let paged = false; // older entries have been asked for, so the list is left as it is
let asked = 0; // counts the searches, so that a slow answer does not replace a later one
let askedAt = -Infinity;
let typing;

const query = () => `q=${encodeURIComponent(byId("log-words").value.toWellFormed())}`;

async function search(before = "") {
  const mine = ++asked;
  askedAt = Infinity;
  const found = await ask(`page/log.json?${query()}&before=${before}`);
  if (mine !== asked) return;
  askedAt = performance.now();
  paged = Boolean(before);
  shown = { ...found, entries: [...(paged ? shown.entries : []), ...(found.entries ?? [])] };
  showEntries();
}

function row(entry) {
  const { number, time, kind, level, ships, given_by: by, text, call } = entry;
  return element(
    "li",
    { key: number, class: "entry" },
    element(
      "p",
      { class: "top" },
      element("time", {}, dayAndTime(time, watch.live.time, true)),
      level && element("span", { class: `level ${level}` }, capital(level)),
      element("span", { class: "kind" }, joined(capital(kind), kind === "reply" || kind === "command" ? by : "")),
      button("Play back", () => startPlayback(entry)),
    ),
    ships && element("p", {}, element("strong", {}, ships)),
    element("p", { title: call ? text : undefined }, capital(call || text)),
  );
}

function showEntries() {
  const { entries, more, reason } = shown;
  const none = entries.length ? "" : "Nothing is found. ";
  const kept = `${none}Entries are kept for ${watch.live.log_days} days. Times are UTC.`;
  render(byId("entries"), ...entries.map(row));
  render(
    byId("log-foot"),
    more ? button("Older entries", () => search(entries.at(-1).number)) : reason ? `${capital(reason)}.` : kept,
  );
  byId("log-export").hidden = Boolean(reason);
}

byId("log-search").addEventListener("submit", (event) => event.preventDefault());
byId("log-words").addEventListener("input", () => {
  byId("log-export").search = query();
  clearTimeout(typing);
  typing = setTimeout(search, TYPING_MS);
});

/** New entries wait while the pointer is on the list, as they would move what it is about to click. */
onChange((changes) => {
  if (watch.tab !== "log" || !watch.live) return;
  const isDue = performance.now() - askedAt > REFRESHED_MS && !paged && !byId("entries").matches(":hover");
  if ("tab" in changes || (changes.live && isDue)) search();
});
