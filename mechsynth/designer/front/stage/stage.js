// Draws the linkage, the task and the handles. It knows no kinematics.
import { add, redraw, say, set } from "../../../views/widgets/dom.js";
import { areaHandle, corner, handlesOf, posesOf } from "./handles.js";
import { drawGrid, drawRoom } from "./rulers.js";
import { View, apart, drawShapes, minus, rectangle, unpacked } from "./view.js";

const BEHIND = ["photo", "grid", "ticks"];
const LAYERS = ["boxes", "names", "room", "sides", "bodies", "guide", "faults", "shapes", "numbers", "letters", "stalks", "handles"];
const LONGEST_WAIT = 50; // milliseconds

export class Stage {
  view = new View();
  frame = 0;
  held = null; // a handle's name and pixel, which run ahead of Python's
  isLettered = false;
  layers = {};
  onView = () => {};
  onDraw = () => {};
  onFrame = () => {};
  #choices;
  #shapes = {};
  #backdrop = "";
  #timer;

  // What changes only with the view is in a picture of its own, behind the one that takes the pointer.
  constructor(frame, label, choices) {
    const behind = add(frame, "svg", { class: "backdrop", "aria-hidden": true });
    const svg = (this.svg = add(frame, "svg", { class: "stage", tabindex: 0, role: "group", "aria-label": label }));
    for (const name of BEHIND) this.layers[name] = add(behind, "g", { class: name });
    for (const name of LAYERS) this.layers[name] = add(svg, "g", { class: name });
    this.ink = add(svg, "path", { class: "ink" });
    this.cursor = add(svg, "path", { class: "cursor" });
    this.caption = add(svg, "text", { class: "caption", y: 16 });
    this.#choices = choices;
  }

  show(picture) {
    this.picture = picture;
    const shapes = unpacked(picture);
    for (const name of ["shapes", "faults", "letters"]) this.#shapes[name] = shapes.filter(({ layer }) => layer === name);
    this.svg.pictures = (this.svg.pictures ?? 0) + 1; // which the benchmark counts
    this.draw();
  }

  // During a drag, drawing waits for Python's next picture. A browser that is kept busy drawing
  // puts off reading messages, and would show half as many.
  drawSoon() {
    this.#timer ||= setTimeout(() => this.draw(), LONGEST_WAIT);
  }

  draw() {
    const { view, picture, layers } = this;
    this.#timer = clearTimeout(this.#timer);
    const backdrop = `${view.key} ${view.size} ${picture.units}`;
    if (backdrop !== this.#backdrop) {
      this.#backdrop = backdrop;
      this.svg.dataset.view = view.key;
      drawGrid(layers.grid, layers.ticks, view, picture.units);
      set(this.caption, { x: view.size[0] - 10 });
      this.onView();
    }
    drawRoom(layers.room, layers.sides, view, picture.captions && picture.room); // not during a drag
    this.#drawBoxes();
    layers.shapes.classList.toggle("unsound", !picture.verified);
    for (const name of ["shapes", "faults"]) drawShapes(layers[name], this.#shapes[name], this.frame, view);
    this.#drawHandles();
    this.#drawTexts();
    this.onDraw();
  }

  showFrame(frame) {
    this.frame = frame;
    for (const name of ["shapes", "faults"]) {
      this.#shapes[name].forEach(({ moves, path }, k) => {
        if (moves) this.layers[name].children[k].setAttribute("d", path(frame, this.view));
      });
    }
    this.#drawTexts();
    this.onFrame();
  }

  #drawTexts() {
    const { captions, letters } = this.picture;
    say(this.caption, captions?.[this.frame % captions.length] ?? "");
    const places = (this.isLettered ? letters : []).map((text, k) => {
      const [x, y] = this.view.pixel(this.#shapes.letters[0].dot(this.frame, k));
      return Number.isFinite(x + y) ? { text, x: x + 9, y: y - 9 } : { text: "" };
    });
    redraw(this.layers.letters, "text", places);
  }

  #drawHandles() {
    const { held, picture, view, layers } = this;
    this.handles = handlesOf(picture, view).map((handle) =>
      handle.name === held?.name && handle.kind !== "pose" ? { ...handle, pixel: held.pixel } : handle,
    );
    const circles = this.handles.map(({ kind, name, pixel: [cx, cy] }) => {
      const r = { pivot: 9, pin: 9, pose: 6 }[kind] ?? 4.5;
      return { class: kind, cx, cy, r, tabindex: 0, role: "button", "aria-label": name };
    });
    redraw(layers.handles, "circle", circles);
    const ofKind = (wanted) => this.handles.filter(({ kind }) => kind === wanted);
    const stalks = ofKind("pose").map(({ origin, pixel }) => `M${origin}L${pixel}`);
    redraw(layers.stalks, "path", [{ d: stalks.join("") }]);
    const bodies = (picture.body ? posesOf(picture) : []).map(({ at, degrees }) => this.bodyPath(view.pixel(at), degrees, picture.body));
    redraw(layers.bodies, "path", bodies.map((d) => ({ d })));
    const pixels = ofKind("target").map(({ pixel }) => pixel);
    const line = pixels.length ? `M${pixels.join("L")}${picture.closed ? "Z" : ""}` : "";
    redraw(layers.guide, "path", [{ d: line }]);
    redraw(layers.numbers, "text", numbersOf(ofKind(picture.arms.length ? "pose" : "target")));
  }

  bodyPath([x, y], degrees, length) {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => length * this.view.scale * part((degrees * Math.PI) / 180));
    const corners = this.#choices.outline.map(([along, across]) => [x + along * cos - across * sin, y - along * sin - across * cos]);
    return `M${corners.join("L")}Z`;
  }

  areaAt(pixel) {
    return areaHandle(this.picture, this.view, pixel);
  }

  elementOf(handle) {
    return this.layers.handles.children[this.handles.indexOf(handle)];
  }

  handleOf(element) {
    return this.handles.find((handle) => this.elementOf(handle) === element);
  }

  #drawBoxes() {
    const { boxes } = this.picture;
    const corners = boxes.map((box) => [0, 1].map((end) => corner(box, [end, end], this.view)));
    const outlines = boxes.map(({ name, broken }, k) => ({ class: broken ? `${name} broken` : name, d: rectangle(...corners[k]) }));
    redraw(this.layers.boxes, "path", outlines);
    const bottom = this.view.size[1] - 16;
    const label = ([[x, y]], k) => ({ text: this.#choices.boxes[boxes[k].name], x: Math.max(x, 44) + 8, y: Math.min(y, bottom) - 6 });
    redraw(this.layers.names, "text", corners.map(label));
  }
}

// Each stands on the outside of the path. One that would cover another is left out.
function numbersOf(targets) {
  const middle = [0, 1].map((k) => targets.reduce((sum, t) => sum + t.pixel[k], 0) / targets.length);
  const texts = [];
  for (const { row, pixel } of targets) {
    const [x, y] = minus(pixel, middle).map((part) => (14 * part) / (apart(pixel, middle) || 1));
    const at = [pixel[0] + x, pixel[1] + (x || y ? y : -14) + 4].map(Math.round);
    if (texts.every(({ x, y }) => apart(at, [x, y]) > 15)) texts.push({ text: row + 1, x: at[0], y: at[1] });
  }
  return texts;
}
