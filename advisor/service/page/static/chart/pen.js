// Draws on a canvas, in CSS pixels and in the page's colours.

import { RADIANS } from "../model/sailing.js";

// The places for a label, the best first, in gaps to the right of its point and below it.
const NEAR = [[1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
const FARTHER = [[0, -1.5], [0, 1.5], [2, 0], [-2, 0], [1, -2], [-1, -2], [1, 2], [-1, 2]];

const shared = (a, b, k) => Math.max(0, Math.min(a[k + 2], b[k + 2]) - Math.max(a[k], b[k]));
const overlap = (a, b) => shared(a, b, 0) * shared(a, b, 1);

export class Pen {
  #colours = new Map();
  #taken = []; // the boxes of the labels so far

  constructor(canvas, width, height) {
    const density = window.devicePixelRatio;
    const size = [width, height].map((side) => Math.round(side * density));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    Object.assign(this, { width, height, context: canvas.getContext("2d"), style: getComputedStyle(document.body) });
    this.context.setTransform(density, 0, 0, density, 0, 0);
    this.context.clearRect(0, 0, width, height);
    this.context.lineJoin = "round";
  }

  colour(name) {
    if (!this.#colours.has(name)) this.#colours.set(name, this.style.getPropertyValue(`--${name}`));
    return this.#colours.get(name);
  }

  sees([x, y], margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /** Takes up an ink, which the shapes that follow are drawn in. */
  use({ stroke, fill, width = 1, dash = [], alpha = 1, wash = alpha, cap = "butt" }) {
    this.ink = { stroke, fill, alpha, wash };
    Object.assign(this.context, { lineWidth: width, lineCap: cap, globalAlpha: alpha });
    if (stroke) this.context.strokeStyle = this.colour(stroke);
    if (fill) this.context.fillStyle = this.colour(fill);
    this.context.setLineDash(dash);
    return this;
  }

  line(points) {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
    this.#paint();
  }

  /** `outline` is in steps of `size` pixels [ahead, to starboard] of a point, for something that heads on a course. */
  shape([x, y], courseDeg, outline, size = 1, closed = true) {
    const [sin, cos] = [Math.sin(courseDeg * RADIANS), Math.cos(courseDeg * RADIANS)];
    this.context.beginPath();
    for (const corner of outline) {
      const ahead = corner[0] * size;
      const right = corner[1] * size;
      this.context.lineTo(x + ahead * sin + right * cos, y - ahead * cos + right * sin);
    }
    if (closed) this.context.closePath();
    this.#paint();
  }

  circle([x, y], radius) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.#paint();
  }

  text([x, y], words, { colour, size = 12, weight = 400, align = "left" }) {
    this.use({ stroke: "sea", fill: colour, width: 3 });
    this.context.textAlign = align;
    this.context.font = `${weight} ${size}px ${this.style.fontFamily}`;
    this.context.strokeText(words, x, y);
    this.context.fillText(words, x, y);
  }

  /** Keeps labels off a point. */
  reserve([x, y], radius) {
    this.#taken.push([x - radius, y - radius, x + radius, y + radius]);
  }

  /** Keeps labels off the part of a line that is in view. */
  reserveAlong(points) {
    points.slice(1).forEach(([x, y], k) => {
      const [fromX, fromY] = points[k];
      const steps = Math.min(Math.ceil(Math.hypot(x - fromX, y - fromY) / 10), 200);
      for (let step = 0; step < steps; step++) {
        const point = [fromX + ((x - fromX) * step) / steps, fromY + ((y - fromY) * step) / steps];
        if (this.sees(point)) this.reserve(point, 2);
      }
    });
  }

  /** Writes beside a point, wherever there is room. Only a label that is `needed` is written where there is none. */
  label([x, y], words, { colour, size = 12, weight = 400, gap = 14, needed = false }) {
    if (!this.sees([x, y])) return;
    this.context.font = `${weight} ${size}px ${this.style.fontFamily}`;
    const width = this.context.measureText(words).width;
    const boxes = (needed ? [...NEAR, ...FARTHER] : NEAR).map(([side, down]) => {
      const left = x + side * gap + ((Math.sign(side) - 1) * width) / 2;
      return [left, y + down * gap - size * 0.6, left + width, y + down * gap + size * 0.6];
    });
    const cost = (box) =>
      box[0] < 0 || box[2] > this.width ? Infinity : this.#taken.reduce((sum, b) => sum + overlap(box, b), 0);
    const box = boxes.find((each) => !cost(each)) ?? (needed && boxes.sort((a, b) => cost(a) - cost(b))[0]);
    if (!box) return;
    this.#taken.push(box);
    this.text([box[0], box[1] + size * 0.95], words, { colour, size, weight });
  }

  #paint() {
    const { context, ink } = this;
    if (ink.fill) {
      context.globalAlpha = ink.wash;
      context.fill();
      context.globalAlpha = ink.alpha;
    }
    if (ink.stroke) context.stroke();
  }
}
