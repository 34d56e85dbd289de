// A photograph or a scan under the grid. It never leaves the browser.
import { redraw } from "../../../views/widgets/dom.js";
import { button, div, make } from "../panels/html.js";
import { apart, minus, plus } from "./view.js";

const MOST_PIXELS = 2000; // on its longer side

export class Photo {
  // Its `url`, its `size` in pixels, and in mm its top left `corner` and the `pitch` of its pixels.
  placed = null;
  onChange = () => {};
  #desk;
  #marks = [];
  #picker = make("input", { type: "file", accept: "image/*", hidden: true, ariaLabel: "photo" });
  #distance = make("input", { type: "number", min: 0, step: "any", required: true });
  #unit = make("span");
  #form = make("form", { className: "bar" }, make("label", {}, "The two points are ", this.#distance), this.#unit);

  constructor(desk) {
    this.#desk = desk;
    this.#picker.onchange = () => this.open(this.#picker.files[0]).then(() => (this.#picker.value = ""));
    this.#form.append(make("button", {}, "Set the scale"));
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      this.#scaleTo(this.#distance.valueAsNumber);
    };
    const actions = [button("Choose a photo…", () => this.#picker.click()), button("Remove the photo", () => this.set(null))];
    this.element = div("bar note", this.#form, ...actions, this.#picker);
  }

  // It first fills the view.
  async open(file) {
    const bitmap = file && (await createImageBitmap(file).catch(() => null));
    if (!bitmap) return file && this.#desk.complain(`${file.name} cannot be shown. Save it as JPEG or PNG`);
    const shrunk = Math.min(1, MOST_PIXELS / Math.max(bitmap.width, bitmap.height));
    const size = [bitmap.width, bitmap.height].map((side) => Math.ceil(side * shrunk));
    const canvas = make("canvas", { width: size[0], height: size[1] });
    const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
    pen.fillRect(0, 0, ...size);
    pen.drawImage(bitmap, 0, 0, ...size);
    const { view } = this.#desk.stage;
    const zoom = 0.85 * Math.min(view.size[0] / size[0], view.size[1] / size[1]);
    const corner = this.#inMillimetres(size.map((side, k) => (view.size[k] - zoom * side) / 2));
    this.set({ url: canvas.toDataURL("image/jpeg", 0.85), size, corner, pitch: zoom / this.#pixelsPerMillimetre });
    this.#desk.choose("Photo");
  }

  set(placed) {
    this.placed = placed;
    this.#marks = [];
    this.draw();
    this.onChange();
  }

  // When the tool changes.
  use(isInUse) {
    this.element.hidden = !isInUse;
    this.#marks = [];
    if (isInUse && !this.placed) this.#picker.click();
    this.draw();
  }

  press(from) {
    if (!this.placed) return {};
    const before = this.placed;
    const move = (pixel) => {
      this.placed = { ...before, corner: plus(before.corner, minus(this.#inMillimetres(pixel), this.#inMillimetres(from))) };
      this.draw();
    };
    const tap = () => {
      const others = this.#marks.length === 1 && apart(this.#pixelOf(this.#marks[0]), from) > 2 ? this.#marks : [];
      this.#marks = [...others, this.#inMillimetres(from)];
      this.draw();
      if (this.#marks.length === 2) this.#distance.select();
    };
    return { move, tap, drop: () => this.set(this.placed), cancel: () => this.set(before) };
  }

  // The first mark stays where it is. The view follows, so that the photo looks as it did.
  #scaleTo(distance) {
    const { stage } = this.#desk;
    const times = (distance * stage.picture.millimetres) / apart(...this.#marks);
    if (!(times > 0 && Number.isFinite(times))) return;
    const [{ corner, pitch }, [fixed]] = [this.placed, this.#marks];
    stage.view.zoom(1 / times, this.#pixelOf(fixed));
    this.set({ ...this.placed, corner: plus(fixed, minus(corner, fixed).map((x) => x * times)), pitch: pitch * times });
    stage.draw();
    this.#desk.choose(stage.picture.targets.length ? "Move" : "Sketch");
  }

  draw() {
    const { layers, cursor, picture } = this.#desk.stage;
    const images = [this.placed].filter(Boolean).map(({ url, size, corner, pitch }) => {
      const [[x, y], zoom] = [this.#pixelOf(corner), pitch * this.#pixelsPerMillimetre];
      return { href: url, x, y, width: zoom * size[0], height: zoom * size[1] };
    });
    redraw(layers.photo, "image", images);
    const marks = this.#marks.map((mark) => this.#pixelOf(mark));
    const crosses = marks.map((pixel) => `M${pixel}m-10 0h20m-10 -10v20`).join("");
    cursor.setAttribute("d", marks.length ? `${crosses}M${marks.join("L")}` : "");
    this.#form.hidden = marks.length < 2;
    this.#unit.textContent = `${picture?.units ?? ""} apart.`;
  }

  get #pixelsPerMillimetre() {
    const { view, picture } = this.#desk.stage;
    return view.scale / picture.millimetres;
  }

  #inMillimetres(pixel) {
    const { view, picture } = this.#desk.stage;
    return view.point(pixel).map((x) => x * picture.millimetres);
  }

  #pixelOf(place) {
    const { view, picture } = this.#desk.stage;
    return view.pixel(place.map((x) => x / picture.millimetres));
  }
}
