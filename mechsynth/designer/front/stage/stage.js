// Draws the grid, the linkage and the handles. It knows no kinematics.
import { add, redraw, say, set } from "../../../views/widgets/dom.js";
import { BOX_NAMES, corner, handlesOf } from "./handles.js";
import { View, apart, drawShapes, minus, unpacked } from "./view.js";

const LAYERS = ["grid", "ticks", "boxes", "names", "guide", "shapes", "numbers", "stalks", "handles"];
const LONGEST_WAIT = 50; // milliseconds

export class Stage {
  view = new View();
  frame = 0;
  held = null; // a handle's name and pixel, which run ahead of Python's
  #layers = {};
  #shapes = [];
  #timer;

  constructor(svg, onDraw) {
    Object.assign(this, { svg, onDraw });
    for (const name of LAYERS) this.#layers[name] = add(svg, "g", { class: name });
    this.ink = add(svg, "path", { class: "ink" });
    this.cursor = add(svg, "path", { class: "cursor" });
    this.caption = add(svg, "text", { class: "caption", y: 18 });
  }

  show(picture) {
    this.picture = picture;
    this.#shapes = unpacked(picture);
    this.svg.dataset.pictures = Number(this.svg.dataset.pictures ?? 0) + 1;
    this.draw();
  }

  // `room` leaves space for a linkage that is still to come.
  fit(room = 0) {
    if (this.picture.extent) this.view.fit(this.picture.extent, 36 + room * Math.min(...this.view.size));
    else Object.assign(this.view, { center: [0, 0], scale: new View().scale });
    this.draw();
  }

  // During a drag, drawing waits for Python's next picture. A browser that is kept busy drawing
  // puts off reading messages, and would show half as many.
  drawSoon() {
    this.#timer ||= setTimeout(() => this.draw(), LONGEST_WAIT);
  }

  draw() {
    const { view, picture } = this;
    this.#timer = clearTimeout(this.#timer);
    this.svg.dataset.view = [...view.center, view.scale].join(" ");
    this.#drawGrid();
    this.#drawBoxes();
    this.#layers.shapes.classList.toggle("unsound", !picture.verified);
    drawShapes(this.#layers.shapes, this.#shapes, this.frame, view);
    this.#drawHandles();
    this.#drawCaption();
    this.onDraw();
  }

  showFrame(frame) {
    this.frame = frame;
    if (this.held) return this.drawSoon();
    this.#shapes.forEach(({ moves, path }, k) => {
      if (moves) this.#layers.shapes.children[k].setAttribute("d", path(frame, this.view));
    });
    this.#drawCaption();
  }

  #drawCaption() {
    const { captions } = this.picture;
    say(this.caption, captions[this.frame % captions.length] ?? "");
  }

  #drawHandles() {
    const { held } = this;
    this.handles = handlesOf(this.picture, this.view).map((handle) =>
      handle.name === held?.name && handle.kind !== "pose" ? { ...handle, pixel: held.pixel } : handle,
    );
    const circles = this.handles.map(({ kind, name, pixel: [cx, cy] }) => {
      const r = kind === "pivot" || kind === "pin" ? 9 : 4.5;
      return { class: kind, cx, cy, r, tabindex: 0, role: "button", "aria-label": name };
    });
    redraw(this.#layers.handles, "circle", circles);
    const ofKind = (wanted) => this.handles.filter(({ kind }) => kind === wanted);
    const stalks = ofKind("pose").map(({ origin, pixel }) => `M${origin}L${pixel}`);
    redraw(this.#layers.stalks, "path", [{ d: stalks.join("") }]);
    const pixels = ofKind("target").map(({ pixel }) => pixel);
    const line = pixels.length ? `M${pixels.join("L")}${this.picture.closed ? "Z" : ""}` : "";
    redraw(this.#layers.guide, "path", [{ d: line }]);
    redraw(this.#layers.numbers, "text", numbersOf(ofKind("target")));
  }

  elementOf(handle) {
    return this.#layers.handles.children[this.handles.indexOf(handle)];
  }

  handleOf(element) {
    return this.handles.find((handle) => this.elementOf(handle) === element);
  }

  #drawGrid() {
    const { view } = this;
    const [width, height] = view.size;
    const xs = view.ticks(0).map((x) => [x, view.pixel([x, 0])[0]]);
    const ys = view.ticks(1).map((y) => [y, view.pixel([0, y])[1]]);
    const lines = [...xs.map(([, x]) => `M${x} 0V${height}`), ...ys.map(([, y]) => `M0 ${y}H${width}`)];
    redraw(this.#layers.grid, "path", [{ d: lines.join("") }]);
    redraw(this.#layers.ticks, "text", [
      ...xs.filter(([, x]) => x > 30).map(([text, x]) => ({ text, x: x + 3, y: height - 4 })),
      ...ys.filter(([, y]) => y < height - 20).map(([text, y]) => ({ text, x: 4, y: y - 3 })),
      { text: this.picture.units, x: 4, y: height - 4 },
    ]);
    set(this.caption, { x: width - 10 });
  }

  #drawBoxes() {
    const { boxes } = this.picture;
    const corners = boxes.map((box) => [0, 1].map((end) => corner(box, end, this.view)));
    const outlines = boxes.map(({ name }, k) => ({ class: name, d: rectangle(...corners[k]) }));
    redraw(this.#layers.boxes, "path", outlines);
    const bottom = this.view.size[1] - 16;
    const label = ([[x, y]], k) => ({ text: BOX_NAMES[boxes[k].name], x: Math.max(x, 44) + 8, y: Math.min(y, bottom) - 6 });
    redraw(this.#layers.names, "text", corners.map(label));
  }
}

export const rectangle = (a, b) => `M${a}H${b[0]}V${b[1]}H${a[0]}Z`;

// Each stands on the outside of the path. One that would cover another is left out.
function numbersOf(targets) {
  const middle = [0, 1].map((k) => targets.reduce((sum, t) => sum + t.pixel[k], 0) / targets.length);
  const texts = [];
  for (const { row, pixel } of targets) {
    const [x, y] = minus(pixel, middle).map((part) => (14 * part) / (apart(pixel, middle) || 1));
    const at = [pixel[0] + x, pixel[1] + (x || y ? y : -14) + 4];
    if (texts.every(({ x, y }) => apart(at, [x, y]) > 15)) texts.push({ text: row + 1, x: at[0], y: at[1] });
  }
  return texts;
}
