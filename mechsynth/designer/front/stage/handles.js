// What can be taken hold of. Each handle has a `pixel`, and says which edit a move or a delete is.
import { apart, minus, plus } from "./view.js";

const SHORTEST_POSE = 36; // pixels

export function handlesOf(picture, view) {
  const { targets, pivots, boxes } = picture;
  return [
    ...targets.map(({ row, at }) => targetHandle(row, view.pixel(at), view)),
    ...posesOf(picture).map((pose) => poseHandle(pose, view.pixel(pose.at), (picture.body ?? 0) * view.scale)),
    ...pivots.map(({ pivot, at, pinned }) => ({
      kind: pinned ? "pin" : "pivot",
      name: pivot ? `pivot ${pivot + 1}` : "crank pivot",
      pixel: view.pixel(at),
      move: (pixel) => ["pin", { pivot, ...view.place(pixel) }],
      remove: pinned ? ["unpin", { pivot }] : null,
      pin: ["pin", { pivot, x: at[0], y: at[1] }],
    })),
    ...boxes.flatMap((box) => [[0, 0], [1, 1], [0, 1], [1, 0]].map((ends) => cornerHandle(box, ends, view))),
  ];
}

// An arm is a body that only turns, about the output's pivot.
export function posesOf({ targets, arms }) {
  return [...targets.filter(({ degrees }) => degrees !== null), ...arms.map((arm) => ({ ...arm, column: "rocker_deg" }))];
}

function targetHandle(row, pixel, view) {
  return {
    kind: "target",
    name: `target ${row + 1}`,
    row,
    pixel,
    move: (to) => ["move", { row, ...view.place(to) }],
    remove: ["delete", { row }],
  };
}

export const degreesOf = ([x, y]) => Math.round((Math.atan2(-y, x) * 180) / Math.PI);

export function poseHandle({ row, degrees, column }, origin, length) {
  const [angle, reach] = [(degrees * Math.PI) / 180, Math.max(length, SHORTEST_POSE)];
  return {
    kind: "pose",
    name: `angle of row ${row + 1}`,
    row,
    origin,
    pixel: plus(origin, [reach * Math.cos(angle), -reach * Math.sin(angle)]),
    move(pixel) {
      const to = degreesOf(minus(pixel, origin));
      return ["turn", { row, column, degrees: to + 360 * Math.round((degrees - to) / 360) }];
    },
    remove: ["turn", { row, column, degrees: null }],
  };
}

// A handle for the body or the box that has this pixel inside it. The smallest box wins.
export function areaHandle(picture, view, pixel) {
  const length = (picture.body ?? 0) * view.scale;
  for (const pose of length ? posesOf(picture).reverse() : []) {
    const turning = poseHandle(pose, view.pixel(pose.at), length);
    if (fromStroke(pixel, turning.origin, turning.pixel) > Math.max(0.04 * length, 10)) continue;
    const handle = pose.column ? { ...turning, pixel } : targetHandle(pose.row, turning.origin, view);
    return { ...handle, kind: "body" };
  }
  const point = view.point(pixel);
  const area = ({ sides }) => sides.reduce((product, [low, high]) => product * ((high ?? 1e99) - (low ?? -1e99)), 1);
  const holds = ({ sides }) => sides.every(([low, high], k) => (low ?? -Infinity) <= point[k] && point[k] <= (high ?? Infinity));
  const box = picture.boxes.filter(holds).sort((a, b) => area(a) - area(b))[0];
  return box && boxHandle(box, pixel, view);
}

function fromStroke(pixel, start, end) {
  const [along, off] = [minus(end, start), minus(pixel, start)];
  const share = (along[0] * off[0] + along[1] * off[1]) / apart(start, end) ** 2;
  return apart(off, along.map((x) => x * Math.min(Math.max(share, 0), 1)));
}

function boxHandle({ name, number, sides }, from, view) {
  return {
    kind: "box",
    pixel: from,
    move(pixel) {
      const by = minus(Object.values(view.place(pixel)), Object.values(view.place(from)));
      const moved = sides.map((side, k) => side.map((end) => (end === null ? null : Number((end + by[k]).toPrecision(12)))));
      return ["set_box", { name, number, box: boxText(moved) }];
    },
    remove: ["set_box", { name, number, box: "" }],
  };
}

// `ends` has 0 for a box's left or lower side, and else 1. A side that has no end lies out of view.
export function corner({ sides }, ends, view, beyond = 5) {
  const at = view.pixel(sides.map((side, k) => side[ends[k]] ?? (ends[k] ? Infinity : -Infinity)));
  return at.map((x, k) => (sides[k][ends[k]] === null ? Math.min(Math.max(x, -beyond), view.size[k] + beyond) : x));
}

function cornerHandle(box, ends, view) {
  const { name, number, sides } = box;
  return {
    kind: "corner",
    name: `${ends[1] ? "upper" : "lower"} ${ends[0] ? "right" : "left"} of ${name.replace("_", " ")} box ${number + 1}`,
    pixel: corner(box, ends, view, 40),
    move(pixel) {
      const to = Object.values(view.place(pixel));
      const moved = sides.map((side, k) => (side[ends[k]] === null ? side : side.with(ends[k], to[k])));
      return ["set_box", { name, number, box: boxText(moved) }];
    },
    remove: ["set_box", { name, number, box: "" }],
  };
}

export function boxText(sides) {
  const ends = ([low, high]) => [low ?? -Infinity, high ?? Infinity].sort((a, b) => a - b).join(":");
  return `x=${ends(sides[0])},y=${ends(sides[1])}`;
}
