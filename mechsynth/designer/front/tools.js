// What each tool does with a press. It returns the gesture that follows: any of `move`, `drop`
// (after a move), `tap` (without one) and `cancel`.
import { boxText, poseHandle } from "./handles.js";
import { rectangle } from "./stage.js";
import { minus, plus } from "./view.js";

export const TOOLS = {
  Move: {
    key: "m",
    help: "Drag a target, an angle, a pivot or a box's corner. Drag elsewhere to pan.",
    press: (desk, pixel, handle) => (handle ? dragging(desk, pixel, handle) : panning(desk, pixel)),
  },
  Sketch: {
    key: "s",
    help: "Draw the path in one stroke, in place of the targets. End where you began to close it.",
    press: sketching,
  },
  Add: {
    key: "a",
    help: "Click to add a target.",
    press: (desk, pixel) => tapping(desk, pixel, ["add", placeOf(desk, pixel)]),
  },
  Delete: {
    key: "d",
    help: "Click a target, an angle, a pin or a box's corner to take it away.",
    press: (desk, pixel, handle) => tapping(desk, pixel, handle?.remove),
  },
  Angle: {
    key: "t",
    help: "Drag out from a target to set the angle that the body has there.",
    press(desk, pixel, handle) {
      if (handle?.kind === "pose") return dragging(desk, pixel, handle);
      if (handle?.kind !== "target") return panning(desk, pixel);
      const pose = poseHandle(handle.row, handle.pixel, 0);
      return dragging(desk, pose.pixel, pose);
    },
  },
  Pin: {
    key: "p",
    help: "Click a pivot to pin it or free it. Click elsewhere to pin the crank's pivot there.",
    press(desk, pixel, handle) {
      const toggled = handle?.pin && (handle.remove ?? handle.pin);
      return tapping(desk, pixel, toggled ?? ["pin", { pivot: 0, ...placeOf(desk, pixel) }]);
    },
  },
  "Keep in": boxTool("i", "keep_in", "that every joint but the tracing point must stay in"),
  "Keep out": boxTool("o", "keep_out", "that no link may enter"),
  "Pivots in": boxTool("g", "pivots_in", "that the fixed pivots must be in"),
};

function placeOf({ stage: { view } }, pixel) {
  const [x, y] = view.tidy(view.point(pixel));
  return { x, y };
}

export function panning({ stage }, from) {
  return {
    move(pixel) {
      stage.view.pan(minus(pixel, from));
      from = pixel;
      stage.draw();
    },
  };
}

function tapping(desk, pixel, edit) {
  return { ...panning(desk, pixel), tap: () => edit && desk.link.send(...edit) };
}

export function dragging({ stage, link }, from, handle) {
  const offset = minus(handle.pixel, from);
  return {
    move(pixel) {
      stage.held = { name: handle.name, pixel: plus(pixel, offset), down: true };
      stage.drawSoon();
      link.send(...handle.move(stage.held.pixel), { live: true });
    },
    drop(pixel) {
      if (stage.held) stage.held.down = false;
      link.send(...handle.move(plus(pixel, offset)));
    },
    cancel() {
      stage.held = null;
      link.send("cancel");
    },
  };
}

function inking({ stage }, path, drop) {
  const cancel = () => stage.ink.setAttribute("d", "");
  return {
    move: (pixel) => stage.ink.setAttribute("d", path(pixel)),
    drop: (pixel) => (cancel(), drop(pixel)),
    cancel,
  };
}

function sketching(desk, from) {
  const { view } = desk.stage;
  const stroke = [view.point(from)];
  function path(pixel) {
    stroke.push(view.point(pixel));
    return `M${stroke.map((at) => view.pixel(at)).join("L")}`;
  }
  return inking(desk, path, () => {
    const pixels = stroke.map((at) => view.pixel(at));
    if (pixels.every((pixel) => Math.hypot(...minus(pixel, from)) < 12)) return; // a slip
    desk.link.send("sketch", { stroke });
    desk.choose("Move"); // so that the next drag does not wipe it out
  });
}

function boxTool(key, name, meaning) {
  function press(desk, from) {
    function drop(pixel) {
      if (minus(pixel, from).some((side) => Math.abs(side) < 4)) return;
      const [a, b] = [from, pixel].map((at) => placeOf(desk, at));
      desk.link.send("set_box", { name, number: null, box: boxText([[a.x, b.x], [a.y, b.y]]) });
      desk.choose("Move");
    }
    return inking(desk, (pixel) => rectangle(from, pixel), drop);
  }
  return { key, help: `Drag the box ${meaning}.`, press };
}
