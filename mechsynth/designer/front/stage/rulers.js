// What shows how large things are: the grid, a scale, and the sides of the machine.
import { redraw } from "../../../views/widgets/dom.js";
import { roundStep } from "./view.js";

const AWAY = 28; // from the machine to the lines that measure it, in pixels

export function drawGrid(lines, texts, view, units) {
  const [width, height] = view.size;
  const xs = view.ticks(0).map((x) => [x, view.pixel([x, 0])[0]]);
  const ys = view.ticks(1).map((y) => [y, view.pixel([0, y])[1]]);
  const grid = [...xs.map(([, x]) => `M${x} 0V${height}`), ...ys.map(([, y]) => `M0 ${y}H${width}`)];
  const step = roundStep(56 / view.scale);
  const [right, bar] = [width - 14, step * view.scale];
  redraw(lines, "path", [{ d: grid.join("") }, { class: "scale", d: `M${right} ${height - 28}v6h${-bar}v-6` }]);
  redraw(texts, "text", [
    { class: "scale", text: `${step} ${units}`, x: right - bar / 2, y: height - 28 },
    ...xs.filter(([, x]) => x > 30).map(([text, x]) => ({ text, x: x + 3, y: height - 4 })),
    ...ys.filter(([, y]) => y < height - 20 && y > 40).map(([text, y]) => ({ text, x: 4, y: y - 3 })),
  ]);
}

export function drawRoom(lines, texts, view, room) {
  if (!room) return [lines, texts].forEach((group) => group.replaceChildren());
  const [[left, bottom], [right, top]] = room.corners.map((at) => view.pixel(at).map(Math.round));
  const [x, y] = [right + AWAY, bottom + AWAY];
  const d = `M${left} ${y - 4}v8m0 -4H${right}m0 -4v8M${x - 4} ${top}h8m-4 0V${bottom}m-4 0h8`;
  redraw(lines, "path", [{ d }]);
  const [across, up] = room.sides.map((side) => `${side} ${room.units}`);
  redraw(texts, "text", [
    { text: across, x: (left + right) / 2, y: y + 4 },
    { text: up, transform: `translate(${x + 4} ${(top + bottom) / 2}) rotate(-90)` },
  ]);
}
