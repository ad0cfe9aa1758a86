// The three tabs of the desk: the list, what is in force, and the log.

import { change, onChange, watch } from "../model/watch.js";
import { button, byId, element, render } from "./dom.js";

const TABS = { alerts: "Alerts", "in-force": "In force", log: "Log" };

function count(tab) {
  const sounding = tab === "alerts" ? watch.liveItems.filter((item) => item.sounds) : [];
  const number = sounding.length || { alerts: watch.liveItems.length, "in-force": watch.live?.in_force.length }[tab];
  const style = sounding.length ? `level ${sounding[0].level} flashing` : "count";
  return number > 0 && element("span", { class: style }, String(number));
}

function showTabs() {
  const tabs = Object.entries(TABS).map(([tab, name]) => {
    byId(tab).hidden = tab !== watch.tab;
    const made = button(name, () => change({ tab }), {
      role: "tab",
      "aria-selected": tab === watch.tab,
      "aria-controls": tab,
    });
    made.append(count(tab) || "");
    return made;
  });
  render(byId("tabs"), ...tabs);
}

onChange((changes) => ("tab" in changes || "live" in changes) && showTabs());
showTabs();
