// The symbols, for the chart and its legend alike. Those for ships follow IMO SN.1/Circ.243.

const TRIANGLE = [
  [10, 0],
  [-6, 5],
  [-6, -5],
];
const ARROW = [
  [1, 0],
  [0.35, 0.36],
  [0.35, 0.14],
  [-1, 0.14],
  [-1, -0.14],
  [0.35, -0.14],
  [0.35, -0.36],
];
const RAY = [
  [0, 0],
  [1, 0],
];
const BAR = [
  [-1, 0],
  [1, 0],
];
const CORNER = [
  [1, 0.5],
  [1, 1],
  [0.5, 1],
];
const DIAMOND = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

export const INKS = {
  ship: { stroke: "ship", fill: "hull", width: 1.3 },
  oneOfMany: { stroke: "ship" },
  stale: { stroke: "faint", width: 1.1 },
  caution: { stroke: "ink", fill: "ink", width: 1.3 },
  warning: { stroke: "ink", fill: "warning", width: 1.3 },
  alarm: { stroke: "danger", fill: "danger", width: 1.3 },
  ghost: { stroke: "danger", fill: "hull", width: 1.3 },
  vector: { stroke: "ship", dash: [4, 3], alpha: 0.8 },
  trail: { stroke: "ship", alpha: 0.3, width: 1.5 },
  predicted: { stroke: "danger", width: 1.6, dash: [7, 5] },
  holding: { stroke: "ink", width: 1.4, dash: [7, 5], alpha: 0.75 },
  advised: { stroke: "advised", width: 2.8, cap: "round" },
  resumed: { stroke: "advised", width: 1.2, alpha: 0.55 },
  slowed: { stroke: "advised", width: 10, dash: [2, 5] },
  domain: { stroke: "chosen", fill: "chosen", wash: 0.08, alpha: 0.7 },
  entered: { stroke: "danger", fill: "danger", wash: 0.14, width: 2.2 },
  future: { stroke: "chosen" },
  error: { stroke: "chosen", fill: "chosen", dash: [3, 3] },
  declared: { stroke: "ink", width: 1.4, dash: [1, 4], cap: "round" },
  waypoint: { stroke: "ink", fill: "hull", width: 1.4 },
  tool: { stroke: "chosen", width: 1.8 },
  flow: { stroke: "scheme", alpha: 0.6, width: 1.2 },
};

/** In the pen's present ink. A ship whose heading and course are both unknown is a ring. */
export function shipSymbol(pen, point, ship, size = 1) {
  const heading = ship.heading_deg ?? ship.cog_deg;
  if (heading === null) pen.circle(point, 4.5 * size);
  else pen.shape(point, heading, TRIANGLE, size);
  if (ship.stale || ship.doubt) cross(pen, point, 8 * size);
}

export function vector(pen, point, courseDeg, pixels) {
  pen.shape(point, courseDeg, RAY, pixels, false);
}

function cross(pen, point, size) {
  for (const course of [45, 135]) pen.shape(point, course, BAR, size, false);
}

export function brackets(pen, point) {
  pen.use({ stroke: "chosen", width: 1.6 });
  for (const course of [0, 90, 180, 270]) pen.shape(point, course, CORNER, 15, false);
}

export function flowArrow(pen, point, courseDeg, size) {
  pen.use(INKS.flow).shape(point, courseDeg, ARROW, size);
}

export function closestPoint(pen, point) {
  pen.use({ stroke: "danger", fill: "sea", width: 1.4 }).circle(point, 6);
  cross(pen, point, 6);
  pen.reserve(point, 7);
}

export function wheelOver(pen, point) {
  pen.use({ stroke: "advised", fill: "hull", width: 2 }).circle(point, 4.5);
}

/** A diamond round a ship with an alert. Where there is no ship, it has a cross within it. */
export function alertMark(pen, point, level, alone = false) {
  pen
    .use({ stroke: { alarm: "danger", warning: "warning" }[level] ?? "caution", width: 2 })
    .shape(point, 0, DIAMOND, 19);
  if (alone) cross(pen, point, 8);
}

/** An off-centre ellipse, by its extents in pixels. */
export function domain(pen, point, courseDeg, [ahead, astern, port, starboard]) {
  const outline = Array.from({ length: 48 }, (_, k) => [
    (ahead - astern + (ahead + astern) * Math.cos((k * Math.PI) / 24)) / 2,
    (starboard - port + (starboard + port) * Math.sin((k * Math.PI) / 24)) / 2,
  ]);
  pen.shape(point, courseDeg, outline);
}
