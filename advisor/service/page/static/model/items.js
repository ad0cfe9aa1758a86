// The list that the officer works from: each encounter and alert with its advice, in words, and the gravest first.

import { called, capital, clock, degrees, epoch, joined, knots, miles, minutes, rules, spaced } from "./words.js";

const LEVELS = ["alarm", "warning", "caution", "advice"]; // the last is for advice whose encounter has ended
const AT_ONCE_S = 15; // an order this near is for now, as in the advisory's own words
const CONTEXTS = { confined: "confined water", working: "at work together", fleet: "within a fleet" };
const COMPLIANCE = { complying: "complying", not_complying: "NOT COMPLYING" };

/** Her next order in a few words. The call has it in full. */
function nextOrder({ action, orders: [order] }, now) {
  if (action === "stand_on") return "stand on";
  if (!order) return "continue as advised";
  const course = order.course_deg !== null && `make good ${degrees(order.course_deg)}`;
  const speed = order.speed_kn !== null && (order.speed_kn ? knots(order.speed_kn) : "stop");
  const inS = epoch(order.time) - now;
  return `${[course, speed].filter(Boolean).join(", ")} ${inS > AT_ONCE_S ? `in ${minutes(inS)}` : "now"}`;
}

/** What to say to one ship: her advisory's call if she has one, or else the plain warning. */
function callTo(mmsi, name, advisory, warning, now) {
  if (!advisory) return { mmsi, name: called(name, mmsi), words: warning, doubts: [] };
  return {
    mmsi,
    advisory,
    name: called(name, mmsi),
    words: advisory.call,
    order: nextOrder(advisory, now),
    standing: joined(
      advisory.receipt === "proposed" ? "not answered" : advisory.receipt,
      advisory.action !== "stand_on" && COMPLIANCE[advisory.compliance],
      advisory.urgency === "urgent" && "urgent",
    ),
    open: advisory.receipt !== "accepted" && advisory.receipt !== "declined",
    doubts: [
      now > epoch(advisory.valid_until) && "Void: it was not renewed.",
      !advisory.acceptable && "Not acceptable, but the best that was found.",
    ].filter(Boolean),
  };
}

function fromEncounter(encounter, advisories, now) {
  const name = (mmsi) => called(encounter.names[encounter.mmsis.indexOf(mmsi)], mmsi);
  const due = epoch(encounter.time) + encounter.tcpa_s;
  const duty = ["", `${name(encounter.give_way[0])} gives way`, "both give way"][encounter.give_way.length];
  const calls = encounter.mmsis.map((mmsi, k) => {
    const advisory = advisories.get(mmsi)?.encounters.includes(encounter.id) ? advisories.get(mmsi) : null;
    return callTo(mmsi, encounter.names[k], advisory, encounter.calls[k]?.text, now);
  });
  const pressing = ({ mmsi, advisory }) => 2 * Boolean(advisory?.orders.length) + encounter.give_way.includes(mmsi);
  return {
    mmsis: encounter.mmsis,
    due,
    countdown: due > now ? `CPA in ${minutes(due - now)}` : "passing",
    title: encounter.mmsis.map(name).join(" and "),
    facts: joined(
      `CPA ${miles(encounter.cpa_nm)}`,
      duty,
      CONTEXTS[encounter.context],
      ...encounter.not_to_impede.map((mmsi) => `${name(mmsi)} must not impede`),
    ),
    doubts: [
      ...(encounter.stale ? ["A report is overdue or in doubt: the figures are a guess."] : []),
      ...encounter.notes,
    ],
    calls: calls.sort((a, b) => pressing(b) - pressing(a)),
  };
}

function fromAlert(alert) {
  return {
    mmsis: [alert.mmsi],
    due: 0,
    title: called(alert.name, alert.mmsi),
    facts: rules(alert.rules),
    text: alert.text,
    doubts: [],
    calls: [],
  };
}

function fromAdvisory(advisory, _, now) {
  const others = advisory.clearances.map(({ name, mmsi }) => called(name, mmsi));
  return {
    mmsis: [advisory.mmsi, ...advisory.clearances.map(({ mmsi }) => mmsi)],
    due: epoch(advisory.start_time),
    title: called(advisory.name, advisory.mmsi),
    facts: `To keep clear of ${others.join(" and ") || "other ships"}`,
    doubts: [],
    calls: [callTo(advisory.mmsi, advisory.name, advisory, "", now)],
  };
}

function item(message, advisories, now) {
  const readers = { encounter: fromEncounter, alert: fromAlert, advisory: fromAdvisory };
  const level = message.level ?? "advice";
  const shelved = message.shelved_until && `Shelved until ${clock(epoch(message.shelved_until)).slice(0, 5)}`;
  return {
    id: message.id,
    message,
    level,
    kind: capital(spaced(message.kind ?? "")),
    shelved,
    sounds: (level === "alarm" || level === "warning") && !message.acknowledged && !shelved,
    ...readers[message.type](message, advisories, now),
  };
}

/** Of the encounters that share a group, one is listed: the gravest that sounds, or else the gravest. */
function oneForEachGroup(items) {
  const groups = new Map();
  for (const each of items) {
    const name = each.message.group ?? `${each.message.type} ${each.id}`;
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(each);
  }
  return [...groups.values()].map((members) => {
    const shown = members.find(({ sounds }) => sounds) ?? members[0];
    const ships = new Set(members.flatMap(({ mmsis }) => mmsis)).size;
    const more = members.length > 1 && `${members.length} encounters among ${ships} ships`;
    return { ...shown, facts: joined(shown.facts, more) };
  });
}

/** Acknowledging does not move an item, so that the list stays still under the officer's hand. */
export function itemsIn({ messages, time }) {
  const ofType = (type) => messages.filter((message) => message.type === type);
  const advisories = new Map(ofType("advisory").map((advisory) => [advisory.mmsi, advisory]));
  const items = [...ofType("encounter"), ...ofType("alert")].map((message) => item(message, advisories, time));
  const listed = new Set(items.flatMap(({ calls }) => calls.map(({ advisory }) => advisory)));
  items.push(
    ...[...advisories.values()].filter((each) => !listed.has(each)).map((each) => item(each, advisories, time)),
  );
  const rank = ({ level, shelved }) => LEVELS.indexOf(level) + (shelved ? LEVELS.length : 0);
  return oneForEachGroup(items.sort((a, b) => rank(a) - rank(b) || a.due - b.due));
}
