// Draws the frames that Python sends, and reports drags and keys. It knows no kinematics.
import { ARROWS, add, everyFrame, redraw, set } from "./dom.js";
import { Link } from "./link.js";

const HANDLE = { r: 11, tabindex: 0, role: "button" };

function render({ model, el }) {
  const svg = add(el, "svg", { class: "mechsynth", tabindex: 0, role: "group" });
  // JupyterLab would otherwise take the arrow keys for the notebook.
  svg.dataset.lmSuppressShortcuts = "true";
  const [shapes, labels, handles] = ["shapes", "labels", "handles"].map((name) =>
    add(svg, "g", { class: name }),
  );
  const caption = add(svg, "text", { class: "caption", y: 18, "text-anchor": "end" });
  // While it plays, `position` runs ahead of the model's frame, which hears of it now and then.
  let position = model.get("frame");
  const frame = () => Math.floor(position) % model.get("scene").captions.length;
  const inFrame = (values) => values[frame() % values.length];

  function showFrame() {
    const scene = model.get("scene");
    scene.shapes.forEach(({ frames }, i) => {
      if (frames.length > 1) shapes.children[i].setAttribute("d", inFrame(frames));
    });
    scene.handles.forEach(({ frames }, i) => {
      const at = inFrame(frames);
      set(handles.children[i], at ? { cx: at[0], cy: at[1], display: "inline" } : { display: "none" });
    });
    caption.textContent = inFrame(scene.captions);
  }

  function showScene() {
    const scene = model.get("scene");
    set(svg, { viewBox: `0 0 ${scene.width} ${scene.height}`, "aria-label": scene.help });
    set(caption, { x: scene.width - 10 });
    redraw(shapes, "path", scene.shapes.map(({ css, frames }) => ({ style: css, d: frames[0] })));
    redraw(labels, "text", scene.texts);
    redraw(handles, "circle", scene.handles.map(({ name }) => ({ ...HANDLE, "aria-label": name })));
    showFrame();
  }

  const link = new Link(model, 1);
  function tell(event, handle, [x, y] = [0, 0]) {
    link.send(event, { handle, x, y, frame: frame() }, { live: event === "move" });
  }
  function change(name, value) {
    model.set(name, value);
    model.save_changes();
  }

  let stopClock;
  function followPlaying() {
    stopClock?.();
    if (!model.get("playing")) return change("frame", frame());
    let untold = 0;
    stopClock = everyFrame((seconds) => {
      position += seconds * model.get("scene").rate;
      showFrame();
      untold += seconds;
      if (untold < 0.25) return;
      untold = 0;
      change("frame", frame());
    });
  }
  function followFrame() {
    if (model.get("frame") !== frame()) position = model.get("frame");
    showFrame();
  }

  const nameOf = (target) => target.parentNode === handles && target.getAttribute("aria-label");
  function pointer({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    return [x, y];
  }

  let held = null;
  svg.addEventListener("pointerdown", (event) => {
    const name = nameOf(event.target);
    if (event.button !== 0 || !name) return;
    held = { name, moved: false };
    event.target.setPointerCapture(event.pointerId);
    change("playing", false);
    tell("grab", name);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!held) return;
    held.moved = true;
    tell("move", held.name, pointer(event));
  });
  svg.addEventListener("lostpointercapture", () => {
    if (held?.moved) tell("drop", held.name);
    held = null;
  });

  svg.addEventListener("keydown", (event) => {
    const name = nameOf(event.target);
    const arrow = ARROWS[event.key]?.map((step) => step * (event.shiftKey ? 10 : 2));
    if (event.key === " ") {
      change("playing", !model.get("playing"));
    } else if (arrow && name) {
      change("playing", false);
      tell("nudge", name, arrow);
    } else if (arrow) {
      const count = model.get("scene").captions.length;
      const step = (arrow[0] - arrow[1]) / 2;
      change("frame", (((frame() + step) % count) + count) % count);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  });

  const stopListening = link.listen({
    "change:scene": showScene,
    "change:frame": followFrame,
    "change:playing": followPlaying,
    "change:handled": () => link.heard(),
  });
  showScene();
  followPlaying();
  return () => {
    stopClock?.();
    stopListening();
  };
}

export default { render };
