// What the watch officer has to attend to: each standing message, put in words and in order of urgency.

import { called, degrees, epoch, knots, miles, minutes, rules, spaced } from "./words.js";

const TONES = ["urgent", "advice", "unanswered", "alert", "stand-on", "encounter"]; // the most pressing first
const JOINED = 6;
const COMPLIANCE = { complying: "Complying", not_complying: "Not complying" };

const joined = (...parts) => parts.filter(Boolean).join(" · ");

/** A figure stands alone only for a single order that is still to be carried out. The text has each with its time. */
function order({ action, compliance, course_deg, speed_kn }) {
  if (action !== "stand_on" && compliance === "complying") return "manoeuvring";
  const orders = { alter_course: `steer ${degrees(course_deg)}`, reduce_speed: `slow to ${knots(speed_kn)}` };
  return orders[action] ?? spaced(action);
}

function countdown(advisory, now) {
  if (advisory.action === "stand_on") return "";
  const [start, resume] = [advisory.start_time, advisory.resume_time].map((time) => epoch(time) - now);
  if (start > 0) return `act in ${minutes(start)}`;
  if (advisory.compliance !== "complying") return "act now";
  return resume > 0 ? `resume in ${minutes(resume)}` : "resuming";
}

function fromAdvisory(advisory, now) {
  const [nearest] = advisory.clearances;
  const standsOn = advisory.action === "stand_on";
  const tone = advisory.urgency === "urgent" ? "urgent" : standsOn ? "stand-on" : "advice";
  const doubts = [
    now > epoch(advisory.valid_until) && "Void: it was not renewed.",
    !advisory.acceptable && "Not acceptable, but the best that was found.",
  ];
  return {
    tone,
    advisory,
    mmsis: [advisory.mmsi, ...advisory.clearances.map(({ mmsi }) => mmsi)],
    due: epoch(advisory.start_time),
    label: joined(
      tone === "urgent" ? "Urgent advisory" : "Advisory",
      advisory.revision > 1 && `revision ${advisory.revision}`,
      COMPLIANCE[advisory.compliance],
    ),
    countdown: countdown(advisory, now),
    title: `${called(advisory.name, advisory.mmsi)}: ${order(advisory)}`,
    text: advisory.text,
    doubt: doubts.filter(Boolean).join(" "),
    facts: joined(
      rules(advisory.rules),
      nearest && `CPA ${miles(nearest.cpa_nm)} (${nearest.cpa_without_nm.toFixed(2)} without advice)`,
    ),
  };
}

function fromEncounter(encounter, now, answered) {
  const name = (mmsi) => called(encounter.names[encounter.mmsis.indexOf(mmsi)], mmsi);
  const due = epoch(encounter.time) + encounter.tcpa_s;
  const unanswered = encounter.approach_factor < 1 && !answered.has(encounter.id);
  const duty = ["", `${name(encounter.give_way[0])} gives way`, "Both give way"][encounter.give_way.length];
  return {
    tone: unanswered ? "unanswered" : "encounter",
    mmsis: encounter.mmsis,
    due,
    label: joined(encounter.kind, unanswered && "no advice"),
    countdown: due > now ? `CPA in ${minutes(due - now)}` : "passing",
    title: encounter.mmsis.map(name).join(" and "),
    facts: joined(`CPA ${miles(encounter.cpa_nm)}`, duty, encounter.stale && "A ship is stale: this is a guess"),
  };
}

function fromAlert(alert) {
  return {
    tone: "alert",
    mmsis: [alert.mmsi],
    due: 0,
    label: joined("Alert", spaced(alert.kind)),
    title: called(alert.name, alert.mmsi),
    text: alert.text,
    facts: rules(alert.rules),
  };
}

/** The most pressing matter takes with it those that share a ship, but not so many as to bury the next. */
function grouped(waiting) {
  const ordered = [];
  while (waiting.length) {
    const group = waiting.filter(({ mmsis }) => mmsis.some((mmsi) => waiting[0].mmsis.includes(mmsi))).slice(0, JOINED);
    ordered.push(...group.map((matter, k) => ({ ...matter, leads: k === 0 })));
    waiting = waiting.filter((matter) => !group.includes(matter));
  }
  return ordered;
}

export function mattersIn({ messages, time }) {
  const answered = new Set(messages.flatMap((message) => message.encounters ?? []));
  const readers = { advisory: fromAdvisory, encounter: fromEncounter, alert: fromAlert };
  const matters = messages.map((message) => ({
    key: `${message.type}/${message.id}`,
    message,
    ...readers[message.type](message, time, answered),
  }));
  return grouped(matters.sort((a, b) => TONES.indexOf(a.tone) - TONES.indexOf(b.tone) || a.due - b.due));
}
