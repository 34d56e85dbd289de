// What can be taken hold of. Each handle has a `pixel`, and says which edit a move or a delete is.
import { minus, plus } from "./view.js";

export const BOX_NAMES = { keep_in: "keep in", keep_out: "keep out", pivots_in: "pivots in" };
const POSE_LENGTH = 36;

export function handlesOf({ targets, pivots, boxes }, view) {
  return [
    ...targets.map(({ row, at }) => ({
      kind: "target",
      name: `target ${row + 1}`,
      row,
      pixel: view.pixel(at),
      move: (pixel) => ["move", { row, ...view.place(pixel) }],
      remove: ["delete", { row }],
    })),
    ...targets
      .filter(({ degrees }) => degrees !== null)
      .map(({ row, at, degrees }) => poseHandle(row, view.pixel(at), degrees)),
    ...pivots.map(({ pivot, at, pinned }) => ({
      kind: pinned ? "pin" : "pivot",
      name: pivot ? `pivot ${pivot + 1}` : "crank pivot",
      pixel: view.pixel(at),
      move: (pixel) => ["pin", { pivot, ...view.place(pixel) }],
      remove: pinned ? ["unpin", { pivot }] : null,
      pin: ["pin", { pivot, x: at[0], y: at[1] }],
    })),
    ...boxes.flatMap((box) => [0, 1].map((end) => cornerHandle(box, end, view))),
  ];
}

export function poseHandle(row, origin, degrees) {
  const angle = (degrees * Math.PI) / 180;
  return {
    kind: "pose",
    name: `angle of target ${row + 1}`,
    row,
    origin,
    pixel: plus(origin, [POSE_LENGTH * Math.cos(angle), -POSE_LENGTH * Math.sin(angle)]),
    move(pixel) {
      const [x, y] = minus(pixel, origin);
      return ["turn", { row, degrees: Math.round((Math.atan2(-y, x) * 1800) / Math.PI) / 10 }];
    },
    remove: ["turn", { row, degrees: null }],
  };
}

// A box's lower left or upper right corner in pixels. A side that has no end lies out of view.
export function corner({ sides }, end, view, beyond = 5) {
  const at = view.pixel(sides.map((side) => side[end] ?? (end ? Infinity : -Infinity)));
  return at.map((x, k) => (sides[k][end] === null ? Math.min(Math.max(x, -beyond), view.size[k] + beyond) : x));
}

function cornerHandle(box, end, view) {
  const { name, number, sides } = box;
  return {
    kind: "corner",
    name: `${end ? "upper right" : "lower left"} of ${BOX_NAMES[name]} box ${number + 1}`,
    pixel: corner(box, end, view, -40),
    move(pixel) {
      const to = Object.values(view.place(pixel));
      const moved = sides.map((side, k) => (side[end] === null ? side : side.with(end, to[k])));
      return ["set_box", { name, number, box: boxText(moved) }];
    },
    remove: ["set_box", { name, number, box: "" }],
  };
}

export function boxText(sides) {
  const ends = ([low, high]) => [low ?? -Infinity, high ?? Infinity].sort((a, b) => a - b).join(":");
  return `x=${ends(sides[0])},y=${ends(sides[1])}`;
}
