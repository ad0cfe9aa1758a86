// All that the page asks of the daemon: its picture once a second, and whatever the officer sends.

import { change, takeLive, watch } from "./watch.js";

const PATIENCE_MS = { picture: 8000, chart: 120_000, other: 30_000 };
const MOST_DETAILED = 4;

let asking = null; // the poll that is under way: { abort, until }
let askAgain = false;
let traffic = null; // the last snapshot, which the daemon sends only when it has a new one
let edition = null; // of the chart: a daemon that has been restarted may watch other waters

/** The daemon's answer as JSON, or else { ok: false, reason }. */
export async function ask(path, body) {
  const options = body ? { method: "POST", body: JSON.stringify(body) } : {};
  try {
    const answer = await fetch(path, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS.other), ...options });
    return await answer.json();
  } catch {
    return { ok: false, reason: "the daemon did not answer" };
  }
}

/** Gives a command, and returns its result, which is shown too. */
export async function send(command) {
  const result = await ask("commands", command);
  change({ result });
  refresh();
  return result;
}

async function polled(what, query = "") {
  const controller = new AbortController();
  asking = { abort: () => controller.abort(), until: performance.now() + PATIENCE_MS[what] };
  return fetch(`page/${what}.json${query}`, { cache: "no-store", signal: controller.signal })
    .then((answer) => (answer.ok ? answer.json() : null))
    .catch(() => null);
}

async function poll() {
  const keys = new Set([watch.picked, ...watch.concerned.map(({ key }) => key)].filter((key) => key !== null));
  const picture = (has) => polled("picture", `?has=${has}&details=${[...keys].slice(0, MOST_DETAILED)}`);
  const unseen = traffic && document.hidden; // then the ships are not asked for, until an alarm needs them
  let answer = await picture(unseen ? -1 : (traffic?.snapshot ?? ""));
  if (unseen && answer?.messages.some(({ level }) => level === "alarm")) answer = await picture(traffic.snapshot);
  const chart = answer && (answer.chart_edition === edition ? watch.chart : await polled("chart"));
  if (!chart) return false;
  if (answer.ships) traffic = { snapshot: answer.snapshot, ships: answer.ships, futures: answer.futures };
  if (chart !== watch.chart) change({ chart });
  edition = answer.chart_edition;
  takeLive({ ...answer, ...traffic });
  return true;
}

/** Asks for the picture now, or as soon as the last one has come. */
export async function refresh() {
  askAgain = asking !== null;
  if (askAgain) return;
  const answered = await poll().catch(reportError);
  asking = null;
  if (!answered) {
    traffic = null;
    change({ lost: true }); // whatever the cause, the last picture must not go on looking live
  }
  if (askAgain) refresh();
}

export function follow() {
  new Worker(new URL("./beat.js", import.meta.url)).onmessage = () => {
    if (!asking) refresh();
    else if (performance.now() > asking.until) asking.abort();
  };
  document.addEventListener("visibilitychange", refresh);
  refresh();
}
