// Draws the frames that Python sends, and reports drags and keys. It knows no kinematics.
import { ARROWS, add, resize, set } from "./dom.js";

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
    resize(shapes, "path", scene.shapes.length).forEach((path, i) =>
      set(path, { style: scene.shapes[i].css, d: scene.shapes[i].frames[0] }),
    );
    resize(labels, "text", scene.texts.length).forEach((label, i) => {
      const { text, x, y, anchor } = scene.texts[i];
      set(label, { x, y, "text-anchor": anchor });
      label.textContent = text;
    });
    resize(handles, "circle", scene.handles.length).forEach((handle, i) =>
      set(handle, { r: 11, tabindex: 0, role: "button", "aria-label": scene.handles[i].name }),
    );
    showFrame();
  }

  // One message is under way at a time, and a newer move replaces one that is still waiting.
  const waiting = [];
  let busy = false;
  function sendNext() {
    busy = waiting.length > 0;
    if (busy) model.send(waiting.shift());
  }
  function tell(event, handle, [x, y] = [0, 0]) {
    if (event === "move" && waiting.at(-1)?.event === "move") waiting.pop();
    waiting.push({ event, handle, x, y, frame: frame() });
    if (!busy) sendNext();
  }
  function change(name, value) {
    model.set(name, value);
    model.save_changes();
  }

  let clock = 0;
  function followPlaying() {
    cancelAnimationFrame(clock);
    if (!model.get("playing")) return change("frame", frame());
    let before, told = 0;
    clock = requestAnimationFrame(function tick(now) {
      position += (Math.min(now - (before ?? now), 100) / 1000) * model.get("scene").rate;
      before = now;
      showFrame();
      if (now - told > 250) {
        told = now;
        change("frame", frame());
      }
      clock = requestAnimationFrame(tick);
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

  const listeners = {
    "change:scene": showScene,
    "change:frame": followFrame,
    "change:playing": followPlaying,
    "msg:custom": sendNext,
  };
  for (const [name, listener] of Object.entries(listeners)) model.on(name, listener);
  showScene();
  followPlaying();
  return () => {
    cancelAnimationFrame(clock);
    for (const [name, listener] of Object.entries(listeners)) model.off(name, listener);
  };
}

export default { render };
