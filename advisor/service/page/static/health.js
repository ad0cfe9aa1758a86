// The header: which waters, what time, and whether what is shown can be trusted.

import { byId, element, setChildren, setNotice, setText } from "./dom.js";
import { onChange, watch } from "./watch.js";
import { clock } from "./words.js";

const FEEDS_NAMED = 2; // with more, those that are live are only counted

function feedSigns(feeds) {
  const live = feeds.filter((feed) => feed.live);
  const sign = (feed) => [feed.live, `Feed ${feed.live ? "live" : "down"}: ${feed.name}`, feed.reason];
  if (feeds.length <= FEEDS_NAMED) return feeds.map(sign);
  const count = [
    live.length > 0,
    `${live.length} of ${feeds.length} feeds live`,
    live.map(({ name }) => name).join("\n"),
  ];
  return [
    count,
    ...feeds
      .filter((feed) => !feed.live)
      .slice(0, FEEDS_NAMED)
      .map(sign),
  ];
}

function signs() {
  if (watch.lost) return [[false, "No contact"]];
  const { state, reason, feeds, broker_connected: connected } = watch.picture.status;
  const broker = connected === null ? [null, "No broker"] : [connected, `Broker ${connected ? "connected" : "down"}`];
  return [[state === "online", `Advisor ${state}`, reason], ...feedSigns(feeds), broker];
}

function warning() {
  const { lost, picture } = watch;
  if (lost && !picture) return "No contact with the daemon. Trying again every second.";
  if (lost) {
    const since = `No contact with the daemon since ${clock(picture.time)} UTC.`;
    return `${since} The picture is old: do not act on it. Trying again every second.`;
  }
  const { state, reason } = picture.status;
  return state === "online" ? "" : `The advisor is ${state}: ${reason}. A ship with no advice may not be safe.`;
}

function title() {
  const advised = watch.matters.filter(({ tone }) => tone === "urgent" || tone === "advice").length;
  const news = watch.lost ? "No contact" : advised > 0 && `${advised} to act`;
  return [news, watch.chart?.name, "tss-advisor"].filter(Boolean).join(" · ");
}

onChange((changes) => {
  if (changes.chart) setText(byId("waters"), changes.chart.name || "tss-advisor");
  if (!("lost" in changes)) return;
  document.body.classList.toggle("lost", watch.lost);
  document.title = title();
  setNotice(byId("warning"), warning());
  setText(byId("clock"), watch.lost ? "" : `${clock(watch.picture.time)} UTC`);
  const className = (well) => (well === null ? "" : well ? "well" : "ill");
  const item = ([well, text, why]) => element("li", { className: className(well), title: why ?? "" }, text);
  setChildren(byId("health"), signs().map(item));
});
