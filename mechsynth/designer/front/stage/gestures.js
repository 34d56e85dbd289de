// Mouse, touch and keyboard, as the same presses, moves and releases.
import { ARROWS } from "../../../views/widgets/dom.js";
import { TOOLS, dragging, panning } from "./tools.js";
import { apart, minus, plus } from "./view.js";

// In pixels: how near a press must be to a handle, and how far it may slip and still be a tap.
const REACH = { touch: 22, other: 11 };
const SLIP = { touch: 6, other: 1.5 };
// A run of arrow keys is one drag, which ends after so many milliseconds without one.
const PAUSE = 500;

export class Gestures {
  #gesture = null;
  #fingers = new Map();
  #cursor = null; // the keyboard's pointer
  #timer = 0;

  constructor(desk) {
    this.desk = desk;
    const { svg } = desk.stage;
    svg.addEventListener("pointerdown", (event) => this.#down(event));
    svg.addEventListener("pointermove", (event) => this.#over(event));
    svg.addEventListener("pointerup", (event) => this.#fingers.delete(event.pointerId) && this.release());
    svg.addEventListener("pointercancel", (event) => this.#fingers.delete(event.pointerId) && this.cancel());
    svg.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    svg.addEventListener("focusout", () => this.#gesture?.nudged && this.release());
    svg.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !this.#key(event)) return;
      event.preventDefault();
      event.stopPropagation();
    });
  }

  get busy() {
    return Boolean(this.#gesture);
  }

  release() {
    const gesture = this.#end();
    if (gesture?.moved) gesture.drop?.(gesture.pixel);
    else gesture?.tap?.();
  }

  cancel() {
    const gesture = this.#end();
    if (gesture?.moved) gesture.cancel?.();
  }

  #end() {
    const gesture = this.#gesture;
    this.#gesture = null;
    clearTimeout(this.#timer);
    return gesture;
  }

  #begin(gesture, pixel, slip = 0) {
    this.#gesture = { ...gesture, from: pixel, pixel, slip, moved: false };
  }

  #move(pixel) {
    const gesture = this.#gesture;
    if (!gesture || !(gesture.moved || apart(pixel, gesture.from) > gesture.slip)) return;
    Object.assign(gesture, { pixel, moved: true }).move?.(pixel);
  }

  #pixel({ clientX, clientY }) {
    const { left, top } = this.desk.stage.svg.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  #nearest(pixel, reach) {
    const near = this.desk.stage.handles.filter((handle) => apart(handle.pixel, pixel) <= reach);
    return near.sort((a, b) => apart(a.pixel, pixel) - apart(b.pixel, pixel))[0];
  }

  #down(event) {
    if (event.button > 1) return;
    const { stage, tool } = this.desk;
    const [pixel, kind] = [this.#pixel(event), event.pointerType === "touch" ? "touch" : "other"];
    event.preventDefault();
    stage.svg.setPointerCapture(event.pointerId);
    if (this.#gesture?.nudged) this.release();
    this.cancel(); // a second finger turns any gesture into a pinch
    this.#showCursor(null);
    if (this.#fingers.set(event.pointerId, pixel).size > 1) return;
    const handle = this.#nearest(pixel, REACH[kind]) ?? stage.areaAt(pixel);
    (stage.elementOf(handle) ?? stage.svg).focus({ preventScroll: true });
    this.#begin((event.button ? panning : TOOLS[tool].press)(this.desk, pixel, handle), pixel, SLIP[kind]);
  }

  #over(event) {
    const { stage } = this.desk;
    const [pixel, before] = [this.#pixel(event), this.#fingers.get(event.pointerId)];
    if (!before) return stage.svg.classList.toggle("near", Boolean(this.#nearest(pixel, REACH.other) ?? stage.areaAt(pixel)));
    this.#fingers.set(event.pointerId, pixel);
    const other = [...this.#fingers.values()].find((finger) => finger !== pixel);
    if (!other) return this.#move(pixel);
    stage.view.zoom(apart(pixel, other) / (apart(before, other) || 1), other);
    const stretched = plus(other, minus(before, other).map((x) => (x * apart(pixel, other)) / (apart(before, other) || 1)));
    stage.view.pan(minus(pixel, stretched).map((x) => x / 2));
    stage.draw();
  }

  // In a notebook, only once the picture has been clicked. Else nobody could scroll past it.
  #wheel(event) {
    const { stage } = this.desk;
    const isWanted = event.ctrlKey || stage.svg.matches(":focus-within, .jp-Notebook[data-voila] *");
    if (this.busy || !isWanted) return;
    event.preventDefault();
    stage.view.zoom(Math.exp(-Math.max(-100, Math.min(event.deltaY * (event.deltaMode ? 30 : 1), 100)) / 500), this.#pixel(event));
    stage.draw();
  }

  #showCursor(pixel) {
    this.#cursor = pixel;
    this.desk.stage.cursor.setAttribute("d", pixel ? `M${pixel}m-10 0h20m-10 -10v20` : "");
  }

  #key({ key, shiftKey, target }) {
    const { desk } = this;
    const { stage, link } = desk;
    const handle = stage.handleOf(target);
    const tool = Object.keys(TOOLS).find((name) => TOOLS[name].key === key);
    if (ARROWS[key]) this.#arrow(ARROWS[key].map((x) => x * (shiftKey ? 10 : 2)), handle);
    else if (key === "Escape") this.cancel();
    else if (key === "Enter") this.#enter(handle);
    else if (key === " ") desk.playOrPause();
    else if (this.busy && !this.#gesture.nudged) return false;
    else if (tool) desk.choose(tool);
    else if (["Delete", "Backspace"].includes(key) && handle?.remove) {
      stage.svg.focus({ preventScroll: true });
      link.send(...handle.remove);
    } else if (["+", "=", "-"].includes(key)) desk.zoom(key === "-" ? 0.8 : 1.25);
    else if (key === "f") desk.fit();
    else return false;
    return true;
  }

  #arrow(step, handle) {
    const { stage, tool } = this.desk;
    if (handle && !this.busy) {
      this.#begin({ ...dragging(this.desk, handle.pixel, handle), nudged: true }, handle.pixel);
    }
    if (this.#gesture?.nudged) {
      this.#move(plus(this.#gesture.pixel, step));
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.release(), PAUSE);
    } else if (tool === "Move") {
      stage.view.pan(step.map((x) => -8 * x));
      stage.draw();
    } else {
      this.#showCursor(plus(this.#cursor ?? stage.view.size.map((x) => x / 2), step.map((x) => 2 * x)));
      this.#move(this.#cursor);
    }
  }

  // Presses the tool at the handle or the cursor. One that draws stays down until the next Enter.
  #enter(handle) {
    const { stage, tool } = this.desk;
    if (this.busy) return this.release();
    if (tool === "Move") return;
    const pixel = handle?.pixel ?? this.#cursor ?? stage.view.size.map((x) => x / 2);
    this.#showCursor(pixel);
    this.#begin(TOOLS[tool].press(this.desk, pixel, handle ?? this.#nearest(pixel, REACH.other)), pixel);
    if (!this.#gesture.drop) this.release();
  }
}
