// What the watch has told the advisor, for as long as it is in force, and the switch for visibility.

import { send } from "../model/daemon.js";
import { mayCommand, onChange, shipNumbered, watch } from "../model/watch.js";
import { capital, dayAndTime, joined } from "../model/words.js";
import { button, byId, element, render } from "./dom.js";
import { showShip } from "./find.js";

/** One thing that is in force, with the button that undoes it. */
export function factRow({ id, text, given, since, until }, linked = false) {
  const ship = linked && shipNumbered(given.mmsi ?? given.mmsis?.[0]);
  const source = joined(
    capital(given.by ?? ""),
    `from ${dayAndTime(since, watch.live.time)}`,
    until && `until ${dayAndTime(until, watch.live.time)}`,
  );
  return element(
    "li",
    { key: id, class: "fact" },
    element("p", {}, text, linked && element("small", {}, capital(source))),
    ship && button("Show", () => showShip(ship)),
    mayCommand() && button("Undo", () => send({ type: "undo", id })),
  );
}

function showInForce() {
  const { in_force: facts, restricted_visibility: restricted } = watch.live;
  const choice = (words, value) =>
    button(words, () => send({ type: "visibility", restricted: value }), {
      "aria-pressed": restricted === value,
      disabled: !mayCommand(),
    });
  const visibility = element("strong", {}, "Visibility");
  render(
    byId("in-force"),
    element(
      "div",
      { class: "actions", role: "group", "aria-label": "Visibility" },
      visibility,
      choice("Good", false),
      choice("Restricted", true),
    ),
    element("ul", {}, ...facts.map((fact) => factRow(fact, true))),
    element(
      "p",
      { class: "hint" },
      facts.length ? "" : "Nothing is in force. ",
      "Select a ship on the chart to give her company, her particulars or her route.",
    ),
  );
}

onChange((changes) => {
  if (watch.live && watch.tab === "in-force" && ["tab", "lost", "playback"].some((name) => name in changes))
    showInForce();
});
