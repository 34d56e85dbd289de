// Between the task's plane and pixels, with y turned down. Points are [x, y].
import { redraw } from "../../../views/widgets/dom.js";

export class View {
  center = [0, 0];
  scale = 1;
  size = [720, 480];

  pixel([x, y]) {
    const { center, scale, size } = this;
    return [(x - center[0]) * scale + size[0] / 2, (center[1] - y) * scale + size[1] / 2];
  }

  point([x, y]) {
    const { center, scale, size } = this;
    return [(x - size[0] / 2) / scale + center[0], (size[1] / 2 - y) / scale + center[1]];
  }

  // The point at a pixel as { x, y }, with no more digits than a pixel can tell.
  place(pixel) {
    const digits = Math.ceil(Math.log10(this.scale));
    const [x, y] = this.point(pixel).map((part) => Number(`${Math.round(part * 10 ** digits)}e${-digits}`));
    return { x, y };
  }

  fit([low, high], margin) {
    this.center = [0, 1].map((k) => (low[k] + high[k]) / 2);
    const scales = [0, 1].map((k) => Math.max(this.size[k] - 2 * margin, 20) / (high[k] - low[k]));
    if (Number.isFinite(Math.min(...scales))) this.scale = Math.min(...scales);
  }

  holds(extent) {
    return extent.every((at) => this.pixel(at).every((x, k) => x > -8 && x < this.size[k] + 8));
  }

  // It changes whenever the view does.
  get key() {
    return [...this.center, this.scale].join(" ");
  }

  pan([dx, dy]) {
    this.center = this.point([this.size[0] / 2 - dx, this.size[1] / 2 - dy]);
  }

  zoom(factor, about = this.size.map((x) => x / 2)) {
    const kept = this.point(about);
    const finest = 1e10 / Math.max(...kept.map(Math.abs), 1e-30); // beyond it, digits run out
    this.scale = Math.min(Math.max(this.scale * factor, 1e-30), finest);
    this.pan(minus(about, this.pixel(kept)));
  }

  // The grid's values along an axis.
  ticks(axis) {
    const half = this.size[axis] / 2 / this.scale;
    return ticksBetween(this.center[axis] - half, this.center[axis] + half, roundStep(56 / this.scale));
  }
}

// The next number up that is 1, 2 or 5 times a power of ten.
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return Number((power * [1, 2, 5, 10].find((k) => k * power >= least)).toPrecision(1));
}

export function ticksBetween(low, high, step) {
  const first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step) - first + 1, 200);
  return Array.from({ length: count }, (_, k) => Number(((first + k) * step).toPrecision(13)));
}

export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
export const apart = (a, b) => Math.hypot(...minus(a, b));

export const rectangle = (a, b) => `M${a}H${b[0]}V${b[1]}H${a[0]}Z`;

// Python's shapes. Each has its layer, and functions from a frame to its path and to one of its dots.
export function unpacked({ shapes, points }) {
  const start = points.byteOffset;
  const numbers = new Float64Array(points.buffer.slice(start, start + points.byteLength));
  let offset = 0;
  return shapes.map(([layer, css, fill, [frames, lines, vertices]]) => {
    const own = numbers.subarray(offset, (offset += 2 * frames * lines * vertices));
    const ending = vertices === 1 ? "h0" : fill ? "Z" : "";
    function path(frame, view) {
      let text = "";
      for (let line = 0, k = 2 * (frame % frames) * lines * vertices; line < lines; line++) {
        let command = "M";
        for (let vertex = 0; vertex < vertices; vertex++, k += 2) {
          const [x, y] = view.pixel([own[k], own[k + 1]]);
          if (Number.isFinite(x + y)) text += `${command}${x.toFixed(1)} ${y.toFixed(1)}`;
          command = Number.isFinite(x + y) ? "L" : "M";
        }
        if (command === "L") text += ending;
      }
      return text;
    }
    function dot(frame, line) {
      const k = 2 * ((frame % frames) * lines + line);
      return [own[k], own[k + 1]];
    }
    return { layer, css, path, dot, moves: frames > 1 };
  });
}

export function drawShapes(group, shapes, frame, view) {
  redraw(group, "path", shapes.map(({ css, path }) => ({ style: css, d: path(frame, view) })));
}
