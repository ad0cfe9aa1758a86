// The header, the banners and the tab's title: which waters, what time, and whether what is shown can be trusted.

import { onChange, watch } from "../model/watch.js";
import { capital, clock, joined } from "../model/words.js";
import { button, byId, element, render } from "./dom.js";
import { allowSound, failure, isSilenced, isSoundAllowed, silence } from "./sound.js";

const LAG_SHOWN_S = 10; // a prompt feed has less
const RESULT_SHOWN_MS = { ok: 4000, refused: 12_000 };

let resultTimer;

/** Each sign is whether all is well, its words, and more for the pointer. */
function feedSign(feeds) {
  const live = feeds.filter((feed) => feed.live).length;
  const lagS = Math.max(...feeds.map((feed) => feed.lag_s ?? 0));
  const count = feeds.length === 1 ? `Feed ${live ? "live" : "down"}` : `${live} of ${feeds.length} feeds live`;
  const detail = ({ name, reason, lag_s, clock_error_s }) =>
    joined(
      name,
      reason,
      lag_s !== null && `lag ${Math.round(lag_s)} s`,
      clock_error_s && `its clock is ${Math.round(Math.abs(clock_error_s))} s ${clock_error_s > 0 ? "slow" : "fast"}`,
    );
  const words = lagS >= LAG_SHOWN_S ? `${count}, lag ${Math.round(lagS)} s` : count;
  return [feeds.every((feed) => !feed.reason), words, feeds.map(detail).join("\n")];
}

function signs() {
  if (watch.lost) return [[false, "No contact"]];
  const { status, access, gives_advice, restricted_visibility } = watch.live;
  const connected = status.broker_connected;
  return [
    restricted_visibility && ["marked", "Restricted visibility"],
    !gives_advice && [null, "Warnings only", "The advisor runs with --no-advice."],
    access.refusal && [null, "Read-only", capital(access.refusal)],
    [status.state === "online", `Advisor ${status.state}`, status.reason],
    feedSign(status.feeds),
    connected === null ? [null, "No broker"] : [connected, `Broker ${connected ? "connected" : "down"}`],
  ].filter(Boolean);
}

function warning() {
  const { lost, live } = watch;
  if (lost && !live) return "No contact with the daemon. Trying again every second.";
  if (lost) return `No contact with the daemon since ${clock(live.time)} UTC. The picture is old: do not act on it.`;
  const { state, reason } = live.status;
  return state === "online" ? "" : `The advisor is ${state}: ${reason}. A ship that is not listed may not be safe.`;
}

function banners() {
  const banner = (id, words, ...more) =>
    element("p", { id, key: id, role: "alert" }, element("span", {}, words), ...more);
  const failed = failure();
  const notes = watch.lost ? [] : watch.live.status.notes;
  return [
    warning() &&
      banner("warning", warning(), failed && !isSilenced(failed) && button("Silence", () => silence(failed))),
    notes.length > 0 && banner("notes", notes.map((note) => `${capital(note)}.`).join(" ")),
    !isSoundAllowed() &&
      banner(
        "no-sound",
        "Alarms cannot sound until you click or press a key here.",
        button("Turn sound on", allowSound),
      ),
  ];
}

function title() {
  const sounding = watch.liveItems.filter((item) => item.sounds);
  const news = sounding.length > 0 && `(${sounding.length}) ${sounding[0].level.toUpperCase()}`;
  const degraded = !watch.lost && watch.live.status.state !== "online" && "Degraded";
  return joined(watch.lost ? "No contact" : news, degraded, watch.chart?.name, "tss-advisor");
}

function showResult({ ok, text, reason }) {
  const notice = Object.assign(byId("result"), { hidden: false, className: ok ? "" : "refusal" });
  render(notice, text ?? `Refused: ${reason}.`);
  clearTimeout(resultTimer);
  resultTimer = setTimeout(() => (notice.hidden = true), RESULT_SHOWN_MS[ok ? "ok" : "refused"]);
}

onChange((changes) => {
  if (changes.chart)
    render(
      byId("waters"),
      changes.chart.name ||
        (changes.chart.features.some(({ properties }) => properties.kind !== "watch_limit")
          ? "tss-advisor"
          : "Open water"),
    );
  if (changes.result) showResult(changes.result);
  if (!("lost" in changes || "silenced" in changes) || !(watch.live || watch.lost)) return;
  document.body.classList.toggle("lost", watch.lost);
  document.title = title();
  render(byId("banners"), ...banners());
  render(byId("clock"), !watch.lost && `${clock(watch.live.time)} UTC`);
  const styles = { true: "well", false: "ill", marked: "marked" };
  render(
    byId("health"),
    ...signs().map(([well, words, title]) => element("li", { class: styles[well], title }, words)),
  );
});
