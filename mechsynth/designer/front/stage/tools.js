// What each tool does with a press. It returns the gesture that follows: any of `move`, `drop`
// (after a move), `tap` (without one) and `cancel`.
import { boxText, degreesOf, poseHandle } from "./handles.js";
import { apart, minus, plus, rectangle } from "./view.js";

export const TOOLS = {
  Move: {
    key: "m",
    help: "Drag a red target, a body, a pivot or a box. Drag the background to move the view.",
    press: (desk, pixel, handle) => (handle ? dragging(desk, pixel, handle) : panning(desk, pixel)),
  },
  Sketch: {
    key: "s",
    help: "Draw a new path in one stroke. For a closed path, end where you began.",
    press: sketching,
  },
  Add: {
    key: "a",
    help: "Click to add a target, which is a point that the linkage should pass through.",
    press: (desk, pixel) => tapping(desk, pixel, ["add", desk.stage.view.place(pixel)]),
  },
  Pose: {
    key: "t",
    help: "Drag from one end of a body, such as a lid, to the other. Do that for each of its positions.",
    press(desk, pixel, handle) {
      if (handle?.kind === "pose") return dragging(desk, pixel, handle);
      if (handle?.kind !== "target") return posing(desk, pixel);
      const pose = poseHandle({ row: handle.row, degrees: 0 }, handle.pixel, 0);
      return dragging(desk, pose.pixel, pose);
    },
  },
  Delete: {
    key: "d",
    help: "Click a target, a body or a box to remove it. Click a pinned pivot to free it.",
    press: (desk, pixel, handle) => tapping(desk, pixel, handle?.remove),
  },
  Pin: {
    key: "p",
    help: "Click a pivot to hold it in place, or to free it again. Click elsewhere to put the crank's pivot there.",
    press(desk, pixel, handle) {
      const toggled = handle?.pin && (handle.remove ?? handle.pin);
      return tapping(desk, pixel, toggled ?? ["pin", { pivot: 0, ...desk.stage.view.place(pixel) }]);
    },
  },
  "Keep in": boxTool("i", "keep_in", "Every joint except the tracing point will stay inside."),
  "Keep out": boxTool("o", "keep_out", "No link will enter the box."),
  "Pivots in": boxTool("g", "pivots_in", "The fixed pivots will be inside."),
  Photo: {
    key: "h",
    help: "To scale the photo, click two points whose distance you know. Drag to move it.",
    press: ({ photo }, pixel) => photo.press(pixel),
  },
};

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
      const [event, given] = handle.move(stage.held.pixel);
      link.send(event, { ...given, frame: stage.frame }, { live: true });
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
    if (stroke.every((at) => apart(view.pixel(at), from) < 12)) return; // a slip
    desk.link.send("sketch", { stroke });
    desk.choose("Move"); // so that the next drag does not wipe it out
  });
}

function posing({ stage, link }, from) {
  const { view } = stage;
  const lengthTo = (pixel) => stage.picture.body ?? Number((apart(pixel, from) / view.scale).toPrecision(3));
  const path = (pixel) => stage.bodyPath(from, degreesOf(minus(pixel, from)), lengthTo(pixel));
  return inking({ stage }, path, (pixel) => {
    if (apart(pixel, from) < 12) return;
    link.send("add_pose", { ...view.place(from), degrees: degreesOf(minus(pixel, from)), length: lengthTo(pixel) });
  });
}

function boxTool(key, name, meaning) {
  function press(desk, from) {
    function drop(pixel) {
      if (minus(pixel, from).some((side) => Math.abs(side) < 4)) return;
      const [a, b] = [from, pixel].map((at) => desk.stage.view.place(at));
      desk.link.send("set_box", { name, number: null, box: boxText([[a.x, b.x], [a.y, b.y]]) });
      desk.choose("Move");
    }
    return inking(desk, (pixel) => rectangle(from, pixel), drop);
  }
  return { key, help: `Drag to draw a box. ${meaning}`, press };
}
